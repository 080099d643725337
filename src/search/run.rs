//! A decoder's search, from an input to its outputs.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::appraisal::appraise;
use super::boundaries::Constraint;
use super::candidates::{Candidates, Phrases};
use super::chart::{btg, rules};
use super::direction::Order;
use super::forest::{Derivation, Forest, NodeId, distinct};
use super::input::{Detail, Input};
use super::output::{self, Output};
use super::patterns::Patterned;
use super::sentence::{Route, Sentence};
use super::settings::Settings;
use super::{beam, patterns};
use crate::error::{Error, ErrorKind, Result};
use crate::features::{FeatureSet, Scoring, boundaries, lattice, memory};
use crate::job::Watch;
use crate::model::Model;
use crate::options::Options;
use crate::options::search::{MBR, MBR_SCALE, MBR_SIZE, NBEST, REORDERING, SENTENCE_TIME_LIMIT, Unknown};
use crate::options::systems::{Algorithm, LATTICES, STACKS};
use crate::reorder::MAX_WORDS;
use crate::reorder::lattice::Graph;
use crate::reorder::patterns::Patterns;
use crate::text::{Side, WordId};

/// A model with the weights and options to search it by. Threads share it.
pub(crate) struct Search {
    pub model: Model,
    /// The model's features, and then those that only some inputs call for.
    pub features: Arc<FeatureSet>,
    pub nbest: usize,
    scoring: Arc<Scoring>,
    settings: Settings,
    /// Present when they give a graph or scores.
    patterns: Option<Patterns>,
    /// The size and scale of minimum Bayes risk, if it is on.
    mbr: Option<(usize, f32)>,
    time_limit: Option<f64>,
    options: Options,
    /// Whether it has said that a lattice could not be reordered.
    has_warned: AtomicBool,
}

/// One thread's buffers for one [`Search`] under one set of weights. They grow to fit the longest sentence, and are
/// then reused.
pub(crate) struct Workspace {
    candidates: Candidates,
    phrases: Phrases,
    searches: Searches,
}

#[derive(Default)]
struct Searches {
    forest: Forest,
    beam: beam::Workspace,
    btg: btg::Workspace,
    rules: rules::Workspace,
}

impl Workspace {
    /// Spells a word of the last search's outputs.
    pub fn word(&self, word: WordId) -> &str {
        self.candidates.word(word)
    }
}

