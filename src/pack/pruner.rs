//! A model whose entries and n-grams are ranked by worth, so that it can be pruned at any price.

use std::any::Any;
use std::sync::{Arc, Mutex, PoisonError};

use super::whole::{with_packed_features, with_packed_table};
use super::worth;
use crate::error::Result;
use crate::features::language_model::TargetModel;
use crate::features::{Feature, Function, Prunable, language_model};
use crate::job::Job;
use crate::lm::LanguageModel;
use crate::model::Model;
use crate::options::search::TABLE_LIMIT;
use crate::options::{Limit, Options};
use crate::store::{Array, release_freed_memory};

/// About what an entry takes, with its share of the trie and the codebooks.
const ENTRY_BYTES: usize = 7;
/// The translations that a source phrase may keep, unless the option `table-limit` says how many are tried.
const TRIED: usize = 20;
/// The memory that an entry takes while its table is packed.
const PACKING_BYTES: usize = 20;

/// The prices of the table, of the word model and of the other features, as shares of the one price. At 0, the part stays whole.
#[derive(Clone, Copy)]
pub(crate) struct Shares {
    pub table: f64,
    pub words: f64,
    pub others: f64,
}

impl Shares {
    pub const EQUAL: Self = Self { table: 1.0, words: 1.0, others: 1.0 };
}

/// A price's `share`. That of an infinite price may be none too.
fn share_of(price: f64, share: f64) -> f64 {
    if share == 0.0 { 0.0 } else { price * share }
}

/// A quarter of the memory is left for the parts that are finished.
fn for_parts(job: &Job) -> Job {
    job.within(job.memory() / 4 * 3)
}

fn is_word_model(model: &Model, feature: &str) -> bool {
    model.feature_set().of(&language_model::DEFINITION).next().is_some_and(|first| first.name() == feature)
}

/// One feature that can be pruned.
struct Part {
    name: String,
    items: Box<dyn Prunable>,
    share: f64,
    /// The last price that it was pruned at, and what came of that.
    last: Mutex<Option<(f64, Arc<dyn Function>)>>,
}

impl Part {
    fn pruned(&self, price: f64) -> Result<Arc<dyn Function>> {
        let (price, mut last) = (share_of(price, self.share), self.last.lock().unwrap_or_else(PoisonError::into_inner));
        let function = match last.take().filter(|last| last.0 == price) {
            Some((_, function)) => function,
            None => self.items.pruned(price)?,
        };
        release_freed_memory();
        Ok(last.insert((price, function)).1.clone())
    }
}

/// A model, or one member of an ensemble.
struct System {
    model: Model,
    /// Of each entry, unless all stay.
    worths: Option<Array<f32>>,
    table_share: f64,
    parts: Vec<Part>,
}

impl System {
    fn new(model: &Model, shares: Shares, options: &Options, job: &Job) -> Result<Self> {
        let limit = model.resolved(options).given(TABLE_LIMIT);
        let tried = limit.map_or(TRIED, |Limit(limit)| limit.unwrap_or(usize::MAX));
        let worths = (shares.table > 0.0).then(|| worth::of_entries(model, tried, job)).transpose()?;
        let mut parts = Vec::new();
        for Feature { name, function, .. } in model.features() {
            let share = if is_word_model(model, name) { shares.words } else { shares.others };
            parts.extend(function.prunable(name)?.map(|items| Part {
                name: name.clone(),
                items,
                share,
                last: Mutex::default(),
            }));
        }
        let weighed = Vec::from_iter(parts.iter_mut().filter(|part| part.share > 0.0));
        let stage = job.stage("weighing n-grams", Some(weighed.len() as u64));
        for_parts(job).side_by_side(
            weighed,
            |part| part.items.working_bytes(),
            |part| {
                part.items.weigh(job)?;
                release_freed_memory();
                stage.advance(1)
            },
        )?;
        Ok(Self { model: model.clone(), worths, table_share: shares.table, parts })
    }

    fn entries(&self, price: f64) -> usize {
        let kept = |worths: &Array<f32>| worths.scan().flatten().filter(|&&worth| self.keeps(price, worth)).count();
        self.worths.as_ref().map_or(self.model.table().phrases.extent().entries as usize, kept)
    }

    fn keeps(&self, price: f64, worth: f32) -> bool {
        f64::from(worth) >= share_of(price, self.table_share)
    }

