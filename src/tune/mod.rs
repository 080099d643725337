//! Tuning a model's weights on a development set.

mod adaptation;
mod calibration;
mod combination;
mod dev_set;
mod judge;
mod rounds;
mod weights;

pub(crate) use adaptation::adaptation;
pub use combination::tune_combination;
pub use dev_set::DevSet;
pub use weights::tune;
pub(crate) use weights::weights;
