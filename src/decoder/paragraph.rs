//! A long line, translated sentence by sentence.

use std::ops::Range;

use super::{PhrasePair, Sentence, Translation};
use crate::align::Link;
use crate::search::Input;
use crate::text::{Side, Token, is_unspaced};

fn is_stop(word: &str) -> bool {
    word.chars().all(|c| ".!?…。！？؟।".contains(c))
}

fn is_closing(word: &str) -> bool {
    word.chars().all(|c| ")]”’»」』）".contains(c))
}

/// The sentences of `line`, if it has more than `longest` tokens and nothing that counts their positions.
pub(super) fn split(line: &Sentence, longest: usize) -> Option<Vec<Sentence>> {
    let Input { words, boundaries: None, tags: None, lattice: None, boundary_penalty, .. } = &line.input else {
        return None;
    };
    if words.len() <= longest || line.input.is_constrained() {
        return None;
    }
    let (mut pieces, mut start, mut stopped) = (Vec::new(), 0, false);
    for (end, word) in (1..).zip(words) {
        stopped = is_stop(word) || (stopped && is_closing(word));
        if words.get(end).is_none_or(|next| stopped && !is_stop(next) && !is_closing(next)) {
            let bytes = line.tokens[start].range.start..line.tokens[end - 1].range.end;
            let moved = |token: &Token<'static>| Token {
                text: token.text.clone(),
                range: token.range.start - bytes.start..token.range.end - bytes.start,
            };
            pieces.push(Sentence {
                model: line.model.clone(),
                tokens: line.tokens[start..end].iter().map(moved).collect(),
                text: line.text[bytes].to_owned(),
                is_read: true,
                input: Input {
                    words: words[start..end].into(),
                    boundary_penalty: *boundary_penalty,
                    ..Input::default()
                },
            });
            start = end;
        }
    }
    (pieces.len() > 1).then_some(pieces)
}

/// The best `count` ways to take one of each piece's `lists`, end to end, by what the lists are ranked by.
pub(super) fn join(pieces: &[Sentence], lists: Vec<Vec<Translation>>, count: usize) -> Vec<Translation> {
    let mut choices = vec![(0.0, Vec::new())];
    for list in &lists {
        // A pair of ranks whose product exceeds `count` has that many better ones.
        let pairs =
            (0..choices.len()).flat_map(|old| (0..list.len().min(count / (old + 1))).map(move |new| (old, new)));
        let mut pairs = Vec::from_iter(pairs.map(|(old, new)| (choices[old].0 + list[new].merit, old, new)));
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let extended = |&(score, old, new): &(f64, usize, usize)| (score, [&choices[old].1[..], &[new]].concat());
        choices = pairs.iter().take(count).map(extended).collect();
    }
    let whole = |(_, ranks): (f64, Vec<usize>)| {
        let (mut whole, mut read) = (lists[0][ranks[0]].clone(), 0);
        for index in 1..lists.len() {
            read += pieces[index - 1].tokens.len();
            whole.append(&lists[index][ranks[index]], read);
        }
        whole
    };
    choices.into_iter().map(whole).collect()
}

impl Translation {
    /// Adds the translation of a sentence that starts after `read` source tokens.
    fn append(&mut self, next: &Self, read: usize) {
        let is_unspaced = !self.model.processor(Side::Target).is_tokenized()
            && (self.text.ends_with(['。', '！', '？', '」']) || next.text.starts_with(is_unspaced));
        if !self.text.is_empty() && !next.text.is_empty() && !is_unspaced {
            self.text.push(' ');
        }
        let (written, moved) = (self.tokens.len(), |span: &Range<usize>, by: usize| span.start + by..span.end + by);
        let pair = |it: &PhrasePair| PhrasePair { source: moved(&it.source, read), target: moved(&it.target, written) };
        let link = |it: &Link| Link { source: it.source + read as u32, target: it.target + written as u32 };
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
        self.relaxed |= next.relaxed;
        self.hypotheses += next.hypotheses;
        self.probes += next.probes;
    }
}
