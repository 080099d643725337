//! Training both directions together, by EM on the links that they agree on (Liang, Taskar and Klein 2006).

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::inference::{Inference, off_diagonal};
use super::jumps::{JumpCounts, Jumps};
use super::limits::{BATCH, trainable};
use super::model::{Counts, Model};
use super::pairs::{Entry, Groups, Pairs};
use super::weights::SoftLink;
use super::words::{Word, Words};
use super::{fertility, ibm1};
use crate::error::Result;
use crate::job::{Job, Stage};
use crate::options::align::Method;
use crate::text::{Bitext, Rows, WordId};

/// The words, on both sides together, that the early passes visit in a corpus of translations.
pub(super) const SAMPLE: usize = 2_000_000;
const SEED_ITERATIONS: usize = 2;
const SEED_PRUNING: f32 = 0.001;

/// Some trainable pairs, and what the last pass over them found.
#[derive(Default)]
struct Batch {
    pairs: Vec<usize>,
    links: Rows<SoftLink>,
    /// For each word.
    fertilities: [Vec<[u8; 4]>; 2],
}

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

pub(super) fn train(bitext: &Bitext, method: Method, sample: usize, job: &Job) -> Result<Model> {
    let text = [&bitext.source.sentences, &bitext.target.sentences];
    let usable: Vec<_> = (0..text[0].len()).filter(|&pair| trainable(&text[0][pair], &text[1][pair])).collect();
    let size: usize = usable.iter().map(|&pair| text[0][pair].len() + text[1][pair].len()).sum();
    let mut batches: Vec<_> =
        usable.chunks(BATCH).map(|pairs| Batch { pairs: pairs.to_vec(), ..Batch::default() }).collect();
    let stride = |scope| match scope {
        Scope::Sample => size.div_ceil(sample).max(1),
        Scope::All => 1,
    };
    let pairs = |scope| batches.iter().step_by(stride(scope)).flat_map(|batch| &batch.pairs);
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
        let jumps = expect(&model, text, &mut batches, stride(scope), &stage)?;
        model.counts = count(&model.words, text, &batches)?;
        match pass {
            Method::Ibm1 => {}
            Method::Diagonal => model.tension = tension(text, &batches),
            Method::Hmm | Method::Fertility => model.jumps = jumps.map(Jumps::new),
        }
        if method == Method::Fertility && matches!(pass, Method::Hmm | Method::Fertility) {
            model.fertilities = [0, 1].map(|side| fertilities(&model.words[side], text, &batches, side).into());
        }
    }
    model.method = method;
    Ok(model)
}

type Text<'a> = [&'a Rows<WordId>; 2];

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
fn expect(model: &Model, text: Text, batches: &mut [Batch], stride: usize, stage: &Stage) -> Result<[JumpCounts; 2]> {
    let all_jumps = Mutex::new(<[JumpCounts; 2]>::default());
    batches.par_iter_mut().step_by(stride).try_for_each_init(Inference::default, |inference, batch| {
        let (last, mut jumps, mut links) = (std::mem::take(&mut batch.links), <[JumpCounts; 2]>::default(), Vec::new());
        let mut own = last.iter();
        batch.fertilities.iter_mut().for_each(Vec::clear);
        for &pair in &batch.pairs {
            inference.take_pair(model, text.map(|side| &side[pair]));
            inference.run(model, own.next().unwrap_or_default(), Some(&mut jumps));
            // With fertility each direction has heard the other, so the plain product would count it twice.
            inference.agreed(&mut links, if model.method == Method::Fertility { 0.7 } else { 1.0 });
            batch.links.push(links.drain(..));
            for (side, found) in batch.fertilities.iter_mut().enumerate() {
                fertility::expected(&inference.posteriors[1 - side], text[side][pair].len(), found);
            }
        }
        let mut all = all_jumps.lock().unwrap_or_else(PoisonError::into_inner);
        all.iter_mut().zip(&jumps).for_each(|(all, jumps)| all.merge(jumps));
        drop(all);
        stage.advance(batch.pairs.len() as u64)
    })?;
    Ok(all_jumps.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// Each soft link, with its pair's sentences.
fn soft_links<'a>(text: Text<'a>, batches: &'a [Batch]) -> impl Iterator<Item = ([&'a [WordId]; 2], &'a SoftLink)> {
    let pairs = batches.iter().flat_map(|batch| batch.pairs.iter().zip(batch.links.iter()));
    pairs.flat_map(move |(&pair, links)| {
        let pair = text.map(|side| &side[pair]);
        links.iter().map(move |link| (pair, link))
    })
}

fn count(words: &[Words; 2], text: Text, batches: &[Batch]) -> Result<Counts> {
    let [sources, targets] = words.each_ref().map(Words::all);
    let by_word = Groups::new(sources.len(), || {
        soft_links(text, batches).map(|([source, target], &SoftLink { positions: [i, j], count })| {
            (source[usize::from(i)], Entry { column: target[usize::from(j)], count })
        })
    });
    let by_stem = Groups::new(words[0].stem_count(), || sources.iter().map(|word| (word.stem, word.id)));
    let stems = Pairs::build(words.each_ref().map(Words::stem_count), |stem, tally| {
        let entries = by_stem.get(stem).iter().flat_map(|&word| by_word.get(word as usize));
        entries.for_each(|entry| tally.add(targets[entry.column as usize].stem, entry.count));
        Ok(tally.take())
    })?;
    let words = Pairs::build([sources.len(), targets.len()], |word, tally| {
        by_word.get(word).iter().for_each(|entry| tally.add(entry.column, entry.count));
        Ok(tally.take())
    })?;
    Ok(Counts { words, stems })
}

fn fertilities(words: &Words, text: Text, batches: &[Batch], side: usize) -> Vec<fertility::Fertility> {
    let found = batches
        .iter()
        .flat_map(|batch| batch.pairs.iter().flat_map(|&pair| &text[side][pair]).zip(&batch.fertilities[side]));
    let mut counts = vec![[0.0; 4]; words.all().len()];
    for (&word, found) in found {
        counts[word as usize].iter_mut().zip(found).for_each(|(sum, &share)| *sum += f64::from(share) * (1.0 / 255.0));
    }
    fertility::estimate(&counts)
}

/// The tension at which links would lie as far from the diagonal as these do, in a sentence of typical length.
fn tension(text: Text, batches: &[Batch]) -> f32 {
    const TYPICAL: usize = 24;
    // Agreed links lie nearer the diagonal than true ones, so an unbounded tension would feed on itself.
    const TENSIONS: Range<u8> = 1..9;
    let (distance, links) = soft_links(text, batches).fold((0.0, 1e-9), |(distance, links), (pair, link)| {
        let off = off_diagonal(link.positions.map(usize::from), pair.map(<[WordId]>::len));
        (distance + f64::from(off * link.count), links + f64::from(link.count))
    });
    let expected = |tension: f32| {
        let of_word = |word| {
            let offs = (0..TYPICAL).map(move |at| off_diagonal([word, at], [TYPICAL; 2]));
            offs.clone().map(|off| off * (-tension * off).exp()).sum::<f32>()
                / offs.map(|off| (-tension * off).exp()).sum::<f32>()
        };
        (0..TYPICAL).map(of_word).sum::<f32>() / TYPICAL as f32
    };
    let mut tensions = TENSIONS.map(f32::from);
    tensions.find(|&tension| f64::from(expected(tension)) <= distance / links).unwrap_or(f32::from(TENSIONS.end))
}
