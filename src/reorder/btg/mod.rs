//! The maximum-entropy reordering model of a bracketing transduction grammar (Xiong, Liu and Lin 2006): whether two
//! neighbouring blocks are joined straight or inverted, given the first and last words of each in both languages.

mod examples;

use std::sync::LazyLock;

use crate::align::Alignments;
use crate::error::Result;
use crate::job::Job;
use crate::learn::maxent::{self, FeatureWords};
use crate::options::Options;
use crate::options::boundaries::PRIOR;
use crate::store::{Array, Container, Writer};
use crate::text::Bitext;
use examples::{Joins, ROLES, first_feature};

/// The model's sections.
const NAME: &str = "swaps";

/// What a word adds to the log odds of inversion, in each role. Left and right are in source order.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leaning {
    pub first_of_left: f32,
    pub last_of_left: f32,
    pub first_of_right: f32,
    pub last_of_right: f32,
}

/// The log probabilities of joining straight and inverted, from the log odds of inversion.
#[inline]
pub(crate) fn join_scores(odds: f32) -> [f32; 2] {
    // The chart asks this of every candidate, so ln(1 + e^-x) comes from a table, to within 0.0002.
    const STEPS: f32 = 16.0;
    static TABLE: LazyLock<[f32; 257]> =
        LazyLock::new(|| std::array::from_fn(|step| (-(step as f32) / STEPS).exp().ln_1p()));
    let place = odds.abs() * STEPS;
    let step = usize::from(place as u8);
    let (low, high) = (TABLE[step], TABLE[step + 1]);
    let straight = -(odds.max(0.0) + low + (high - low) * (place - step as f32).min(1.0));
    [straight, straight + odds]
}

#[derive(Clone)]
pub(crate) struct SwapModel {
    source: FeatureWords,
    target: FeatureWords,
    /// The bias, then the source words' roles, then the target words'.
    weights: Array<f32>,
}

impl SwapModel {
    pub fn learn(bitext: &Bitext, alignments: &Alignments, options: &Options, job: &Job) -> Result<Self> {
        let (source, source_numbers) = FeatureWords::of(&bitext.source)?;
        let (target, mut target_numbers) = FeatureWords::of(&bitext.target)?;
        target_numbers.iter_mut().for_each(|number| *number += source.len() as u32);
        let features = first_feature(source.len() + target.len());
        let joins = Joins::of(bitext, alignments, [&source_numbers, &target_numbers], features, job);
        let weights = maxent::train::<2>(&joins, options.get(PRIOR), "learning block order", job)?;
        Ok(Self { source, target, weights: weights.into() })
    }

    pub fn load(container: &Container) -> Result<Self> {
        Ok(Self {
            source: FeatureWords::load(container, &format!("{NAME}.source"))?,
            target: FeatureWords::load(container, &format!("{NAME}.target"))?,
            weights: container.array(&format!("{NAME}.weights"))?,
        })
    }

    pub fn save(&self, writer: &mut Writer) -> Result<()> {
        self.source.save(writer, &format!("{NAME}.source"))?;
        self.target.save(writer, &format!("{NAME}.target"))?;
        writer.array(&format!("{NAME}.weights"), &self.weights)
    }

    /// The log odds of inversion before any word is seen.
    pub fn bias(&self) -> f32 {
        self.weights.first().copied().unwrap_or_default()
    }

    pub fn source(&self, word: &str) -> Leaning {
        self.leaning(self.source.number(word) as usize)
    }

    pub fn target(&self, word: &str) -> Leaning {
        self.leaning(self.source.len() + self.target.number(word) as usize)
    }

    fn leaning(&self, word: usize) -> Leaning {
        match self.weights.get(first_feature(word)..).and_then(<[f32]>::first_chunk::<ROLES>) {
            Some(&[first_of_left, last_of_left, first_of_right, last_of_right]) => {
                Leaning { first_of_left, last_of_left, first_of_right, last_of_right }
            }
            None => Leaning::default(),
        }
    }
}
