//! The memory and the disk that a run will need, as far as the size of its text tells before the long work.

use std::path::{Path, PathBuf};

use super::cutoffs::{HUGE_TEXT, Ngrams};
use super::extras::CLASS_ORDER;
use super::{language_model, presets};
use crate::align::least_memory;
use crate::error::{Error, ErrorKind, Result};
use crate::job::{Job, shown_size, threads, too_little_memory};
use crate::lm::Counting;
use crate::options::general::{MEMORY, THREADS};
use crate::options::lm::ORDER;
use crate::options::train::{BILINGUAL_ORDER, MAX_SIZE, SHRINK, TARGET_CLASSES, WORK};
use crate::options::{Limit, Options};
use crate::store::Disk;

/// Counts have 32 bits, and tokenising adds to the words.
const MOST_WORDS: usize = 3_000_000_000;
/// What an n-gram takes while its model is weighed and pruned, and while that is only packed.
const WEIGHED_BYTES: usize = 60;
const PACKED_BYTES: usize = 48;
/// What tuning takes beside the model: so much for each word, up to a bound.
const TUNING_BYTES: usize = 250;
const MOST_FOR_TUNING: usize = 250 << 20;
/// For each target word of a text that is not huge, and of one that is: the model, its draft, the temporary files, and
/// the other stages that the option `work` keeps.
const MODEL_BYTES: [usize; 2] = [21, 8];
const DRAFT_BYTES: [usize; 2] = [330, 55];
const TEMPORARY_BYTES: [usize; 2] = [120, 80];
const STAGE_BYTES: [usize; 2] = [80, 50];
/// An unpruned model is this many times as large.
const UNPRUNED: usize = 7;
/// Less than this is not worth a note.
const NOTABLE: u64 = 1 << 30;
/// Each thread has buffers and a decoder of its own, so there is no more than one for so much of the budget.
const THREAD_BYTES: u64 = 128 << 20;
/// The bytes that a word takes in a file, with its space.
const WORD_BYTES: usize = 6;

/// The size of the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub pairs: usize,
    /// The words of the source, of the target, and of the monolingual text.
    pub words: [usize; 3],
}

impl Size {
    /// A guess from the `bytes` of both sides, for text that has not been read.
    pub fn of_bytes(bytes: u64) -> Self {
        let words = bytes as usize / 2 / WORD_BYTES;
        Self { pairs: 0, words: [words, words, 0] }
    }

    /// The bytes of something that takes so many for each word. They never fall as the text grows.
    fn times(self, [usual, huge]: [usize; 2]) -> usize {
        let words = self.words[1];
        (words.min(HUGE_TEXT) * usual).max(words * huge)
    }
}

/// `options` with no more threads than fit the budget.
pub(super) fn with_threads_that_fit(options: &Options) -> Result<Options> {
    let (mut options, wanted) = (options.clone(), threads(options));
    let fitting = (options.get(MEMORY) / THREAD_BYTES).max(2);
    if wanted as u64 > fitting {
        Job::new(&options).note(format!("working on {fitting} threads of {wanted}: more would need more `memory`"));
        options.set(THREADS.name(), fitting)?;
    }
    Ok(options)
}

