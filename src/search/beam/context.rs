//! The target side of a hypothesis's state: the language models' states, and how much of a required prefix is
//! written. It is one number, however many parts it has.

use std::cell::RefCell;

use crate::lm::{self, LanguageModel, State};
use crate::options::search::MAX_BEAM;
use crate::search::candidates::{Candidates, OptionId, Prefix, Scorers};
use crate::search::interner::Interner;
use crate::search::sentence::Sentence;

/// With one language model and no prefix, that model's own state; otherwise the number of a tuple of parts.
pub(super) type Context = u32;

const MEMO_BITS: u32 = 12;
/// The log probability that each later model may add to an option which the earlier ones leave short. They seldom add
/// more, so most options are turned away after one model's probes.
const HOPE: f32 = 0.5;

#[derive(Clone, Copy)]
struct Memo {
    key: u64,
    gain: f32,
    next: u32,
}

#[derive(Default)]
pub(super) struct Workspace {
    /// Hypotheses that differ only in coverage ask the same questions.
    memos: Vec<Memo>,
    tuples: Interner,
    parts: Vec<u32>,
    /// The words that the last search asked its models for.
    pub probes: usize,
}

pub(super) struct Contexts<'a> {
    models: Vec<(&'a LanguageModel, f32)>,
    /// For each model, the most that those after it are expected to add.
    hopes: Vec<f32>,
    candidates: &'a Candidates,
    prefix: Option<&'a Prefix>,
    /// The host's scorers, if any. Their states follow the other parts.
    host: Option<&'a RefCell<Scorers>>,
    workspace: &'a mut Workspace,
}

impl<'a> Contexts<'a> {
    pub fn new(sentence: &'a Sentence, workspace: &'a mut Workspace) -> Self {
        workspace.memos.clear();
        workspace.memos.resize(1 << MEMO_BITS, Memo { key: u64::MAX, gain: 0.0, next: 0 });
        workspace.tuples.clear();
        workspace.probes = 0;
        let Sentence { scoring, settings, candidates, phrases, scorers, .. } = sentence;
        let models = Vec::from_iter(scoring.hooks.contexts.iter().map(|it| (&it.lm, scoring.weights[it.value])));
        let host = Some(scorers).filter(|scorers| !scorers.borrow().is_empty());
        let hope = |index: usize| match host.is_none() && settings.beam < MAX_BEAM {
            true => HOPE * models[index + 1..].iter().map(|(_, weight)| weight.abs()).sum::<f32>(),
            false => f32::INFINITY,
        };
        Self {
            hopes: (0..models.len()).map(hope).collect(),
            models,
            candidates,
            prefix: phrases.prefix.as_ref().filter(|prefix| !prefix.is_ending),
            host,
            workspace,
        }
    }

    pub fn start(&mut self) -> Context {
        if let Some((lm, _)) = self.only_model() {
            return lm.start().0;
        }
        let own = self.models.iter().map(|(lm, _)| lm.start().0).chain([0]);
        let of_host = self.host.map_or(Vec::new(), |scorers| scorers.borrow().starts().collect());
        self.workspace.tuples.intern(|parts| parts.extend(own.chain(of_host)))
    }

    /// Announces that no context from now on need equal an earlier one, since they are for a later stack.
    pub fn next_stack(&mut self) {
        self.workspace.tuples.forget();
    }

    /// Announces that `context` will soon be extended, so that its states can be brought into the cache meanwhile.
    #[inline]
    pub fn expect(&self, context: Context) {
        let states = if self.only_model().is_some() { &[context] } else { self.workspace.tuples.get(context) };
        self.models.iter().zip(states).for_each(|((lm, _), &state)| lm.prefetch(State(state)));
    }

    pub fn has_failed(&self) -> bool {
        self.host.is_some_and(|scorers| scorers.borrow().failure.is_some())
    }

