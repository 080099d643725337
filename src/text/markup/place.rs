//! Choosing where each item of a line goes in its translation. Pairs are placed from the outside in, each within the
//! tokens of the one that holds it, so they nest whatever the links are.

use std::ops::Range;

use super::correspondence::{Correspondence, REACH};
use super::items::{Item, Motion, Setting};

/// Pairs that are nested deeper all go around the tokens of the deepest.
const DEEPEST: usize = 100;

/// A pair, with the target tokens that it goes around.
struct Placed {
    open: usize,
    tokens: Range<usize>,
    /// Pairs that found no token of their own, and so go inside this one.
    guests: Vec<usize>,
}

struct Placer<'a> {
    items: &'a [Item],
    correspondence: &'a Correspondence,
    /// Whether the translation has white space at a gap.
    is_spaced: &'a dyn Fn(usize) -> bool,
    /// Whether a token has no text, so that a pair around it alone would be empty.
    is_blank: &'a dyn Fn(usize) -> bool,
    /// Each item with its gap, in the order of writing.
    placed: Vec<(usize, usize)>,
}

/// Each item's gap in the translation and its place among `items`, in the order of writing. `cuts` are the positions
/// whose gaps are certain, in order, each with its gap. They start and end with the ends of the line.
pub(super) fn place(
    items: &[Item],
    correspondence: &Correspondence,
    cuts: &[(usize, usize)],
    is_spaced: &dyn Fn(usize) -> bool,
    is_blank: &dyn Fn(usize) -> bool,
) -> Vec<(usize, usize)> {
    let mut placer = Placer { items, correspondence, is_spaced, is_blank, placed: Vec::with_capacity(items.len()) };
    let (mut first, mut position, mut gap) = (0, 0, 0);
    let end = cuts[cuts.len() - 1];
    for (index, item) in items.iter().enumerate().filter(|(_, item)| item.motion == Motion::Fixed) {
        let (cut, cut_gap) = *cuts.get(cuts.partition_point(|cut| cut.0 < item.position)).unwrap_or(&end);
        // Two tags with words between them keep some there.
        let has_text = |mut tokens: Range<usize>| !tokens.all(is_blank);
        let leaves_text = |own: usize| match item.setting {
            Setting::Right => has_text(own..cut_gap),
            _ => position == item.position || has_text(gap..own),
        };
        let own_gap = match cut == item.position {
            true => cut_gap.max(gap),
            false => placer.best_gap(item, gap..cut_gap.max(gap), leaves_text).unwrap_or(gap),
        };
        placer.fill(placer.outermost(first..index), position..item.position, gap..own_gap, 0);
        placer.placed.push((own_gap, index));
        (first, position, gap) = (index + 1, item.position, own_gap);
    }
    placer.fill(placer.outermost(first..items.len()), position..end.0, gap..end.1, 0);
    placer.placed
}

