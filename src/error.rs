//! The one error type. A message reads `file:line: problem; cure`.

use std::fmt;
use std::io;
use std::path::Path;

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or an option is unknown or out of range.
    InvalidArgument,
    /// The system refused to read or write a file.
    Io,
    /// Input is malformed, truncated or damaged.
    Format,
    /// Input is valid, but asks for something that Chiasm does not do.
    Unsupported,
    /// No translation meets the sentence's constraints.
    Unsatisfiable,
    /// Input exceeds a documented limit.
    Limit,
    /// The caller asked for the work to stop.
    Cancelled,
    /// One of the host's callbacks failed, or gave a value that is not a number.
    Callback,
    /// A fault in Chiasm itself.
    Internal,
}

const MORE_SPACE: &str = "free some space or use another disk";

/// A problem, where it lies, and how to cure it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    line: Option<usize>,
    problem: String,
    cure: String,
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}; {}", self.problem, self.cure)
    }
}

impl Error {
    /// An error that states its problem and its cure, each as a lower-case clause.
    pub fn new(kind: ErrorKind, problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, file: None, line: None, problem: problem.into(), cure: cure.into() }))
    }

    pub(crate) fn invalid(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidArgument, problem, cure)
    }

    pub(crate) fn format(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::Format, problem, cure)
    }

    pub(crate) fn unsupported(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, problem, cure)
    }

    /// A stored file has `what`, which this release does not know.
    pub(crate) fn newer(what: impl fmt::Display) -> Self {
        Self::unsupported(format!("the file has {what}, and needs a newer Chiasm"), "upgrade Chiasm")
    }

    pub(crate) fn limit(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, problem, cure)
    }

    pub(crate) fn internal(problem: impl Into<String>) -> Self {
        Self::new(ErrorKind::Internal, problem, "this is a fault in Chiasm, please report it")
    }

    /// The failure to `action` ("read", "write") the file at `path`.
    pub fn io(action: &str, path: impl AsRef<Path>, cause: &io::Error) -> Self {
        use io::ErrorKind as Cause;
        let (kind, cure) = match cause.kind() {
            Cause::NotFound | Cause::NotADirectory => (ErrorKind::Io, "check the path"),
            Cause::IsADirectory => (ErrorKind::Io, "name a file, not a folder"),
            Cause::PermissionDenied | Cause::ReadOnlyFilesystem => (ErrorKind::Io, "check the permissions"),
            Cause::StorageFull | Cause::QuotaExceeded | Cause::FileTooLarge => (ErrorKind::Io, MORE_SPACE),
            Cause::UnexpectedEof | Cause::InvalidData | Cause::InvalidInput => {
                (ErrorKind::Format, "the file is truncated or damaged, so copy or make it again")
            }
            _ => (ErrorKind::Io, "check the file and its disk"),
        };
        Self::new(kind, format!("cannot {action}: {cause}"), cure).in_file(path)
    }

    /// If a disk is full, says how much `space` the work needs on it.
    pub(crate) fn needing(mut self, space: impl FnOnce() -> String) -> Self {
        if self.0.cure == MORE_SPACE {
            self.0.cure = format!("{MORE_SPACE}: {}", space());
        }
        self
    }

    /// Names the file at fault, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| path.as_ref().display().to_string());
        self
    }

    /// Names the line at fault, counted from 1, unless one is named already.
    #[must_use]
    pub fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// The same problem as another kind, as when a wrong argument turns out to come from a file.
    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }
}

/// Users' text for a message: quoted, with control characters escaped, and cut if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut shown = String::from('`');
    for c in text.chars().take(LONGEST) {
        if c.is_control() { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    if text.chars().nth(LONGEST).is_some() {
        shown.push('…');
    }
    shown + "`"
}
