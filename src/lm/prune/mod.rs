//! Pruning a finished model by relative entropy (Stolcke 1998).
//!
//! The lower orders of a Kneser-Ney model describe only the words that the higher ones do not, so they misstate both
//! how common a context is and what follows it. Everything here therefore rests on how often the model's own text
//! would use each n-gram: `traffic` finds that, `losses` ranks the n-grams by it, and `refit` gives those that stay the
//! probabilities that suit their new, wider use.

mod losses;
mod refit;
mod traffic;

pub(crate) use losses::Losses;
