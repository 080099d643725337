//! The stages as the machine that trains sees them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::frames::{FrameWriter, each_frame, lost};
use super::steps::receive;
use super::task::{ALIGNER, LINKS, SOURCE, TARGET, TASK, Task, VERSION};
use crate::align::{Directions, Trained};
use crate::error::{Error, ErrorKind, Result};
use crate::job::Job;
use crate::lm::{Counting, Counts};
use crate::options::Options;
use crate::options::host::Outcome;
use crate::store::{AtomicFolder, Container, Plain, Writer};
use crate::table::extract::{Aligned, Counted};
use crate::text::{RowSpool, Rows, WordId};

/// A shard has about this many words on a side, unless that makes fewer shards than this.
const SHARD_WORDS: usize = 1 << 20;
const FEWEST_SHARDS: usize = 8;

/// Has a cluster do the task in a folder, which has so many shards and steps.
pub(crate) type Host<'a> = &'a (dyn Fn(&Path, usize, usize) -> Outcome + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Cluster<'a>(pub Host<'a>);

/// The frames of a task's last step. They go with their folder.
struct Results {
    path: PathBuf,
    _folder: AtomicFolder,
}

fn save_part<T: Plain>(rows: &Rows<T>, part: Range<usize>, writer: &mut Writer, name: &str) -> Result<()> {
    Rows::from_iter(part.map(|row| rows[row].iter().copied())).save(writer, name)
}

impl Cluster<'_> {
    pub(in crate::train) fn align(self, aligner: &Trained, text: [&Rows<WordId>; 2], job: &Job) -> Result<Directions> {
        let shard = |pairs: Range<usize>, writer: &mut Writer| {
            [SOURCE, TARGET].iter().zip(text).try_for_each(|(name, side)| save_part(side, pairs.clone(), writer, name))
        };
        let results = self.run("aligning words on the cluster", &Task::Align, Some(aligner), text[1], shard, job)?;
        let (mut sources, mut targets) = (RowSpool::new(job), RowSpool::new(job));
        each_frame(&results.path, |_, bytes| {
            let links = Container::from_bytes(bytes, &results.path)?;
            let links = links.verify().and_then(|()| Directions::load(&links, LINKS))?;
            sources.append(&links.source_picks).and_then(|()| targets.append(&links.target_picks))
        })?;
        let both = Directions { source_picks: sources.finish()?, target_picks: targets.finish()? };
        if both.source_picks.len() == text[0].len() { Ok(both) } else { Err(lost(&results.path)) }
    }

    pub(in crate::train) fn count_ngrams(self, counting: &Counting, text: &Rows<WordId>, job: &Job) -> Result<Counts> {
        Counting::check_size(text)?;
        let shard = |sentences, writer: &mut Writer| save_part(text, sentences, writer, TARGET);
        let results =
            self.run("counting n-grams on the cluster", &Task::Ngrams(counting.clone()), None, text, shard, job)?;
        let (mut counts, mut last) = (counting.none(job), None);
        each_frame(&results.path, |key, bytes| match last.replace(key) == Some(key) {
            true => Err(lost(&results.path)),
            false => counts.add_bytes(bytes),
        })?;
        if counts.are_of(text) { Ok(counts) } else { Err(lost(&results.path)) }
    }

    /// `options` are those of the tables.
    pub(in crate::train) fn count_phrases(self, text: Aligned, options: &Options, job: &Job) -> Result<Counted> {
        let task = Task::Phrases(options.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect());
        let shard = |pairs: Range<usize>, writer: &mut Writer| {
            save_part(text.sentences[0], pairs.clone(), writer, SOURCE)?;
            save_part(text.sentences[1], pairs.clone(), writer, TARGET)?;
            save_part(text.links, pairs, writer, LINKS)
        };
        receive(&self.run("counting phrases on the cluster", &task, None, text.sentences[1], shard, job)?.path, job)
    }

    /// Cuts `text` into shards, each of which `shard` writes, and has the host do the task.
    fn run(
        self,
        stage: &str,
        task: &Task,
        aligner: Option<&Trained>,
        text: &Rows<WordId>,
        shard: impl Fn(Range<usize>, &mut Writer) -> Result<()>,
        job: &Job,
    ) -> Result<Results> {
        let scratch = AtomicFolder::scratch(&job.temp_dir().join("chiasm"))?;
        let size = text.len().div_ceil(text.items().len().div_ceil(SHARD_WORDS).max(FEWEST_SHARDS));
        let (folder, shards) = (scratch.draft(), text.len().div_ceil(size));
        let stage = job.stage(stage, None);
        let mut writer = Writer::create(&folder.join("task"))?;
        writer.value(VERSION, &env!("CARGO_PKG_VERSION"))?;
        writer.value(TASK, task)?;
        aligner.iter().try_for_each(|aligner| aligner.save(&mut writer, ALIGNER))?;
        writer.finish()?;
        for index in 0..shards {
            let path = folder.join(format!("shard-{index}"));
            let (mut writer, mut frames) = (Writer::in_memory(&path)?, FrameWriter::create(&path)?);
            shard(index * size..text.len().min((index + 1) * size), &mut writer)?;
            frames.push(index as u32, writer.finish()?.bytes())?;
            frames.finish()?;
            stage.advance(1)?;
        }
        let outcome = self.0(folder, shards, task.steps());
        job.check()?;
        outcome.map_err(|cause| {
            Error::new(ErrorKind::Callback, format!("the cluster failed: {cause}"), "mend that, and train again")
        })?;
        Ok(Results { path: folder.join("results"), _folder: scratch })
    }
}
