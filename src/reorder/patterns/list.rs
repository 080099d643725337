//! A list of patterns, and finding where they match.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;

use super::order::is_itg;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::learn::tags::{Tagger, check_tag, spell};
use crate::options::Options;
use crate::options::patterns::MAX_PATTERN;
use crate::text::{Vocabulary, WordId};

/// The most matches that start at one word. Those of the patterns listed first are kept.
pub(super) const MAX_MATCHES: usize = 32;

/// A sequence of tags, and an order in which its words may be translated.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// The tags, in upper case.
    pub tags: Vec<String>,
    /// The words' positions within the pattern, in the order of their translations.
    pub order: Vec<u32>,
    /// What training saw of it.
    pub evidence: Option<Evidence>,
}

impl Pattern {
    /// What its matches weigh. A pattern that comes without evidence is certain.
    pub(crate) fn probability(&self) -> f32 {
        let given = self.evidence.as_ref().map(|evidence| evidence.probability as f32).filter(|it| !it.is_nan());
        given.map_or(1.0, |probability| probability.clamp(0.0, 1.0))
    }
}

/// What training saw of a pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// Its instances.
    pub count: u64,
    /// Its instances, as a share of the places where its tags occur.
    pub probability: f64,
    /// The words of its commonest instance.
    pub example: String,
}

/// Reordering patterns, such as `NC AQ -> 1 0`. It displays as a pattern file, and parses from one.
#[derive(Clone, Default)]
pub struct Patterns {
    list: Vec<Pattern>,
    tags: Vocabulary,
    /// A trie of the tag sequences. Node 0 is its root, and the patterns that end at node `i` are `ends[i - 1]`.
    children: HashMap<(usize, WordId), usize>,
    ends: Vec<Vec<usize>>,
    tagger: Option<Tagger>,
}

/// A pattern's order, at a place in a sentence.
#[derive(Clone, Copy)]
pub(crate) struct Match<'a> {
    pub start: usize,
    pub order: &'a [u32],
    /// Its place in the list of patterns.
    pub pattern: usize,
}

impl Match<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.order.len()
    }

    /// Its span without the words that stay put at either end, which are only the pattern's context.
    pub fn moved(&self) -> Option<Range<usize>> {
        let mut moved = self.span().zip(self.positions()).filter(|(place, position)| place != position);
        Some(moved.next()?.0..moved.last()?.0 + 1)
    }

    /// The positions in the sentence, in their new order.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.order.iter().map(|&offset| self.start + offset as usize)
    }
}

impl std::fmt::Debug for Patterns {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.list.iter().map(Pattern::to_string)).finish()
    }
}

impl Patterns {
    /// No patterns.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a pattern of 2 to 16 tags, in either case, unless the list has it. `order` has each of their positions
    /// once.
    pub fn add(&mut self, tags: &[impl AsRef<str>], order: &[u32]) -> Result<()> {
        self.insert(tags, order, None)
    }

    /// The patterns, in the order added. Learned ones come commonest first.
    pub fn list(&self) -> &[Pattern] {
        &self.list
    }

    /// Leaves out the patterns whose order no ITG tree gives, such as `1 3 0 2`. The paths of a [graph](Self::graph)
    /// are then the orders that the patterns and ITG both allow.
    pub fn keep_itg(&mut self) {
        let all = std::mem::take(self);
        self.tagger = all.tagger;
        for Pattern { tags, order, evidence } in all.list.into_iter().filter(|pattern| is_itg(&pattern.order)) {
            self.insert(&tags, &order, evidence).expect("it was a valid pattern");
        }
    }

    /// The tagger for sentences that come without tags.
    pub fn tagger(&self) -> Option<&Tagger> {
        self.tagger.as_ref()
    }

    /// Gives the patterns a tagger. A decoder prefers it to its model's.
    pub fn set_tagger(&mut self, tagger: Tagger) {
        self.tagger = Some(tagger);
    }

    /// A caller's tag as the patterns spell it: in upper case, and cut as the tagger's are.
    pub(crate) fn spell(&self, tag: &str) -> String {
        self.tagger().map_or_else(|| spell(tag, None), |tagger| tagger.spell(tag))
    }

