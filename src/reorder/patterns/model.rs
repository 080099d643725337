//! Patterns learned with their tagger, and stored alone or inside a translation model.

use std::path::Path;

use super::{Patterns, Tagger, Tags, extract};
use crate::align::{Directions, read_links};
use crate::error::{Error, Result};
use crate::job::Job;
use crate::learn::tags::{Scheme, take_tags};
use crate::options::align::Symmetrization;
use crate::options::patterns::TAGGED;
use crate::options::{Options, Task};
use crate::store::{Container, Writer};
use crate::text::{Bitext, Corpus, Lines, Processor, Side, check_line_counts};

/// Every section of stored patterns has a name that starts so.
const SECTION: &str = "patterns";
const TAGGER: &str = "patterns.tagger";
/// The source's and the target's, as a translation model stores them.
const PROCESSORS: &str = "text";
/// What errors call the patterns that options carry.
const GIVEN: &str = "the given patterns";

/// All that it takes to make a sentence's graph from its text.
#[derive(Clone)]
pub struct PatternModel {
    processor: Processor,
    tagger: Tagger,
    patterns: Patterns,
}

impl PatternModel {
    /// Learns from parallel text. Without `links`, which should be the union of both directions, it aligns the text.
    pub fn learn(source: &Path, target: &Path, links: Option<&Path>, tags: &Tags, options: &Options) -> Result<Self> {
        options.warn_of_foreign(Task::Patterns);
        Job::run(options, |job| {
            let (processor, words, given) = read_source(Lines::open_with(source, options)?, options, job)?;
            let (_, translations) = Processor::read(Lines::open_with(target, options)?, Side::Source, options, job)?;
            check_line_counts((source, words.sentences.len()), (target, translations.sentences.len()))?;
            let bitext = Bitext { source: words, target: translations };
            let links = links.map(|path| read_links(path, &bitext, job)).transpose()?;
            let (tagger, tags) = match given {
                Some(given) => Tagger::imitate(&bitext.source, &given, Scheme::source(options), job),
                None => Tagger::learn(&bitext.source, tags, Scheme::source(options), job),
            }?;
            let links = match links {
                Some(links) => links,
                None => Directions::train(&bitext, options, job)?.symmetrized(Symmetrization::Union, job)?,
            };
            let mut patterns = extract(&bitext.source, &tags, &links, options, job)?;
            patterns.set_tagger(tagger.clone());
            Ok(Self { processor, tagger, patterns })
        })
    }

    /// Opens what [`save`](Self::save) wrote, or the same part of a translation model.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let container = Container::open(path)?;
        let patterns = Patterns::load(&container)?.unwrap_or_default();
        let tagger = patterns.tagger().cloned().ok_or_else(|| lacks("tagger", path))?;
        Ok(Self { processor: container.value::<(Processor, Processor)>(PROCESSORS)?.0, tagger, patterns })
    }

    /// Writes it to a file of its own.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut writer = Writer::create(path.as_ref())?;
        writer.value(PROCESSORS, &(&self.processor, Processor::default()))?;
        self.patterns.save(&mut writer)?;
        writer.finish().map(drop)
    }

    /// What splits a line into the tokens that are tagged.
    pub fn processor(&self) -> &Processor {
        &self.processor
    }

    /// The tagger.
    pub fn tagger(&self) -> &Tagger {
        &self.tagger
    }

    /// The patterns, which also have the tagger.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }
}

fn lacks(what: &str, path: &Path) -> Error {
    Error::format(format!("the model has no {what}"), "train it with `--reordering patterns`").in_file(path)
}

/// A source text's processor and words, and its tags if the option `tagged` says that it carries them.
fn read_source(lines: Lines, options: &Options, job: &Job) -> Result<(Processor, Corpus, Option<Corpus>)> {
    if !options.get(TAGGED) {
        let (processor, words) = Processor::read(lines, Side::Source, options, job)?;
        return Ok((processor, words, None));
    }
    let name = lines.name().to_owned();
    let mut words = Processor::default().corpus(lines, job)?;
    let tags = take_tags(&mut words, &name)?;
    Ok((Processor::default(), words, Some(tags)))
}

impl Patterns {
    /// Reads a pattern file, or takes the patterns of a model with their tagger.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if Container::is_at(path) && path.metadata().is_ok_and(|file| file.len() > 0) {
            return Self::load(&Container::open(path)?)?.ok_or_else(|| lacks("patterns", path));
        }
        Self::read(Lines::open(path)?)
    }

    pub(crate) fn save(&self, writer: &mut Writer) -> Result<()> {
        writer.value(SECTION, &self.to_string())?;
        self.tagger().map_or(Ok(()), |tagger| tagger.save(writer, TAGGER))
    }

    pub(crate) fn load(container: &Container) -> Result<Option<Self>> {
        if !container.has(SECTION) {
            return Ok(None);
        }
        let mut patterns: Self = container.value::<String>(SECTION)?.parse().map_err(|_| container.damaged(SECTION))?;
        if container.has(TAGGER) {
            patterns.set_tagger(Tagger::load(container, TAGGER)?);
        }
        container.check_all_read(Self::has_section)?;
        Ok(Some(patterns))
    }

    /// Whether a section of a container belongs to patterns.
    pub(crate) fn has_section(name: &str) -> bool {
        name.split('.').next() == Some(SECTION)
    }
}

impl Options {
    /// Puts `patterns` in place of a model's own, or of those that training would learn. Unless the option
    /// `reordering` is set or `pattern-scores` is on, this sets `reordering` to `patterns`.
    pub fn set_patterns(&mut self, patterns: Patterns) -> &mut Self {
        let stored = Writer::in_memory(Path::new(GIVEN)).and_then(|mut writer| {
            patterns.save(&mut writer)?;
            Ok(writer.finish()?.bytes()[..].into())
        });
        self.attach_patterns(stored);
        self
    }
}

impl Patterns {
    /// The patterns that `options` carry, if any.
    pub(crate) fn given(options: &Options) -> Result<Option<Self>> {
        let Some(bytes) = options.stored_patterns()? else { return Ok(None) };
        Self::load(&Container::from_bytes(&bytes, Path::new(GIVEN))?)
    }

    /// Those, or else `own`; and their tagger, or else that of `own`.
    pub(crate) fn chosen(options: &Options, own: Option<&Self>) -> Result<Option<Self>> {
        let Some(mut patterns) = Self::given(options)? else { return Ok(own.cloned()) };
        if let Some(tagger) = own.and_then(Self::tagger).filter(|_| patterns.tagger().is_none()) {
            patterns.set_tagger(tagger.clone());
        }
        Ok(Some(patterns))
    }
}
