//! Giving each record its form and its address.

use super::form::{Coding, Forms};
use crate::lm::closed::ClosedTrie;

/// What a node's record must hold.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    /// 0 in a record that borrows, and [`Contents::NONE`] has no record.
    pub slots: u32,
    /// The back-off's code.
    pub backoff: u32,
}

impl Contents {
    pub const NONE: Self = Self { slots: u32::MAX, backoff: 0 };

    pub fn has_record(self) -> bool {
        self.slots != Self::NONE.slots
    }
}

/// By node, as far as nodes can have records.
pub(super) struct Layout {
    pub addresses: Vec<u32>,
    pub first_bytes: Vec<u8>,
    /// The bytes of all records.
    pub size: u32,
}

impl Layout {
    /// The layout, unless a number is too large for its field.
    pub fn new(trie: &ClosedTrie, contents: &[Contents], coding: &Coding) -> Option<Self> {
        let forms = Forms::new(coding);
        let mut first_bytes = vec![0; contents.len()];
        let mut size_with_gap = |node: usize, gap: Option<u32>| {
            let Contents { slots, backoff } = contents[node];
            first_bytes[node] = forms.choose(gap.map(u64::from), slots.into(), backoff, coding)?;
            u32::try_from(forms.get(first_bytes[node]).size(slots.into(), coding)).ok()
        };
        let records = |length| trie.of_length(length).filter(|&node| contents[node].has_record());

        // A node's number is first the bytes of the longer states that end in it, which lie just before its record.
        // Once it is placed before its own suffix, the number is the distance to that, and at last the address.
        let mut numbers = vec![0u32; contents.len()];
        for length in (2..trie.order()).rev() {
            let keyed = |node: usize| (trie.suffix(node) as u32, numbers[node], node as u32);
            let mut states = Vec::from_iter(records(length).map(keyed));
            // With the smallest nearest to their suffix, most distances are short.
            states.sort_unstable();
            for (suffix, longer, node) in states {
                let gap = numbers[suffix as usize];
                let distance = gap.checked_add(size_with_gap(node as usize, Some(gap))?)?;
                numbers[node as usize] = distance;
                numbers[suffix as usize] = distance.checked_add(longer)?;
            }
        }
        let mut size = 1u32;
        for node in trie.of_length(1) {
            numbers[node] = size.checked_add(numbers[node])?;
            // A word with no record still needs an address of its own.
            size =
                numbers[node].checked_add(if contents[node].has_record() { size_with_gap(node, None)? } else { 1 })?;
        }
        for node in (2..trie.order()).flat_map(records) {
            numbers[node] = numbers[trie.suffix(node)] - numbers[node];
        }
        Some(Self { addresses: numbers, first_bytes, size })
    }
}
