//! The rules that one sentence can use, in lists that are best first.

use std::ops::Range;

use hashbrown::HashMap;

use crate::search::candidates::{Candidates, List, OptionId};
use crate::search::chart::lm_state::{LmState, LmStates};
use crate::search::forest::NONE;
use crate::search::sentence::Sentence;
use crate::table::{CROSSED_GAP, MAX_GAPS, Node, is_gap, runs};
use crate::text::WordId;

pub(super) type RuleId = u32;

/// The states of a target's words before, between and after its gaps, where it has any.
type Runs = [Option<LmState>; MAX_GAPS + 1];

#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// `NONE` for glue.
    pub option: OptionId,
    pub estimate: f32,
    pub is_crossed: bool,
    /// Its [`pieces::swaps`](super::pieces::swaps), once they are needed.
    pub swaps: Option<u16>,
    /// Its place in `Grammar::runs`, once it has been tried. Most rules never are.
    runs: u32,
}

#[derive(Default)]
pub(super) struct Grammar {
    pub rules: Vec<Rule>,
    runs: Vec<Runs>,
    by_source: HashMap<Node, Range<RuleId>>,
}

impl Grammar {
    /// The rule that adds a piece to the translation so far.
    pub const GLUE: RuleId = 0;

    pub fn start_sentence(&mut self, glue: f32) {
        self.rules.clear();
        self.runs.clear();
        self.by_source.clear();
        self.rules.push(Rule { option: NONE, estimate: glue, is_crossed: false, swaps: Some(0), runs: 0 });
        self.runs.push(Runs::default());
    }

    /// The rules of a source with this many `gaps`.
    pub fn of_source(&mut self, sentence: &mut Sentence, node: Node, gaps: usize) -> Range<RuleId> {
        if let Some(rules) = self.by_source.get(&node) {
            return rules.clone();
        }
        let candidates = &mut *sentence.candidates;
        let list = match &sentence.phrases.prefix {
            None => candidates.of_table(node),
            Some(prefix) => {
                // The table limit must not hide a translation that the caller requires.
                let usable = |target: &[WordId]| {
                    let mut usable = runs(target).filter(|run| !run.is_empty()).map(|run| prefix.can_use(run));
                    if prefix.whole { usable.all(|is| is) } else { usable.any(|is| is) }
                };
                candidates.open(Some(node));
                let mut drafts = candidates.within_limit(usable);
                drafts.retain(|draft| !prefix.whole || usable(candidates.target(draft)));
                candidates.add(&drafts)
            }
        };
        let rules = self.add(candidates, &list, gaps);
        self.by_source.insert(node, rules.clone());
        rules
    }

    /// Makes rules of options. Only a damaged file has one without its source's number of `gaps`.
    pub fn add(&mut self, candidates: &Candidates, list: &List, gaps: usize) -> Range<RuleId> {
        let first = self.rules.len();
        let sound = list.options.clone().filter(|&option| runs(candidates.words(option)).count() == gaps + 1);
        self.rules.extend(sound.map(|option| Rule {
            option,
            estimate: candidates.scores[option as usize].estimate,
            is_crossed: gaps == 2 && candidates.words(option).contains(&CROSSED_GAP),
            swaps: (gaps == 0).then_some(0),
            runs: NONE,
        }));
        self.rules[first..].sort_unstable_by(|a, b| b.estimate.total_cmp(&a.estimate).then(a.option.cmp(&b.option)));
        first as RuleId..self.rules.len() as RuleId
    }

    #[inline(always)]
    pub fn runs(&mut self, id: RuleId, candidates: &Candidates, lm_states: &mut LmStates) -> Runs {
        let rule = &mut self.rules[id as usize];
        if rule.runs == NONE {
            rule.runs = self.runs.len() as u32;
            self.runs.push(states_of_runs(rule.option, candidates, lm_states));
        }
        self.runs[rule.runs as usize]
    }
}

fn states_of_runs(option: OptionId, candidates: &Candidates, lm_states: &mut LmStates) -> Runs {
    let (target, mut all, mut start) = (candidates.words(option), Runs::default(), 0);
    // A phrase is one text, even if it has no words, and its units need not be one for each word.
    if !target.iter().copied().any(is_gap) {
        all[0] = Some(lm_states.leaf(candidates, option));
        return all;
    }
    for (state, run) in all.iter_mut().zip(runs(target)) {
        if !run.is_empty() {
            *state = Some(lm_states.run(candidates, option, start..start + run.len()));
        }
        start += run.len() + 1;
    }
    all
}
