//! What every feature is made of: a definition of its kind, a function that scores, and a name and weights.

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::hooks::{Hooks, Setup};
use crate::align::Alignments;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::options::Options;
use crate::options::systems::Algorithm;
use crate::options::train::System;
use crate::reorder::OrientationModel;
use crate::store::{Container, WordList, Writer, codec};
use crate::text::Bitext;

/// Moses's floor on a log probability, which is also the penalty for an unknown word.
pub(crate) const FLOOR: f32 = -100.0;

pub(super) const EVERY_SEARCH: &[Algorithm] = &[Algorithm::Beam, Algorithm::Btg, Algorithm::Rules];

/// A probability as a feature value.
pub(crate) fn floored_log(probability: f32) -> f32 {
    probability.ln().max(FLOOR)
}

/// A kind of feature.
pub(crate) struct Definition {
    /// What a model file calls it, for good.
    pub tag: &'static str,
    /// What it scores, for people.
    pub meaning: &'static str,
    /// In any other search it scores 0.
    pub searches: &'static [Algorithm],
    pub load: fn(&Stored) -> Result<Arc<dyn Function>>,
    /// Gives the feature that training should add, if any. Without this, only a system's recipe adds it.
    pub learn: Option<Learner>,
}

type Learner = fn(&Examples) -> Result<Option<Feature>>;

/// What a feature may learn from.
pub(crate) struct Examples<'a> {
    pub system: System,
    pub bitext: &'a Bitext,
    pub alignments: &'a Alignments,
    pub options: &'a Options,
    pub job: &'a Job,
}

/// One feature of a model file.
pub(crate) struct Stored<'a> {
    pub container: &'a Container,
    /// The number of earlier features of its kind, which tells its sections from theirs.
    pub rank: usize,
    pub(super) parameters: &'a [u8],
}

impl Stored<'_> {
    /// What [`Function::parameters`] gave.
    pub fn parameters<T: DeserializeOwned>(&self) -> Result<T> {
        codec::decode(self.parameters).ok_or_else(|| self.unknown())
    }

    /// The error for parameters that make no sense. They have passed their checksum, so a later release wrote them.
    pub fn unknown(&self) -> Error {
        Error::newer("a feature with unknown parameters").in_file(self.container.name())
    }
}

/// Values as [`Function::parameters`]. Their types and order are part of the format.
pub(super) fn parameters(values: impl Serialize) -> Result<Vec<u8>> {
    codec::encode(&values)
}

/// What a feature is to Moses.
pub(crate) enum InMoses<'a> {
    /// Nothing, so a model that has it cannot be exported.
    Lacking,
    /// Nothing, but Moses can do without it, after this warning.
    LeftOut(&'static str),
    /// A feature function of this name, which takes no keys.
    Plain(&'static str),
    Table {
        limit: Option<u32>,
    },
    Orientation {
        model: OrientationModel,
        defaults: Option<&'a [f32]>,
    },
    LanguageModel(&'a LanguageModel),
    /// A language model of a further factor of each target word.
    Factor(&'a LanguageModel),
    Glue(&'a [[f32; 3]]),
}

/// One feature's data and behaviour.
pub(crate) trait Function: Any + Send + Sync + RefUnwindSafe {
    /// The number of its values, and so of its weights.
    fn values(&self) -> usize {
        1
    }

    /// The number of scores that it keeps in each entry of the phrase table.
    fn columns(&self) -> usize {
        0
    }

    /// Says what it scores. This runs once for each decoder.
    fn hook(&self, setup: &Setup, hooks: &mut Hooks);

    /// The small part of what is stored.
    fn parameters(&self) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }

    /// Writes the large part. `rank` is as in [`Stored`].
    fn save(&self, _writer: &mut Writer, _rank: usize) -> Result<()> {
        Ok(())
    }

    /// The same function in fewer bytes, if it has a packed form. It scores the same, but for the last bits.
    fn packed(&self, _target_words: &WordList) -> Result<Option<Arc<dyn Function>>> {
        Ok(None)
    }

    /// Its items ranked by worth, if it can do with fewer.
    fn prunable(&self, _name: &str) -> Result<Option<Box<dyn Prunable>>> {
        Ok(None)
    }

    fn in_moses(&self, _name: &str) -> InMoses<'_> {
        InMoses::Lacking
    }

    /// What `chiasm info` says after its weights.
    fn details(&self) -> Option<String> {
        None
    }
}

/// A feature's items, ranked by worth.
///
/// A *price* is the least that an n-gram of the word model must be worth to stay, in nats for each word of text. One
/// price thins all parts of a model, so that their last bytes buy about as much. At 0, every item stays.
pub(crate) trait Prunable: Send + Sync {
    /// What the items are called.
    fn items(&self) -> &'static str;

    /// Ranks the items, if that is long work. Until then all stay at any price.
    fn weigh(&mut self, _job: &Job) -> Result<()> {
        Ok(())
    }

    /// About the memory that weighing or pruning takes.
    fn working_bytes(&self) -> usize {
        0
    }

    fn kept(&self, price: f64) -> usize;

    /// About the bytes of those.
    fn bytes(&self, price: f64) -> usize;

    /// The feature with only those, and with its numbers rounded.
    fn pruned(&self, price: f64) -> Result<Arc<dyn Function>>;
}

/// Stands in for a function that is declared and whose data is not read.
pub(super) struct Unread {
    pub values: usize,
    pub parameters: Vec<u8>,
}

impl Function for Unread {
    fn values(&self) -> usize {
        self.values
    }

    fn hook(&self, _: &Setup, _: &mut Hooks) {}

    fn parameters(&self) -> Result<Vec<u8>> {
        Ok(self.parameters.clone())
    }
}

/// One named feature of a model.
#[derive(Clone)]
pub struct Feature {
    pub(crate) name: String,
    pub(crate) definition: &'static Definition,
    pub(crate) function: Arc<dyn Function>,
    pub(crate) weights: Vec<f32>,
    /// For each weight, whether tuning may change it.
    pub(crate) tunable: Vec<bool>,
    /// Its place in a vector of all values or weights.
    pub(crate) values: Range<usize>,
    /// Its place among a table entry's scores.
    pub(crate) columns: Range<usize>,
}

impl Feature {
    /// A feature whose weights are all `weight`, and tunable.
    pub(super) fn new(name: &str, definition: &'static Definition, function: impl Function, weight: f32) -> Self {
        let (values, columns) = (0..function.values(), 0..function.columns());
        let (weights, tunable) = (vec![weight; values.len()], vec![true; values.len()]);
        Self { name: name.to_owned(), definition, function: Arc::new(function), weights, tunable, values, columns }
    }

    /// The same with a weight for each value.
    pub(crate) fn weighted(self, weights: &[f32]) -> Self {
        Self { weights: weights.to_vec(), ..self }
    }

    /// The name, such as `LM0`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The model's own weights for this feature's values.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    pub(crate) fn is(&self, definition: &Definition) -> bool {
        self.definition.tag == definition.tag
    }

    /// Its function, if that is a `T`.
    pub(crate) fn downcast<T: Function>(&self) -> Option<&T> {
        (&*self.function as &dyn Any).downcast_ref()
    }

    pub(crate) fn in_moses(&self) -> InMoses<'_> {
        self.function.in_moses(&self.name)
    }
}

impl fmt::Debug for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, definition, weights, tunable, .. } = self;
        let mut shown = f.debug_struct("Feature");
        shown.field("name", name).field("kind", &definition.tag).field("weights", weights).field("tunable", tunable);
        shown.finish()
    }
}
