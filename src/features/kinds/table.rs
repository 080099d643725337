//! Scores of a phrase pair, which stand in the phrase table.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, EVERY_SEARCH, Feature, Function, InMoses, parameters};
use crate::features::hooks::{Hooks, Setup, TableHook};

pub(crate) const DEFINITION: Definition = Definition {
    tag: "table",
    meaning: "translation table",
    searches: EVERY_SEARCH,
    load: |stored| stored.parameters().map(|(scores, limit)| Arc::new(Table { scores, limit }) as _),
    learn: None,
};

struct Table {
    scores: u32,
    limit: Option<u32>,
}

/// Only the best `limit` translations of a source phrase are tried.
pub(crate) fn new(name: &str, scores: usize, limit: Option<u32>, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, Table { scores: scores as u32, limit }, weight)
}

impl Function for Table {
    fn values(&self) -> usize {
        self.scores as usize
    }

    fn columns(&self) -> usize {
        self.scores as usize
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let limit = self.limit.map(|limit| limit as usize);
        let table = TableHook { values: setup.values.clone(), columns: setup.columns.clone(), limit };
        setup.paths.iter().for_each(|&path| hooks.paths[path].push(table.clone()));
        // As in Moses, the first table's scores share a caller's probability.
        if setup.rank == 0 {
            hooks.given = table.values;
        }
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters((self.scores, self.limit))
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Table { limit: self.limit }
    }

    fn details(&self) -> Option<String> {
        self.limit.map(|limit| format!("table limit {limit}"))
    }
}
