//! Signs that the sides of a corpus are the same, swapped, or out of step.

use std::ops::Range;

use super::pairs::ParallelText;
use crate::job::Job;

/// Pairs whose lengths are compared at a time, and the fewest that say anything.
const WINDOW: usize = 60;
const FEWEST: usize = 20;
/// The largest slip that is looked for, in lines.
const SLIP: isize = 5;
/// The pairs that each side's spelling is learnt from and tested on.
const SAMPLE: usize = 10_000;
const TRIGRAM_BITS: u32 = 16;

impl ParallelText {
    /// Warns of what looks like a mistake in putting the corpus together.
    pub(crate) fn screen(&self, job: &Job) {
        for doubt in self
            .identical()
            .map_or_else(|| [self.swapped(), self.out_of_step()], |doubt| [Some(doubt), None])
            .iter()
            .flatten()
        {
            job.warn(format!("{}: {doubt}", self.files()));
        }
    }

    fn identical(&self) -> Option<String> {
        let pairs = (0..self.len()).map(|index| [0, 1].map(|side| self.side(side).bytes(index)));
        let same = pairs.filter(|[source, target]| source == target && !source.is_empty()).count();
        (2 * same > self.len()).then(|| {
            format!("the sides are identical in {same} of {} pairs; check that the target is a translation", self.len())
        })
    }

    /// Finds pairs in which each side is spelt like the bulk of the other.
    fn swapped(&self) -> Option<String> {
        // Going through every pair lets those in a file leave memory again.
        let step = self.len().div_ceil(SAMPLE).max(1);
        let all = || (0..self.len()).inspect(|&index| (0..2).for_each(|side| _ = self.side(side).bytes(index)));
        let (sample, sampled) = (|| all().filter(|index| index % step == 0), self.len().div_ceil(step));
        let mut counts = [0, 1].map(|_| vec![1.0f32; 1 << TRIGRAM_BITS]);
        for (side, text) in sample().flat_map(|index| self.pair(index).into_iter().enumerate()) {
            trigrams(text).for_each(|trigram| counts[side][trigram] += 1.0);
        }
        let leanings = Vec::from_iter(counts[0].iter().zip(&counts[1]).map(|(source, target)| (source / target).ln()));
        // Positive for text that is more like the source.
        let leaning =
            |text: &str| trigrams(text).map(|trigram| leanings[trigram]).sum::<f32>() / text.len().max(10) as f32;
        let swapped = Vec::from_iter(sample().filter(|&index| {
            let [source, target] = self.pair(index).map(leaning);
            source < -0.1 && target > 0.1
        }));
        (swapped.len() >= 3 && swapped.len() * 100 >= sampled).then(|| {
            let (share, line) = (swapped.len() * 100 / sampled, self.place(swapped[0]));
            format!("the sides look swapped in {share}% of the pairs, as on {line}; put each language on one side")
        })
    }

    /// A translation's length follows its source's, so it looks for a stretch where lengths match better some lines apart.
    fn out_of_step(&self) -> Option<String> {
        let lengths = [0, 1]
            .map(|side| Vec::from_iter((0..self.len()).map(|at| (self.side(side).bytes(at).len() as f64).sqrt())));
        let windows = (0..self.len()).step_by(WINDOW / 2).map(|start| start..self.len().min(start + WINDOW));
        for window in windows.filter(|window| window.len() >= FEWEST) {
            let (straight, bar) =
                (correlation(&lengths, window.clone(), 0), if window.len() < WINDOW { 0.85 } else { 0.75 });
            if straight > 0.45 {
                continue;
            }
            let slips = (-SLIP..=SLIP).map(|slip| (correlation(&lengths, window.clone(), slip), slip));
            if let Some((_, slip)) = slips.filter(|slip| slip.0 > bar).max_by(|a, b| a.0.total_cmp(&b.0)) {
                let (line, way) = (self.place(window.start), if slip > 0 { "later" } else { "earlier" });
                return Some(format!(
                    "the sides look out of step near {line}, where translations come {} {way} than their sources; \
                     look for a line that is missing or split",
                    slip.abs()
                ));
            }
        }
        // The words of a glossary are too short for their lengths to be related.
        let sentences =
            self.len() >= 5 * WINDOW && (0..2).all(|side| self.side(side).size() + self.len() > 40 * self.len());
        (sentences && correlation(&lengths, 0..self.len(), 0) < 0.25).then(|| {
            "the sides look out of step, since their lengths are unrelated; check that they match line by line".into()
        })
    }
}

fn trigrams(text: &str) -> impl Iterator<Item = usize> {
    let hash = |bytes: &[u8]| u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]).wrapping_mul(0x9e37_79b1);
    text.as_bytes().windows(3).map(move |bytes| (hash(bytes) >> (32 - TRIGRAM_BITS)) as usize)
}

/// Pearson's r between the sources in `window` and the targets `slip` lines later. It is NaN if either is constant.
fn correlation([sources, targets]: &[Vec<f64>; 2], window: Range<usize>, slip: isize) -> f64 {
    let pairs = || window.clone().filter_map(|at| Some((sources[at], *targets.get(at.checked_add_signed(slip)?)?)));
    let (count, sum_x, sum_y) = pairs().fold((0.0, 0.0, 0.0), |sums, (x, y)| (sums.0 + 1.0, sums.1 + x, sums.2 + y));
    let centred = pairs().map(|(x, y)| (x - sum_x / count, y - sum_y / count));
    let (xy, xx, yy) = centred.fold((0.0, 0.0, 0.0), |sums, (x, y)| (sums.0 + x * y, sums.1 + x * x, sums.2 + y * y));
    if xx.min(yy) < 1e-6 { f64::NAN } else { xy / (xx * yy).sqrt() }
}
