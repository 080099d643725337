//! Scores that depend on an option's place in one sentence: those of span hooks and of the memory, and a proposal's own.
//!
//! They go into copies of the options, so every search has them. The originals serve other sentences, and other places
//! in this one. Without such scores, none of this runs.

use super::recalled::RecallScorer;
use super::{Candidates, OptionId, PhraseId, Phrases, Scorers};
use crate::error::Result;
use crate::features::hooks::Values;
use crate::job::Watch;
use crate::options::host::SourcePhrase;
use crate::search::input::Input;
use crate::search::settings::Settings;

/// Also starts the host's target scorers on the sentence, and returns them.
pub(crate) fn score_in_place(
    input: &Input,
    settings: &Settings,
    candidates: &mut Candidates,
    phrases: &mut Phrases,
    watch: &Watch,
) -> Result<Scorers> {
    let scoring = candidates.scoring.clone();
    let has_hooks = !scoring.hooks.spans.is_empty() || !scoring.hooks.scorers.is_empty();
    if !has_hooks && input.recall.is_none() && input.proposals.iter().all(|proposal| proposal.values.is_empty()) {
        return Ok(Scorers::default());
    }
    let recall = input.recall.as_ref();
    let recall = recall.map(|recall| RecallScorer::new(recall, input, candidates, phrases, settings.reversal.target));
    let (sentence, scores_all) = (input.spelt(), has_hooks || recall.as_ref().is_some_and(RecallScorer::scores_all));
    let mut scorers = Scorers::start(&scoring, &sentence, candidates.scores.len() as OptionId)?;
    for index in 0..phrases.all.len() {
        let options = phrases.all[index].list.options.clone();
        if !scores_all && options.clone().all(|option| candidates.proposal(option, input).is_none()) {
            continue;
        }
        watch.check()?;
        let positions = Vec::from_iter(phrases.words(index as PhraseId).into_iter().map(usize::from));
        let words = Vec::from_iter(positions.iter().map(|&position| sentence[position]));
        let source = SourcePhrase { sentence: &sentence, words: &words, positions: &positions };
        let first = candidates.scores.len() as OptionId;
        for option in options {
            let mut values = values(input, &source, candidates, option)?;
            recall.iter().for_each(|recall| recall.add_values(input, candidates, option, &mut values));
            let gain = scoring.weigh(&values) + scorers.add_option(candidates, option)?;
            candidates.add_copy(option, &values, gain);
        }
        phrases.all[index].list = candidates.list_from(first);
    }
    Ok(scorers)
}

fn values(input: &Input, source: &SourcePhrase<'_>, candidates: &Candidates, option: OptionId) -> Result<Values> {
    let mut values = candidates.proposal(option, input).map_or(Values::new(), |proposal| proposal.values.clone());
    for hook in &candidates.scoring.hooks.spans {
        let target = Vec::from_iter(candidates.words(option).iter().map(|&word| candidates.word(word)));
        let mut own = vec![0.0; hook.values.len()];
        (hook.score)(source, &target, &mut own)?;
        values.extend(hook.values.clone().zip(own));
    }
    Ok(values)
}
