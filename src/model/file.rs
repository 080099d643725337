//! Reading and writing a model's file. Each part has its own sections.

use std::path::Path;

use super::contents::Contents;
use super::settings::{self, ENSEMBLE, Settings, listed, member};
use super::{Adaptation, Factors, Model, text};
use crate::error::{Error, Result, quoted};
use crate::features::FeatureSet;
use crate::memory::Memory;
use crate::reorder::boundaries::Classifiers;
use crate::reorder::patterns::Patterns;
use crate::store::{Container, Writer};
use crate::table::PhraseTable;

/// Combination keeps a bit for each.
const MOST_MEMBERS: u32 = 64;

impl Model {
    /// Opens a copy of the bytes of a `.chiasm` file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::load(&Container::from_bytes(bytes, Path::new("model in memory"))?)
    }

    /// Checks every byte of the model against its checksums; opening checks only the small parts.
    pub fn verify(&self) -> Result<()> {
        self.0.file.as_ref().map_or(Ok(()), Container::verify)
    }

    pub(crate) fn load(container: &Container) -> Result<Self> {
        Self::load_as(container, true).map_err(|error| error.in_file(container.name()))
    }

    fn load_as(container: &Container, may_have_members: bool) -> Result<Self> {
        let settings = Settings::load(container)?;
        let model = match &*settings.system {
            ENSEMBLE if may_have_members && (1..=MOST_MEMBERS).contains(&settings.members) => {
                let load = |index| Self::load_as(&container.within(&member(index))?, false);
                let members: Vec<_> = (0..settings.members).map(load).collect::<Result<_>>()?;
                Self::ensemble(&members, Vec::new()).with_features(load_features(container, &settings)?)
            }
            ENSEMBLE => return Err(container.damaged(settings::SECTION)),
            _ => load_system(container, &settings)?,
        };
        let model = model.with_memory(Memory::load(container)?).with_adaptation(Adaptation::load(container)?);
        // Patterns and members check their own sections.
        let is_member = |name: &str| (0..settings.members).any(|index| name.starts_with(&(member(index) + "/")));
        container.check_all_read(|name| !Patterns::has_section(name) && !is_member(name))?;
        let options = settings.options()?;
        Ok(model
            .changed(|it| (it.options, it.defaults, it.file) = (options, settings.defaults(), Some(container.clone()))))
    }

    /// Writes the model, puts the file in place, and opens that.
    pub(crate) fn save(&self, mut writer: Writer) -> Result<Self> {
        self.write(&mut writer)?;
        Self::load(&writer.finish()?)
    }

    /// The model's file, or else what its file would be.
    pub(super) fn stored(&self) -> Result<Container> {
        self.0.file.clone().map(Ok).unwrap_or_else(|| {
            let mut writer = Writer::in_memory(Path::new("model in memory"))?;
            self.write(&mut writer)?;
            writer.finish()
        })
    }

    /// The bytes that [`save`](Self::save) would write, of a model that is verified.
    pub(crate) fn stored_size(&self) -> Result<u64> {
        let mut writer = Writer::measuring(Path::new("model in memory"))?;
        self.write_verified(&mut writer)?;
        writer.size()
    }

    pub(crate) fn write(&self, writer: &mut Writer) -> Result<()> {
        // The copy gets fresh checksums, which must not vouch for damaged bytes.
        self.verify()?;
        self.write_verified(writer)
    }

    fn write_verified(&self, writer: &mut Writer) -> Result<()> {
        let Contents { system, features, table, text, factors, classifiers, members, options, defaults, file, .. } =
            &*self.0;
        if members.is_empty() {
            table.save(writer)?;
            text::save([&text[0], &text[1]], writer)?;
            factors.iter().try_for_each(|factors| writer.value(Factors::SECTION, factors))?;
            classifiers.iter().try_for_each(|classifiers| classifiers.write(writer))?;
            self.patterns()?.into_iter().try_for_each(|patterns| patterns.save(writer))?;
        }
        self.memory().save(writer)?;
        self.adaptation().save(writer)?;
        for (index, model) in (0..).zip(members) {
            writer.within(&member(index), |writer| model.write_verified(writer))?;
        }
        let settings = Settings {
            system: if members.is_empty() { system.to_string() } else { ENSEMBLE.into() },
            members: members.len() as u32,
            features: features.save(writer)?,
            paths: features.paths.clone(),
            longest_phrase: table.longest_phrase as u32,
            options: listed(options.iter()),
            defaults: listed(defaults.iter()),
        };
        writer.value(settings::SECTION, &settings)?;
        file.iter().try_for_each(|file| writer.copy_unknown(file))
    }
}

fn load_features(container: &Container, settings: &Settings) -> Result<FeatureSet> {
    FeatureSet::load(container, settings::SECTION, &settings.features, settings.paths.clone())
}

fn load_system(container: &Container, settings: &Settings) -> Result<Model> {
    let system =
        settings.system.parse().map_err(|()| Error::newer(format!("the system {}", quoted(&settings.system))))?;
    let features = load_features(container, settings)?;
    let table = PhraseTable::load(container, settings.longest_phrase as usize, &features.unit_columns())?;
    let further_columns = table.phrases.extent().columns.checked_sub(features.columns());
    if ![Some(0), Some(features.language_models().count())].contains(&further_columns) {
        return Err(container.damaged(settings::SECTION));
    }
    let factors = container.has(Factors::SECTION).then(|| container.value(Factors::SECTION)).transpose()?;
    let classifiers = Classifiers::load(container)?;
    let text = text::load(container, &table)?;
    if cfg!(not(feature = "segmenter")) && text::needs_segmenter(&text[0], &table.source_words) {
        let problem = "the model's words were found by the segmenter, which this build of Chiasm lacks";
        return Err(Error::unsupported(problem, "build with the Cargo feature `segmenter`"));
    }
    let model = Model::new(system, features, table, text);
    Ok(model.changed(|it| (it.factors, it.classifiers) = (factors, classifiers)))
}
