//! What is tuned once the weights are: the strength of close matches and of corrections, and the confidences.
//!
//! A development set has few close matches and few repeated terms. So the memory's weights keep their usual
//! proportions, and only their two strengths are chosen.

use rayon::prelude::*;

use super::calibration::calibrate;
use super::judge::Judge;
use crate::decoder::{Decoder, Sentence, Translation};
use crate::error::{ErrorKind, Result};
use crate::job::Job;
use crate::model::{Adaptation, Model};
use crate::options::Options;
use crate::options::memory::MIN_CONFIDENCE;
use crate::options::patterns::LATTICES;
use crate::options::search::{MBR, NBEST};

/// The strengths that are tried, the usual one first. Corrections never count for nothing.
const OF_MATCHES: [f32; 4] = [1.0, 0.0, 0.5, 1.5];
const OF_CORRECTIONS: [f32; 3] = [1.0, 0.25, 1.4];
/// The most sentences that are replayed.
const REPLAYED: usize = 300;
/// A score that rises by less than this share is no reason to leave the usual strength.
const PROGRESS: f64 = 0.005;

struct Trials<'a> {
    model: &'a Model,
    sentences: &'a [Sentence],
    references: &'a [Vec<String>],
    options: Options,
    judge: Judge,
    job: &'a Job,
}

/// The adaptation of `model`, which has its final weights and is no ensemble. `sentences` and `references` are as
/// [`DevSet::prepare`](super::DevSet::prepare) gives them. They are replayed only if they are `in_order`: lines from all
/// over a corpus say nothing of how a text repeats itself. It runs under [`Job::run`].
pub(crate) fn adaptation(
    model: &Model,
    sentences: &[Sentence],
    references: &[Vec<String>],
    in_order: bool,
    options: &Options,
    job: &Job,
) -> Result<Adaptation> {
    let (judge, mut options) = (Judge::new(model, references, options)?, options.quiet());
    options.unset(NBEST).unset(MIN_CONFIDENCE).set(MBR.name(), false)?;
    let trials = Trials { model, sentences, references, options, judge, job };
    let stage = job.stage("tuning the memory and the confidences", Some(3));

    let usual = trials.translate(1.0, &Vec::from_iter(0..sentences.len()))?;
    stage.advance(1)?;
    let matched =
        Vec::from_iter((0..usual.len()).filter(|&line| usual[line].as_ref().is_some_and(|it| it.matched().is_some())));
    let mut lists = vec![(1.0, usual)];
    for strength in OF_MATCHES.into_iter().skip(1).filter(|_| !matched.is_empty()) {
        let mut list = lists[0].1.clone();
        matched
            .iter()
            .zip(trials.translate(strength, &matched)?)
            .for_each(|(&line, translation)| list[line] = translation);
        lists.push((strength, list));
    }
    let (stored, translations) = trials.best(lists);
    stage.advance(1)?;

    let replays = OF_CORRECTIONS.into_par_iter().map(|learned| Ok((learned, trials.replay([stored, learned])?)));
    let learned =
        if in_order && !trials.options.get(LATTICES) { trials.best(replays.collect::<Result<_>>()?).0 } else { 1.0 };
    stage.advance(1)?;
    job.note(format!("close matches have the strength {stored}, and corrections {learned}"));
    Ok(Adaptation { strengths: [stored, learned], confidence: calibrate(model, &translations, references) })
}

fn first(translations: Result<Vec<Translation>>) -> Result<Option<Translation>> {
    match translations {
        Err(error) if error.kind() == ErrorKind::Unsatisfiable => Ok(None),
        translations => Ok(translations?.into_iter().next()),
    }
}

impl Trials<'_> {
    /// One that has learned nothing, and under which no line finds itself among the stored pairs.
    fn decoder(&self, strengths: [f32; 2]) -> Result<Decoder> {
        let model = self.model.with_memory(self.model.memory().unlearned());
        let mut decoder = Decoder::without_warnings(
            &model.with_adaptation(Adaptation { strengths, ..Adaptation::default() }),
            &self.options,
        )?;
        decoder.hide_same_sources();
        Ok(decoder)
    }

    /// The translations of `lines`, with the signs of their words, under this `strength` of close matches.
    fn translate(&self, strength: f32, lines: &[usize]) -> Result<Vec<Option<Translation>>> {
        let (sentences, mut all) =
            (lines.iter().map(|&line| Ok(self.sentences[line].clone().with_confidence())), Vec::new());
        self.decoder([strength, 1.0])?.translate_all(sentences, |translations| {
            all.push(first(translations)?);
            self.job.check()
        })?;
        Ok(all)
    }

    /// The translations of the first lines, if each one's reference is learned before the next.
    fn replay(&self, strengths: [f32; 2]) -> Result<Vec<Option<Translation>>> {
        let mut decoder = self.decoder(strengths)?;
        let step = |(sentence, reference): (&Sentence, &String)| {
            self.job.check()?;
            let translation = first(decoder.translate_sentence(sentence))?;
            // An unfit pair is passed over, as a translator's would be.
            let _ = decoder.model().learn(sentence.text(), reference);
            Ok(translation)
        };
        self.sentences.iter().zip(&self.references[0]).take(REPLAYED).map(step).collect()
    }

    /// The strength whose translations score best. The first of `lists` is the usual one's.
    fn best(&self, mut lists: Vec<(f32, Vec<Option<Translation>>)>) -> (f32, Vec<Option<Translation>>) {
        let gain = |list: &[Option<Translation>]| {
            let mut total = Vec::new();
            for (line, translation) in list.iter().enumerate() {
                let statistics = self
                    .judge
                    .scorer
                    .statistics(line, &translation.as_ref().map_or(String::new(), |it| self.judge.text(it)));
                total.resize(statistics.len(), 0.0);
                total.iter_mut().zip(statistics).for_each(|(sum, value)| *sum += value);
            }
            self.judge.scorer.metric().gain(&total)
        };
        let gains = Vec::from_iter(lists.iter().map(|(_, list)| gain(list)));
        let better = (1..gains.len()).filter(|&at| gains[at] - gains[0] > PROGRESS * gains[0].abs());
        lists.swap_remove(better.max_by(|&a, &b| gains[a].total_cmp(&gains[b])).unwrap_or(0))
    }
}
