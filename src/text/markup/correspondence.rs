//! Which tokens of a translation stand for which tokens of its source.

use std::ops::Range;

/// A gap is looked for within this many tokens of where its neighbour went.
pub(super) const REACH: usize = 32;

fn widen(hull: &mut Range<usize>, more: Range<usize>) {
    *hull = if Range::is_empty(hull) { more } else { hull.start.min(more.start)..hull.end.max(more.end) };
}

#[derive(Clone, Default)]
struct TargetToken {
    /// The source tokens from its first link to its last, or those of its phrase if it has none.
    sources: Range<usize>,
    /// It has links, or no token of its phrase has.
    is_linked: bool,
}

#[derive(Clone, Default)]
struct SourceToken {
    /// The target tokens from its first link to its last.
    targets: Range<usize>,
    /// The target tokens of its phrase.
    phrase: Range<usize>,
}

/// A translation's links, with its phrases standing in for those that it lacks.
pub(crate) struct Correspondence {
    source: Vec<SourceToken>,
    target: Vec<TargetToken>,
}

impl Correspondence {
    /// `lengths`, `links` and `phrases` each have the source first.
    pub fn new(
        lengths: (usize, usize),
        links: impl Iterator<Item = (usize, usize)>,
        phrases: impl Iterator<Item = (Range<usize>, Range<usize>)>,
    ) -> Self {
        let (mut source, mut target) =
            (vec![SourceToken::default(); lengths.0], vec![TargetToken::default(); lengths.1]);
        for (from, to) in links {
            widen(&mut source[from].targets, to..to + 1);
            widen(&mut target[to].sources, from..from + 1);
            target[to].is_linked = true;
        }
        for (from, to) in phrases {
            source[from.clone()].iter_mut().for_each(|token| token.phrase = to.clone());
            let is_linked = target[to.clone()].iter().all(|token| !token.is_linked) && !from.is_empty();
            for token in target[to].iter_mut().filter(|token| !token.is_linked) {
                *token = TargetToken { sources: from.clone(), is_linked };
            }
        }
        Self { source, target }
    }

    /// The target tokens of one source token.
    pub(super) fn targets(&self, token: usize) -> Range<usize> {
        let Some(SourceToken { targets, phrase }) = self.source.get(token) else { return 0..0 };
        if targets.is_empty() { phrase.clone() } else { targets.clone() }
    }

    /// The target tokens from the first to the last that may translate a part of `span`.
    pub(super) fn reach(&self, span: Range<usize>) -> Range<usize> {
        let mut hull = 0..0;
        for token in &self.source[span] {
            [&token.phrase, &token.targets].into_iter().for_each(|more| match more.is_empty() {
                true if hull.is_empty() && more.start > 0 => hull = more.clone(),
                true => {}
                false => widen(&mut hull, more.clone()),
            });
        }
        hull
    }

    /// How well a target token fits in the translation of `span`: above 0 if it belongs there, and below if not.
    pub(super) fn fit(&self, token: usize, span: &Range<usize>) -> i32 {
        let TargetToken { sources, is_linked } = &self.target[token];
        let weight = 1 + i32::from(*is_linked);
        if sources.is_empty() {
            0
        } else if span.start <= sources.start && sources.end <= span.end {
            weight
        } else if sources.end <= span.start || span.end <= sources.start {
            -weight
        } else {
            weight - 1
        }
    }

    /// Whether a source token from outside `span`, and one that `counts`, has come between the words that translate it.
    pub fn is_scattered(&self, span: &Range<usize>, counts: impl Fn(usize) -> bool) -> bool {
        let fit = |token: usize| match self.fit(token, span) {
            fit if fit < 0 && !self.target[token].sources.clone().any(&counts) => 0,
            fit => fit,
        };
        let fits = Vec::from_iter(self.reach(span.clone()).map(fit));
        let ends = fits.iter().position(|&fit| fit == 2).zip(fits.iter().rposition(|&fit| fit == 2));
        ends.is_some_and(|(first, last)| fits[first..last].contains(&-2))
    }

    /// Each of the target `gaps`, with the weight of the tokens that are on the wrong side of it if it stands for the
    /// source's gap at `position`. Only the differences count.
    pub(super) fn crossings(&self, position: usize, gaps: Range<usize>) -> impl Iterator<Item = (usize, i32)> {
        gaps.scan(0, move |cost, gap| {
            let own = *cost;
            if gap < self.target.len() {
                *cost -= self.fit(gap, &(0..position));
            }
            Some((gap, own))
        })
    }
}
