//! The options that a model stores: those that shape its translations, and not those that belong to one run.

use super::boundaries::BOUNDARIES;
use super::directions::DIRECTION;
use super::general::THREADS;
use super::memory::{CONFIDENCE, MIN_CONFIDENCE};
use super::patterns::{LATTICES, SOURCE_TAG_LENGTH, SOURCE_TAGSET, TAGGED};
use super::search::{GLOSSARY, NBEST, SENTENCE_TIME_LIMIT};
use super::text::DOCUMENT_FORMAT;
use super::{OptionInfo, Options, Task};

const OF_ONE_RUN: &[&str] = &[
    THREADS.name(),
    NBEST.name(),
    TAGGED.name(),
    LATTICES.name(),
    SOURCE_TAGSET.name(),
    SOURCE_TAG_LENGTH.name(),
    GLOSSARY.name(),
    SENTENCE_TIME_LIMIT.name(),
    DOCUMENT_FORMAT.name(),
    CONFIDENCE.name(),
    MIN_CONFIDENCE.name(),
];

impl OptionInfo {
    pub(super) fn is_remembered(&self) -> bool {
        // Options of reading files concern aligning too.
        let shapes_search = self.concerns(Task::Translate) && !self.concerns(Task::Align);
        (shapes_search && !OF_ONE_RUN.contains(&self.name())) || self.name() == DIRECTION.name()
    }
}

impl Options {
    /// Those of these options that a model remembers.
    pub(crate) fn remembered(&self) -> Self {
        let is_remembered = |name| Self::table().any(|row| row.name() == name && row.is_remembered());
        // Unset is off too, and leaves callers free to bring their own boundaries.
        Self::of(
            self.iter().filter(|&(name, value)| is_remembered(name) && (name, value) != (BOUNDARIES.name(), "off")),
        )
    }

    /// Today's defaults of the options that a model remembers. It records them, so that they may change without
    /// changing its translations.
    pub(crate) fn remembered_defaults() -> Self {
        Self::of(Self::table().filter(|row| row.is_remembered()).filter_map(|row| Some((row.name(), row.default()?))))
    }

    /// Leaves out whatever this release does not know.
    pub(crate) fn of<'a, 'b>(settings: impl IntoIterator<Item = (&'a str, &'b str)>) -> Self {
        let mut options = Self::new();
        settings.into_iter().for_each(|(name, value)| _ = options.set(name, value));
        options
    }
}
