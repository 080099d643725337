//! Features as files store them. These types are frozen.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::feature::Unread;
use super::{DEFINITIONS, Feature};
use crate::error::{Error, Result};
use crate::store::codec;

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredFeature {
    pub tag: String,
    pub name: String,
    /// Only the feature's own file can read them.
    pub parameters: Vec<u8>,
    pub weights: Vec<f32>,
    pub tunable: Vec<bool>,
}

impl StoredFeature {
    pub(super) fn of(feature: &Feature) -> Result<Self> {
        let Feature { name, definition, function, weights, tunable, .. } = feature.clone();
        Ok(Self { tag: definition.tag.into(), name, parameters: function.parameters()?, weights, tunable })
    }
}

/// A variant encodes as its number in one byte, and then the feature's parameters.
#[derive(Serialize, Deserialize)]
enum Format1Kind {
    Table { scores: u32, limit: Option<u32> },
    Orientation { model: String, defaults: Option<Vec<f32>> },
    LanguageModel { counts_unknown: bool },
    Distortion,
    WordPenalty,
    PhrasePenalty,
    UnknownWordPenalty,
    SourceTags,
    Boundaries,
    Swaps,
    UnitModel,
    Glue { scores: Vec<[f32; 3]> },
    Host { values: u32, stateful: bool },
    Guesses { endings: Vec<String> },
    Combination { values: u32 },
    PairwiseOrder,
}

/// The tag of each [`Format1Kind`].
const FORMAT_1_TAGS: [&str; 16] = [
    "table",
    "orientation",
    "language-model",
    "distortion",
    "word-penalty",
    "phrase-penalty",
    "unknown-penalty",
    "source-tags",
    "boundaries",
    "swaps",
    "unit-model",
    "glue",
    "host",
    "backoff",
    "combination",
    "pairwise",
];

#[derive(Serialize, Deserialize)]
#[serde(rename = "Feature")]
pub(crate) struct Format1Feature {
    name: String,
    kind: Format1Kind,
    weights: Vec<f32>,
    tunable: Vec<bool>,
}

impl TryFrom<Format1Feature> for StoredFeature {
    type Error = Error;

    fn try_from(Format1Feature { name, kind, weights, tunable }: Format1Feature) -> Result<Self> {
        let mut parameters = codec::encode(&kind)?;
        let tag = FORMAT_1_TAGS[usize::from(parameters.remove(0))].to_owned();
        Ok(Self { tag, name, parameters, weights, tunable })
    }
}

/// A feature's description, in format 1's shape. A kind that is newer passes for a host's.
impl Serialize for Feature {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let StoredFeature { tag, name, parameters, weights, tunable } =
            StoredFeature::of(self).map_err(ser::Error::custom)?;
        let number = FORMAT_1_TAGS.iter().position(|known| *known == tag);
        let kind = number.and_then(|number| codec::decode(&[&[number as u8], &parameters[..]].concat()));
        let kind = kind.unwrap_or(Format1Kind::Host { values: weights.len() as u32, stateful: false });
        Format1Feature { name, kind, weights, tunable }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Feature {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredFeature { tag, name, parameters, weights, tunable } =
            Format1Feature::deserialize(deserializer)?.try_into().map_err(de::Error::custom)?;
        let definition = DEFINITIONS.iter().find(|it| it.tag == tag).expect("format 1's kinds stay for good");
        let function = Arc::new(Unread { values: weights.len(), parameters });
        Ok(Self { name, definition, function, values: 0..weights.len(), columns: 0..0, weights, tunable })
    }
}