    fn bytes(&self, price: f64) -> usize {
        let parts = self.parts.iter().map(|part| part.items.bytes(share_of(price, part.share)));
        ENTRY_BYTES * self.entries(price) + parts.sum::<usize>()
    }

    fn pruned(&self, price: f64, job: &Job) -> Result<Model> {
        let keeps = self.worths.as_ref().map(|worths| move |entry: usize| self.keeps(price, worths[entry]));
        let keeps = keeps.as_ref().map(|keeps| keeps as _);
        // The language models' scores of the targets are left out: they have changed, and few lists need ranking.
        let (columns, entries) = (self.model.feature_set().columns(), self.model.table().phrases.extent().entries);
        // Each part takes one thread. The table, which is `None` here, takes all that are left.
        let tasks = self.parts.iter().map(Some).chain([None]);
        let bytes = |task: &Option<&Part>| task.map_or(PACKING_BYTES * entries as usize, |it| it.items.working_bytes());
        job.stage("packing n-grams", None);
        let tables = for_parts(job).side_by_side(tasks, bytes, |task| match task {
            Some(part) => part.pruned(price).map(|_| None),
            None => with_packed_table(&self.model, columns, true, keeps, job).map(Some),
        })?;
        let features =
            self.model.feature_set().mapped(|feature| match self.parts.iter().find(|it| it.name == feature.name) {
                Some(part) => Ok(Feature { function: part.pruned(price)?, ..feature.clone() }),
                None => Ok(feature.clone()),
            })?;
        let model = tables.into_iter().flatten().next().expect("the table is one of the tasks");
        with_packed_features(&model.with_features(features), job)
    }

    fn account(&self, price: f64) -> String {
        let all = self.entries(0.0);
        let table = format!("{} of {all} phrase pairs", all - self.entries(price));
        let parts = self.parts.iter().map(|Part { name, items, share, .. }| {
            let (all, kept) = (items.kept(0.0), items.kept(share_of(price, *share)));
            format!("{} of {all} {} in {name}", all - kept, items.items())
        });
        Vec::from_iter([table].into_iter().chain(parts)).join(", ")
    }
}

/// [`Prunable`] says what a price is.
pub(crate) struct Pruner {
    model: Model,
    systems: Vec<System>,
}

impl Pruner {
    pub fn new(model: &Model, shares: Shares, options: &Options, job: &Job) -> Result<Self> {
        let systems = if model.members().is_empty() { std::slice::from_ref(model) } else { model.members() };
        let systems = systems.iter().map(|system| System::new(system, shares, options, job)).collect::<Result<_>>()?;
        Ok(Self { model: model.clone(), systems })
    }

    /// Makes the tables' entries count `factor` times as much.
    pub fn favour_tables(&mut self, factor: f64) {
        self.systems.iter_mut().for_each(|system| system.table_share /= factor);
    }

    /// About the bytes that depend on the price. They never rise with it.
    pub(super) fn bytes(&self, price: f64) -> usize {
        self.systems.iter().map(|system| system.bytes(price)).sum()
    }

    /// The model pruned, rounded and packed.
    pub(super) fn pruned(&self, price: f64, job: &Job) -> Result<Model> {
        let mut pruned = self.systems.iter().map(|system| system.pruned(price, job)).collect::<Result<Vec<_>>>()?;
        Ok(if self.model.members().is_empty() { pruned.remove(0) } else { self.model.with_members(pruned) })
    }

    /// The first system's word model, as `price` leaves it.
    pub fn word_model(&self, price: f64) -> Result<Option<LanguageModel>> {
        let System { model, parts, .. } = &self.systems[0];
        let Some(part) = parts.iter().find(|part| is_word_model(model, &part.name)) else { return Ok(None) };
        let function: Arc<dyn Any> = part.pruned(price)?;
        Ok(function.downcast_ref::<TargetModel>().map(|it| it.lm.clone()))
    }

    /// Tells the caller what `price` leaves out.
    pub fn report(&self, price: f64, job: &Job) {
        for (index, system) in self.systems.iter().enumerate() {
            let member = if self.systems.len() > 1 { format!("member {index}: ") } else { String::new() };
            job.note(format!("{member}left out {}", system.account(price)));
        }
    }
}