    /// What `context` adds to the estimate of `option`, and the context after it, if the option may follow. It may
    /// also give nothing for an option that gains less than is `needed`.
    #[inline(always)]
    pub fn extend(&mut self, context: Context, option: OptionId, needed: f32) -> Option<(f32, Context)> {
        let Some((lm, weight)) = self.only_model() else { return self.extend_parts(context, option, needed) };
        Some(recall(&mut self.workspace.memos, context, option, || {
            let (gain, next) =
                self.candidates.piece(option, 0, 1).after(lm, State(context), &mut self.workspace.probes);
            (weight * gain, next.0)
        }))
    }

    /// The same for the translation's last option, with the score of ending there.
    #[inline(never)]
    pub fn extend_to_end(&mut self, context: Context, option: OptionId) -> Option<(f32, Context)> {
        let (gain, next) = self.extend(context, option, f32::NEG_INFINITY)?;
        Some((gain + self.finish(next)?, next))
    }

    /// The score of ending the translation in `context`, if it may end there.
    fn finish(&mut self, context: Context) -> Option<f32> {
        let only = [context, 0];
        let parts = if self.only_model().is_some() { &only } else { self.workspace.tuples.get(context) };
        let written = parts[self.models.len()] as usize;
        let ends =
            self.models.iter().zip(parts).map(|((lm, weight), &state)| weight * lm.step(State(state), lm::END).0);
        let own: f32 = self.prefix.is_none_or(|prefix| written == prefix.words.len()).then(|| ends.sum())?;
        let Some(scorers) = self.host else { return Some(own) };
        Some(own + scorers.borrow_mut().guarded(|it| it.finish(self.candidates, &parts[self.models.len() + 1..]))?)
    }

    #[inline(always)]
    fn only_model(&self) -> Option<(&'a LanguageModel, f32)> {
        if let (&[only], None, None) = (&self.models[..], self.prefix, &self.host) { Some(only) } else { None }
    }

    /// Whole contexts seldom recur, but each model's states do, so the memos are per model.
    fn extend_parts(&mut self, context: Context, option: OptionId, needed: f32) -> Option<(f32, Context)> {
        let (Workspace { memos, tuples, parts, probes }, count) = (&mut *self.workspace, self.models.len());
        let (states, rest) = tuples.get(context).split_at(count);
        let (&written, of_host) = rest.split_first()?;
        let written = match self.prefix {
            Some(prefix) => prefix.after(written as usize, self.candidates.words(option))? as u32,
            None => written,
        };
        parts.clear();
        let mut total = 0.0;
        for (index, (&state, &(lm, weight))) in states.iter().zip(&self.models).enumerate() {
            let (gain, next) = recall(memos, state, option * count as u32 + index as u32, || {
                let (gain, next) = self.candidates.piece(option, index, count).after(lm, State(state), probes);
                (weight * gain, next.0)
            });
            total += gain;
            if total + self.hopes[index] < needed {
                return None;
            }
            parts.push(next);
        }
        parts.push(written);
        if let Some(scorers) = self.host {
            parts.extend(of_host);
            total += scorers.borrow_mut().guarded(|it| it.extend(self.candidates, &mut parts[count + 1..], option))?;
        }
        (total >= needed).then(|| (total, tuples.intern(|tuple| parts.iter().for_each(|&part| tuple.push(part)))))
    }
}

/// What `state` adds to the piece numbered `piece`, and the state after it: from a memo, or else from `compute`.
#[inline(always)]
fn recall(memos: &mut [Memo], state: u32, piece: u32, compute: impl FnOnce() -> (f32, u32)) -> (f32, u32) {
    let key = u64::from(state) << 32 | u64::from(piece);
    // An option's neighbours in its list are its neighbours here.
    let slot = (state.wrapping_mul(0x9e37_79b1) >> (32 - MEMO_BITS)).wrapping_add(piece) as usize % (1 << MEMO_BITS);
    let memo = &mut memos[slot];
    if memo.key != key {
        let (gain, next) = compute();
        *memo = Memo { key, gain, next };
    }
    (memo.gain, memo.next)
}
