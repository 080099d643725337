//! Learning corrections, and forgetting them.

use std::path::Path;

use super::Model;
use crate::error::{Error, Result};
use crate::features::table;
use crate::formats::ParallelText;
use crate::job::{Job, Progress};
use crate::memory::{Languages, Lexicon};
use crate::options::memory::LAYER_SIZE;
use crate::options::{Options, Task};
use crate::store::Writer;
use crate::text::Side;

/// The pairs that are named one by one when they are skipped.
const WARNINGS: usize = 20;

impl Model {
    /// Learns that `target` translates `source`. The next sentence that any decoder of this model or its clones starts,
    /// on any thread, gets the pair itself if it has the same source, and otherwise the pair's words and phrases.
    ///
    /// A pair is refused, and changes nothing, if a side has no words or over 1,000, if one side has over nine times the
    /// other's words, or if the corrections would pass their [limit](Self::fork).
    ///
    /// ```
    /// let model = chiasm::Model::open("examples/sample/moses/moses.ini")?;
    /// let mut decoder = chiasm::Decoder::new(&model, &chiasm::Options::new())?;
    /// model.learn("veo el lince", "i see the lynx")?;
    /// assert_eq!(decoder.translate("el lince duerme")?[0].text(), "the lynx sleeps");
    /// # Ok::<(), chiasm::Error>(())
    /// ```
    pub fn learn(&self, source: &str, target: &str) -> Result<()> {
        self.memory().add(self.memory().prepare([source, target], &self.languages())?)
    }

    /// Learns each pair of `text` in order, and tells how many it took. One that [`learn`](Self::learn) refuses for its
    /// own faults is skipped with a warning. If the layer fills up or the work is cancelled, the earlier pairs stay.
    pub fn learn_all(&self, text: &ParallelText, options: &Options) -> Result<usize> {
        options.warn_of_foreign(Task::Learn);
        let (job, languages, mut skipped) = (Job::new(options), self.languages(), 0);
        text.screen(&job);
        let mut progress = Progress::new(job.stage("learning", Some(text.len() as u64)));
        for index in 0..text.len() {
            let locate = |error: Error| error.in_file(text.file(0, index)).at_line(text.line(index));
            match self.memory().prepare(text.written(index), &languages) {
                Ok(example) => self.memory().add(example).map_err(locate)?,
                Err(error) if skipped < WARNINGS => {
                    job.warn(format!("skipping a pair: {}", locate(error)));
                    skipped += 1;
                }
                Err(_) => skipped += 1,
            }
            job.check()?;
            progress.step()?;
        }
        if skipped > WARNINGS {
            job.warn(format!("{}: skipped {} more pairs", text.files(), skipped - WARNINGS));
        }
        Ok(text.len() - skipped)
    }

    /// Forgets a pair that was learned, and tells whether there was one. A training pair is no longer matched, but its
    /// text stays in the file and its phrases in the tables.
    pub fn forget(&self, source: &str, target: &str) -> bool {
        self.memory().forget([source, target])
    }

    /// Forgets each pair of `text`, and tells how many there were.
    pub fn forget_all(&self, text: &ParallelText) -> usize {
        (0..text.len()).filter(|&index| self.memory().forget(text.written(index))).count()
    }

    /// The number of corrections that it has, those in its file included.
    pub fn learned(&self) -> usize {
        self.memory().learned()
    }

    /// The same model in the same memory, with a layer of corrections of its own, which starts as a copy of this one's.
    /// Neither sees what the other learns from now on. The option `layer-size` sets the new layer's limit.
    pub fn fork(&self, options: &Options) -> Self {
        self.with_memory(self.memory().fork(options.given(LAYER_SIZE)))
    }

    /// Writes the model with all that it has learned so far to the `.chiasm` file `output`, which may be its own. Other
    /// threads may go on learning and translating. On failure, an earlier file at `output` is left as it was.
    pub fn save_as(&self, output: impl AsRef<Path>) -> Result<()> {
        let mut writer = Writer::create(output.as_ref())?;
        self.write(&mut writer)?;
        writer.finish().map(drop)
    }

    /// Those of an ensemble's first member.
    pub(crate) fn languages(&self) -> Languages<'_> {
        let first = self.members().first().unwrap_or(self);
        let columns = first.feature_set().of(&table::DEFINITION).next().map_or(0..0, |table| table.columns.clone());
        Languages {
            processors: [Side::Source, Side::Target].map(|side| self.processor(side)),
            lexicon: Lexicon { table: first.table(), columns, reversal: first.reversal() },
        }
    }
}
