//! The best model that fits a size.

use std::ops::RangeInclusive;

use super::Pruner;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::model::Model;

/// The most models that are built in looking for it.
const TRIALS: usize = 6;
/// The share of the size that is aimed at, and the share that ends the search.
const AIM: f64 = 0.995;
const ENOUGH: f64 = 0.98;
/// In effect, all prices lie between these.
const LOWEST_PRICE: f64 = 1e-14;
const HIGHEST_PRICE: f64 = 100.0;

/// Fails if `size` is below the `least` bytes that would do.
pub(crate) fn check_size(size: u64, least: u64) -> Result<()> {
    if size >= least {
        return Ok(());
    }
    let least = least.div_ceil(1 << 10);
    let problem = format!("no model of these words fits in `max-size`; the least that would do is {least}K");
    Err(Error::invalid(problem, "give that or more"))
}

/// A model at one price.
pub(crate) struct Trial {
    pub price: f64,
    pub model: Model,
    /// Of its file.
    pub bytes: u64,
    estimate: f64,
}

impl Pruner {
    pub fn trial(&self, price: f64, job: &Job) -> Result<Trial> {
        let model = self.pruned(price, job)?;
        Ok(Trial { price, estimate: self.bytes(price) as f64, bytes: model.stored_size()?, model })
    }

    /// The model of the lowest of `prices` that fits in `size`, or else that of the highest.
    pub fn fit(&self, size: u64, prices: RangeInclusive<f64>, job: &Job) -> Result<Trial> {
        let (mut fitting, mut too_large) = (self.trial(*prices.end(), job)?, None::<Trial>);
        for _ in 0..TRIALS {
            // The true size follows the estimate along a line, which the nearest trials on both sides give.
            let rise = |other: &Trial| (other.bytes - fitting.bytes) as f64 / (other.estimate - fitting.estimate);
            let room = (AIM * size as f64 - fitting.bytes as f64) / too_large.as_ref().map_or(1.0, rise);
            let price = self.lowest_price(fitting.estimate + room, *prices.start());
            if fitting.bytes as f64 >= ENOUGH * size as f64 || self.bytes(price) as f64 <= fitting.estimate {
                break;
            }
            match self.trial(price, job)? {
                next if next.bytes <= size => fitting = next,
                next => too_large = Some(next),
            }
        }
        Ok(fitting)
    }

    /// The lowest price at which the model takes about so many `bytes` fewer than at `price`, or a tenth fewer.
    pub fn price_saving(&self, price: f64, bytes: u64) -> f64 {
        let whole = self.bytes(price) as f64;
        self.lowest_price(whole - (bytes as f64).min(whole / 10.0), price)
    }

    /// The lowest price, from `least` on, whose estimate is within `bytes`.
    fn lowest_price(&self, bytes: f64, least: f64) -> f64 {
        let fits = |price| self.bytes(price) as f64 <= bytes;
        if fits(least) {
            return least;
        }
        let (mut low, mut high) = (least.max(LOWEST_PRICE), HIGHEST_PRICE);
        while high > low * 1.001 {
            let middle = (low * high).sqrt();
            *(if fits(middle) { &mut high } else { &mut low }) = middle;
        }
        high
    }
}
