//! The decoder that callers hold.

use super::completion::Completer;
use super::engine::{Engine, Workspaces};
use super::{Sentence, Translation};
use crate::error::{Error, Result, quoted};
use crate::features::Feature;
use crate::job;
use crate::model::Model;
use crate::options::{Options, Situation, Task};
use crate::text::Side;

/// Translates sentences with one model, under fixed options and its own weights.
///
/// A decoder is cheap to make, and serves one thread at a time; make one for each thread, or use
/// [`translate_all`](Self::translate_all). The same sentence gets the same translations, until the model
/// [learns](Model::learn) or forgets.
pub struct Decoder {
    pub(super) engine: Engine,
    pub(super) options: Options,
    pub(super) threads: usize,
    /// One for each thread that has worked so far. A call takes them out, so a panic leaves none half-updated.
    pub(super) workspaces: Vec<Workspaces>,
    /// Made when first needed, from the caller's own options.
    completer: Option<Box<Completer>>,
    given: Options,
}

const _: fn() = || {
    fn shared_between_threads<T: Send + Sync>() {}
    shared_between_threads::<(Model, Options, Decoder, Sentence, Translation)>();
};

impl Decoder {
    /// A decoder under `options`, and the model's own options where those are silent. The observer of `options` is
    /// warned of any that can do nothing here.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let decoder = Self::without_warnings(model, options)?;
        options.warn_of_idle(&Self::situations(model, options, Task::Translate));
        if let Some((then, now)) = model.processor(Side::Source).other_segmenter() {
            options.warn(format!(
                "the model's words were found by {then}, and this build has {now}, so some may be unknown; train it again"
            ));
        }
        Ok(decoder)
    }

    /// Each system of `model` at `task`.
    pub(crate) fn situations(model: &Model, options: &Options, task: Task) -> Vec<Situation> {
        match model.members() {
            [] => vec![Situation::new(task, model.system(), model.resolved(options))],
            members => {
                let own = members.iter().flat_map(|it| Self::situations(it, &options.over(model.options()), task));
                own.map(|situation| Situation { is_member: true, ..situation }).collect()
            }
        }
    }

    /// A decoder for work that has other options too, and has warned of them itself.
    pub(crate) fn without_warnings(model: &Model, options: &Options) -> Result<Self> {
        let (engine, threads) = (Engine::new(model, options)?, job::threads(options));
        Ok(Self {
            engine,
            options: model.resolved(options),
            threads,
            workspaces: Vec::new(),
            completer: None,
            given: options.clone(),
        })
    }

    /// The model that it translates with, which has any features that the options add.
    pub fn model(&self) -> &Model {
        &self.engine.search.model
    }

    /// The translations of `text`, which is [read](Sentence::read) under this decoder's options: at least one and at
    /// most `nbest`, best first, with distinct texts.
    pub fn translate(&mut self, text: &str) -> Result<Vec<Translation>> {
        self.translate_sentence(&Sentence::read(self.model(), text, &self.options)?)
    }

    /// The same for a sentence with its constraints. If none can be met, the error's kind is
    /// [`Unsatisfiable`](crate::ErrorKind::Unsatisfiable).
    pub fn translate_sentence(&mut self, sentence: &Sentence) -> Result<Vec<Translation>> {
        let mut workspace = self.workspaces.pop().unwrap_or_default();
        let translations = self.engine.translate(&mut workspace, sentence);
        self.workspaces.push(workspace);
        translations
    }

    /// Translations of `source` that start with `typed`, byte for byte: at least one and at most `nbest`, which differ
    /// in what comes next, the likeliest first. Typed text that does not end in a space may end inside a word. No typed
    /// text is refused, whatever its words and their order.
    ///
    /// The decoder keeps what it has found for the last `source`, so the later keystrokes need no search. A completion
    /// has no confidence and its features are 0; its score is the log probability of what comes next, or 0 while the
    /// typed text is the start of the decoder's own translation.
    ///
    /// ```
    /// let model = chiasm::Model::open("examples/sample/moses/moses.ini")?;
    /// let mut decoder = chiasm::Decoder::new(&model, &chiasm::Options::new())?;
    /// assert_eq!(decoder.complete("la casa verde", "that gr")?[0].text(), "that green house");
    /// # Ok::<(), chiasm::Error>(())
    /// ```
    pub fn complete(&mut self, source: &str, typed: &str) -> Result<Vec<Translation>> {
        let Self { engine, options, workspaces, completer, given, .. } = self;
        let new = || Completer::new(engine, &given.over(engine.search.model.options())).map(Box::new);
        let (mut own, mut workspace) = (completer.take().map_or_else(new, Ok)?, workspaces.pop().unwrap_or_default());
        let completions = own.complete(engine, [source, typed], || {
            let sentence = Sentence::read(&engine.search.model, source, options)?;
            let best = engine.translate_anyhow(&mut workspace, &sentence)?.swap_remove(0);
            Ok((sentence, best))
        });
        *completer = Some(own);
        workspaces.push(workspace);
        completions
    }

    /// Keeps each sentence from matching the stored pairs that have its very words, as tuning must.
    pub(crate) fn hide_same_sources(&mut self) {
        self.engine.matching.hides_same = true;
    }

    /// The features that it has weights for: the model's, those that its options add, and last those that only some
    /// inputs call for, which are `Lattice0`, `Boundaries0` and `Memory0`.
    pub(crate) fn features(&self) -> &[Feature] {
        &self.engine.search.features
    }

    /// This decoder's weights for the feature called `name`. Beside those of its [`model`](Self::model), it has
    /// `Lattice0`, `Boundaries0` and `Memory0`, which only the translations of lattices, of sentences with boundaries
    /// and of those with matches list.
    pub fn weights(&self, name: &str) -> Result<&[f32]> {
        Ok(&self.engine.search.weights()[self.feature(name)?.values.clone()])
    }

    /// Changes this decoder's weights for the feature called `name`; the model keeps its own.
    pub fn set_weights(&mut self, name: &str, weights: &[f32]) -> Result<()> {
        let values = self.feature(name)?.values.clone();
        if weights.len() != values.len() {
            let problem = format!("`{name}` has {} values, and {} weights are given", values.len(), weights.len());
            return Err(Error::invalid(problem, "give one weight for each value"));
        }
        if let Some(weight) = weights.iter().find(|weight| !weight.is_finite()) {
            return Err(Error::invalid(format!("a weight of `{name}` is {weight}"), "give finite numbers"));
        }
        let mut all = self.engine.search.weights().to_vec();
        all[values].copy_from_slice(weights);
        self.set_all_weights(&all);
        Ok(())
    }

    /// Changes the first weights, in the order of [`features`](Self::features).
    pub(crate) fn set_all_weights(&mut self, weights: &[f32]) {
        let mut all = self.engine.search.weights().to_vec();
        all.iter_mut().zip(weights).for_each(|(weight, given)| *weight = *given);
        self.engine.search.set_weights(all);
        // They hold options scored under the old weights.
        (self.workspaces, self.completer) = (Vec::new(), None);
    }

    fn feature(&self, name: &str) -> Result<&Feature> {
        let features = self.features();
        features.iter().find(|feature| feature.name() == name).ok_or_else(|| {
            let names: Vec<_> = features.iter().map(Feature::name).collect();
            Error::invalid(
                format!("the model has no feature {}", quoted(name)),
                format!("use one of {}", names.join(", ")),
            )
        })
    }
}
