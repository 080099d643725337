//! Any space of the beam, with each move scored by the sentence's matches and by the model of its reordered tags.

use super::space::{DEAD_END, Move, Space, StateId};
use crate::features::hooks::{TagMemo, TagScores};
use crate::lm::State;
use crate::reorder::patterns::{Matches, Outcome, Placed, Progress};
use crate::search::candidates::{PhraseId, Phrases};
use crate::search::interner::Interner;
use crate::search::sentence::Sentence;

#[derive(Default)]
pub(super) struct Workspace {
    /// Each is a state of the inner space, its number of untranslated words, the tag model's state, and then the
    /// matches' progress.
    states: Interner,
    progress: Progress,
    /// What each phrase gains from the matches where none is partly translated, unless its words lie apart.
    fresh: Vec<Option<f32>>,
    memo: TagMemo,
}

pub(super) struct Patterned<'a, S> {
    inner: &'a mut S,
    scores: Scores<'a>,
    words: usize,
    workspace: &'a mut Workspace,
}

#[derive(Clone, Copy)]
struct Scores<'a> {
    phrases: &'a Phrases,
    matches: Option<&'a Matches>,
    /// By outcome.
    weights: [f32; 4],
    tags: Option<(&'a TagScores<'a>, f32)>,
}

impl Scores<'_> {
    #[inline(always)]
    fn weigh(&self, placed: &Placed, outcome: Outcome) -> f32 {
        placed.probability * self.weights[outcome as usize]
    }

    /// What the matches gain by a phrase, run by run. `progress` moves on.
    fn follow_matches(&self, progress: &mut Progress, phrase: PhraseId) -> f32 {
        let Some(matches) = self.matches else { return 0.0 };
        let weigh = |placed: &Placed, outcome| self.weigh(placed, outcome);
        self.phrases.runs(phrase).fold(0.0, |sum, run| {
            let gain = matches.fresh_gain(run, weigh) + matches.further_gain(progress, run, weigh);
            matches.advance(progress, run, |_, _| {});
            sum + gain
        })
    }

    /// The tag model's weighted gain on a phrase while `left` words are untranslated, and its state after it.
    #[inline(always)]
    fn read_tags(&self, memo: &mut TagMemo, state: State, left: u32, phrase: PhraseId) -> (f32, State) {
        let Some((tags, weight)) = self.tags else { return (0.0, state) };
        let ends = self.phrases.all[phrase as usize].span.len() == left as usize;
        let (gain, next) = tags.read(memo, state, self.phrases.runs(phrase), ends);
        (weight * gain, next)
    }
}

impl<'a, S: Space> Patterned<'a, S> {
    pub fn new(inner: &'a mut S, sentence: &'a Sentence, workspace: &'a mut Workspace) -> Self {
        let (phrases, weights, matches) = (&*sentence.phrases, &sentence.scoring.weights, sentence.matches.as_ref());
        let weight = |outcome: Outcome| matches.zip(outcome.value()).map_or(0.0, |(it, value)| weights[it.1 + value]);
        let tags = sentence.tags.as_ref().map(|tags| (tags, weights[tags.value]));
        let scores = Scores { phrases, matches: matches.map(|it| &it.0), weights: Outcome::ALL.map(weight), tags };
        let fresh = |phrase| {
            let (Some(matches), mut runs) = (scores.matches, phrases.runs(phrase)) else { return Some(0.0) };
            let only = runs.next().filter(|_| runs.next().is_none())?;
            Some(matches.fresh_gain(only, |placed, outcome| scores.weigh(placed, outcome)))
        };
        workspace.fresh.clear();
        workspace.fresh.extend((0..phrases.all.len() as PhraseId).map(fresh));
        Self { inner, scores, words: sentence.length(), workspace }
    }
}

impl<S: Space> Space for Patterned<'_, S> {
    fn last_stack(&self) -> usize {
        self.inner.last_stack()
    }

    fn start(&mut self) -> StateId {
        let (inner, tags) = (self.inner.start(), self.scores.tags.map_or(State::EMPTY, |(tags, _)| tags.start()));
        self.workspace.states.clear();
        self.workspace.states.intern(|packed| packed.extend([inner, self.words as u32, tags.0]))
    }

    #[inline]
    fn moves(&mut self, state: StateId, mut visit: impl FnMut(usize, Move)) {
        let (Workspace { states, progress, fresh, memo }, scores) = (&mut *self.workspace, self.scores);
        let &[inner, left, tags, ref open @ ..] = states.get(state) else { return };
        self.inner.moves(inner, |advance, step| {
            let of_matches = match (fresh[step.phrase as usize], scores.matches) {
                (Some(fresh), Some(matches)) if !open.is_empty() => {
                    let weigh = |placed: &Placed, outcome| scores.weigh(placed, outcome);
                    fresh + matches.further_gain(open, scores.phrases.hull(step.phrase), weigh)
                }
                (Some(fresh), _) => fresh,
                (None, _) => {
                    open.clone_into(progress);
                    scores.follow_matches(progress, step.phrase)
                }
            };
            let of_tags = scores.read_tags(memo, State(tags), left, step.phrase).0;
            visit(advance, Move { score: step.score + of_tags + of_matches, ..step });
        });
    }

    fn next_stack(&mut self) {
        self.inner.next_stack();
        self.workspace.states.forget();
    }

    #[inline]
    fn follow(&mut self, state: StateId, phrase: PhraseId) -> StateId {
        let (Workspace { states, progress, memo, .. }, scores) = (&mut *self.workspace, self.scores);
        let &[inner, left, tags, ref open @ ..] = states.get(state) else { return DEAD_END };
        let inner = self.inner.follow(inner, phrase);
        if inner == DEAD_END {
            return DEAD_END;
        }
        open.clone_into(progress);
        if let Some(matches) = scores.matches {
            scores.phrases.runs(phrase).for_each(|run| matches.advance(progress, run, |_, _| {}));
        }
        let tags = scores.read_tags(memo, State(tags), left, phrase).1;
        let left = left.saturating_sub(scores.phrases.all[phrase as usize].span.len() as u32);
        states.intern(|packed| packed.extend([inner, left, tags.0].iter().chain(&*progress)))
    }
}
