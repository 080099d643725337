//! Moses's command line and output, for pipelines that expect them.

mod input;
mod report;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use input::Reader;
use report::Report;

use crate::decoder::Decoder;
use crate::error::{Error, ErrorKind, Result};
use crate::features::Feature;
use crate::job::Job;
use crate::memory::Memory;
use crate::model::Model;
use crate::moses::{self, Config, InputFeature, Settings, Treatment};
use crate::options::Options;
use crate::options::general::THREADS;
use crate::options::patterns::{LATTICE_REORDERING, LATTICE_WEIGHT};
use crate::options::search::{
    BEAM, MAX_BEAM, NBEST, PARAGRAPH_LENGTH, REORDERING, Reordering, THRESHOLD, UNKNOWN, Unknown,
};
use crate::options::systems::STACKS;
use crate::store::{Container, Writer};
use crate::text::Lines;

const USAGE: &str = "\
usage: moses -f MOSES_INI|MODEL [flags] < text > text

Takes Moses's flags, such as -input-file, -n-best-list, -threads,
-distortion-limit, -stack, -xml-input, -inputtype, -report-segmentation,
-print-alignment-info, -minimum-bayes-risk, -show-weights and -weight-overwrite.
docs/moses.md lists each as supported, ignored or refused.

Examples:
  chiasm moses -f moses.ini -n-best-list best.txt 100 < tokens.es > tokens.en
";

/// Moses's defaults.
const STACK: usize = 200;
const POP_LIMIT: usize = 1000;
/// A beam finds better translations than a pop limit of this many times its size.
const POPS_PER_HYPOTHESIS: usize = 4;

/// Does what `moses` does with these `arguments`. Unless they name a file, the text comes from `input`.
///
/// Messages go to the observer of `options`. A line that cannot be translated is reported there and left empty, and
/// the call fails once the other lines are done.
pub fn moses(
    arguments: &[String],
    input: impl FnOnce() -> Result<Lines>,
    output: &mut (impl Write + Send),
    options: &Options,
) -> Result<()> {
    let flags = Settings::of_flags(arguments)?;
    if flags.is_on("help")? {
        return write(output, "standard output", USAGE);
    } else if flags.is_on("version")? {
        return write(output, "standard output", concat!("Chiasm ", env!("CARGO_PKG_VERSION"), "\n"));
    }
    let path = flags.first("config").map(|value| PathBuf::from(&value.text));
    let path = path.ok_or_else(|| Error::invalid("there is no model", "give `-f moses.ini`"))?;
    let is_ours = Container::is_at(&path);
    let settings = if is_ours { flags } else { flags.over_file(&path)? };
    let options = &if settings.number("verbose")? == Some(0) { options.without_progress() } else { options.clone() };
    let job = Job::new(options);
    settings.treated(Treatment::Ignored).for_each(|value| job.note(format!("{} is ignored", value.name())));

    let source = if is_ours {
        Source::Ours(Model::open(&path)?)
    } else {
        Source::Ini(Box::new(Config::new(&settings, &path, &job)?))
    };
    let (features, arcs) = source.features(&settings)?;
    if settings.is_on("show-weights")? {
        return write(output, "standard output", &report::weights(&features, arcs.as_ref()));
    }
    let lines = settings.first("input-file").map_or_else(input, |file| Lines::open_with(&file.text, options))?;
    let mut files = Files::create(&settings)?;
    let model = source.load(&settings, &path, options)?;
    let search = options.over(&search_options(&settings, &model, is_ours)?);
    let report =
        Report::new(&settings, &model, arcs.clone(), search.over(model.options()).get(UNKNOWN) == Unknown::Mark)?;
    let mut decoder = Decoder::without_warnings(&model, &report.unmarked(search.clone())?)?;
    features.iter().try_for_each(|feature| decoder.set_weights(&feature.name, &feature.weights))?;

    let name = lines.name().to_owned();
    let reader = Reader::new(&settings, &model, &search, arcs, lines)?;
    let (first, mut count, mut failures) = (settings.number("start-translation-id")?.unwrap_or(0usize), 0, 0);
    // What the report needs of each input waits here while it is translated.
    let (sender, inputs) = mpsc::channel();
    let sentences = reader.map(move |(input, sentence)| {
        let _ = sender.send(input);
        sentence
    });
    let (counts, inputs) = ((&mut count, &mut failures), std::sync::Mutex::new(inputs));
    decoder.translate_all(sentences, |translations| {
        let input = inputs.lock().ok().and_then(|inputs| inputs.try_recv().ok()).unwrap_or_default();
        let translations = translations.unwrap_or_else(|error| {
            job.warn(error.in_file(&name).at_line(input.line).to_string());
            *counts.1 += 1;
            Vec::new()
        });
        let id = first.saturating_add(std::mem::replace(counts.0, *counts.0 + 1));
        let mut replaces_best = false;
        for (kind, name, file) in &mut files.0 {
            let text = report.to_file(kind, id, &input, &translations);
            replaces_best |= file.is_none() && *kind == "n-best-list";
            match file {
                Some(file) => write(file, name, &text)?,
                None => write(output, "standard output", &text)?,
            }
        }
        if replaces_best {
            Ok(())
        } else {
            write(output, "standard output", &report.best(id, &input, translations.first()))
        }
    })?;
    match failures {
        0 => Ok(()),
        _ => Err(Error::new(
            ErrorKind::Format,
            format!("{failures} of {count} inputs could not be translated"),
            "see the messages above",
        )),
    }
}