/// Fails if the text is too large, or the budget too small for any of `members`. Sorting and the like make do with what
/// there is; but an n-gram model is packed in memory, and tuning reads all over the finished model.
pub(super) fn check_limits(size: Size, members: &[Options], job: &Job) -> Result<()> {
    let [source, target, monolingual] = size.words;
    if source.max(target + monolingual) > MOST_WORDS {
        return Err(Error::limit(format!("a side of the text has over {MOST_WORDS} words"), "train on a part of it"));
    }
    let (mut least, mut models) = (least_memory(source + target), 0);
    for options in members {
        let options = presets::features(options, size.pairs, target)?;
        let mut add = |counting: Counting, words: usize| {
            let is_weighed = options.given(MAX_SIZE).is_some() || options.get(SHRINK) && words <= HUGE_TEXT;
            least = least.max(counting.expected(words) * if is_weighed { WEIGHED_BYTES } else { PACKED_BYTES });
        };
        let words = target + monolingual;
        add(Counting::new(options.get(ORDER), &language_model::options(&options, words))?, words);
        let order = |key| options.given(key).and_then(|Limit(order)| order);
        // Classes repeat so much more than words that two orders fewer have about as many n-grams.
        let classes = order(TARGET_CLASSES).map(|_| (Ngrams::Classes, CLASS_ORDER - 2));
        for (model, order) in classes.into_iter().chain(order(BILINGUAL_ORDER).map(|it| (Ngrams::Bilingual, it))) {
            add(Counting::new(order, &Options::of([("prune", &*model.prune(target))]))?, target);
        }
        models += model_bytes(size, &options);
    }
    least = least.max(models + (TUNING_BYTES * target).min(MOST_FOR_TUNING));
    if least > job.memory() { Err(too_little_memory("training on this text", least, job)) } else { Ok(()) }
}

fn model_bytes(size: Size, options: &Options) -> usize {
    let usual = size.times(MODEL_BYTES) * if options.get(SHRINK) { 1 } else { UNPRUNED };
    options.given(MAX_SIZE).map_or(usual, |most| usual.min(most as usize))
}

/// The space that a run needs in each of its folders. Those on one disk are counted together, under the first.
pub(super) struct Space(Vec<(PathBuf, Option<Disk>, u64)>);

impl Space {
    pub fn new(size: Size, members: &[Options], output: &Path, job: &Job) -> Self {
        let beside_output = Path::new(".").join(output).parent().unwrap_or(output).components().collect();
        let temporary = size.times(TEMPORARY_BYTES) + size.words[2] * STAGE_BYTES[1];
        let (models, draft) = (members.iter().map(|it| model_bytes(size, it)).sum::<usize>(), size.times(DRAFT_BYTES));
        let stages = members.len() * (draft + size.times(STAGE_BYTES)) + models;
        // An ensemble keeps its members' stages in any case.
        let work = members[0].given(WORK).or((members.len() > 1).then(|| PathBuf::clone(&beside_output)));
        let folders = [(job.temp_dir().to_owned(), temporary), (beside_output, draft + models)];
        let mut disks: Vec<(PathBuf, Option<Disk>, u64)> = Vec::new();
        for (folder, bytes) in folders.into_iter().chain(work.map(|folder| (folder, stages))) {
            let disk = Disk::of(&folder);
            match disks.iter_mut().find(|known| known.1.zip(disk).is_some_and(|(a, b)| a.id == b.id)) {
                Some(known) => known.2 += bytes as u64,
                None => disks.push((folder, disk, bytes as u64)),
            }
        }
        Self(disks)
    }

    /// Says what is needed. The estimate is rough, so only a disk with less than half of it is refused.
    pub fn check(&self, is_resumable: bool, job: &Job) -> Result<()> {
        if self.0.iter().map(|disk| disk.2).sum::<u64>() >= NOTABLE {
            job.note(self.to_string());
        }
        for (folder, free, needed) in self.0.iter().filter_map(|it| Some((&it.0, it.1?.free_bytes, it.2))) {
            let problem = format!(
                "the disk has {} free, and training needs about {} on it",
                shown_size(free),
                shown_size(needed)
            );
            // Stages that are finished have taken their space already.
            if free < needed / 2 && !is_resumable {
                let cure = "free some space, or name another disk in `temp-dir` or the output";
                return Err(Error::new(ErrorKind::Io, problem, cure).in_file(folder));
            } else if free < needed {
                job.warn(format!("{}: {problem}", folder.display()));
            }
        }
        Ok(())
    }
}

impl std::fmt::Display for Space {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let each = self
            .0
            .iter()
            .map(|(folder, _, bytes)| format!("{} on the disk of {}", shown_size(*bytes), folder.display()));
        write!(f, "training needs about {}", Vec::from_iter(each).join(", and "))
    }
}
