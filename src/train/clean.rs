//! Dropping the pairs that would harm training.

use crate::error::{Error, Result};
use crate::formats::ParallelText;
use crate::job::Job;
use crate::options::Options;
use crate::options::train::{MAX_LENGTH, MAX_RATIO};
use crate::text::{Bitext, Corpus};

/// A word of more characters is data of some kind, not language.
const LONGEST_WORD: usize = 1000;

/// Tells which pairs to keep, and reports how many are dropped and why.
pub(super) fn clean(bitext: &Bitext, text: &ParallelText, options: &Options, job: &Job) -> Result<Vec<bool>> {
    let (longest, ratio) = (options.get(MAX_LENGTH), options.get(MAX_RATIO));
    let sides = [&bitext.source, &bitext.target];
    let has_long_word = sides.map(|side| sentences_with(side, |word| word.chars().nth(LONGEST_WORD).is_some()));
    let reasons = [
        "with an empty side".to_owned(),
        format!("with a side of over {longest} words (option `{}`)", MAX_LENGTH.name()),
        format!("with one side over {ratio} times as long as the other (option `{}`)", MAX_RATIO.name()),
        format!("with a word of over {LONGEST_WORD} characters"),
    ];
    let fault = |pair: usize| {
        let [a, b] = sides.map(|side| side.sentences[pair].len());
        let (short, long) = (a.min(b), a.max(b));
        let faults = [
            short == 0,
            long > longest,
            long as f64 > ratio * short as f64,
            has_long_word.iter().any(|side| side[pair]),
        ];
        faults.iter().position(|&fault| fault)
    };
    let faults: Vec<_> = (0..bitext.source.sentences.len()).map(fault).collect();
    let kept: Vec<_> = faults.iter().map(Option::is_none).collect();
    let (pairs, left) = (kept.len(), kept.iter().filter(|&&kept| kept).count());
    job.note(format!("read {pairs} pairs: kept {left}, dropped {}", pairs - left));
    for (index, reason) in reasons.iter().enumerate() {
        if let Some((count, first)) = tally(faults.iter().map(|&fault| fault == Some(index))) {
            job.note(format!("dropped {count} {reason}, the first on {}", text.place(first)));
        }
    }
    if left == 0 {
        let problem = format!("there is no pair to train on in {}", text.files());
        return Err(Error::format(problem, "give one sentence a line, and its translation on the same line"));
    }
    for (index, side) in sides.into_iter().enumerate() {
        if let Some((count, first)) = tally(sentences_with(side, |word| word.contains(char::is_control))) {
            let (path, line) = (text.file(index, first), text.line(first));
            job.warn(format!("{}:{line}: control characters stay in their words (lines: {count})", path.display()));
        }
    }
    Ok(kept)
}

/// For each sentence, whether it has a word that passes `test`.
fn sentences_with(corpus: &Corpus, test: impl Fn(&str) -> bool) -> Vec<bool> {
    let passes: Vec<_> = corpus.words.words().map(test).collect();
    corpus.sentences.iter().map(|sentence| sentence.iter().any(|&word| passes[word as usize])).collect()
}

/// The number of marks, and the index of the first.
fn tally(marks: impl IntoIterator<Item = bool>) -> Option<(usize, usize)> {
    let mut marks = marks.into_iter();
    let first = marks.position(|mark| mark)?;
    Some((1 + marks.filter(|&mark| mark).count(), first))
}