/// Flushes too, so that a co-process gets each answer at once.
fn write(stream: &mut impl Write, name: &str, text: &str) -> Result<()> {
    stream.write_all(text.as_bytes()).and_then(|()| stream.flush()).map_err(|cause| Error::io("write", name, &cause))
}

/// The flags that name a file to write, each with that name and the file; `-` is standard output.
struct Files(Vec<(&'static str, String, Option<BufWriter<File>>)>);

impl Files {
    fn create(settings: &Settings) -> Result<Self> {
        let mut files = Vec::new();
        for kind in ["n-best-list", "alignment-output-file", "output-unknowns"] {
            let Some(name) = settings.first(kind).map(|value| value.text.clone()) else { continue };
            let file = (name != "-")
                .then(|| File::create(&name))
                .transpose()
                .map_err(|cause| Error::io("write", &name, &cause))?;
            files.push((kind, name, file.map(BufWriter::new)));
        }
        Ok(Self(files))
    }
}

enum Source {
    Ini(Box<Config>),
    Ours(Model),
}

impl Source {
    /// The features with the weights of `settings`, and that of a lattice's arcs.
    fn features(&self, settings: &Settings) -> Result<(Vec<Feature>, Option<InputFeature>)> {
        match self {
            Self::Ini(config) => Ok((config.features.to_vec(), config.input.clone())),
            Self::Ours(model) => {
                let is_fixed = |section: &str| {
                    section.starts_with("feature") || ["mapping", "max-phrase-length"].contains(&section)
                };
                let fixed = settings
                    .treated(Treatment::Old)
                    .chain(settings.all().iter().filter(|value| is_fixed(&value.section)));
                if let Some(value) = fixed.into_iter().next() {
                    return Err(Error::invalid(
                        format!("{} cannot change a Chiasm model", value.name()),
                        "give a moses.ini",
                    ));
                }
                let mut features = model.features().to_vec();
                moses::apply_weights(settings, &mut Vec::from_iter(&mut features))?;
                Ok((features, None))
            }
        }
    }

    fn load(self, settings: &Settings, path: &Path, options: &Options) -> Result<Model> {
        let mut config = match self {
            // Moses has no memory, and its scripts take a score for the sum of the features that are listed.
            Self::Ours(model) => return Ok(model.with_memory(Memory::default())),
            Self::Ini(config) => *config,
        };
        if settings.is_on("report-all-factors")? || settings.is_on("report-all-factors-in-n-best")? {
            config.factors.iter_mut().for_each(|factors| factors.output = factors.target.clone());
        }
        Job::run(options, |job| moses::build(config, Writer::in_memory(path)?, job))
    }
}

fn search_options(settings: &Settings, model: &Model, is_ours: bool) -> Result<Options> {
    let mut options = moses::search_options(settings)?;
    let is_cube = settings.first("search-algorithm").is_some_and(|value| value.text != "0");
    let pops = settings.number("cube-pruning-pop-limit")?.or((!is_ours).then_some(POP_LIMIT)).filter(|_| is_cube);
    let stack = settings.number("stack")?.or((!is_ours).then_some(STACK));
    if let Some(beam) = pops.map(|pops| pops.div_ceil(POPS_PER_HYPOTHESIS)).or(stack) {
        options.set(BEAM.name(), if beam == 0 { MAX_BEAM } else { beam.min(MAX_BEAM) })?;
    }
    if let Some(ratio) = settings.number::<f32>("beam-threshold")? {
        options.set(THRESHOLD.name(), (-ratio.ln()).clamp(0.0, 1e9))?;
    }
    if model.options().given(REORDERING).is_none() && model.system().has(STACKS) && model.members().is_empty() {
        options.set(REORDERING.name(), Reordering::Distortion)?;
    }
    match settings.first("threads") {
        Some(value) if value.text == "all" => {}
        value => _ = options.set(THREADS.name(), value.map_or("1", |value| &value.text))?,
    }
    match Vec::from_iter(settings.section("n-best-list"))[..] {
        [] => {}
        [_, size] => _ = options.set(NBEST.name(), &size.text)?,
        [_, size, word] if word.text == "distinct" => _ = options.set(NBEST.name(), &size.text)?,
        _ => return Err(Error::invalid("`-n-best-list` has the wrong arguments", "give `FILE SIZE [distinct]`")),
    }
    // The arcs' scores come weighted.
    options
        .set(LATTICE_WEIGHT.name(), 1)?
        .set(LATTICE_REORDERING.name(), true)?
        .set(PARAGRAPH_LENGTH.name(), "none")?;
    Ok(options)
}
