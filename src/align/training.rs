//! Training both directions together, by EM on the links that they agree on (Liang, Taskar and Klein 2006).

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::beliefs::{Beliefs, Found, Text};
use super::inference::{Inference, off_diagonal};
use super::jumps::{JumpCounts, Jumps};
use super::model::{Counts, Model};
use super::pairs::Pairs;
use super::words::{Word, Words};
use super::{fertility, ibm1};
use crate::error::Result;
use crate::job::{Job, Stage};
use crate::options::align::Method;
use crate::store::release_freed_memory;
use crate::text::{Bitext, Rows, Sample, WordId};

/// The words, on both sides together, that the early passes visit in a corpus of translations.
pub(super) const SAMPLE: usize = 2_000_000;
/// The same for any pass. It bounds the tables and the time; the words that it misses go by their stems and places.
const MOST_WORDS: usize = 24_000_000;
/// The memory for each word of the early passes, and for each other word that is learnt from.
const SAMPLED_BYTES: usize = 60;
const LEARNT_BYTES: usize = 8;
const SEED_ITERATIONS: usize = 2;
const SEED_PRUNING: f32 = 0.001;

/// The pairs that a pass visits. The others keep the links that they have.
#[derive(Clone, Copy)]
enum Scope {
    /// Evenly spread batches with up to a sample's words in all: enough to settle the jumps and the common words.
    Sample,
    All,
}

fn schedule(method: Method) -> Vec<(Method, Scope)> {
    use {Method::*, Scope::*};
    match method {
        Ibm1 | Diagonal => vec![(Ibm1, Sample), (method, Sample), (method, All), (method, All)],
        Hmm | Fertility => {
            vec![(Ibm1, Sample), (Hmm, Sample), (Hmm, Sample), (Hmm, All), (method, Sample), (method, All)]
        }
    }
}

/// The memory that learning from a text of so many `words` takes, on both sides together.
pub(crate) fn least_memory(words: usize) -> usize {
    SAMPLED_BYTES * words.min(SAMPLE) + LEARNT_BYTES * words.min(MOST_WORDS)
}

pub(super) fn train(bitext: &Bitext, method: Method, sample: usize, job: &Job) -> Result<Model> {
    let learnt = Sample::new(MOST_WORDS, bitext.source.size() + bitext.target.size());
    let text = [learnt.of(&bitext.source.sentences, job)?, learnt.of(&bitext.target.sentences, job)?];
    let (text, mut beliefs) = (text.each_ref(), Beliefs::new(text.each_ref(), job));
    let usable = beliefs.batches.iter().flat_map(|batch| &batch.pairs);
    let size: usize = usable.map(|&pair| text[0][pair].len() + text[1][pair].len()).sum();
    let stride = |scope| match scope {
        Scope::Sample => size.div_ceil(sample).max(1),
        Scope::All => 1,
    };
    let pairs = |scope| beliefs.batches.iter().step_by(stride(scope)).flat_map(|batch| &batch.pairs);
    let schedule = schedule(method);
    let steps = 2 * SEED_ITERATIONS * pairs(Scope::Sample).count()
        + schedule.iter().map(|pass| pairs(pass.1).count()).sum::<usize>();
    let stage = job.stage("learning to align words", Some(steps as u64));
    let words = [Words::new(&bitext.source)?, Words::new(&bitext.target)?];
    let mut model = Model {
        method,
        counts: seed(text, pairs(Scope::Sample), &words, &stage)?,
        words,
        jumps: [(); 2].map(|()| Jumps::new(JumpCounts::default())),
        fertilities: [(); 2].map(|()| Vec::new().into()),
        tension: 4.0,
    };
    for (pass, scope) in schedule {
        model.method = pass;
        let jumps = expect(&model, &mut beliefs, stride(scope), &stage)?;
        // The old counts make room for the new.
        model.counts = Counts { words: Pairs::new(Vec::new(), 0), stems: Pairs::new(Vec::new(), 0) };
        release_freed_memory();
        model.counts = beliefs.count(&model.words, job)?;
        match pass {
            Method::Ibm1 => {}
            Method::Diagonal => model.tension = tension(&beliefs)?,
            Method::Hmm | Method::Fertility => model.jumps = jumps.map(Jumps::new),
        }
        if method == Method::Fertility && matches!(pass, Method::Hmm | Method::Fertility) {
            let of_side = |side: usize| beliefs.fertilities(&model.words[side], side);
            let (source, target) = rayon::join(|| of_side(0), || of_side(1));
            model.fertilities = [source?.into(), target?.into()];
        }
    }
    model.method = method;
    Ok(model)
}