impl Search {
    /// `options` have the model's own filled in, and `model` has the features that they call for.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let (system, mut features) = (model.system(), model.feature_set().clone());
        system.check_reordering(options.get(REORDERING))?;
        let standing = features.values();
        if model.members().is_empty() {
            system.has(LATTICES).then(|| features.push(lattice::new(options)));
            (!features.has(&boundaries::DEFINITION)).then(|| features.push(boundaries::beside(&features)));
            features.push(memory::new(model.features(), model.adaptation().strengths));
        }
        let algorithm = system.row().algorithm;
        let scoring = Scoring::new(&features, standing, algorithm, options, model.shared_processor(Side::Target));
        if let Some(scorer) = scoring.hooks.scorers.first() {
            let what = format!("the target scorer `{}`", scorer.feature.name);
            system.require(STACKS, &what)?;
            if model.reversal().target {
                let problem = format!("{what} reads from left to right, which a reversed model does not");
                return Err(Error::unsupported(
                    problem,
                    "use a model of the normal direction, or rescore an n-best list",
                ));
            }
        }
        let mut settings = Settings::new(algorithm, model.reversal(), options);
        // An ensemble's members score for themselves.
        settings.pattern_scores &= model.members().is_empty();
        Ok(Self {
            model: model.clone(),
            features: Arc::new(features),
            nbest: options.get(NBEST),
            scoring: Arc::new(scoring),
            patterns: patterns::chosen(model, &settings, options)?,
            settings,
            mbr: options.get(MBR).then(|| (options.get(MBR_SIZE), options.get(MBR_SCALE))),
            time_limit: options.given(SENTENCE_TIME_LIMIT),
            options: options.clone(),
            has_warned: AtomicBool::new(false),
        })
    }

    pub fn workspace(&self) -> Workspace {
        let candidates = Candidates::new(self.model.table_to_search(), self.scoring.clone(), self.settings.table_limit);
        Workspace { candidates, phrases: Phrases::default(), searches: Searches::default() }
    }

    /// One for each value of `features`.
    pub fn weights(&self) -> &[f32] {
        &self.scoring.weights
    }

    /// Earlier workspaces hold options scored under the old weights, so they must not be used again.
    pub fn set_weights(&mut self, weights: Vec<f32>) {
        self.scoring = Arc::new(self.scoring.with_weights(weights));
    }

    pub fn unknown(&self) -> Unknown {
        self.settings.unknown
    }

    /// At least one translation, best first, each with distinct words. Both they and `input` are in natural order.
    pub fn run(&self, workspace: &mut Workspace, input: &Input) -> Result<Vec<Output>> {
        let Some(order) = Order::new(self.settings.reversal, input) else { return self.run_as_given(workspace, input) };
        let mut outputs = self.run_as_given(workspace, &self.reversed(input, &order))?;
        outputs.iter_mut().for_each(|output| order.restore(output));
        Ok(outputs)
    }

    /// The caller's tags for `input`, or else those that its patterns would read.
    pub fn tags(&self, input: &Input) -> Option<Vec<String>> {
        let tagger = self.patterns.as_ref().and_then(Patterns::tagger).filter(|_| input.lattice.is_none());
        input.tags.clone().or_else(|| Some(tagger?.tag(&input.words).into_iter().map(String::from).collect()))
    }

    /// The graph of `input`, unless it is searched by spans. Its paths are in the natural order of the translation.
    pub fn graph(&self, input: &Input) -> Result<Option<Graph>> {
        match Order::new(self.settings.reversal, input) {
            _ if input.lattice.is_some() || !self.settings.follows_graph => Ok(input.lattice.clone()),
            None => Ok(self.patterned(input)?.graph),
            Some(order) => Ok(self.patterned(&self.reversed(input, &order))?.graph.map(|it| order.restore_graph(&it))),
        }
    }

    /// The patterns that it searches by, as their file has them.
    pub fn patterns(&self) -> Option<Patterns> {
        Some(self.patterns.clone()?.reversed(self.settings.reversal))
    }

    /// Taggers and classifiers read natural order, as treebanks have it, so they go first.
    fn reversed(&self, input: &Input, order: &Order) -> Input {
        let classifiers = self.model.classifiers().filter(|_| self.settings.has_boundaries(input));
        let boundaries = input.boundaries.clone().or_else(|| Some(classifiers?.predict(input.spelt())));
        order.apply(Input { boundaries, tags: self.tags(input), ..input.clone() })
    }

    /// The same as [`run`](Self::run), for text in the order that the model's tables have.
    fn run_as_given(&self, workspace: &mut Workspace, input: &Input) -> Result<Vec<Output>> {
        if input.is_empty() {
            let nothing_required = input.required.as_ref().is_none_or(|required| required.words.is_empty());
            return if nothing_required { Ok(vec![Output::empty(&self.scoring, input)]) } else { Err(failure(input)) };
        }
        let Workspace { candidates, phrases, searches } = workspace;
        let count = self.mbr.map_or(self.nbest, |(size, _)| size.max(self.nbest));
        let Patterned { graph, matches, tags } = self.patterned(input)?;
        let mut sentence = Sentence {
            settings: &self.settings,
            scoring: &self.scoring,
            watch: Watch::new(self.options.cancellation(), self.time_limit),
            input: Cow::Borrowed(input),
            route: self.route(input, graph)?,
            matches,
            tags,
            boundaries: Constraint::new(&self.settings, &self.scoring, self.model.classifiers(), input)?,
            candidates,
            phrases,
            charges: Vec::new(),
            scorers: Default::default(),
            keeps_losers: count > 1 || input.detail != Detail::None,
        };
        sentence.collect()?;
        let goal = searches.find(&mut sentence)?;
        let derivations = distinct(&searches.forest, &|option| sentence.candidates.words(option), goal, count);
        let outputs = derivations.iter().map(|derivation| searches.read(&sentence, derivation));
        let outputs = outputs.collect::<Result<Vec<_>>>()?;
        let appraisals = appraise(&sentence, (&searches.forest, goal), &derivations, &outputs);
        Ok(self.ranked(outputs.into_iter().zip(appraisals).map(|(it, appraisal)| Output { appraisal, ..it }).collect()))
    }

    fn ranked(&self, mut outputs: Vec<Output>) -> Vec<Output> {
        // Recomputed scores may differ from the search's in the last place.
        outputs.sort_by(|a, b| b.score.total_cmp(&a.score));
        if let Some((_, scale)) = self.mbr {
            output::rank_by_risk(&mut outputs, scale);
            outputs.truncate(self.nbest);
        }
        outputs
    }

    /// A lattice has no one sentence to tag, and so nothing from patterns.
    fn patterned(&self, input: &Input) -> Result<Patterned<'_>> {
        let Some(patterns) = self.patterns.as_ref().filter(|_| input.lattice.is_none()) else {
            return Ok(Patterned::default());
        };
        Patterned::new(patterns, (&self.settings, &self.scoring), self.model.table(), input)
    }

    /// The route of `input`, if the system can take it. A lattice is reordered where that is asked for and possible.
    fn route<'a>(&self, input: &'a Input, graph: Option<Graph>) -> Result<Route<'a>> {
        let Some(lattice) = &input.lattice else { return Ok(graph.map_or(Route::Words, Route::Orders)) };
        self.model.system().require(LATTICES, "a lattice")?;
        if self.settings.has_boundaries(input) {
            // Boundaries need the spans of one sentence.
            return Err(Error::unsupported("boundaries do not apply to lattices", "set `boundaries` to off"));
        }
        let can_reorder = input.walls.is_empty() && input.required.is_none() && lattice.last() as usize <= MAX_WORDS;
        if self.settings.lattice_reordering && !can_reorder && !self.has_warned.swap(true, Relaxed) {
            self.options.warn(format!(
                "option `lattice-reordering` does nothing for a lattice that has a prefix, a wall, a zone or over \
                 {MAX_WORDS} nodes: its path is translated in order"
            ));
        }
        Ok(if self.settings.lattice_reordering && can_reorder {
            Route::Nodes(lattice)
        } else {
            Route::Lattice(lattice)
        })
    }
}

