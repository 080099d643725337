//! `chiasm align` under the name `fast_align`.

use std::path::PathBuf;

use chiasm::Result;
use chiasm::align::{Aligner, ParallelText};
use clap::Parser;

use super::align::write_links;
use crate::console;
use crate::help::examples;
use crate::streams;

/// Aligns `source ||| target` lines in one direction, with Chiasm's own model.
#[derive(Parser)]
#[command(name = "fast_align", version, args_override_self = true, max_term_width = 100)]
#[command(after_help = examples(&["fast_align -i corpus.es-en -d -o -v > forward.links"]))]
pub struct FastAlign {
    /// The corpus [default: standard input]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Let each source word pick a target word, and not the reverse
    #[arg(short, long)]
    reverse: bool,
    /// Save the aligner, in Chiasm's format
    #[arg(short = 'p', long = "conditional_probabilities", value_name = "FILE")]
    save: Option<PathBuf>,
    /// Align with an aligner that -p saved
    #[arg(short = 'f', long = "force_align", value_name = "FILE")]
    model: Option<PathBuf>,
    /// Ignored: these set up fast_align's model
    #[arg(short = 'd', short_aliases = ['o', 'v', 'N'], action = clap::ArgAction::Count)]
    #[arg(long = "favor_diagonal", aliases = ["optimize_tension", "variational_bayes", "no_null_word"])]
    switches: u8,
    /// Ignored likewise
    #[arg(short = 'I', short_aliases = ['q', 'T', 'a', 't', 'm', 'b'], value_name = "X", allow_negative_numbers = true)]
    #[arg(long = "iterations", aliases = ["p0", "diagonal_tension", "alpha", "beam_threshold", "mean_srclen_multiplier", "thread_buffer_size"])]
    numbers: Vec<f64>,
}

impl FastAlign {
    pub fn run(self) -> Result<()> {
        let mut options = console::options();
        options
            .set("tokenized", true)?
            .set("symmetrize", if self.reverse { "source-picks" } else { "target-picks" })?;
        let lines = self
            .input
            .map_or_else(|| streams::input(&options), |path| chiasm::text::Lines::open_with(path, &options))?;
        let text = ParallelText::read_both(lines, &options)?;
        let aligner =
            self.model.map_or_else(|| Aligner::train(&text, &options), |path| Aligner::open(path, &options))?;
        self.save.iter().try_for_each(|path| aligner.save(path))?;
        write_links(&aligner, &text, &options)
    }
}
