//! A model described for people.

use std::fmt;

use super::{Model, sizes};

fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// Several lines on the model's size, options, features and weights. The wording may change between releases.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Ok(file) = self.stored() {
            writeln!(f, "format version: {}", file.version())?;
            writeln!(f, "size: {:.1} MB", file.bytes().len() as f64 / 1e6)?;
            writeln!(f, "bytes of each part:")?;
            sizes::of_parts(self, &file).iter().try_for_each(|(part, bytes)| writeln!(f, "{bytes:>12}  {part}"))?;
        }
        if let Some(stored) = &self.memory().stored {
            writeln!(f, "stored pairs: {}", stored.len())?;
        }
        if self.learned() > 0 {
            writeln!(f, "corrections: {}", self.learned())?;
        }
        for (index, member) in self.members().iter().enumerate() {
            writeln!(f, "member {index}:\n  {}", System(member).to_string().replace('\n', "\n  "))?;
        }
        System(self).fmt(f)
    }
}

/// One system, or an ensemble's combination.
struct System<'a>(&'a Model);

impl fmt::Display for System<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (model, table) = (self.0, self.0.table());
        if model.members().is_empty() {
            let extent = table.phrases.extent();
            writeln!(f, "system: {}", model.system())?;
            writeln!(f, "words: {} source, {} target", table.source_words.len(), table.target_words.len())?;
            writeln!(f, "phrase pairs: {}, for {} source phrases", extent.entries, extent.sources)?;
        }
        let options = model.options().iter().map(|(name, value)| format!("--{name}={value}"));
        writeln!(f, "options: {}", joined(options, " "))?;
        if let Ok(Some(patterns)) = model.patterns() {
            writeln!(f, "reordering patterns: {}", patterns.list().len())?;
        }
        f.write_str(if model.members().is_empty() { "features and weights:" } else { "combination weights:" })?;
        for feature in model.features() {
            write!(f, "\n  {}= {}", feature.name, joined(&feature.weights, " "))?;
            feature.function.details().into_iter().try_for_each(|details| write!(f, "  ({details})"))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("features", &self.features()).finish_non_exhaustive()
    }
}