impl Searches {
    /// Fills the forest and returns its goal. Hard boundaries that leave no way there are made soft.
    fn find(&mut self, sentence: &mut Sentence) -> Result<NodeId> {
        let mut goal = self.search(sentence);
        if goal.is_none() && sentence.boundaries.as_mut().is_some_and(Constraint::relax) {
            goal = self.search(sentence);
        }
        sentence.scorers.get_mut().failure.take().map_or_else(|| sentence.watch.check(), Err)?;
        goal.ok_or_else(|| failure(&sentence.input))
    }

    fn search(&mut self, sentence: &mut Sentence) -> Option<NodeId> {
        match sentence.settings.algorithm {
            Algorithm::Beam => beam::search(sentence, &mut self.beam, &mut self.forest),
            Algorithm::Btg => btg::search(sentence, &mut self.btg, &mut self.forest),
            Algorithm::Rules => rules::search(sentence, &mut self.rules, &mut self.forest),
        }
    }

    fn read(&self, sentence: &Sentence, derivation: &Derivation) -> Result<Output> {
        match sentence.settings.algorithm {
            Algorithm::Beam => {
                let (hypotheses, probes) = self.beam.effort();
                Ok(Output { hypotheses, probes, ..beam::read(sentence, derivation)? })
            }
            Algorithm::Btg => btg::read(sentence, derivation),
            Algorithm::Rules => rules::read(sentence, &self.rules, derivation),
        }
    }
}

fn failure(input: &Input) -> Error {
    if input.is_constrained() {
        let cure = "loosen them, or allow more reordering; a required target must be made of the model's phrases";
        return Error::new(ErrorKind::Unsatisfiable, "no translation meets the sentence's constraints", cure);
    }
    // Copying every word is always possible, so some score is not a number.
    Error::format("no translation has a finite score", "check the weights, and the model with `chiasm info --verify`")
}
