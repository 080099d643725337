//! `chiasm score`.

use std::path::{Path, PathBuf};

use chiasm::metric::{Comparison, Score as SystemScore, Scorer};
use chiasm::text::Lines;
use chiasm::{Options, Result, Task};
use clap::Args;
use serde_json::json;

use crate::flags::{Flags, Scope};
use crate::help::examples;
use crate::streams::{self, Output};

#[derive(Args)]
#[command(after_help = examples(&["chiasm score --reference test.en baseline.en candidate.en"]))]
pub struct Score {
    /// Each system's translations, one a line; the others are tested against the first [default: standard input]
    hypothesis: Vec<PathBuf>,
    /// Reference translations, one a line; repeat it for several references
    #[arg(long, required = true, value_name = "FILE")]
    reference: Vec<PathBuf>,
    /// Write one JSON object for each system
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<Self>,
}

impl Scope for Score {
    const TASK: Task = Task::Score;
    const COMMON: &[&str] = &["metric", "ignore-case", "tokenized"];
}

impl Score {
    pub fn run(self) -> Result<()> {
        let references = read_all(&self.reference, &self.flags.options)?;
        let scorer = Scorer::new(&references, &self.flags.options)
            .map_err(|error| blame(error, &self.reference, &references))?;
        let score = |lines: Lines| {
            let name = lines.name().to_owned();
            let score = scorer.score(&lines.collect::<Result<Vec<_>>>()?).map_err(|error| error.in_file(&name))?;
            Ok((name, score))
        };
        let systems = match &self.hypothesis[..] {
            [] => vec![score(streams::input(&self.flags.options)?)?],
            paths => {
                paths.iter().map(|path| score(Lines::open_with(path, &self.flags.options)?)).collect::<Result<_>>()?
            }
        };
        let mut output = Output::new();
        for (index, (name, score)) in systems.iter().enumerate() {
            let comparison = (index > 0).then(|| score.compare(&systems[0].1)).transpose()?;
            let describe = if self.json { as_json } else { as_text };
            output.line(describe(name, score, comparison))?;
        }
        output.send()
    }
}

/// The lines of each file.
pub fn read_all(paths: &[PathBuf], options: &Options) -> Result<Vec<Vec<String>>> {
    paths.iter().map(|path| Lines::open_with(path, options)?.collect()).collect()
}

/// Names the first file whose length is not the first's, or else the first.
fn blame(error: chiasm::Error, paths: &[PathBuf], files: &[Vec<String>]) -> chiasm::Error {
    error.in_file(&paths[files.iter().position(|lines| lines.len() != files[0].len()).unwrap_or(0)])
}

fn as_text(name: &Path, score: &SystemScore, comparison: Option<Comparison>) -> String {
    let (metric, value, (low, high)) = (score.metric(), score.value(), score.interval());
    let mut text = format!("{metric} {value:.2}\t95% interval {low:.2} to {high:.2}\t{}", name.display());
    if let Some(Comparison { difference, bootstrap_p, wins, losses, sign_p, .. }) = comparison {
        text += &format!(
            "\t{difference:+.2}\tbootstrap p {bootstrap_p:.4}\tsign test p {sign_p:.4} ({wins} better, {losses} worse)"
        );
    }
    text
}

fn as_json(name: &Path, score: &SystemScore, comparison: Option<Comparison>) -> String {
    let mut object = json!({
        "system": name.to_string_lossy(), "metric": score.metric(), "score": score.value(), "interval": score.interval(),
    });
    if let Some(Comparison { difference, bootstrap_p, wins, losses, sign_p, .. }) = comparison {
        object["comparison"] = json!({
            "difference": difference, "bootstrap_p": bootstrap_p, "wins": wins, "losses": losses, "sign_p": sign_p,
        });
    }
    object.to_string()
}
