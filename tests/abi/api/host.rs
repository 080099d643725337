//! `chiasm::host`.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use chiasm::{Result, host};

fn outcome<T>(it: host::Outcome<T>) -> std::result::Result<T, Box<dyn std::error::Error + Send + Sync>> {
    it
}

implements!(host::Proposals: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug);
const _: fn(&mut host::Proposals, &str, &[f32]) -> Result<()> = host::Proposals::add;

implements!(host::SourcePhrase<'static>: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);

fn source_phrase_fields<'a>(it: host::SourcePhrase<'a>) {
    let _: &'a [&'a str] = it.sentence;
    let _: &'a [&'a str] = it.words;
    let _: &'a [usize] = it.positions;
}

implements!(dyn host::TargetScorer: Send + Sync);

struct WholeTargetScorer(Box<dyn host::TargetScorer>);

impl host::TargetScorer for WholeTargetScorer {
    fn state_size(&self) -> usize {
        self.0.state_size()
    }

    fn start(&self, sentence: &[&str], state: &mut [u8]) -> host::Outcome {
        self.0.start(sentence, state)
    }

    fn step(&self, state: &[u8], word: Option<&str>, next: &mut [u8]) -> host::Outcome<f32> {
        self.0.step(state, word, next)
    }
}
