//! The training text: read, tokenised, cleaned and aligned. A large one lies in temporary files.

use std::path::Path;

use super::inputs::Role;
use super::links::Links;
use super::tagging::Tagging;
use super::work::Key;
use super::{Run, clean, emphasis, least_size, links};
use crate::align::{Alignments, Reversal, read_links};
use crate::error::Result;
use crate::formats::ParallelText;
use crate::job::Job;
use crate::learn::tags::take_tags;
use crate::options::Options;
use crate::options::patterns::TAGGED;
use crate::options::text::TOKENIZED;
use crate::store::{Container, Writer};
use crate::text::{Bitext, Corpus, CorpusSpool, Processor, RawText, Sample};

/// The source words that are given to learners which hold their text in memory, and gain little from more.
const SAMPLE: usize = 12_000_000;

/// All that a model is estimated from.
pub(super) struct Text {
    pub source_processor: Processor,
    pub target_processor: Processor,
    pub bitext: Bitext,
    pub alignments: Alignments,
    /// The union of both directions' links, if `alignments` are others and patterns are to be learned.
    pub union: Option<Alignments>,
    /// The links of aligning in the opposite direction, if a table of them is to be merged in.
    pub opposite: Option<Alignments>,
    pub tagging: Tagging,
    /// More target text, with a vocabulary of its own.
    pub monolingual: Corpus,
}

/// The files, read once for all of an ensemble's members.
#[derive(Clone)]
pub(super) struct Reading {
    processors: [Processor; 2],
    pub raw: ParallelText,
    /// With the pairs that are not `kept`.
    bitext: Bitext,
    kept: Vec<bool>,
    tags: Option<Corpus>,
    links: Option<Alignments>,
    monolingual: Corpus,
}

impl Reading {
    /// Every file is read before the aligning begins, so that a fault in one shows early.
    pub fn new(run: &Run, text: ParallelText, more: Vec<RawText>) -> Result<Self> {
        let &Run { inputs, options, job, .. } = run;
        text.screen(job);
        let (processors, mut bitext, monolingual) = tokenised(run, [text.side(0), text.side(1)], &more)?;
        let tags = options.get(TAGGED).then(|| take_tags(&mut bitext.source, text.name(0))).transpose()?;
        let links = inputs.one(Role::Links)?.map(|path| read_links(path, &bitext, job)).transpose()?;
        let kept = clean::clean(&bitext, &text, options, job)?;
        Ok(Self { processors, raw: text, bitext, kept, tags, links, monolingual })
    }

    /// Fails if `max-size` is too small for a model of this text with so many `members`.
    pub fn check_size(&self, options: &Options, members: usize) -> Result<()> {
        least_size::check(options, members, (&self.bitext, &self.monolingual, &self.processors))
    }

    pub fn target_words(&self) -> usize {
        self.bitext.target.size()
    }

    pub fn pairs(&self) -> usize {
        self.kept.iter().filter(|&&kept| kept).count()
    }
}

/// The processors of two `sides`, their tokens, and those of `more` target text.
fn tokenised(run: &Run, sides: [&RawText; 2], more: &[RawText]) -> Result<([Processor; 2], Bitext, Corpus)> {
    let &Run { options, job, work, .. } = run;
    let make = || {
        // Tagged source text is tokenised already.
        let nothing = RawText::default();
        let [source, mut target] =
            Processor::of_both([if options.get(TAGGED) { &nothing } else { sides[0] }, sides[1]], options, job)?;
        let source = if options.get(TAGGED) { Processor::default() } else { source };
        let source_text = source.numbered(sides[0], job)?;
        let target_text = match source.is_tokenized() {
            true => target.numbered(sides[1], job)?,
            false => emphasis::folded(sides, [&source, &target], job)?,
        };
        if !source.is_tokenized() {
            target.learn_separators(&target_text.words, &source_text.words);
        }
        let mut monolingual = CorpusSpool::new(job);
        for text in more {
            monolingual.append(&target.numbered(text, job)?, |sentence, _| !sentence.is_empty())?;
        }
        Ok(([source, target], Bitext { source: source_text, target: target_text }, monolingual.finish()?))
    };
    if options.get(TOKENIZED) {
        return make();
    }
    let save =
        |(processors, bitext, monolingual): &([Processor; 2], Bitext, Corpus), writer: &mut Writer, name: &str| {
            writer.value(name, processors)?;
            bitext.source.save(writer, "source")?;
            bitext.target.save(writer, "target")?;
            monolingual.save(writer, "monolingual")
        };
    let load = |container: &Container, name: &str| {
        let bitext = Bitext { source: Corpus::load(container, "source")?, target: Corpus::load(container, "target")? };
        Ok((container.value(name)?, bitext, Corpus::load(container, "monolingual")?))
    };
    let key = sides.into_iter().chain(more).fold(work.key(), Key::raw).named(options, &[TAGGED.name()]);
    work.value(("tokens", &key), make, save, load)
}

