//! Tuning a model's weights on a development set.

mod combination;
mod dev_set;
mod rounds;
mod weights;

pub use combination::tune_combination;
pub use dev_set::DevSet;
pub use weights::tune;
pub(crate) use weights::weights;
