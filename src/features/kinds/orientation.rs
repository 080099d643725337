//! Lexical reordering: how likely a phrase pair is to lie as it does beside its neighbours.

use std::sync::Arc;

use crate::error::Result;
use crate::features::feature::{Definition, Feature, Function, InMoses, Stored, parameters};
use crate::features::hooks::{Hooks, OrientationCell, Setup};
use crate::options::systems::Algorithm;
use crate::reorder::OrientationModel;

pub(crate) const DEFINITION: Definition =
    Definition { tag: "orientation", meaning: "phrase orientations", searches: &[Algorithm::Beam], load, learn: None };

struct Orientations {
    model: OrientationModel,
    defaults: Option<Vec<f32>>,
}

/// A pair that its table lacks has `defaults`, as logs, or else zeros.
pub(crate) fn new(name: &str, model: OrientationModel, defaults: Option<Vec<f32>>, weight: f32) -> Feature {
    Feature::new(name, &DEFINITION, Orientations { model, defaults }, weight)
}

/// The kind of model that `feature` is, if it is one of these.
pub(crate) fn model_of(feature: &Feature) -> Option<OrientationModel> {
    feature.downcast::<Orientations>().map(|it| it.model)
}

fn load(stored: &Stored) -> Result<Arc<dyn Function>> {
    let (name, defaults): (String, Option<Vec<f32>>) = stored.parameters()?;
    let fits = |model: &OrientationModel| defaults.as_ref().is_none_or(|defaults| defaults.len() == model.columns());
    let model = name.parse().ok().filter(fits).ok_or_else(|| stored.unknown())?;
    Ok(Arc::new(Orientations { model, defaults }))
}

impl Function for Orientations {
    fn values(&self) -> usize {
        self.model.values()
    }

    fn columns(&self) -> usize {
        self.model.columns()
    }

    fn hook(&self, setup: &Setup, hooks: &mut Hooks) {
        let cell = |(direction, orientation, column, value): (_, _, usize, usize)| OrientationCell {
            hierarchical: self.model.is_hierarchical(),
            ignores_target: self.model.ignores_target(),
            direction,
            orientation,
            column: setup.columns.start + column,
            value: setup.values.start + value,
            default: self.defaults.as_ref().map_or(0.0, |defaults| defaults[column]),
        };
        hooks.orientations.extend(self.model.cells().into_iter().map(cell));
    }

    fn parameters(&self) -> Result<Vec<u8>> {
        parameters((self.model.to_string(), &self.defaults))
    }

    fn in_moses(&self, _: &str) -> InMoses<'_> {
        InMoses::Orientation { model: self.model, defaults: self.defaults.as_deref() }
    }

    fn details(&self) -> Option<String> {
        Some(self.model.to_string())
    }
}
