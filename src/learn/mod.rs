//! Classifiers, the tagger and optimisers.

pub(crate) mod logistic;
pub(crate) mod maxent;

pub(crate) mod optimise;

pub(crate) mod tags;
