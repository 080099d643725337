//! One row of the table of options, and the macros that declare rows.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use super::spellings::{bytes, encoding_named, pair};
use crate::error::{Error, Result, quoted};

/// A kind of work that reads options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Translating text.
    Translate,
    /// Importing a Moses model.
    Import,
    /// Training a translation model.
    Train,
    /// Tuning a model's weights.
    Tune,
    /// Aligning words.
    Align,
    /// Estimating a language model.
    LanguageModel,
    /// Building phrase and reordering tables.
    Tables,
    /// Scoring translations against references.
    Score,
    /// Learning and predicting translation boundaries.
    Boundaries,
    /// Learning tags and reordering patterns.
    Patterns,
    /// Combining systems' outputs, and tuning that.
    Combine,
    /// Merging two models' tables.
    Merge,
    /// Packing a model.
    Pack,
    /// Learning corrections.
    Learn,
}

/// The values that an option accepts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// `true` or `false`; on the command line, the bare name means `true`.
    Flag,
    /// A whole number within inclusive bounds.
    Integer(u64, u64),
    /// The same, or `none`.
    Limit(u64, u64),
    /// A number within inclusive bounds.
    Real(f64, f64),
    /// Bytes, with an optional K, M or G, and at least this many.
    Size(u64),
    Choice(&'static [&'static str]),
    /// One or more choices, with commas between.
    Choices(&'static [&'static str]),
    /// Any text, which the help calls by this name.
    Text(&'static str),
    /// Two different texts with a comma between, which the help calls by this name.
    Pair(&'static str),
    /// The name of a text encoding.
    Encoding,
}

/// The description of one option.
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) default: Option<&'static str>,
    pub(super) tasks: &'static [Task],
    pub(super) help: &'static str,
}

impl OptionInfo {
    /// The name, without dashes in front.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What the option does.
    pub fn help(&self) -> &'static str {
        self.help.trim()
    }

    /// The value that applies when neither the caller nor a model gives one.
    pub fn default(&self) -> Option<&'static str> {
        self.default
    }

    /// Whether `task` reads this option.
    pub fn concerns(&self, task: Task) -> bool {
        self.tasks.contains(&task)
    }

    /// Whether a value may be several, with commas between.
    pub fn is_list(&self) -> bool {
        matches!(self.kind, Kind::Choices(_))
    }

    /// The shape of a value, such as `N|none`; nothing for an option that is `true` or `false`.
    pub fn placeholder(&self) -> Option<String> {
        Some(match self.kind {
            Kind::Flag => return None,
            Kind::Integer(..) => "N".into(),
            Kind::Limit(..) => "N|none".into(),
            Kind::Real(..) => "X".into(),
            Kind::Size(_) => "SIZE".into(),
            Kind::Choice(names) | Kind::Choices(names) => names.join("|"),
            Kind::Text(name) | Kind::Pair(name) => name.into(),
            Kind::Encoding => "NAME".into(),
        })
    }

    /// The value in the form that its type parses.
    pub(super) fn check(&self, value: &str) -> Result<String> {
        let within = |low, high| value.parse::<u64>().is_ok_and(|n| (low..=high).contains(&n));
        let keep = |valid: bool| valid.then(|| value.to_owned());
        let (checked, expected) = match self.kind {
            Kind::Flag => (keep(matches!(value, "true" | "false")), "true or false".into()),
            Kind::Integer(low, high) => (keep(within(low, high)), format!("a whole number from {low} to {high}")),
            Kind::Limit(low, high) => {
                (keep(value == "none" || within(low, high)), format!("a whole number from {low} to {high}, or none"))
            }
            Kind::Real(low, high) => {
                (keep(value.parse().is_ok_and(|x| (low..=high).contains(&x))), format!("a number from {low} to {high}"))
            }
            Kind::Size(low) => (
                bytes(value).filter(|&n| n >= low).map(|n| n.to_string()),
                match low >> 20 {
                    0 => "a size such as 500K or 20M".into(),
                    least => format!("a size such as 500M or 2G, of at least {least}M"),
                },
            ),
            Kind::Choice(names) => (keep(names.contains(&value)), format!("one of {}", names.join(", "))),
            Kind::Choices(names) => {
                (keep(value.split(',').all(|name| names.contains(&name))), format!("one of {}", names.join(", ")))
            }
            Kind::Text(_) => (keep(true), String::new()),
            Kind::Pair(_) => (keep(pair(value).is_some()), "two different values with a comma between".into()),
            Kind::Encoding => {
                (keep(encoding_named(value).is_some()), "a name such as windows-1252, gbk or utf-8".into())
            }
        };
        checked.ok_or_else(|| {
            Error::invalid(format!("option `{}` cannot be {}", self.name, quoted(value)), format!("give {expected}"))
        })
    }
}

/// A row, with the type that its values are read as.
pub(crate) struct Key<T> {
    pub(super) row: &'static OptionInfo,
    pub(super) value: PhantomData<T>,
}

impl<T> Key<T> {
    pub(crate) const fn name(self) -> &'static str {
        self.row.name
    }
}

impl Kind {
    /// A choice of which several may be given.
    pub(super) const fn several(self) -> Self {
        if let Self::Choice(names) = self { Self::Choices(names) } else { self }
    }
}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Key<T> {}

/// The value of a [`Kind::Limit`] option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limit(pub Option<usize>);

impl FromStr for Limit {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(Self(if text == "none" { None } else { Some(text.parse()?) }))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(limit) => limit.fmt(f),
            None => f.write_str("none"),
        }
    }
}

/// Declares a file's `ROWS`, and a [`Key`] for each. The doc comment is the option's help.
macro_rules! rows {
    ($($(#[doc = $help:literal])+ $key:ident: $type:ty = $name:literal, $kind:expr, $default:expr, [$($task:ident),+];)*) => {
        $(
            $(#[doc = $help])+
            pub(crate) const $key: super::Key<$type> = super::Key {
                row: &super::OptionInfo {
                    name: $name,
                    kind: $kind,
                    default: $default,
                    tasks: &[$(super::Task::$task),+],
                    help: concat!($($help),+),
                },
                value: std::marker::PhantomData,
            };
        )*
        pub(super) const ROWS: &[super::OptionInfo] = &[$(*$key.row),*];
    };
}

/// Declares the enum behind a [`Kind::Choice`] option; `KIND` is that kind.
macro_rules! choice {
    ($(#[$doc:meta])* $type:ident { $($(#[$variant_doc:meta])* $variant:ident = $name:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $type {
            $($(#[$variant_doc])* $variant),+
        }

        impl $type {
            const KIND: super::Kind = super::Kind::Choice(&[$($name),+]);
        }

        impl std::str::FromStr for $type {
            type Err = ();

            fn from_str(name: &str) -> Result<Self, ()> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(()),
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $name),+
                })
            }
        }
    };
}