    pub(super) fn insert(&mut self, tags: &[impl AsRef<str>], order: &[u32], evidence: Option<Evidence>) -> Result<()> {
        let length = tags.len();
        if !(2..=MAX_PATTERN).contains(&length) {
            return Err(Error::invalid(format!("the pattern has {length} tags"), format!("give 2 to {MAX_PATTERN}")));
        }
        if order.len() != length || !(0..length as u32).all(|position| order.contains(&position)) {
            let shown: Vec<_> = order.iter().take(2 * MAX_PATTERN).map(u32::to_string).collect();
            let problem = format!("`{}` is not a permutation of the pattern's {length} tags", shown.join(" "));
            return Err(Error::invalid(problem, format!("give each position from 0 to {} once", length - 1)));
        }
        tags.iter().try_for_each(|tag| check_tag(tag.as_ref()))?;
        let tags: Vec<_> = tags.iter().map(|tag| spell(tag.as_ref(), None)).collect();
        let mut node = 0;
        for tag in &tags {
            node = *self.children.entry((node, self.tags.intern(tag))).or_insert_with(|| {
                self.ends.push(Vec::new());
                self.ends.len()
            });
        }
        if !self.ends[node - 1].iter().any(|&known| self.list[known].order == order) {
            self.ends[node - 1].push(self.list.len());
            self.list.push(Pattern { tags, order: order.to_vec(), evidence });
        }
        Ok(())
    }

    /// The matches in a sentence's tags, which are in upper case: by start, and then as their patterns are listed.
    pub(crate) fn matches(&self, tags: &[impl AsRef<str>]) -> Vec<Match<'_>> {
        let tags: Vec<_> = tags.iter().map(|tag| self.tags.id(tag.as_ref())).collect();
        let (mut matches, mut here) = (Vec::new(), Vec::<usize>::new());
        for start in 0..tags.len() {
            let nodes = tags[start..].iter().scan(0, |node, &tag| {
                *node = *self.children.get(&(*node, tag?))?;
                Some(*node)
            });
            here.extend(nodes.flat_map(|node| self.ends[node - 1].iter().take(MAX_MATCHES)));
            here.sort_unstable();
            let found = |pattern: usize| Match { start, order: &self.list[pattern].order, pattern };
            matches.extend(here.drain(..).take(MAX_MATCHES).map(found));
        }
        matches
    }

    /// A sentence's positions after every match is applied, longest first, unless it overlaps one applied before.
    pub(crate) fn reorder(&self, tags: &[impl AsRef<str>]) -> Vec<usize> {
        let mut matches = self.matches(tags);
        matches.sort_by_key(|found| Reverse(found.order.len()));
        let (mut order, mut taken): (Vec<_>, _) = ((0..tags.len()).collect(), vec![false; tags.len()]);
        for found in matches {
            if !taken[found.span()].contains(&true) {
                taken[found.span()].fill(true);
                order.splice(found.span(), found.positions());
            }
        }
        order
    }

    /// Warns the observer of `options` of any patterns with a tag that the tagger never produces.
    pub fn check_tags(&self, options: &Options) {
        const SHOWN: usize = 8;
        let Some(known) = self.tagger().map(Tagger::tags) else { return };
        let some =
            |tags: Vec<&str>| tags[..tags.len().min(SHOWN)].join(" ") + if tags.len() > SHOWN { " …" } else { "" };
        let strange: Vec<_> = self.tags.words().filter(|&tag| !known.iter().any(|known| known == tag)).collect();
        let idle = self.list.iter().filter(|pattern| pattern.tags.iter().any(|tag| strange.contains(&tag.as_str())));
        let (idle, all) = (idle.count(), self.list.len());
        if idle > 0 {
            let (strange, known) = (some(strange), some(known.iter().map(String::as_str).collect()));
            Job::new(options).warn(format!(
                "{idle} of {all} patterns have tags that the tagger never produces ({strange}); use its tags ({known}) \
                 or give each sentence's own"
            ));
        }
    }
}
