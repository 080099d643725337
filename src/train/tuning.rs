//! The development set, given or held out, and the stage that tunes on it.

use rand::seq::index::sample;

use super::inputs::{Inputs, Role};
use super::text::Text;
use crate::decoder::Sentence;
use crate::error::{Error, Result};
use crate::formats::ParallelText;
use crate::job::Job;
use crate::model::Model;
use crate::options::Options;
use crate::text::{Corpus, Processor};
use crate::tune::{self, DevSet};

/// One pair in this many is held out, within these bounds. Tuning on fewer does worse than the default weights.
const HELD_OUT_SHARE: usize = 20;
const FEWEST_HELD_OUT: usize = 100;
const MOST_HELD_OUT: usize = 1000;
/// Once they are fewer than one pair in this many, the held-out pairs are not worth estimating the model again.
const REJOINING_SHARE: usize = 100;

/// The parts of the development set that was given, if any. Each has the same number of references.
pub(super) fn read_dev(inputs: &Inputs, options: &Options) -> Result<Vec<DevSet>> {
    let corpora = inputs.all(Role::DevCorpus);
    let (mut sources, targets) = (inputs.all(Role::DevSource), inputs.all(Role::DevTarget));
    // A source may be repeated with each of its references.
    sources.dedup();
    if sources.is_empty() && targets.is_empty() {
        return corpora.iter().map(|path| DevSet::from_pairs(&ParallelText::open(path, None, options)?)).collect();
    } else if !corpora.is_empty() {
        return Err(Error::invalid(
            "both `dev-corpus` and `dev-source` are given",
            "give the set in one of these ways",
        ));
    } else if targets.is_empty() || !targets.len().is_multiple_of(sources.len()) {
        let problem =
            format!("there are {} files of `dev-source` and {} of `dev-target`", sources.len(), targets.len());
        return Err(Error::invalid(problem, "give each source the same number of references"));
    }
    let references = targets.chunks(targets.len() / sources.len());
    sources.iter().zip(references).map(|(source, references)| DevSet::read(source, references, options)).collect()
}

/// Training pairs set aside to tune on.
pub(super) struct HeldOut {
    pub dev: DevSet,
    pub rest: Text,
    /// Whether the final model is estimated from all pairs.
    pub rejoins: bool,
}

impl HeldOut {
    /// Nothing, with a note, if `text` is too small.
    pub fn choose(text: &Text, job: &Job) -> Result<Option<Self>> {
        let pairs = text.alignments.len();
        let count = MOST_HELD_OUT.min(pairs / HELD_OUT_SHARE);
        if count < FEWEST_HELD_OUT {
            job.note(format!(
                "{pairs} pairs are too few to hold out a development set, so the model has default weights; to tune it, \
                 give a development set or at least {} pairs",
                FEWEST_HELD_OUT * HELD_OUT_SHARE
            ));
            return Ok(None);
        }
        let rejoins = count * REJOINING_SHARE >= pairs;
        let later = if rejoins { ", which rejoin the rest after tuning" } else { "" };
        job.note(format!("no development set is given: holding out {count} pairs{later}"));
        let (chosen, mut kept) = (sample(&mut job.random(0), pairs, count), vec![true; pairs]);
        chosen.iter().for_each(|pair| kept[pair] = false);
        let lines = |corpus: &Corpus, processor: &Processor| {
            let line = |pair| {
                corpus.sentences.evict();
                processor.detokenize(corpus.sentences[pair].iter().map(|&word| corpus.words.word(word)))
            };
            chosen.iter().map(line).collect::<Vec<_>>()
        };
        let sources = lines(&text.bitext.source, &text.source_processor);
        let dev = DevSet::new(&sources, &[lines(&text.bitext.target, &text.target_processor)])?;
        Ok(Some(Self { dev, rest: text.part(&kept, job)?, rejoins }))
    }
}

/// The best weights for `model` under the search options among `options`.
pub(super) fn weights(model: &Model, dev: &[DevSet], options: &Options, job: &Job) -> Result<Vec<f32>> {
    let (sentences, references) = prepared(model, dev, options, job)?;
    tune::weights(model, &sentences, &references, options, job)
}

/// One system with those weights, and with the adaptation that goes with them. A `dev` that is held out is not `in_order`.
pub(super) fn tuned(model: &Model, dev: &[DevSet], in_order: bool, options: &Options, job: &Job) -> Result<Model> {
    let (sentences, references) = prepared(model, dev, options, job)?;
    let model = model.tuned(&tune::weights(model, &sentences, &references, options, job)?, options)?;
    Ok(model.with_adaptation(tune::adaptation(&model, &sentences, &references, in_order, options, job)?))
}

fn prepared(model: &Model, dev: &[DevSet], options: &Options, job: &Job) -> Result<(Vec<Sentence>, Vec<Vec<String>>)> {
    let (mut sentences, mut references) = (Vec::new(), Vec::<Vec<String>>::new());
    for part in dev {
        let (more, their_references) = part.prepare(model, options, job)?;
        sentences.extend(more);
        references.resize(their_references.len(), Vec::new());
        references.iter_mut().zip(their_references).for_each(|(all, more)| all.extend(more));
    }
    Ok((sentences, references))
}
