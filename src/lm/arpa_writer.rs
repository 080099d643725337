//! Writing ARPA files, in the strict form that every toolkit reads.

use std::f32::consts::LOG10_E;
use std::io::{self, Write};
use std::path::Path;

use super::model::LanguageModel;
use crate::error::{Error, Result};
use crate::store::{AtomicFile, WordList};
use crate::text::WordId;

const BUFFER: usize = 1 << 16;

impl LanguageModel {
    /// Writes the model to an ARPA file, which appears whole or not at all.
    pub fn save_arpa(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut file = AtomicFile::create(&path)?;
        self.write_arpa(&mut file, path)?;
        file.commit()
    }

    /// Writes the model in ARPA format to a stream, which errors call `name`.
    pub fn write_arpa(&self, stream: &mut impl Write, name: impl AsRef<Path>) -> Result<()> {
        self.check_listable()?;
        let failed = |cause: io::Error| Error::io("write", &name, &cause);
        let (arpa, mut text) = (Arpa::new(self.words(), self.order()), Arpa::header(self.counts()));
        for order in 1..=self.order() {
            Arpa::start_order(&mut text, order);
            self.each_ngram(order, &mut |ngram, log_prob, backoff| {
                arpa.push(&mut text, ngram, log_prob, backoff);
                if text.len() >= BUFFER {
                    stream.write_all(&text).map_err(failed)?;
                    text.clear();
                }
                Ok(())
            })?;
        }
        text.extend(Arpa::END);
        stream.write_all(&text).map_err(failed)
    }
}

/// The pieces of a file for a model of some words and order.
pub(super) struct Arpa<'a> {
    words: Vec<&'a str>,
    order: usize,
}

impl<'a> Arpa<'a> {
    pub const END: &'static [u8] = b"\n\\end\\\n";

    pub fn new(words: &'a WordList, order: usize) -> Self {
        Self { words: words.words().collect(), order }
    }

    /// For so many n-grams of each order.
    pub fn header(counts: &[u64]) -> Vec<u8> {
        let lines = (1..).zip(counts).map(|(order, count): (usize, _)| format!("ngram {order}={count}\n"));
        format!("\\data\\\n{}", String::from_iter(lines)).into()
    }

    pub fn start_order(text: &mut Vec<u8>, order: usize) {
        text.extend(format!("\n\\{order}-grams:\n").bytes());
    }

    /// The line of an n-gram, whose logs are natural.
    pub fn push(&self, text: &mut Vec<u8>, ngram: &[WordId], log_prob: f32, backoff: f32) {
        // A context that a pruned file left out has a backed-off probability, which may exceed 1.
        push_log10(text, log_prob.min(0.0));
        for (index, &word) in ngram.iter().enumerate() {
            text.push(if index == 0 { b'\t' } else { b' ' });
            text.extend_from_slice(self.words.get(word as usize).unwrap_or(&"\u{fffd}").as_bytes());
        }
        if ngram.len() < self.order {
            text.push(b'\t');
            push_log10(text, backoff);
        }
        text.push(b'\n');
    }
}

/// Writes a natural log in base 10. General formatting would take most of the time, so usual values go by a short cut.
fn push_log10(text: &mut Vec<u8>, log: f32) {
    const DECIMALS: usize = 7;
    let log10 = log * LOG10_E;
    if log10 == 0.0 {
        text.push(b'0');
    } else if (-9.9..-0.01).contains(&log10) {
        let mut digits = *b"-0.0000000";
        let mut scaled = (f64::from(-log10) * 10f64.powi(DECIMALS as i32) + 0.5) as u32;
        for digit in digits.iter_mut().rev().take(DECIMALS) {
            *digit += (scaled % 10) as u8;
            scaled /= 10;
        }
        digits[1] += scaled as u8;
        text.extend_from_slice(&digits);
    } else {
        text.extend(log10.to_string().bytes());
    }
}
