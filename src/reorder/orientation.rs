//! Lexical reordering: how a phrase lies relative to the one before it, and the kinds of model that score that.

use std::fmt;
use std::str::FromStr;

use super::{Span, Stacks};
use crate::error::{Error, Result, quoted};

/// The finest classes; every model's classes are unions of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Orientation {
    #[default]
    Monotone,
    Swap,
    Left,
    Right,
}

impl Orientation {
    pub const ALL: [Self; 4] = [Self::Monotone, Self::Swap, Self::Left, Self::Right];

    fn new(rightwards: bool, monotone: bool, swap: bool) -> Self {
        match (rightwards, monotone, swap) {
            (true, true, _) => Self::Monotone,
            (true, false, _) => Self::Right,
            (false, _, true) => Self::Swap,
            (false, _, false) => Self::Left,
        }
    }
}

/// One move's orientation as each kind of model sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Orientations {
    /// Relative to the last phrase, for word-based and phrase-based models in both directions.
    pub phrase: Orientation,
    /// Relative to the top block (Galley and Manning 2008).
    pub block_backward: Orientation,
    /// Of the block that the move will come to be part of, relative to the last phrase.
    pub block_forward: Orientation,
}

impl Orientations {
    /// Of translating `span` next.
    #[inline]
    pub fn of(state: &Stacks, span: Span) -> Self {
        let rightwards = span.start >= state.end;
        let swap = state.open_before && state.left.last().is_some_and(|gap| gap.end == span.end);
        let top = state.blocks.last().copied().unwrap_or_default();
        Self {
            phrase: Orientation::new(rightwards, span.start == state.end, swap),
            block_backward: Orientation::new(rightwards, span.start == top.end, span.end == top.start),
            block_forward: Orientation::new(rightwards, state.open_after(), state.open_before),
        }
    }

    /// The one that a model sees in a direction.
    #[inline]
    pub fn seen(self, hierarchical: bool, direction: Direction) -> Orientation {
        match (hierarchical, direction) {
            (false, _) => self.phrase,
            (true, Direction::Backward) => self.block_backward,
            (true, Direction::Forward) => self.block_forward,
        }
    }
}

/// Whose table entry scores a move: the new phrase's looking back, or the previous phrase's looking forward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Backward,
    Forward,
}

/// The parts of a type string, by the choice that they settle. The first name of each is its default.
const PARTS: [&[&str]; 5] = [
    &["wbe", "phrase", "hier"],
    &["msd", "mslr", "monotonicity", "leftright"],
    &["backward", "forward", "bidirectional"],
    &["fe", "f"],
    &["allff", "collapseff"],
];

/// A kind of lexical reordering model, written as Moses does: `wbe-msd-bidirectional-fe-allff`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OrientationModel([&'static str; 5]);

impl OrientationModel {
    fn has(&self, part: &str) -> bool {
        self.0.contains(&part)
    }

    pub fn is_hierarchical(&self) -> bool {
        self.has("hier")
    }

    /// Whether scores depend on the source phrase alone.
    pub fn ignores_target(&self) -> bool {
        self.has("f")
    }

    pub fn directions(&self) -> &'static [Direction] {
        match self.0[2] {
            "backward" => &[Direction::Backward],
            "forward" => &[Direction::Forward],
            _ => &[Direction::Backward, Direction::Forward],
        }
    }

    /// The class of each orientation.
    fn classes(&self) -> [usize; 4] {
        match self.0[1] {
            "msd" => [0, 1, 2, 2],
            "mslr" => [0, 1, 2, 3],
            "monotonicity" => [0, 1, 1, 1],
            _ => [0, 1, 1, 0],
        }
    }

    pub fn class_count(&self) -> usize {
        self.classes().into_iter().max().unwrap_or(0) + 1
    }

    /// The number of scores in a table's row.
    pub fn columns(&self) -> usize {
        self.class_count() * self.directions().len()
    }

    /// The number of feature values.
    pub fn values(&self) -> usize {
        if self.has("collapseff") { self.directions().len() } else { self.columns() }
    }

    /// For each direction and orientation, the table column that is read and the feature value that it adds to.
    pub fn cells(&self) -> Vec<(Direction, Orientation, usize, usize)> {
        let mut cells = Vec::new();
        for (index, &direction) in self.directions().iter().enumerate() {
            for (orientation, class) in Orientation::ALL.into_iter().zip(self.classes()) {
                let column = index * self.class_count() + class;
                cells.push((direction, orientation, column, if self.has("collapseff") { index } else { column }));
            }
        }
        cells
    }
}

impl FromStr for OrientationModel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let cure = "write a type such as `wbe-msd-bidirectional-fe-allff`";
        let mut chosen = [None; 5];
        for part in text.split('-').map(|part| if part == "unidirectional" { "backward" } else { part }) {
            let find = |(choice, names): (usize, &[&'static str])| Some((choice, *names.iter().find(|&&n| n == part)?));
            let unknown = || Error::unsupported(format!("reordering type {} is not supported", quoted(part)), cure);
            let (choice, name) = PARTS.into_iter().enumerate().find_map(find).ok_or_else(unknown)?;
            chosen[choice] = Some(name);
        }
        if chosen[1].is_none() {
            return Err(Error::format(format!("reordering type {} names no classes", quoted(text)), cure));
        }
        Ok(Self(std::array::from_fn(|choice| chosen[choice].unwrap_or(PARTS[choice][0]))))
    }
}

impl fmt::Display for OrientationModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("-"))
    }
}
