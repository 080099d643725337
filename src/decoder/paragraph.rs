//! A long line, translated sentence by sentence.

use std::ops::Range;

use super::{PhrasePair, Sentence, Translation};
use crate::align::Link;
use crate::search::Charge;
use crate::search::Input;
use crate::text::{Side, is_unspaced};

fn is_stop(word: &str) -> bool {
    word.chars().all(|c| ".!?…。！？؟।".contains(c))
}

fn is_closing(word: &str) -> bool {
    word.chars().all(|c| ")]”’»」』）".contains(c))
}

/// The sentences of a tokenised `line`, if it has more than `longest` tokens and nothing that counts their positions.
pub(super) fn split(line: &Sentence, longest: Option<usize>) -> Option<Vec<Range<usize>>> {
    let Input { words, boundaries: None, tags: None, lattice: None, .. } = &line.input else { return None };
    if words.len() <= longest? || line.input.is_constrained() || line.markup.is_some() {
        return None;
    }
    let (mut spans, mut start, mut stopped) = (Vec::new(), 0, false);
    for (end, word) in (1..).zip(words) {
        stopped = is_stop(word) || (stopped && is_closing(word));
        if words.get(end).is_none_or(|next| stopped && !is_stop(next) && !is_closing(next)) {
            spans.push(start..end);
            start = end;
        }
    }
    (spans.len() > 1).then_some(spans)
}

/// The best `count` ways to take one of the `lists` of each of a line's `spans`, end to end, by what the lists are
/// ranked by. Each comes with the source and target positions of its joins. The line has white space or markup at the
/// positions `breaks`.
pub(super) fn join(
    spans: &[Range<usize>],
    mut lists: Vec<Vec<Translation>>,
    breaks: &[usize],
    count: usize,
) -> Vec<(Translation, Vec<(usize, usize)>)> {
    if let [only] = &mut lists[..] {
        return only.drain(..).map(|translation| (translation, Vec::new())).collect();
    }
    // For each list, the best ways so far: each has its score, its rank before this list, and its rank in this list.
    let mut steps = vec![vec![(0.0, 0, 0)]];
    for list in &lists {
        let before = &steps[steps.len() - 1];
        // A pair of ranks whose product exceeds `count` has that many better ones.
        let pairs = (0..before.len()).flat_map(|old| (0..list.len().min(count / (old + 1))).map(move |new| (old, new)));
        let mut pairs = Vec::from_iter(pairs.map(|(old, new)| (before[old].0 + list[new].merit, old, new)));
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs.truncate(count);
        steps.push(pairs);
    }
    let whole = |mut rank: usize| {
        let mut chosen = Vec::with_capacity(lists.len());
        for (step, list) in steps[1..].iter().zip(&lists).rev() {
            chosen.push(&list[step[rank].2]);
            rank = step[rank].1;
        }
        chosen.reverse();
        let (mut whole, mut joins) = (chosen[0].clone(), Vec::new());
        for (next, span) in chosen.into_iter().zip(spans).skip(1) {
            joins.push((span.start, whole.tokens.len()));
            whole.append(next, span.start, breaks.binary_search(&span.start).is_ok());
        }
        (whole, joins)
    };
    (0..steps[lists.len()].len()).map(whole).collect()
}

impl Translation {
    /// Adds the translation of a sentence that starts after `read` source tokens, and perhaps after a break.
    fn append(&mut self, next: &Self, read: usize, is_break: bool) {
        let is_unspaced = !is_break
            && !self.model.processor(Side::Target).is_tokenized()
            && self.text.ends_with(['。', '！', '？', '」'])
            && next.text.contains(is_unspaced);
        if !self.text.is_empty() && !next.text.is_empty() && !is_unspaced {
            self.text.push(' ');
        }
        let (written, moved) = (self.tokens.len(), |span: &Range<usize>, by: usize| span.start + by..span.end + by);
        let pair = |it: &PhrasePair| PhrasePair { source: moved(&it.source, read), target: moved(&it.target, written) };
        let link = |it: &Link| Link { source: it.source + read as u32, target: it.target + written as u32 };
        if self.matched.or(next.matched).is_some() {
            let [own, more] = [&*self, next].map(|it| (it.matched.unwrap_or(0.0), it.tokens.len().max(1) as f32));
            self.matched = Some((own.0 * own.1 + more.0 * more.1) / (own.1 + more.1));
        }
        self.confidence.iter_mut().zip(&next.confidence).for_each(|(own, more)| own.append(more));
        self.origins.extend(&next.origins);
        self.unused.retain(|value| next.unused.contains(value));
        self.tokens.extend(next.tokens.iter().map(|bytes| moved(bytes, self.text.len())));
        self.text += &next.text;
        self.score += next.score;
        self.merit += next.merit;
        self.values.iter_mut().zip(&next.values).for_each(|(sum, value)| *sum += value);
        self.phrases.extend(next.phrases.iter().map(pair));
        self.rules.extend(next.rules.iter().map(pair));
        self.links.extend(next.links.iter().map(link));
        self.copies.extend(next.copies.iter().map(|copy| copy + written));
        if let Some(violations) = &mut self.violations {
            violations.extend(next.violating_spans().iter().map(|span| moved(span, read)));
        }
        self.charges.extend(next.charges.iter().map(|it| Charge { span: moved(&it.span, read), ..*it }));
        self.keeps_arguments &= next.keeps_arguments;
        self.relaxed |= next.relaxed;
        self.hypotheses += next.hypotheses;
        self.probes += next.probes;
    }
}
