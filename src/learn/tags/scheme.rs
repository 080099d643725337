//! How tags are made and numbered.

use crate::options::Options;
use crate::options::patterns::{CLASSES, SOURCE_TAG_LENGTH, SOURCE_TAGSET, TARGET_TAG_LENGTH, TARGET_TAGSET, Tagset};

/// A tag's place in its tagger's list.
pub(crate) type TagId = u16;

/// How the tags of one language are made.
#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub(super) tagset: Tagset,
    pub(super) length: Option<usize>,
    pub(super) classes: usize,
}

impl Scheme {
    pub fn source(options: &Options) -> Self {
        let (tagset, length) = (options.get(SOURCE_TAGSET), options.get(SOURCE_TAG_LENGTH).0);
        Self { tagset, length, classes: options.get(CLASSES) }
    }

    pub fn target(options: &Options) -> Self {
        let (tagset, length) = (options.get(TARGET_TAGSET), options.get(TARGET_TAG_LENGTH).0);
        Self { tagset, length, classes: options.get(CLASSES) }
    }
}
