//! Tuning one model, with a decoder in the loop.

use std::path::Path;

use super::adaptation::adaptation;
use super::judge::Judge;
use super::rounds::{Candidate, System, best_weights};
use super::{DevSet, combination};
use crate::decoder::{Decoder, Sentence, Translation};
use crate::error::{ErrorKind, Result};
use crate::job::Job;
use crate::memory::Memory;
use crate::model::Model;
use crate::options::patterns::{LATTICE_WEIGHT, LATTICES};
use crate::options::search::{BEAM, MBR, NBEST};
use crate::options::text::TOKENIZED;
use crate::options::{Options, Task};
use crate::store::Writer;
use crate::text::Side;

/// A rough search keeps at least this beam, to have lists worth the name.
const NARROWEST_BEAM: usize = 20;

/// Writes `model` to the `.chiasm` file `output` with the weights that translate `dev` best, and opens that.
///
/// The options are those of [`Task::Tune`](crate::Task::Tune), and the new model remembers the search options among
/// them. Of an ensemble, the combination is tuned. On failure, an earlier file at `output` is left as it was.
pub fn tune(model: &Model, dev: &DevSet, output: impl AsRef<Path>, options: &Options) -> Result<Model> {
    let writer = Writer::create(output.as_ref())?;
    let model = &model.with_features_for(options, dev.boundary_file.is_some())?;
    options.warn_of_idle(&Decoder::situations(model, options, Task::Tune));
    let tuned = Job::run(options, |job| {
        model.verify()?;
        let (sentences, references) = dev.prepare(model, options, job)?;
        let tuned = model.tuned(&weights(model, &sentences, &references, options, job)?, options)?;
        match model.members() {
            [] => Ok(tuned.with_adaptation(adaptation(&tuned, &sentences, &references, true, options, job)?)),
            _ => Ok(tuned),
        }
    })?;
    tuned.save(writer)
}

/// The best weights for `model` under the search options among `options`, starting from its own. `sentences` and
/// `references` are as [`DevSet::prepare`] gives them. It runs under [`Job::run`].
pub(crate) fn weights(
    model: &Model,
    sentences: &[Sentence],
    references: &[Vec<String>],
    options: &Options,
    job: &Job,
) -> Result<Vec<f32>> {
    let mut options = options.clone();
    // The lists must be ranked by the weights alone.
    options.set(MBR.name(), false)?;
    // The memory has weights of its own, and may hold the very sentences.
    let model = &model.with_memory(Memory::default());
    options.set(TOKENIZED.name(), model.processor(Side::Target).is_tokenized())?;
    if !model.members().is_empty() {
        return combination::ensemble_weights(model, sentences, references, &options, job);
    }
    let judge = &Judge::new(model, references, &options)?;
    let decoder = Decoder::without_warnings(model, &options)?;
    let resident = job.memory() / 8;
    let mut system = Translator { decoder, options: options.clone(), sentences, judge, resident };
    let mut tunable = Vec::from_iter(model.features().iter().flat_map(|feature| feature.tunable.iter().copied()));
    let mut weights = model.feature_set().weights();
    if options.get(LATTICES) {
        weights.push(model.resolved(&options).get(LATTICE_WEIGHT));
        tunable.push(true);
    }
    best_weights(&mut system, &weights, &tunable, &judge.scorer, &options, job)
}

struct Translator<'a> {
    decoder: Decoder,
    options: Options,
    sentences: &'a [Sentence],
    judge: &'a Judge,
    /// A table of more bytes could crowd out the lists, so its pages must not gather from batch to batch.
    resident: usize,
}

impl System for Translator<'_> {
    fn prepare(&mut self, weights: &[f32], nbest: usize, rough: bool) -> Result<()> {
        let mut options = self.decoder.model().resolved(&self.options);
        if rough {
            let beam = options.get(BEAM);
            options.set(BEAM.name(), (beam / 4).max(NARROWEST_BEAM).min(beam))?;
        }
        self.decoder = Decoder::without_warnings(self.decoder.model(), options.set(NBEST.name(), nbest)?)?;
        self.decoder.set_all_weights(weights);
        Ok(())
    }

    fn translate(&mut self, sentences: &[usize]) -> Result<Vec<Vec<Candidate>>> {
        let candidate = |it: Translation| Candidate { text: self.judge.text(&it), features: it.values() };
        let mut lists = Vec::new();
        self.decoder.translate_all(sentences.iter().map(|&index| Ok(&self.sentences[index])), |translations| {
            lists.push(match translations {
                Err(error) if error.kind() == ErrorKind::Unsatisfiable => Vec::new(),
                translations => translations?.into_iter().map(candidate).collect(),
            });
            Ok(())
        })?;
        self.decoder.model().table().phrases.evict_beyond(self.resident);
        Ok(lists)
    }
}
