//! Making a model small. `whole` packs all that it has; `pruner` drops what is worth least, by what `worth` and the
//! features say; and `budget` finds how much must go for a size.

mod budget;
mod pruner;
mod stored;
mod whole;
mod worth;
mod write;

pub(crate) use budget::check_size;
pub(crate) use pruner::{Pruner, Shares};
pub(crate) use stored::affordable;
pub(crate) use whole::packed;
