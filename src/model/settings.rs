//! The section that says what a model is, and holds all that tuning changes. These types are frozen.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, quoted};
use crate::features::{Format1Feature, StoredFeature};
use crate::options::Options;
use crate::store::Container;

pub(super) const SECTION: &str = "settings";
/// The system of a model that combines others.
pub(super) const ENSEMBLE: &str = "ensemble";

/// Format 1 recorded no defaults. These were its release's.
const FORMAT_1_DEFAULTS: [(&str, &str); 21] = [
    ("reordering", "itg"),
    ("distortion-limit", "6"),
    ("window", "4"),
    ("jumps", "3"),
    ("beam", "50"),
    ("unknown", "copy"),
    ("markup", "pass-through"),
    ("glossary-mode", "force"),
    ("paragraph-length", "250"),
    ("mbr", "false"),
    ("mbr-size", "200"),
    ("mbr-scale", "1"),
    ("boundary-cost", "probability"),
    ("constituents", "all"),
    ("swap-window", "15"),
    ("punctuation-limit", "false"),
    ("lattice-weight", "1"),
    ("lattice-reordering", "false"),
    ("covered-paths", "false"),
    ("chart-span", "20"),
    ("direction", "normal"),
];

/// Options by name and value.
type Listed = Vec<(String, String)>;

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    pub system: String,
    pub members: u32,
    pub features: Vec<StoredFeature>,
    pub paths: Vec<Vec<u32>>,
    pub longest_phrase: u32,
    pub options: Listed,
    pub defaults: Listed,
}

#[derive(Deserialize)]
struct Format1Settings {
    features: Vec<Format1Feature>,
    paths: Vec<Vec<u32>>,
    longest_phrase: u32,
    options: Listed,
}

pub(super) fn listed<'a>(options: impl IntoIterator<Item = (&'static str, &'a str)>) -> Listed {
    options.into_iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
}

pub(super) fn member(index: u32) -> String {
    format!("member{index}")
}

impl Settings {
    pub fn load(container: &Container) -> Result<Self> {
        if container.version() > 1 {
            return container.value(SECTION);
        }
        let Format1Settings { features, paths, longest_phrase, options } = container.value(SECTION)?;
        let features: Vec<StoredFeature> = features.into_iter().map(TryInto::try_into).collect::<Result<_>>()?;
        let members = (0..).take_while(|&index| container.has(&member(index))).count() as u32;
        // Format 1 did not name its system, but each has a feature that no other has.
        let system = features.iter().find_map(|feature| match (&*feature.tag, &*feature.name) {
            ("combination", _) => Some(ENSEMBLE),
            ("glue", _) => Some("hierarchical"),
            ("swaps", _) => Some("btg"),
            ("unit-model", "TupleModel0") => Some("tuple"),
            _ => None,
        });
        let (system, defaults) = (system.unwrap_or("phrase").to_owned(), listed(FORMAT_1_DEFAULTS));
        Ok(Self { system, members, features, paths, longest_phrase, options, defaults })
    }

    pub fn options(&self) -> Result<Options> {
        let mut options = Options::new();
        for (name, value) in &self.options {
            let unknown = |_| Error::newer(format!("the option {}", quoted(&format!("{name}={value}"))));
            options.set(name, value).map_err(unknown)?;
        }
        Ok(options)
    }

    /// An option's first default is always what Chiasm did without it, so one that is unknown here can be passed over.
    pub fn defaults(&self) -> Options {
        Options::of(self.defaults.iter().map(|(name, value)| (name.as_str(), value.as_str())))
    }
}
