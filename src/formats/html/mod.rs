//! HTML, whole or in fragments.

mod elements;
mod page;
mod runs;
mod tokens;

pub(super) use elements::{is_block, is_inline};
pub(super) use page::Page;
pub(super) use tokens::declared_charset;
