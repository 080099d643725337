//! The searches on a chart, with cube pruning (Chiang 2007): `btg` joins phrases straight or inverted, and `rules`
//! applies hierarchical rules. They share the table of spans, its cells, and the language models' states.

mod brackets;
pub(super) mod btg;
mod cell;
mod lm_state;
pub(super) mod rules;
mod swaps;
mod table;
mod word_order;
