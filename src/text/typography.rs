//! Giving plain quotes and dashes the shapes that a language's text has.

use std::collections::BTreeMap;

use super::characters::plain;

/// What a quote or a dash does in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Opening,
    Closing,
    /// An apostrophe or a hyphen.
    Inside,
    Dash,
}

/// Finds the roles of one line's marks, from left to right.
#[derive(Default)]
pub(super) struct Roles {
    quoting: bool,
}

impl Roles {
    /// The role of the token `mark`, given whether it has a space on either side, and whether a mark that opens
    /// comes before it and one that closes after it. Such a mark hides the space that a quote would have.
    pub fn next(&mut self, mark: char, [before, after]: [bool; 2], [opened, closed]: [bool; 2]) -> Option<Role> {
        let is_dash = before || after;
        let (before, after) = (before || opened, after || closed);
        let by_spacing = if before { Role::Opening } else { Role::Closing };
        match mark {
            '"' => {
                self.quoting = if before == after { !self.quoting } else { before };
                Some(if self.quoting { Role::Opening } else { Role::Closing })
            }
            '\'' => Some(by_spacing),
            '-' => Some(if is_dash { Role::Dash } else { Role::Inside }),
            _ => None,
        }
    }
}

/// The commonest shape of each plain mark in each role.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Typography(pub BTreeMap<(char, Role), char>);

impl Typography {
    /// From how often each shape has each role.
    pub fn learn(counts: &BTreeMap<(char, Role), u64>) -> Self {
        let mut shapes: Vec<_> = counts.iter().collect();
        shapes.sort_by_key(|&(_, count)| count);
        Self(shapes.into_iter().map(|(&(shape, role), _)| ((plain(shape), role), shape)).collect())
    }

    pub fn shape(&self, mark: char, role: Role) -> Option<char> {
        self.0.get(&(mark, role)).copied()
    }

    /// Format 1 took a closing quote with a space inside it for an opening one.
    pub fn mend_spaced_quotes(&mut self) {
        if self.shape('"', Role::Opening).is_some_and(|shape| "«»".contains(shape)) {
            self.0.extend([(('"', Role::Opening), '«'), (('"', Role::Closing), '»')]);
        }
    }
}
