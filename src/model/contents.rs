//! What a model is made of.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::{Adaptation, Factors};
use crate::align::Reversal;
use crate::error::{Error, Result};
use crate::features::{Feature, FeatureSet, combination};
use crate::memory::Memory;
use crate::options::Options;
use crate::options::directions::DIRECTION;
use crate::options::train::System;
use crate::reorder::boundaries::Classifiers;
use crate::reorder::patterns::Patterns;
use crate::store::Container;
use crate::table::PhraseTable;
use crate::text::{Processor, Side};

/// A translation model. Clones share it, and any number of threads may use it at once. Its file and its weights never
/// change; what it [learns](Self::learn) lies in a layer over them.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Contents>);

/// Cloning it copies nothing large.
#[derive(Clone)]
pub(super) struct Contents {
    pub system: System,
    pub features: FeatureSet,
    pub table: PhraseTable,
    /// The source's and the target's.
    pub text: [Arc<Processor>; 2],
    pub factors: Option<Factors>,
    pub classifiers: Option<Classifiers>,
    /// They are read from `file` when first asked for, which most decoders never do.
    pub patterns: Arc<OnceCell<Option<Patterns>>>,
    /// Of an ensemble. Its features are then its combination's, and its other parts those of the first member.
    pub members: Vec<Model>,
    /// An ensemble has one for all its members.
    pub memory: Memory,
    pub adaptation: Adaptation,
    pub options: Options,
    /// What the other options stood at when the model was made.
    pub defaults: Options,
    /// The file that it came from, if any.
    pub file: Option<Container>,
}

impl Model {
    pub(crate) fn new(system: System, features: FeatureSet, table: PhraseTable, text: [Processor; 2]) -> Self {
        let (factors, classifiers, patterns, members, memory, adaptation, options, file) = Default::default();
        let (text, defaults) = (text.map(Arc::new), Options::remembered_defaults());
        let contents = Contents {
            system,
            features,
            table,
            text,
            factors,
            classifiers,
            patterns,
            members,
            memory,
            adaptation,
            options,
            defaults,
            file,
        };
        Self(Arc::new(contents))
    }

    /// An ensemble of one or more `members`, whose combination has these named weights.
    pub(crate) fn ensemble(members: &[Self], weights: Vec<(&str, Vec<f32>)>) -> Self {
        members[0].changed(|it| {
            it.features = FeatureSet::new(weights.iter().map(|(name, weights)| combination::new(name, weights)));
            let members = members.iter().map(|member| member.changed(|it| it.memory = Memory::default())).collect();
            (it.system, it.members, it.defaults) = (System::Phrase, members, Options::remembered_defaults());
            (it.patterns, it.options, it.file) = (Arc::new(OnceCell::with_value(None)), Options::new(), None);
        })
    }

    /// A model like this one. Unless `change` gives it other processors, both take the same sentences.
    pub(super) fn changed(&self, change: impl FnOnce(&mut Contents)) -> Self {
        let mut contents = Contents::clone(&self.0);
        change(&mut contents);
        Self(Arc::new(contents))
    }

    /// The features, in the order in which translations list their values.
    pub fn features(&self) -> &[Feature] {
        &self.0.features
    }

    /// What turns one side's raw text into the model's tokens, and back.
    pub fn processor(&self, side: Side) -> &Processor {
        self.shared_processor(side)
    }

    /// The search options that the model remembers. They apply wherever a decoder's options are silent.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// The model's boundary classifiers, if it has any. They take the tokens of a [`Sentence`](crate::Sentence).
    pub fn classifiers(&self) -> Option<&Classifiers> {
        self.0.classifiers.as_ref()
    }

    pub(crate) fn system(&self) -> System {
        self.0.system
    }

    pub(crate) fn feature_set(&self) -> &FeatureSet {
        &self.0.features
    }

    pub(crate) fn table(&self) -> &PhraseTable {
        &self.0.table
    }

    /// The table as one thread's search sees it.
    pub(crate) fn table_to_search(&self) -> PhraseTable {
        if self.processor(Side::Source).has_unguarded_tables() { self.table().guarded() } else { self.table().clone() }
    }

    pub(crate) fn shared_processor(&self, side: Side) -> &Arc<Processor> {
        &self.0.text[usize::from(side == Side::Target)]
    }

    pub(crate) fn factors(&self) -> Option<&Factors> {
        self.0.factors.as_ref()
    }

    pub(crate) fn members(&self) -> &[Self] {
        &self.0.members
    }

    pub(crate) fn memory(&self) -> &Memory {
        &self.0.memory
    }

    pub(crate) fn adaptation(&self) -> &Adaptation {
        &self.0.adaptation
    }

    pub(crate) fn patterns(&self) -> Result<Option<&Patterns>> {
        let load = || self.0.file.as_ref().map_or(Ok(None), Patterns::load);
        Ok(self.0.patterns.get_or_try_init(load)?.as_ref())
    }

    /// `options`, with the model's own where they are silent.
    pub(crate) fn resolved(&self, options: &Options) -> Options {
        options.over(&self.0.options).over(&self.0.defaults)
    }

    /// The sides that its tables and language models have in reverse.
    pub(crate) fn reversal(&self) -> Reversal {
        Reversal::of_system(self.options().get(DIRECTION))
    }

    /// Whether both take the same sentences.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0.text[0], &other.0.text[0])
    }

    /// Fails for an ensemble, of which `what` cannot be done.
    pub(crate) fn refuse_ensemble(&self, what: &str) -> Result<()> {
        if self.members().is_empty() {
            return Ok(());
        }
        Err(Error::unsupported(format!("an ensemble cannot {what}"), "train one system and direction"))
    }
}
