//! A small network that judges two nearby source words. Its first use is word order (Tromble and Eisner 2009): the odds
//! that their translations change places. A pre-orderer would commit to one order; here the search weighs them all.

mod keys;
mod model;
mod network;
mod order;
mod training;
mod weights;

pub(crate) use model::PairNetwork;
pub(crate) use network::{REACH, Vector, dot};
pub(crate) use order::PairwiseOrder;
pub(crate) use training::Labels;
