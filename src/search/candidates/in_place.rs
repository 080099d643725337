//! Scores that depend on an option's place in one sentence: those of span hooks, and a proposal's own.
//!
//! They go into copies of the options, so every search has them. The originals serve other sentences, and other places
//! in this one. Without such scores, none of this runs.

use super::{Candidates, OptionId, PhraseId, Phrases, Scorers};
use crate::error::Result;
use crate::features::hooks::{Origin, Values};
use crate::job::Watch;
use crate::options::host::SourcePhrase;
use crate::search::input::Input;

/// Also starts the host's target scorers on the sentence, and returns them.
pub(crate) fn score_in_place(
    input: &Input,
    candidates: &mut Candidates,
    phrases: &mut Phrases,
    watch: &Watch,
) -> Result<Scorers> {
    let scoring = candidates.scoring.clone();
    let has_hooks = !scoring.hooks.spans.is_empty() || !scoring.hooks.scorers.is_empty();
    if !has_hooks && input.proposals.iter().all(|proposal| proposal.values.is_empty()) {
        return Ok(Scorers::default());
    }
    let sentence = input.spelt();
    let mut scorers = Scorers::start(&scoring, &sentence, candidates.scores.len() as OptionId)?;
    for index in 0..phrases.all.len() {
        let options = phrases.all[index].list.options.clone();
        let is_proposed = |option| matches!(candidates.pair(option).origin, Origin::Proposal { .. });
        if !has_hooks && !options.clone().any(is_proposed) {
            continue;
        }
        watch.check()?;
        let positions = Vec::from_iter(phrases.words(index as PhraseId).into_iter().map(usize::from));
        let words = Vec::from_iter(positions.iter().map(|&position| sentence[position]));
        let source = SourcePhrase { sentence: &sentence, words: &words, positions: &positions };
        let first = candidates.scores.len() as OptionId;
        for option in options {
            let values = values(input, &source, candidates, option)?;
            let gain = scoring.weigh(&values) + scorers.add_option(candidates, option)?;
            candidates.add_copy(option, &values, gain);
        }
        phrases.all[index].list = candidates.list_from(first);
    }
    Ok(scorers)
}

fn values(input: &Input, source: &SourcePhrase<'_>, candidates: &Candidates, option: OptionId) -> Result<Values> {
    let mut values = match candidates.pair(option).origin {
        Origin::Proposal { index, .. } => input.proposals[index as usize].values.clone(),
        _ => Values::new(),
    };
    for hook in &candidates.scoring.hooks.spans {
        let target = Vec::from_iter(candidates.words(option).iter().map(|&word| candidates.word(word)));
        let mut own = vec![0.0; hook.values.len()];
        (hook.score)(source, &target, &mut own)?;
        values.extend(hook.values.clone().zip(own));
    }
    Ok(values)
}
