//! Giving each record its form and its address.

use super::form::{Coding, Contents, Forms, Loan};
use crate::lm::closed::ClosedTrie;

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
        let mut give_form = |node: usize, loan, gap: Option<u32>| {
            first_bytes[node] = forms.choose(contents[node], loan, gap.map(u64::from), coding)?;
            u32::try_from(forms.get(first_bytes[node]).size(contents[node].slots.into(), coding)).ok()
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
                let loan = loan(trie, contents, node as usize, |child| numbers[child] == coding.smallest_record());
                let gap = numbers[suffix as usize];
                let distance = gap.checked_add(give_form(node as usize, loan, Some(gap))?)?;
                numbers[node as usize] = distance;
                numbers[suffix as usize] = distance.checked_add(longer)?;
            }
        }
        let mut size = 1u32;
        for node in trie.of_length(1) {
            numbers[node] = size.checked_add(numbers[node])?;
            // A word with no record still needs an address of its own.
            size = numbers[node].checked_add(if contents[node].has_record() {
                give_form(node, None, None)?
            } else {
                1
            })?;
        }
        for node in (2..trie.order()).flat_map(records) {
            numbers[node] = numbers[trie.suffix(node)] - numbers[node];
        }
        Some(Self { addresses: numbers, first_bytes, size })
    }
}

/// How the record of `node` can borrow, given which longer states are their suffixes' smallest neighbours.
fn loan(trie: &ClosedTrie, contents: &[Contents], node: usize, is_neighbour: impl Fn(usize) -> bool) -> Option<Loan> {
    let is_only = contents[node].slots == 1 && contents[trie.suffix(node)].slots == 1;
    let child = is_only.then(|| trie.children(node).next()).flatten()?;
    if trie.is_state(child) {
        (is_neighbour(child) && trie.is_state(trie.suffix(child))).then_some(Loan::Neighbour)
    } else {
        Some(Loan::Same)
    }
}
