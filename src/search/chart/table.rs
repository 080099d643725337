//! The finished cells of a chart.

use std::ops::Range;

use super::cell::{Cell, Item};
use crate::search::candidates::Prefix;
use crate::search::forest::{Forest, NodeId};

/// How much of a required prefix is written before a text, and how much after it. Only texts with the same place
/// compete, so pruning never loses the way to the prefix. Without a prefix, all have one place.
pub(super) type Place = (u32, u32);

/// A span's translations for one place, best first.
pub(super) struct Group {
    pub place: Place,
    pub items: Range<NodeId>,
}

impl Group {
    /// Those of one cell's `groups` that come after `written` words of the prefix.
    pub fn starting_at(groups: &[Self], written: u32) -> impl Iterator<Item = &Self> {
        let later = &groups[groups.partition_point(|group| group.place.0 < written)..];
        later.iter().take_while(move |group| group.place.0 == written)
    }
}

#[derive(Default)]
pub(super) struct Table<R> {
    /// Each row's cells, as ranges of groups. Row `i` has the spans that start at word `i`, shortest first.
    rows: Vec<Vec<Range<u32>>>,
    groups: Vec<Group>,
    /// The first group of the cell that is being filled.
    open: u32,
    pub items: Vec<Item<R>>,
    /// The offers for the group that is being filled.
    pub cell: Cell<R>,
}

impl<R: Copy + PartialEq> Table<R> {
    pub fn clear(&mut self, rows: usize) {
        self.rows.resize_with(rows.max(self.rows.len()), Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        self.groups.clear();
        self.open = 0;
        self.items.clear();
    }

    /// The groups of a row's cell, by place; none if there is no such cell.
    #[inline]
    pub fn groups(&self, row: usize, cell: usize) -> &[Group] {
        self.rows[row].get(cell).map_or(&[], |cell| &self.groups[cell.start as usize..cell.end as usize])
    }

    #[inline]
    pub fn span(&self, span: Range<usize>) -> &[Group] {
        self.groups(span.start, span.len() - 1)
    }

    /// Makes a group of the offers that were taken. A cell's places must come in order.
    pub fn end_group(&mut self, place: Place, forest: &mut Forest, keep_losers: bool) {
        let first = self.items.len() as NodeId;
        self.cell.finish(&mut self.items, forest, keep_losers);
        let items = first..self.items.len() as NodeId;
        self.groups.extend(Some(Group { place, items }).filter(|group| !group.items.is_empty()));
    }

    /// Makes the latest groups the next cell of `row`.
    pub fn end_cell(&mut self, row: usize) {
        let first = std::mem::replace(&mut self.open, self.groups.len() as u32);
        self.rows[row].push(first..self.open);
    }

    /// The best item of the `last` cell that writes all of the prefix, if any does.
    pub fn goal(last: &[Group], prefix: Option<&Prefix>) -> Option<NodeId> {
        let whole = (0, prefix.map_or(0, |prefix| prefix.words.len() as u32));
        Some(last.iter().find(|group| group.place == whole)?.items.start)
    }
}