impl Text {
    /// Tags and aligns the text, which stays in natural order.
    pub fn prepare(run: &Run, reading: Reading) -> Result<Self> {
        let Reading {
            processors: [source_processor, target_processor],
            bitext: read,
            kept,
            tags,
            links,
            monolingual,
            ..
        } = reading;
        let (bitext, tagging) = (pairs(&read, &kept, run.job)?, Tagging::learn(run, &read, tags)?);
        let tagging = tagging.mapped(|tags| tags.part(&kept, run.job))?;
        drop(read);
        let links = match links {
            Some(given) => Links { own: given.part(|pair| kept[pair], run.job)?, union: None, opposite: None },
            None => links::learn(run, &bitext, tagging.source.is_some())?,
        };
        let Links { own: alignments, union, opposite } = links;
        Ok(Self { source_processor, target_processor, bitext, alignments, union, opposite, tagging, monolingual })
    }

    pub fn processors(&self) -> [Processor; 2] {
        [self.source_processor.clone(), self.target_processor.clone()]
    }

    pub fn reverse(&mut self, reversal: Reversal, job: &Job) -> Result<()> {
        for links in [&mut self.alignments].into_iter().chain(&mut self.union).chain(&mut self.opposite) {
            *links = reversal.alignments(&self.bitext, links, job)?;
        }
        let tags = self.tagging.source.as_mut().map(|(_, tags)| tags);
        let sources = [&mut self.bitext.source].into_iter().chain(tags).filter(|_| reversal.source);
        let targets = [&mut self.bitext.target, &mut self.monolingual].into_iter().chain(&mut self.tagging.target);
        for side in sources.chain(targets.filter(|_| reversal.target)) {
            side.sentences = side.sentences.reversed(job)?;
        }
        Ok(())
    }

    /// A digest of the pairs, their links and the processors.
    pub fn key(&self, run: &Run) -> Result<Key> {
        let mut writer = Writer::in_memory(Path::new("the processors"))?;
        writer.value("both", &(&self.source_processor, &self.target_processor))?;
        let key = run.work.key().bytes(writer.finish()?.bytes());
        Ok(key.corpus(&self.bitext.source).corpus(&self.bitext.target).rows(&self.alignments))
    }

    /// The same with only the pairs that are `kept`.
    pub fn part(&self, kept: &[bool], job: &Job) -> Result<Self> {
        self.mapped(|corpus| corpus.part(kept, job), |links| links.part(|pair| kept[pair], job))
    }

    /// All of a text of ordinary size, and evenly spread pairs of a larger one. Words keep their ids.
    pub fn sample(&self, job: &Job) -> Result<Self> {
        let sample = Sample::new(SAMPLE, self.bitext.source.size());
        self.mapped(|corpus| corpus.sampled(sample, job), |links| sample.of(links, job))
    }

    fn mapped(
        &self,
        corpus: impl Fn(&Corpus) -> Result<Corpus>,
        links: impl Fn(&Alignments) -> Result<Alignments>,
    ) -> Result<Self> {
        Ok(Self {
            source_processor: self.source_processor.clone(),
            target_processor: self.target_processor.clone(),
            bitext: Bitext { source: corpus(&self.bitext.source)?, target: corpus(&self.bitext.target)? },
            alignments: links(&self.alignments)?,
            union: self.union.as_ref().map(&links).transpose()?,
            opposite: self.opposite.as_ref().map(&links).transpose()?,
            tagging: self.tagging.mapped(corpus)?,
            monolingual: self.monolingual.clone(),
        })
    }

    /// Gives back the memory of what has been read at random.
    pub fn evict(&self) {
        self.bitext.sentences().iter().for_each(|side| side.evict());
        self.alignments.evict();
    }
}

/// The pairs that are `kept`, in vocabularies of their words alone.
fn pairs(bitext: &Bitext, kept: &[bool], job: &Job) -> Result<Bitext> {
    let (source, target) = rayon::join(|| bitext.source.part(kept, job), || bitext.target.part(kept, job));
    Ok(Bitext { source: source?, target: target? })
}