impl Placer<'_> {
    /// The last item of the pair or point that starts with the item `first`.
    fn last_of(&self, first: usize) -> usize {
        if let Motion::Open(close) = self.items[first].motion { close } else { first }
    }

    /// The first item of each pair or point among `items` that no other holds.
    fn outermost(&self, items: Range<usize>) -> Vec<usize> {
        let next = |&first: &usize| Some(self.last_of(first) + 1).filter(|next| items.contains(next));
        std::iter::successors(items.clone().next(), next).collect()
    }

    /// The source tokens that a pair holds.
    fn span(&self, open: usize) -> Range<usize> {
        self.items[open].position..self.items[self.last_of(open)].position
    }

    /// Places the pairs and points that start with the items `firsts`, which lie in `source`, among the tokens `target`.
    fn fill(&mut self, firsts: Vec<usize>, source: Range<usize>, target: Range<usize>, depth: usize) {
        if firsts.is_empty() {
            return;
        } else if target.clone().all(self.is_blank) || depth > DEEPEST {
            let items = Vec::from_iter(firsts.into_iter().flat_map(|first| first..=self.last_of(first)));
            let opening = items.iter().take_while(|&&item| self.items[item].motion != Motion::Close).count();
            let gap = |rank: usize| if rank < opening { target.start } else { target.end };
            return self.placed.extend(items.into_iter().enumerate().map(|(rank, item)| (gap(rank), item)));
        }
        let (opens, points): (Vec<_>, Vec<_>) = firsts.into_iter().partition(|&first| self.last_of(first) > first);
        let (mut pairs, owners) = self.share_out(&opens, &source, &target);
        let owner = |token: usize| *owners.get(token.checked_sub(target.start)?)?;
        let mut points = self.gaps_of(&points, &source, &target, |gap| {
            let holder = owner(gap).filter(|&pair| owner(gap.wrapping_sub(1)) == Some(pair));
            holder.map(|pair| pairs[pair].tokens.end)
        });
        points.reverse();
        pairs.sort_by_key(|pair| pair.tokens.start);
        for Placed { open, tokens, guests } in pairs {
            self.placed.extend(std::iter::from_fn(|| points.pop_if(|&mut (gap, _)| gap <= tokens.start)));
            let close = self.last_of(open);
            self.placed.push((tokens.start, open));
            self.fill([self.outermost(open + 1..close), guests].concat(), self.span(open), tokens.clone(), depth + 1);
            self.placed.push((tokens.end, close));
        }
        self.placed.extend(points.into_iter().rev());
    }

    /// Gives each pair tokens of its own among `target`. Also tells which of the pairs has each token.
    fn share_out(
        &self,
        opens: &[usize],
        source: &Range<usize>,
        target: &Range<usize>,
    ) -> (Vec<Placed>, Vec<Option<usize>>) {
        let (mut pairs, mut owners) = (Vec::<Placed>::new(), vec![None; target.len()]);
        for &open in opens {
            let span = self.span(open);
            let inside = |token: usize| token.clamp(target.start, target.end);
            let reach = self.correspondence.reach(span.clone());
            let reach = inside(reach.start)..inside(reach.end);
            let is_free = |token: &usize| owners[token - target.start].is_none();
            let nearest = || {
                let near = inside(reach.start.saturating_sub(REACH))..inside(reach.end + REACH);
                let fit = |token: usize| self.correspondence.fit(token, &span);
                let free = near.filter(|token| is_free(token) && !(self.is_blank)(*token));
                let token = free.min_by_key(|&token| (-fit(token).max(-1), token.abs_diff(reach.start)))?;
                Some(token..token + 1)
            };
            let whole = || pairs.is_empty().then(|| target.clone());
            let own = whole().filter(|_| span == *source).or_else(|| self.best_run(&span, reach.clone(), is_free));
            match own.or_else(nearest).or_else(whole) {
                Some(tokens) => {
                    owners[tokens.start - target.start..tokens.end - target.start].fill(Some(pairs.len()));
                    pairs.push(Placed { open, tokens, guests: Vec::new() });
                }
                None => {
                    let host = owners[reach.start.min(target.end - 1) - target.start];
                    pairs[host.unwrap_or(0)].guests.push(open);
                }
            }
        }
        (pairs, owners)
    }

    /// The run of free tokens among `reach` that fits `span` best, if any fits at all.
    fn best_run(
        &self,
        span: &Range<usize>,
        reach: Range<usize>,
        is_free: impl Fn(&usize) -> bool,
    ) -> Option<Range<usize>> {
        let (mut best, mut best_fit, mut start, mut fit) = (None, 0, reach.start, 0);
        for token in reach {
            fit += if (self.is_blank)(token) { 0 } else { self.correspondence.fit(token, span) };
            if !is_free(&token) || fit <= 0 {
                (start, fit) = (token + 1, 0);
            } else if fit > best_fit {
                (best, best_fit) = (Some(start..token + 1), fit);
            }
        }
        best
    }

    /// Each of `points` with its gap, in their order. `pair_end` tells the end of the pair that a gap is inside.
    fn gaps_of(
        &self,
        points: &[usize],
        source: &Range<usize>,
        target: &Range<usize>,
        pair_end: impl Fn(usize) -> Option<usize>,
    ) -> Vec<(usize, usize)> {
        let (mut earliest, mut last_space) = (target.start, None);
        let place = |&point: &usize| {
            let item = &self.items[point];
            let is_space = item.setting == Setting::Space;
            // Two line ends in one gap would make a blank line.
            let is_open = |gap: usize| pair_end(gap).is_none() && !(is_space && last_space == Some(gap));
            earliest = match item.position {
                position if position <= source.start => earliest,
                position if position >= source.end => target.end,
                _ => self.best_gap(item, earliest..target.end, is_open).unwrap_or(earliest),
            };
            earliest = pair_end(earliest).unwrap_or(earliest);
            last_space = if is_space { Some(earliest) } else { last_space };
            (earliest, point)
        };
        points.iter().map(place).collect()
    }

    /// The gap before, among or after `tokens` that has the fewest of them on the wrong side of `item`.
    fn best_gap(&self, item: &Item, tokens: Range<usize>, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        let neighbour = match item.setting {
            Setting::Right => self.correspondence.targets(item.position).start,
            _ => self.correspondence.targets(item.position.saturating_sub(1)).end,
        };
        let neighbour = neighbour.clamp(tokens.start, tokens.end);
        let gaps = neighbour.saturating_sub(REACH).max(tokens.start)..(neighbour + REACH).min(tokens.end) + 1;
        let cuts_word = |gap: usize| item.setting == Setting::Space && !(self.is_spaced)(gap);
        let open = self.correspondence.crossings(item.position, gaps).filter(|&(gap, _)| is_open(gap));
        open.min_by_key(|&(gap, cost)| (cuts_word(gap), cost, gap.abs_diff(neighbour))).map(|(gap, _)| gap)
    }
}