/// The first counts, from plain IBM 1 on words and on stems.
fn seed<'a>(
    text: Text,
    pairs: impl Iterator<Item = &'a usize> + Clone,
    words: &[Words; 2],
    stage: &Stage,
) -> Result<Counts> {
    let counts = |id: fn(&Word) -> WordId, sizes| {
        let text = [0, 1].map(|side| -> Rows<WordId> {
            let id = |&word: &WordId| id(&words[side].all()[word as usize]);
            pairs.clone().map(|&pair| text[side][pair].iter().map(id)).collect()
        });
        ibm1::expected_counts(text.each_ref(), sizes, SEED_ITERATIONS, SEED_PRUNING, stage)
    };
    Ok(Counts {
        words: counts(|word| word.id, words.each_ref().map(|words| words.all().len()))?,
        stems: counts(|word| word.stem, words.each_ref().map(Words::stem_count))?,
    })
}

/// Aligns every `stride`th batch afresh, and returns the expected jumps.
fn expect(model: &Model, beliefs: &mut Beliefs, stride: usize, stage: &Stage) -> Result<[JumpCounts; 2]> {
    let Beliefs { text, batches, blocks } = beliefs;
    let all_jumps = Mutex::new(<[JumpCounts; 2]>::default());
    batches.par_iter_mut().step_by(stride).try_for_each_init(Inference::default, |inference, batch| {
        let (last, mut jumps, mut links) = (batch.links(blocks)?, <[JumpCounts; 2]>::default(), Vec::new());
        let (mut own, mut found) = (last.iter(), Found::default());
        for &pair in &batch.pairs {
            inference.take_pair(model, text.map(|side| &side[pair]));
            inference.run(model, own.next().unwrap_or_default(), Some(&mut jumps));
            // With fertility each direction has heard the other, so the plain product would count it twice.
            inference.agreed(&mut links, if model.method == Method::Fertility { 0.7 } else { 1.0 });
            found.links.push(links.drain(..));
            for (side, found) in found.fertilities.iter_mut().enumerate() {
                fertility::expected(&inference.posteriors[1 - side], text[side][pair].len(), found);
            }
        }
        batch.keep(&found, blocks)?;
        let mut all = all_jumps.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter_mut().zip(&jumps).for_each(|(all, jumps)| all.merge(jumps));
        drop(all);
        stage.advance(batch.pairs.len() as u64)
    })?;
    Ok(all_jumps.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The tension at which links would lie as far from the diagonal as these do, in a sentence of typical length.
fn tension(beliefs: &Beliefs) -> Result<f32> {
    const TYPICAL: usize = 24;
    // Agreed links lie nearer the diagonal than true ones, so an unbounded tension would feed on itself.
    const TENSIONS: Range<u8> = 1..9;
    let (mut distance, mut links) = (0.0, 1e-9);
    beliefs.each_link(|pair, link| {
        let off = off_diagonal(link.positions.map(usize::from), pair.map(<[WordId]>::len));
        (distance, links) = (distance + f64::from(off * link.count), links + f64::from(link.count));
    })?;
    let expected = |tension: f32| {
        let of_word = |word| {
            let offs = (0..TYPICAL).map(move |at| off_diagonal([word, at], [TYPICAL; 2]));
            offs.clone().map(|off| off * (-tension * off).exp()).sum::<f32>()
                / offs.map(|off| (-tension * off).exp()).sum::<f32>()
        };
        (0..TYPICAL).map(of_word).sum::<f32>() / TYPICAL as f32
    };
    let mut tensions = TENSIONS.map(f32::from);
    Ok(tensions.find(|&tension| f64::from(expected(tension)) <= distance / links).unwrap_or(f32::from(TENSIONS.end)))
}
