//! Where a word of a translation comes from.

use std::ffi::CStr;
use std::fmt;

/// Where a word of a translation comes from. It displays as its name in small letters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordOrigin {
    /// The model's tables.
    Model,
    /// A training pair that matches the sentence, or a correction.
    Memory,
    /// The glossary.
    Glossary,
    /// The source, since the model has no translation for the word or must not change it.
    Copied,
    /// The translation of a known word that an unknown one resembles.
    Guessed,
    /// The caller: typed text, a required prefix, or a forced or suggested translation.
    #[default]
    Given,
}

impl WordOrigin {
    pub(crate) fn c_name(self) -> &'static CStr {
        match self {
            Self::Model => c"model",
            Self::Memory => c"memory",
            Self::Glossary => c"glossary",
            Self::Copied => c"copied",
            Self::Guessed => c"guessed",
            Self::Given => c"given",
        }
    }
}

impl fmt::Display for WordOrigin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.c_name().to_string_lossy())
    }
}
