//! The one left-to-right search. `stacks` is the beam itself, and a `space` gives it the source's states and moves:
//! `spans` or `paths`, which `bounded` with its `look_ahead`, `patterned` and `ending` may wrap.

mod bounded;
mod context;
mod ending;
mod future_cost;
mod look_ahead;
mod paths;
mod patterned;
mod read;
mod search;
mod space;
mod spans;
mod stack;
mod stacks;
mod word_order;

pub(super) use read::read;
pub(super) use search::{Workspace, search};
