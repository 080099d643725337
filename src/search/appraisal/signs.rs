//! The signs that a word of a translation is right, from which its confidence is estimated.

use hashbrown::HashMap;

use super::choices::choices;
use crate::features::WordOrigin;
use crate::features::hooks::Origin;
use crate::lm::{self, State};
use crate::search::candidates::OptionId;
use crate::search::findings::{SIGNS, Sign, Signs};
use crate::search::forest::{Forest, InsideOutside, NONE, NodeId, log_sum};
use crate::search::output::Output;
use crate::search::sentence::Sentence;
use crate::table::Entry;
use crate::text::WordId;

/// The least log probability that is told from a lower one, and the least posterior.
const RAREST: f32 = -12.0;
const LEAST: f32 = 0.01;
/// A factor on scores as they become probabilities.
const SHARPNESS: f32 = 0.7;

/// What the translations of one sentence are judged by. Each map has a word's expected count.
pub(super) struct Witness<'a> {
    sentence: &'a Sentence<'a>,
    in_forest: HashMap<WordId, f32>,
    in_choices: HashMap<WordId, f32>,
    /// Its share of each source word's own translations.
    alone: HashMap<(usize, WordId), f32>,
}

impl<'a> Witness<'a> {
    /// A difference of `unit` in scores is taken for a factor of e in probability.
    pub fn new(sentence: &'a Sentence<'a>, forest: &Forest, goal: NodeId, unit: f32) -> Self {
        let count = |counts: &mut HashMap<WordId, f32>, option: OptionId, share: f32| {
            sentence.candidates.words(option).iter().for_each(|&word| *counts.entry(word).or_default() += share);
        };
        let (mut in_forest, mut in_choices, mut alone) = (HashMap::new(), HashMap::new(), HashMap::new());
        let sums = InsideOutside::new(forest, goal, SHARPNESS / unit, log_sum);
        for (node, edge) in sums.useful(forest).filter(|(_, edge)| edge.option != NONE) {
            count(&mut in_forest, edge.option, sums.log_share(node, edge).exp());
        }
        for phrase in choices(sentence, SHARPNESS / unit).chunk_by(|a, b| a.0 == b.0) {
            let total = phrase.iter().map(|choice| choice.3).sum::<f32>().max(f32::MIN_POSITIVE);
            for &(_, span, option, share) in phrase {
                count(&mut in_choices, option, share);
                for &word in sentence.candidates.words(option).iter().filter(|_| span.len() == 1) {
                    *alone.entry((span.range().start, word)).or_default() += share / total;
                }
            }
        }
        Self { sentence, in_forest, in_choices, alone }
    }

    /// The signs of each word of `output`, which has these `options` and `origins`.
    pub fn signs(&self, output: &Output, options: &[OptionId], origins: &[WordOrigin]) -> Vec<Signs> {
        let Sentence { candidates, input, .. } = self.sentence;
        let count = |counts: &HashMap<WordId, f32>, word| counts.get(word).map_or(0.0, |count| count.min(1.0));
        let posteriors = Vec::from_iter(output.words.iter().map(|word| count(&self.in_forest, word)));
        let (whole, fits) = (posteriors.iter().sum::<f32>() / posteriors.len() as f32, self.fits(&output.words));
        let mut all = vec![[0.0; SIGNS]; output.words.len()];
        for (segment, at) in output.segments.iter().flat_map(|it| it.target.clone().map(move |at| (it, at))) {
            let (word, text) = (&output.words[at], candidates.word(output.words[at]));
            let mut set = |sign: Sign, value: f32| all[at][sign as usize] = if value.is_finite() { value } else { 0.0 };
            let (chosen, frequency) = (count(&self.in_choices, word), fits[at].0);
            let alone = segment.hull().filter_map(|source| self.alone.get(&(source, *word)).copied());
            let neighbour = |at: usize| posteriors.get(at).copied().unwrap_or(whole);
            set(Sign::Constant, 1.0);
            set(Sign::Posterior, posteriors[at]);
            set(Sign::LogPosterior, (posteriors[at] + LEAST).ln());
            set(Sign::Chosen, chosen);
            set(Sign::LogChosen, (chosen + LEAST).ln());
            set(Sign::Alone, alone.fold(0.0, f32::max).min(1.0));
            set(Sign::Neighbours, neighbour(at.wrapping_sub(1)).midpoint(neighbour(at + 1)));
            set(Sign::Whole, whole);
            set(Sign::Frequency, frequency);
            set(Sign::Chance, 1.0 - (1.0 - frequency.exp()).powi(output.words.len() as i32));
            set(Sign::Fit, fits[at].1);
            set(Sign::NextFit, fits[at + 1].1);
            let (sources, targets) = (segment.source.len().max(1) as f32, segment.target.len() as f32);
            let [inverse, inverse_lexical, direct, direct_lexical] = self.table_scores(options[at]);
            set(Sign::Inverse, inverse.max(RAREST));
            set(Sign::InverseLexical, (inverse_lexical / sources).max(RAREST));
            set(Sign::Direct, direct.max(RAREST));
            set(Sign::DirectLexical, (direct_lexical / targets).max(RAREST));
            set(Sign::PhraseLength, sources.ln());
            set(Sign::SentenceLength, (output.words.len() as f32).ln());
            set(Sign::IsCopied, f32::from(origins[at] == WordOrigin::Copied));
            set(Sign::IsGuessed, f32::from(origins[at] == WordOrigin::Guessed));
            set(Sign::IsInSource, f32::from(input.words.iter().any(|source| source == text)));
            set(Sign::IsPunctuation, f32::from(!text.contains(char::is_alphanumeric)));
            set(Sign::IsUnlinked, f32::from(output.links.iter().all(|link| link.target as usize != at)));
            let recalled = candidates.proposal(options[at], input).and_then(|proposal| proposal.recalled.as_ref());
            set(Sign::Recalled, recalled.map_or(0.0, |it| it.stored.max(it.learned).max(it.share)));
        }
        all
    }

    /// For each of `words` and then the end, its log probability alone and what its context adds to that.
    fn fits(&self, words: &[WordId]) -> Vec<(f32, f32)> {
        let Some(model) = self.sentence.scoring.hooks.contexts.first().filter(|model| model.reads_words()) else {
            return vec![(RAREST / 2.0, 0.0); words.len() + 1];
        };
        let tokens = self.sentence.candidates.target_words.tokens(model, Entry { target: words, ..Entry::default() });
        let fits = tokens.chain([lm::END]).scan(model.lm.start(), |state, token| {
            let (alone, in_context);
            (alone, (in_context, *state)) = (model.lm.step(State::EMPTY, token).0, model.lm.step(*state, token));
            Some((alone.max(RAREST), (in_context - alone).max(RAREST)))
        });
        fits.collect()
    }

    /// A table of fewer scores gives their mean for each.
    fn table_scores(&self, option: OptionId) -> [f32; 4] {
        let pair = self.sentence.candidates.pair(option);
        let Origin::Table { path } = pair.origin else { return [0.0; 4] };
        let scores = &pair.entry.scores[self.sentence.scoring.hooks.paths[path as usize][0].columns.clone()];
        scores.first_chunk().copied().unwrap_or([scores.iter().sum::<f32>() / scores.len() as f32; 4])
    }
}
