//! `chiasm::metric`.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use chiasm::{Options, Result, metric};

implements!(metric::Comparison: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + PartialEq);

fn comparison_fields(it: metric::Comparison) {
    let _: f64 = it.difference;
    let _: f64 = it.bootstrap_p;
    let _: usize = it.wins;
    let _: usize = it.losses;
    let _: f64 = it.sign_p;
}

implements!(metric::Score: Send + Sync + Unpin + Clone + Debug);
const _: fn(&metric::Score) -> &'static str = metric::Score::metric;
const _: fn(&metric::Score) -> f64 = metric::Score::value;
const _: fn(&metric::Score) -> (f64, f64) = metric::Score::interval;
const _: fn(&metric::Score, &metric::Score) -> Result<metric::Comparison> = metric::Score::compare;

implements!(metric::Scorer: Send + Sync + Unpin);

fn scorer_new<S: AsRef<str>>(references: &[impl AsRef<[S]>], options: &Options) -> Result<metric::Scorer> {
    metric::Scorer::new(references, options)
}

fn scorer_score(this: &metric::Scorer, translations: &[impl AsRef<str>]) -> Result<metric::Score> {
    metric::Scorer::score(this, translations)
}
