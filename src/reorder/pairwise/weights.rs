//! The network's vectors as they are stored: as floats, or most of them in 8 bits.

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::network::{Vector, WIDTH, add};
use crate::error::Result;
use crate::store::{Array, Container, Writer};

/// A vector as multiples of its own step. Part of the format.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Rounded {
    step: f32,
    steps: [i8; WIDTH],
}

impl Rounded {
    fn new(vector: Vector) -> Self {
        let step = vector.iter().fold(f32::MIN_POSITIVE, |largest, it| largest.max(it.abs())) / f32::from(i8::MAX);
        Self { step, steps: vector.map(|it| (it / step).round() as i8) }
    }
}

#[derive(Clone)]
pub(super) struct Weights {
    pub floats: Array<Vector>,
    /// The vectors after those.
    rounded: Array<Rounded>,
}

impl Weights {
    pub fn new(floats: Vec<Vector>) -> Self {
        Self { floats: floats.into(), rounded: Vec::new().into() }
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let rounded = format!("{name}.rounded");
        let rounded = if container.has(&rounded) { container.array(&rounded)? } else { Vec::new().into() };
        Ok(Self { floats: container.array(name)?, rounded })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(name, &self.floats)?;
        writer.array(&format!("{name}.rounded"), &self.rounded)
    }

    pub fn len(&self) -> usize {
        self.floats.len() + self.rounded.len()
    }

    #[inline(always)]
    pub fn add_to(&self, sum: &mut Vector, index: usize) {
        match self.floats.get(index) {
            Some(vector) => add(sum, 1.0, vector),
            None => {
                let Rounded { step, steps } = &self.rounded[index - self.floats.len()];
                add(sum, *step, &steps.map(f32::from));
            }
        }
    }

    /// The first `count` vectors, of which all but the first `floats` are rounded.
    pub fn rounded(&self, floats: usize, count: usize) -> Self {
        let vector = |index| {
            let mut vector = Vector::default();
            self.add_to(&mut vector, index);
            vector
        };
        let rounded = Vec::from_iter((floats..count).map(vector).map(Rounded::new));
        Self { floats: Vec::from_iter((0..floats).map(vector)).into(), rounded: rounded.into() }
    }
}
