//! Guessing the next word, from where the typed ones have got to.

use hashbrown::HashMap;

use super::graph::{Column, Graph};
use super::phrases::{Phrases, Position, spread};
use crate::lm::{self, LanguageModel, State};
use crate::model::Model;
use crate::search::{Prospects, Spot};
use crate::text::WordId;
use crate::text::values::bare;

/// The most language models that are asked.
const MODELS: usize = 2;
/// The least log probability that is told from a lower one.
const RAREST: f32 = -13.0;
/// The readers' shares in a word's chance: the graph; the phrases, going on from their own place and from the graph's; and
/// the untranslated source words, near that place and anywhere.
const SHARES: [f32; 5] = [0.4, 0.3, 0.2, 0.1, 0.003];

/// What a word's score takes of: the log of its chance by the readers; what the context adds to its log probability as
/// a word and as a class, and its log probability alone; and having been typed just now, at all, and after this same word.
/// These were fitted on a development set, by the likelihood of each next word.
const WEIGHTS: [f32; 7] = [0.88, 0.29, 0.35, -0.08, -1.8, -0.3, 0.55];
/// The likeliest words, which alone the language models score.
const CANDIDATES: usize = 40;

/// One word of the prospects.
pub(super) struct Known {
    /// As the model spells it, with the factors that a translation shows.
    pub token: String,
    /// Without its marks of spacing, and in small letters.
    pub folded: String,
    ids: Vec<WordId>,
    /// Its log probability in each language model, with no context.
    pub alone: [f32; MODELS],
}

/// All that is known after some typed words.
pub(super) struct Step {
    /// The last of them, and its number if the prospects have it.
    pub token: String,
    pub word: Option<u32>,
    pub column: Column,
    pub position: Position,
    /// The chance of each source word's being next, by the graph.
    expected: Vec<f32>,
    /// Each word's chance of being next by the graph, and last that of the end.
    in_graph: Vec<f32>,
    states: Vec<State>,
}

/// A word by its number, or else the end of the sentence; and its probability.
pub(super) type Guess = (Option<u32>, f32);

pub(super) struct Guide {
    pub words: Vec<Known>,
    numbers: HashMap<String, u32>,
    pub graph: Graph,
    pub phrases: Phrases,
    /// Of words, and of their classes.
    models: Vec<LanguageModel>,
    /// Models that read from right to left give only the words' frequencies.
    reads_context: bool,
    sources: usize,
}

impl Guide {
    /// `model` has found the `prospects` of a sentence of so many `sources`.
    pub fn new(model: &Model, mut prospects: Prospects, sources: usize) -> Self {
        let models = Vec::from_iter(model.feature_set().language_models().take(MODELS).map(|it| it.lm.clone()));
        let known = |word: &String| {
            let token = model.factors().map_or_else(|| word.clone(), |it| it.pick(word, &it.target, &it.output));
            let (ids, mut alone) = (Vec::from_iter(models.iter().map(|lm| lm.id(word))), [0.0; MODELS]);
            (0..ids.len()).for_each(|index| alone[index] = models[index].step(State::EMPTY, ids[index]).0);
            Known { folded: bare(&token).to_lowercase(), token, ids, alone }
        };
        let words = Vec::from_iter(prospects.words.iter().map(known));
        // A typed word is taken for one with its very spelling if it can be.
        let numbered = (0..words.len() as u32).zip(&words).rev();
        let spellings = numbered.clone().map(|(number, it)| (it.folded.clone(), number));
        let numbers = spellings.chain(numbered.map(|(number, it)| (it.token.clone(), number))).collect();
        let phrases = Phrases::new(std::mem::take(&mut prospects.choices), words.len(), sources);
        Self {
            graph: Graph::new(&prospects),
            words,
            numbers,
            phrases,
            models,
            reads_context: !model.reversal().target,
            sources,
        }
    }

    pub fn start(&self) -> Step {
        self.step(
            "",
            None,
            self.graph.start(),
            self.phrases.start(),
            self.models.iter().map(LanguageModel::start).collect(),
        )
    }

    pub fn after(&self, before: &Step, token: &str) -> Step {
        let word = self.numbers.get(token).or_else(|| self.numbers.get(&bare(token).to_lowercase())).copied();
        let known = word.map(|word| &self.words[word as usize]).filter(|known| known.token == token);
        let state = |(index, lm): (usize, &LanguageModel)| {
            lm.step(before.states[index], known.map_or_else(|| lm.id(token), |known| known.ids[index])).1
        };
        let column = self.graph.after(&before.column, word, &self.phrases.affinities(word));
        let position = self.phrases.after(&before.position, word, &before.expected);
        self.step(token, word, column, position, self.models.iter().enumerate().map(state).collect())
    }

