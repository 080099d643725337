//! The training text: read, tokenised, cleaned and aligned.

use std::path::Path;

use super::corpora::append;
use super::inputs::{Inputs, Role};
use super::links::Links;
use super::tagging::Tagging;
use super::work::Key;
use super::{Run, clean, emphasis, least_size, links};
use crate::align::{Alignments, Reversal, read_links};
use crate::error::Result;
use crate::formats::ParallelText;
use crate::job::Job;
use crate::options::Options;
use crate::reorder::patterns::read_source;
use crate::store::Writer;
use crate::text::{Bitext, Corpus, Lines, Processor, Side};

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
    pub fn new(inputs: &Inputs, options: &Options, job: &Job) -> Result<Self> {
        let text = inputs.read(options)?;
        text.screen(job);
        let (source_processor, source, tags) = read_source(text.lines(0), options, job)?;
        let (mut target_processor, mut target) = Processor::read(text.lines(1), Side::Target, options, job)?;
        if !source_processor.is_tokenized() {
            target_processor.learn_separators(&target.words, &source.words);
            target = emphasis::fold(&target, text.pairs().map(|pair| pair.0), [&source_processor, &target_processor]);
        }
        let bitext = Bitext { source, target };
        let links = inputs.one(Role::Links)?.map(|path| read_links(path, &bitext)).transpose()?;
        let kept = clean::clean(&bitext, &text, options, job)?;
        let mut monolingual = Corpus::default();
        for path in inputs.all(Role::Monolingual) {
            let more = target_processor.corpus(Lines::open_with(path, options)?, job)?;
            append(&mut monolingual, &more, |sentence, _| !sentence.is_empty());
        }
        Ok(Self { processors: [source_processor, target_processor], raw: text, bitext, kept, tags, links, monolingual })
    }

    /// Fails if `max-size` is too small for a model of this text with so many `members`.
    pub fn check_size(&self, options: &Options, members: usize) -> Result<()> {
        least_size::check(options, members, (&self.bitext, &self.monolingual, &self.processors))
    }

    pub fn target_words(&self) -> usize {
        self.bitext.target.sentences.items().len()
    }

    pub fn pairs(&self) -> usize {
        self.kept.iter().filter(|&&kept| kept).count()
    }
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
        let (bitext, tagging) = (pairs(&read, &kept), Tagging::learn(run, &read, tags)?.part(&kept));
        drop(read);
        let links = match links {
            Some(given) => Links { own: links_of(&given, &kept), union: None, opposite: None },
            None => links::learn(run, &bitext, tagging.source.is_some())?,
        };
        let Links { own: alignments, union, opposite } = links;
        Ok(Self { source_processor, target_processor, bitext, alignments, union, opposite, tagging, monolingual })
    }

    pub fn processors(&self) -> [Processor; 2] {
        [self.source_processor.clone(), self.target_processor.clone()]
    }

    pub fn reverse(&mut self, reversal: Reversal) {
        for links in [&mut self.alignments].into_iter().chain(&mut self.union).chain(&mut self.opposite) {
            *links = reversal.alignments(&self.bitext, links);
        }
        let tags = self.tagging.source.as_mut().map(|(_, tags)| tags);
        [&mut self.bitext.source].into_iter().chain(tags).for_each(|side| side.reverse_if(reversal.source));
        let targets = [&mut self.bitext.target, &mut self.monolingual].into_iter().chain(&mut self.tagging.target);
        targets.for_each(|side| side.reverse_if(reversal.target));
    }

    /// A digest of the pairs, their links and the processors.
    pub fn key(&self) -> Result<Key> {
        let mut writer = Writer::in_memory(Path::new("the processors"))?;
        writer.value("both", &(&self.source_processor, &self.target_processor))?;
        let key = Key::new().bytes(writer.finish()?.bytes());
        Ok(key.corpus(&self.bitext.source).corpus(&self.bitext.target).links(&self.alignments))
    }

    /// The same with only the pairs that are `kept`.
    pub fn part(&self, kept: &[bool]) -> Self {
        Self {
            source_processor: self.source_processor.clone(),
            target_processor: self.target_processor.clone(),
            bitext: pairs(&self.bitext, kept),
            alignments: links_of(&self.alignments, kept),
            union: self.union.as_ref().map(|union| links_of(union, kept)),
            opposite: self.opposite.as_ref().map(|opposite| links_of(opposite, kept)),
            tagging: self.tagging.part(kept),
            monolingual: self.monolingual.clone(),
        }
    }
}

/// The pairs that are `kept`, in vocabularies of their words alone.
fn pairs(bitext: &Bitext, kept: &[bool]) -> Bitext {
    let mut part = Bitext::default();
    append(&mut part.source, &bitext.source, |_, pair| kept[pair]);
    append(&mut part.target, &bitext.target, |_, pair| kept[pair]);
    part
}

fn links_of(alignments: &Alignments, kept: &[bool]) -> Alignments {
    alignments.iter().zip(kept).filter(|(_, kept)| **kept).map(|(links, _)| links.iter().copied()).collect()
}
