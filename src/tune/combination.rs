//! Tuning the weights of a system combination.

use rayon::prelude::*;

use super::rounds::{Candidate, System, best_weights};
use crate::combine::{Combination, Weights};
use crate::decoder::{Decoder, Sentence, entrants, member_options};
use crate::error::Result;
use crate::job::Job;
use crate::metric::Scorer;
use crate::model::Model;
use crate::options::Options;
use crate::options::tune::{OPTIMISER, Optimiser};
use crate::text::check_line_counts;

/// The weights under which `combination`'s consensus scores best against `references`, each of which has one text
/// for every sentence. They serve the same systems, in the same order, on any other text.
pub fn tune_combination<S: AsRef<str>>(combination: &Combination, references: &[impl AsRef<[S]>]) -> Result<Weights> {
    let options = combination.options.over(Options::new().set(OPTIMISER.name(), Optimiser::Mira)?);
    let scorer = Scorer::new(references, &options)?;
    check_line_counts(
        ("each system".as_ref(), combination.sentences()),
        ("the reference".as_ref(), scorer.sentences()),
    )?;
    let mut voter = Voter { combination, weights: combination.equal_weights(), nbest: 1 };
    let start = voter.weights.all.clone();
    voter.weights.all =
        Job::run(&options, |job| best_weights(&mut voter, &start, &vec![true; start.len()], &scorer, &options, job))?;
    Ok(voter.weights)
}

/// The weights of an ensemble's combination. Its members translate once, since their own weights stay.
pub(super) fn ensemble_weights(
    model: &Model,
    sentences: &[Sentence],
    references: &[Vec<String>],
    options: &Options,
    job: &Job,
) -> Result<Vec<f32>> {
    let (members, of_members) = (model.members(), member_options(model, options)?);
    let stage = job.stage("translating with each member", Some((members.len() * sentences.len()) as u64));
    let mut ballots = vec![Vec::new(); sentences.len()];
    for (system, member) in members.iter().enumerate() {
        let (own, mut ballots) = (sentences.iter().map(|sentence| Ok(sentence.for_member(member))), ballots.iter_mut());
        Decoder::without_warnings(member, &of_members)?.translate_all(own, |translations| {
            let entrants = entrants(system, &translations.unwrap_or_default(), &of_members);
            ballots.next().into_iter().for_each(|ballot| ballot.extend(entrants.clone()));
            stage.advance(1)
        })?;
    }
    Ok(tune_combination(&Combination::of_members(&ballots, members.len(), options)?, references)?.all)
}

struct Voter<'a> {
    combination: &'a Combination,
    weights: Weights,
    nbest: usize,
}

impl System for Voter<'_> {
    fn prepare(&mut self, weights: &[f32], nbest: usize, _rough: bool) -> Result<()> {
        (self.weights.all, self.nbest) = (weights.to_vec(), nbest);
        Ok(())
    }

    fn translate(&mut self, sentences: &[usize]) -> Result<Vec<Vec<Candidate>>> {
        let list = |&sentence: &usize| {
            let best = self.combination.best(sentence, &self.weights, self.nbest)?;
            Ok(best.into_iter().map(|(text, features)| Candidate { text, features }).collect())
        };
        sentences.par_iter().map(list).collect()
    }
}
