//! gettext catalogues and templates.

mod fill;
mod header;
mod pairs;
mod plural;
mod syntax;

pub(super) use fill::Filling;
pub(super) use header::declared_charset;
pub(super) use pairs::read;
