//! The table of options, and the values that a caller has set.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;
use std::str::FromStr;
use std::sync::Arc;

use super::{Cancellation, Event, Key, Observer, OptionInfo};
use super::{
    align, boundaries, directions, general, host, lm, memory, patterns, rules, score, search, text, train, tune,
};
use crate::error::{Error, Result, quoted};

const TABLE: [&[OptionInfo]; 13] = [
    search::ROWS,
    memory::ROWS,
    boundaries::ROWS,
    patterns::ROWS,
    rules::ROWS,
    text::ROWS,
    train::ROWS,
    directions::ROWS,
    align::ROWS,
    lm::ROWS,
    tune::ROWS,
    score::ROWS,
    general::ROWS,
];

/// Values for named options. Names and values are the command line's; each call reads those that concern it.
///
/// ```
/// let mut options = chiasm::Options::new();
/// options.set("reordering", "itg")?.set("beam", 200)?;
/// assert!(options.set("beam", 0).is_err());
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Options {
    /// Every value has passed its row's check.
    values: BTreeMap<&'static str, String>,
    observer: Option<Observer>,
    cancellation: Option<Cancellation>,
    pub(super) features: Vec<host::HostFeature>,
    pub(super) glossary: Arc<Vec<(String, String)>>,
    /// Reordering patterns with their tagger, as a file would store them.
    patterns: Option<Result<Arc<[u8]>>>,
}

impl Options {
    /// No option set: a model's own values apply, and then the table's defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every option that there is.
    pub fn table() -> impl Iterator<Item = &'static OptionInfo> {
        TABLE.into_iter().flatten()
    }

    /// Sets one option, or leaves all as they were if the name or the value is wrong.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> Result<&mut Self> {
        let row = Self::table().find(|row| row.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::table().map(OptionInfo::name).collect();
            Error::invalid(format!("there is no option {}", quoted(name)), format!("use one of {}", names.join(", ")))
        })?;
        self.values.insert(row.name(), row.check(&value.to_string())?);
        Ok(self)
    }

    /// The options that are set, as names and values.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.values.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// Receives the progress, notes and warnings of long work, from any of its threads. Returning
    /// [`ControlFlow::Break`] cancels the work.
    pub fn observe(&mut self, observer: impl Fn(Event<'_>) -> ControlFlow<()> + Send + Sync + 'static) -> &mut Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Makes every call that takes these options watch `cancellation`, and every decoder made from them.
    pub fn set_cancellation(&mut self, cancellation: &Cancellation) -> &mut Self {
        self.cancellation = Some(cancellation.clone());
        self
    }

    /// The same, with an observer that hears only warnings.
    pub(crate) fn without_progress(&self) -> Self {
        let (mut quiet, observer) = (self.clone(), self.observer());
        quiet.observe(move |event| match (&observer, event) {
            (Some(observer), Event::Warning(_)) => observer(event),
            _ => ControlFlow::Continue(()),
        });
        quiet
    }

    /// The same with no observer, for a second use that would repeat the warnings of the first.
    pub(crate) fn quiet(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    pub(crate) fn cancellation(&self) -> Option<Cancellation> {
        self.cancellation.clone()
    }

    pub(crate) fn observer(&self) -> Option<Observer> {
        self.observer.clone()
    }

    pub(crate) fn attach_patterns(&mut self, patterns: Result<Arc<[u8]>>) {
        if !self.get(patterns::PATTERN_SCORES) {
            self.values.entry(search::REORDERING.name()).or_insert_with(|| search::Reordering::Patterns.to_string());
        }
        self.patterns = Some(patterns);
    }

    pub(crate) fn stored_patterns(&self) -> Result<Option<Arc<[u8]>>> {
        self.patterns.clone().transpose()
    }

    /// Tells the observer of something that is probably a mistake, outside any long work.
    pub(crate) fn warn(&self, message: impl AsRef<str>) {
        if let Some(observer) = &self.observer {
            // There is no work for the observer to stop.
            let _ = observer(Event::Warning(message.as_ref()));
        }
    }

    /// The value that was set, if any.
    pub(crate) fn given<T: FromStr>(&self, key: Key<T>) -> Option<T> {
        self.values.get(key.row.name())?.parse().ok()
    }

    /// The value that was set, or else the default. Only for rows that have a default.
    pub(crate) fn get<T: FromStr>(&self, key: Key<T>) -> T {
        let default = || key.row.check(key.row.default()?).ok()?.parse().ok();
        self.given(key).or_else(default).expect("the row has a valid default")
    }

    /// The distinct values of an option that takes several.
    pub(crate) fn list<T: FromStr + PartialEq>(&self, key: Key<T>) -> Vec<T> {
        let text = self.values.get(key.name()).map(String::as_str).or(key.row.default()).unwrap_or_default();
        text.split(',').filter_map(|value| value.parse().ok()).fold(Vec::new(), |mut all, value| {
            all.extend(Some(value).filter(|value| !all.contains(value)));
            all
        })
    }

    /// Its one value, for work that cannot use several.
    pub(crate) fn only<T: FromStr + PartialEq>(&self, key: Key<T>) -> Result<T> {
        let several = |_| Error::invalid(format!("option `{}` has several values", key.name()), "give one");
        <[T; 1]>::try_from(self.list(key)).map(|[only]| only).map_err(several)
    }

    pub(crate) fn unset<T>(&mut self, key: Key<T>) -> &mut Self {
        self.values.remove(key.name());
        self
    }

    /// These options, with `base` filling in those that are not set.
    pub(crate) fn over(&self, base: &Self) -> Self {
        let mut merged = Self { patterns: self.patterns.clone().or_else(|| base.patterns.clone()), ..self.clone() };
        for (name, value) in &base.values {
            merged.values.entry(name).or_insert_with(|| value.clone());
        }
        merged
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}
