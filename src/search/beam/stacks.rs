//! The beam, generic over the space of source orders.
//!
//! Stacks are filled in turn. Hypotheses that share a state share its moves, so each move is queued once for the
//! whole group, at the rank to expect of the best of them. A stack then opens its queue best first, and stops when
//! the language model could no longer lift anything left in it above the stack's cutoff.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use super::context::{Context, Contexts};
use super::space::{DEAD_END, Move, Space, StateId};
use super::stack::{Hypothesis, Pruning, Stack};
use crate::reorder::Direction::{Backward, Forward};
use crate::search::candidates::{ByOrientation, Candidates, Mesh};
use crate::search::forest::{Edge, Forest, NONE, NodeId};
use crate::search::rank::{Ranked, ordered};
use crate::search::sentence::Sentence;

/// Far more than the relative error of a sum of scores.
const ROUNDING: f32 = 1e-4;

/// A hypothesis that survived its stack. Its index is its node in the forest.
struct Survivor {
    score: f32,
    context: Context,
    /// Of its last option.
    forward: ByOrientation,
}

impl Survivor {
    /// Its score, with what its last option says of the orientation of `step`.
    #[inline(always)]
    fn score_before(&self, step: &Move) -> f32 {
        self.score + self.forward.at(step.orientations, Forward)
    }
}

/// One move, for a group of hypotheses that share a state.
struct Bundle {
    step: Move,
    from: StateId,
    /// Worked out when the first hypothesis gets through, which most bundles never see.
    to: Option<StateId>,
    /// Those that have yet to make it, best first.
    waiting: Range<NodeId>,
    /// What the move and its best option add to a hypothesis's rank.
    promise: f32,
}

/// The moves into one stack.
#[derive(Default)]
struct Queue {
    bundles: Vec<Bundle>,
    /// Each bundle's index, at the rank to expect of its next hypothesis.
    ranks: Vec<Ranked>,
}

#[derive(Default)]
pub(super) struct Workspace {
    survivors: Vec<Survivor>,
    /// A ring over the stacks to come.
    queues: Vec<Queue>,
    stack: Stack,
    order: Vec<(u64, u32)>,
    /// The hypotheses that the last search scored.
    pub expanded: usize,
}

pub(super) struct Beam<'a, S> {
    pub sentence: &'a Sentence<'a>,
    pub space: &'a mut S,
    pub contexts: Contexts<'a>,
    pub pruning: Pruning,
    pub workspace: &'a mut Workspace,
    pub forest: &'a mut Forest,
}

/// How a search ended.
pub(super) enum Outcome {
    Found(NodeId),
    /// Nothing was found, but a wider beam might find something.
    Pruned,
    Impossible,
    Stopped,
}