    fn step(&self, token: &str, word: Option<u32>, column: Column, position: Position, states: Vec<State>) -> Step {
        let (mut in_graph, mut expected) = (vec![0.0; self.words.len() + 1], vec![0.0; self.sources]);
        in_graph[self.words.len()] = self.graph.end(&column);
        for (spot, chance) in self.graph.next(&column) {
            in_graph[spot.word as usize] += chance;
            expected[usize::from(spot.source)] += chance;
        }
        let total = in_graph.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        in_graph.iter_mut().chain(&mut expected).for_each(|chance| *chance /= total);
        Step { token: token.to_owned(), word, column, position, expected, in_graph, states }
    }

    /// Where the guess `word` comes from, if it follows `step`.
    pub fn spot(&self, step: &Step, word: u32) -> Option<Spot> {
        let in_graph = self.graph.next(&step.column).filter(|(spot, chance)| spot.word == word && *chance > 1e-3);
        let likeliest = in_graph.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(spot, _)| spot);
        likeliest.or_else(|| self.phrases.likeliest(word, &step.position))
    }

    /// The word model's log probability of any `token` after `step`.
    pub fn fluency(&self, step: &Step, token: &str) -> f32 {
        let state = || if self.reads_context { step.states[0] } else { State::EMPTY };
        self.models.first().map_or(0.0, |lm| lm.step(state(), lm.id(token)).0)
    }

    /// The likeliest of the words that are `allowed` after the last of `trail`, the best first. The end is allowed as
    /// `None`.
    pub fn guesses(&self, trail: &[Step], allowed: impl Fn(Option<&Known>) -> bool) -> Vec<Guess> {
        let (step, words) = (&trail[trail.len() - 1], self.words.len());
        let [mut opening, mut going_on, mut by_graph, mut near, mut left] = [(); 5].map(|()| vec![0.0; words + 1]);
        self.phrases.next(&step.position, |word, opens, goes_on| {
            opening[word as usize] += opens;
            going_on[word as usize] += goes_on;
        });
        let starts = spread(&step.expected, self.sources);
        self.phrases.opened(&step.position, &starts, |word, chance| by_graph[word as usize] += chance);
        self.phrases.left(&step.position, &starts, |word, count| near[word as usize] += count);
        self.phrases.left(&step.position, &vec![1.0; self.sources], |word, count| left[word as usize] += count);
        let mixed = |word: usize| {
            let chances = [step.in_graph[word], opening[word] + going_on[word], by_graph[word], near[word], left[word]];
            chances.iter().zip(SHARES).map(|(chance, share)| chance * share).sum::<f32>()
        };
        let mut ranked =
            Vec::from_iter((0..=words).filter(|&word| allowed(self.words.get(word))).map(|word| (mixed(word), word)));
        if ranked.len() > CANDIDATES {
            ranked.select_nth_unstable_by(CANDIDATES, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            ranked.truncate(CANDIDATES);
        }
        let guess = |&(mixed, word): &(f32, usize)| {
            let known = self.words.get(word);
            let alone = |index: usize| {
                known.map_or_else(|| self.models[index].step(State::EMPTY, lm::END).0, |it| it.alone[index])
            };
            let fit = |index: usize| match self.models.get(index).filter(|_| self.reads_context) {
                Some(lm) => lm.step(step.states[index], known.map_or(lm::END, |it| it.ids[index])).0 - alone(index),
                None => 0.0,
            };
            let frequency = if self.models.is_empty() { 0.0 } else { alone(0).max(RAREST) };
            let follows = |before: &Step, step: &Step| {
                step.word == Some(word as u32) && before.token == trail[trail.len() - 1].token
            };
            let signs = [
                (mixed + 1e-5).ln(),
                fit(0),
                fit(1),
                frequency,
                f32::from(step.word == Some(word as u32)),
                f32::from(trail.iter().any(|earlier| earlier.word == Some(word as u32))),
                f32::from(trail.windows(2).any(|two| follows(&two[0], &two[1]))),
            ];
            (known.map(|_| word as u32), signs.iter().zip(WEIGHTS).map(|(sign, weight)| sign * weight).sum::<f32>())
        };
        probabilities(ranked.iter().map(guess).collect())
    }
}

/// Things with their scores, as things with their probabilities, the best first.
pub(super) fn probabilities<T>(mut scored: Vec<(T, f32)>) -> Vec<(T, f32)> {
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    let best = scored.first().map_or(0.0, |best| best.1);
    let total = scored.iter().map(|it| (it.1 - best).exp()).sum::<f32>();
    scored.iter_mut().for_each(|it| it.1 = (it.1 - best).exp() / total);
    scored
}
