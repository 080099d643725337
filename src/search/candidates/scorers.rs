//! A host's target scorers, for one sentence. Their states are numbered, and each step is asked for once.

use hashbrown::HashMap;
use zerocopy::{FromBytes, IntoBytes};

use super::{Candidates, OptionId};
use crate::error::{Error, Result};
use crate::features::Scoring;
use crate::features::hooks::{ScorerHook, Values};
use crate::search::interner::Interner;
use crate::text::WordId;

/// The number of the state of all zeros.
const NO_CONTEXT: u32 = 0;

struct Scorer {
    hook: ScorerHook,
    weight: f32,
    size: usize,
    start: u32,
    states: Interner,
    steps: HashMap<(u32, Option<WordId>), (f32, u32)>,
    /// A state and the next, aligned for the host.
    buffers: [Vec<u64>; 2],
}

impl Scorer {
    /// Numbers the next state, and leaves its buffer zeroed.
    fn take_next(&mut self) -> u32 {
        let parts = <[u32]>::ref_from_bytes(self.buffers[1].as_bytes()).expect("a u64 is two u32");
        let state = self.states.intern(|state| state.extend(parts));
        self.buffers[1].fill(0);
        state
    }

    fn step(&mut self, candidates: &Candidates, state: u32, word: Option<WordId>) -> Result<(f32, u32)> {
        if let Some(&known) = self.steps.get(&(state, word)) {
            return Ok(known);
        }
        let [from, next] = self.buffers.each_mut().map(|buffer| buffer.as_mut_bytes());
        from.copy_from_slice(self.states.get(state).as_bytes());
        let spelt = word.map(|word| candidates.word(word));
        let score =
            self.hook.feature.answer(self.hook.callback.step(&from[..self.size], spelt, &mut next[..self.size]))?;
        self.hook.feature.check(&[score])?;
        let step = (score, self.take_next());
        self.steps.insert((state, word), step);
        Ok(step)
    }

    /// The score of `words` after `state`, which moves on.
    fn walk(&mut self, candidates: &Candidates, state: &mut u32, words: &[WordId]) -> Result<f32> {
        words.iter().try_fold(0.0, |total, &word| {
            let score;
            (score, *state) = self.step(candidates, *state, Some(word))?;
            Ok(total + score)
        })
    }
}

#[derive(Default)]
pub(crate) struct Scorers {
    all: Vec<Scorer>,
    first: OptionId,
    /// For each option from `first` on, the weighted score of its words alone.
    alone: Vec<f32>,
    /// The first failure within the beam, which has no way to return one.
    pub failure: Option<Error>,
}

impl Scorers {
    /// Asks for the start states. The sentence's options will be numbered from `first`.
    pub(super) fn start(scoring: &Scoring, words: &[&str], first: OptionId) -> Result<Self> {
        let mut all = Vec::new();
        for hook @ ScorerHook { feature, callback, value } in &scoring.hooks.scorers {
            let size = callback.state_size();
            let mut scorer = Scorer {
                hook: hook.clone(),
                weight: scoring.weights[*value],
                size,
                start: NO_CONTEXT,
                states: Interner::default(),
                steps: HashMap::new(),
                buffers: [(); 2].map(|()| vec![0; size.div_ceil(size_of::<u64>())]),
            };
            scorer.take_next();
            feature.answer(callback.start(words, &mut scorer.buffers[1].as_mut_bytes()[..size]))?;
            scorer.start = scorer.take_next();
            all.push(scorer);
        }
        Ok(Self { all, first, ..Self::default() })
    }

    /// The weighted score of the words of `option` alone. Its copy is the sentence's next option.
    pub(super) fn add_option(&mut self, candidates: &Candidates, option: OptionId) -> Result<f32> {
        let alone =
            |it: &mut Scorer| Ok(it.weight * it.walk(candidates, &mut { NO_CONTEXT }, candidates.words(option))?);
        let total = self.all.iter_mut().map(alone).sum::<Result<f32>>()?;
        self.alone.push(total);
        Ok(total)
    }

    /// Runs `work`, unless a callback has failed.
    pub fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Result<f32>) -> Option<f32> {
        self.failure.is_none().then(|| work(self))?.map_err(|error| self.failure = Some(error)).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn starts(&self) -> impl Iterator<Item = u32> {
        self.all.iter().map(|scorer| scorer.start)
    }

    /// What `states` add to the estimate of `option`. They move on past it.
    pub fn extend(&mut self, candidates: &Candidates, states: &mut [u32], option: OptionId) -> Result<f32> {
        let walk =
            |(it, state): (&mut Scorer, _)| Ok(it.weight * it.walk(candidates, state, candidates.words(option))?);
        let total = self.all.iter_mut().zip(states).map(walk).sum::<Result<f32>>()?;
        Ok(total - self.alone[(option - self.first) as usize])
    }

    /// The weighted score of ending in `states`.
    pub fn finish(&mut self, candidates: &Candidates, states: &[u32]) -> Result<f32> {
        let end = |(it, &state): (&mut Scorer, _)| Ok(it.weight * it.step(candidates, state, None)?.0);
        self.all.iter_mut().zip(states).map(end).sum()
    }

    /// Appends the scorers' values for a whole translation.
    pub fn values(&mut self, candidates: &Candidates, words: &[WordId], values: &mut Values) -> Result<()> {
        for scorer in &mut self.all {
            let mut state = scorer.start;
            let sum = scorer.walk(candidates, &mut state, words)? + scorer.step(candidates, state, None)?.0;
            values.push((scorer.hook.value, sum));
        }
        Ok(())
    }
}