impl<S: Space> Beam<'_, S> {
    pub fn run(mut self) -> Outcome {
        self.start();
        let (last, mut pruned, mut finished) = (self.space.last_stack(), false, 0..1);
        for stack in 1..=last {
            if self.sentence.watch.check().is_err() || self.contexts.has_failed() {
                // Queues are otherwise left empty.
                self.workspace.queues.clear();
                return Outcome::Stopped;
            }
            self.fill(stack, stack == last);
            pruned |= self.workspace.stack.is_full();
            finished = self.keep(stack);
        }
        match self.add_goal(finished) {
            Some(goal) => Outcome::Found(goal),
            None if pruned => Outcome::Pruned,
            None => Outcome::Impossible,
        }
    }

    /// Makes the empty hypothesis, and queues its moves.
    fn start(&mut self) {
        let longest = self.sentence.phrases.all.iter().map(|phrase| phrase.span.len()).max().unwrap_or(0);
        let Workspace { survivors, queues, expanded, .. } = &mut *self.workspace;
        queues.resize_with(queues.len().max((S::ROWS * (longest + 1)).next_power_of_two()), Queue::default);
        *expanded = 0;
        survivors.clear();
        survivors.push(Survivor { score: 0.0, context: self.contexts.start(), forward: ByOrientation::default() });
        self.forest.clear();
        self.forest.add_node(0.0, Edge::join([NONE; 2], 0.0), []);
        let start = self.space.start();
        self.queue_moves(0, start, 0..1);
    }

    /// Adds the node that all `finished` hypotheses lead to, if there are any.
    fn add_goal(&mut self, finished: Range<NodeId>) -> Option<NodeId> {
        let score = |node: NodeId| self.workspace.survivors[node as usize].score;
        let best = finished.clone().max_by_key(|&node| (ordered(score(node)), !node))?;
        let others = finished.filter(|&node| node != best).map(|node| Edge::join([node, NONE], 0.0));
        Some(self.forest.add_node(score(best), Edge::join([best, NONE], 0.0), others))
    }

    /// Queues the moves of the hypotheses `group` of `stack`, which are in `state`.
    fn queue_moves(&mut self, stack: usize, state: StateId, group: Range<NodeId>) {
        let (Workspace { survivors, queues, .. }, phrases) = (&mut *self.workspace, &self.sentence.phrases.all[..]);
        let (best, ring) = (&survivors[group.start as usize], queues.len() - 1);
        self.space.moves(state, |advance, step| {
            let promise = step.score + step.future_cost + phrases[step.phrase as usize].list.best(step.orientations);
            let queue = &mut queues[(stack + advance) & ring];
            queue.ranks.push(Ranked::new(best.score_before(&step) + promise, queue.bundles.len()));
            queue.bundles.push(Bundle { step, from: state, to: None, waiting: group.clone(), promise });
        });
    }

    /// Fills stack `number` from its queue, the most promising hypothesis and move first, until none could get in.
    fn fill(&mut self, number: usize, is_last: bool) {
        let place = number & (self.workspace.queues.len() - 1);
        let Queue { mut bundles, ranks } = std::mem::take(&mut self.workspace.queues[place]);
        let mut ranks = BinaryHeap::from(ranks);
        self.workspace.stack.reset(self.pruning, self.sentence.keeps_losers);
        self.space.next_stack();
        self.contexts.next_stack();
        while let Some(mut top) = ranks.peek_mut().filter(|top| self.may_get_in(top.score())) {
            let (index, bundle) = (top.index(), &mut bundles[top.index()]);
            let Some(hypothesis) = bundle.waiting.next() else { break };
            if bundle.waiting.is_empty() {
                PeekMut::pop(top);
            } else {
                let next = &self.workspace.survivors[bundle.waiting.start as usize];
                *top = Ranked::new(next.score_before(&bundle.step) + bundle.promise, index);
            }
            self.expand(hypothesis, bundle, is_last);
        }
        let mut ranks = ranks.into_vec();
        ranks.clear();
        bundles.clear();
        self.workspace.queues[place] = Queue { bundles, ranks };
    }

    /// Whether context could still lift a hypothesis of this `rank` above the stack's cutoff.
    #[inline(always)]
    fn may_get_in(&self, rank: f32) -> bool {
        rank + self.pruning.optimism >= self.workspace.stack.cutoff
    }

    /// Offers the stack the hypothesis `tail` followed by each option of the bundle's phrase.
    #[inline(always)]
    fn expand(&mut self, tail: NodeId, bundle: &mut Bundle, is_last: bool) {
        let (step, Candidates { scores: all_scores, sieve, .. }) = (bundle.step, &*self.sentence.candidates);
        let &Survivor { score, context: before, ref forward } = &self.workspace.survivors[tail as usize];
        let moved = step.score + forward.at(step.orientations, Forward);
        let base = score + moved + step.future_cost;
        // The next move's orientation is only a guess, so its forward score counts by half.
        let foresight = if is_last { 0.0 } else { 0.5 };
        // The sieve sums in another order, so it lets through a little more than the test below.
        let least = self.workspace.stack.cutoff - self.pruning.optimism - base - ROUNDING * (1.0 + base.abs());
        let mesh = Mesh { backward: step.orientations, forward: step.then, foresight, least };
        for option in sieve.sift(&self.sentence.phrases.all[step.phrase as usize].list, mesh) {
            let scores = &all_scores[option as usize];
            let own = scores.estimate + scores.backward.at(step.orientations, Backward);
            let without_context = base + own + foresight * scores.forward.at(step.then, Forward);
            if !self.may_get_in(without_context) {
                continue;
            }
            self.workspace.expanded += 1;
            let cutoff = self.workspace.stack.cutoff;
            let extended = match is_last {
                true => self.contexts.extend_to_end(before, option),
                false => self.contexts.extend(before, option, cutoff - without_context),
            };
            let Some((gain, context)) = extended.filter(|(gain, _)| without_context + gain > cutoff) else { continue };
            let state = *bundle.to.get_or_insert_with(|| self.space.follow(bundle.from, step.phrase));
            if state == DEAD_END {
                return;
            }
            let edge = Edge { tails: [tail, NONE], phrase: step.phrase, option, score: moved + own + gain };
            let hypothesis =
                Hypothesis { score: score + edge.score, rank: without_context + gain, state, context, edge };
            self.workspace.stack.add(hypothesis, all_scores);
        }
    }

    /// Moves the stack's survivors into the forest, queues their moves, and returns their nodes.
    fn keep(&mut self, number: usize) -> Range<NodeId> {
        let (mut order, scores) = (std::mem::take(&mut self.workspace.order), &self.sentence.candidates.scores);
        self.workspace.stack.survivors(&mut order);
        self.workspace.stack.losers.sort_by_key(|&(index, _)| index);
        let first = self.workspace.survivors.len() as NodeId;
        for group in order.chunk_by(|a, b| a.0 >> 32 == b.0 >> 32) {
            let Workspace { survivors, stack, .. } = &mut *self.workspace;
            let start = survivors.len() as NodeId;
            for &(_, index) in group {
                let Hypothesis { score, context, edge, .. } = stack.hypotheses[index as usize];
                let losers = &stack.losers[stack.losers.partition_point(|&(of, _)| of < index)..];
                self.forest.add_node(
                    score,
                    edge,
                    losers.iter().take_while(|&&(of, _)| of == index).map(|&(_, edge)| edge),
                );
                self.contexts.expect(context);
                survivors.push(Survivor { score, context, forward: scores[edge.option as usize].forward });
            }
            self.queue_moves(number, (group[0].0 >> 32) as StateId, start..start + group.len() as NodeId);
        }
        self.workspace.order = order;
        first..self.workspace.survivors.len() as NodeId
    }
}
