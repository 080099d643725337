//! Making a packed store from a trie.

use std::cmp::Reverse;

use super::codebook::{Codebook, Precision};
use super::form::{COMMON_BACKOFFS, Coding, Contents, Field, Form, Forms, MAX_ADDRESS_WIDTH};
use super::layout::Layout;
use super::perfect_hash::{Key, PilotSearch, buckets};
use super::query::Packed;
use crate::error::Result;
use crate::lm::closed::ClosedTrie;
use crate::lm::state::too_large;
use crate::store::{Array, bits};

/// Unigrams are few and are used most, so they keep at least this many bits.
const UNIGRAM_BITS: u8 = 8;

pub(in crate::lm) fn pack(trie: &ClosedTrie, precision: Precision) -> Result<Packed> {
    let (mut contents, pilots) = hash_states(trie);
    let mut coding = choose_codes(trie, &mut contents, precision);
    // The addresses' width and the size depend on each other, so the width rises from what surely is needed.
    let slots: u64 = contents.iter().map(|it| u64::from(it.slots)).filter(|&slots| slots > 1).sum();
    while bits::width(slots * u64::from(coding.entry_width()) / 8) > coding.address_width {
        coding.address_width += 1;
    }
    let layout = loop {
        let layout =
            coding.is_sound().then(|| Layout::new(trie, &contents, &coding)).flatten().ok_or_else(too_large)?;
        match bits::width(layout.size.into()) {
            needed if needed > coding.address_width => coding.address_width = needed,
            _ => break layout,
        }
    };
    let packer = Packer { trie, contents: &contents, layout: &layout, coding: &coding, forms: Forms::new(&coding) };
    let size = layout.size as usize + size_of::<u64>();
    let records = Array::in_huge_pages(size, |records| {
        packer.write_records(records, &pilots);
        size
    });
    let rows = packer.rows().into();
    Ok(Packed::new(coding, records.map_err(|_| too_large())?, rows))
}

/// About the bytes that [`pack`] gives `words` unigrams and `ngrams` longer n-grams, with `states` contexts in all.
pub(in crate::lm) fn estimated_bytes(words: usize, ngrams: usize, states: usize, precision: Precision) -> usize {
    /// An entry's share of pilots and vacant slots.
    const HASH_BITS: f64 = 2.5;
    /// A record's form, distance and slots, and the padding to a whole byte, less what borrowing saves.
    const RECORD_BITS: f64 = 14.0;
    let (words, ngrams, states, code) = (words as f64, ngrams as f64, states as f64, f64::from(precision.bits()));
    let with_width = |width: u32| {
        let address = f64::from(width);
        let records = ngrams * (address + code + HASH_BITS) + states * (RECORD_BITS + code) + words * 8.0;
        let rows = words * (address + 1.0 + code.max(UNIGRAM_BITS.into()));
        let fits = width == MAX_ADDRESS_WIDTH || bits::width(records as u64 / 8) <= width;
        fits.then_some((records + rows) as usize / 8)
    };
    (1..=MAX_ADDRESS_WIDTH).find_map(with_width).unwrap_or(usize::MAX)
}

/// The slots of each node's record, and all their pilots in the order of the nodes.
fn hash_states(trie: &ClosedTrie) -> (Vec<Contents>, Vec<u8>) {
    let longest = (trie.order() - 1).max(1);
    let mut contents = vec![Contents::default(); trie.end_of_length(longest)];
    // A state's suffixes have records even if they are no states, so that following them counts its words.
    for node in (1..=longest).rev().flat_map(|length| trie.of_length(length)) {
        if trie.is_state(node) || contents[node].has_record() {
            contents[node].slots = 1;
            contents[trie.suffix(node)].slots = 1;
        }
    }
    contents[ClosedTrie::ROOT].slots = 0;
    let (mut search, mut pilots) = (PilotSearch::default(), Vec::new());
    for (node, contents) in contents.iter_mut().enumerate().filter(|(_, it)| it.has_record()) {
        let (slots, found) = search.run(trie.children(node).map(|child| trie.word(child)));
        pilots.extend_from_slice(found);
        contents.slots = slots as u32;
    }
    (contents, pilots)
}

/// Chooses the codebooks, and gives each record its back-off's code.
fn choose_codes(trie: &ClosedTrie, contents: &mut [Contents], precision: Precision) -> Coding {
    let log_probs = |length| trie.of_length(length).map(|node| (trie.log_prob(node), 1));
    let unigram_precision = match precision {
        Precision::Bits(bits) => Precision::Bits(bits.max(UNIGRAM_BITS)),
        Precision::Exact => Precision::Exact,
    };
    // A state that many words follow is a common one, so its back-off matters more.
    let records = contents.iter().enumerate().filter(|(_, it)| it.has_record());
    let backoffs = Codebook::new(records.map(|(node, it)| (trie.backoff(node), it.slots)), precision);
    let mut uses = vec![0u32; backoffs.len()];
    for (node, contents) in contents.iter_mut().enumerate().filter(|(_, it)| it.has_record()) {
        contents.backoff = backoffs.code(trie.backoff(node));
        uses[contents.backoff as usize] += 1;
    }
    let common_backoffs = [(); COMMON_BACKOFFS].map(|()| {
        let commonest = (0..uses.len()).min_by_key(|&code| Reverse(uses[code]));
        commonest.inspect(|&code| uses[code] = 0).unwrap_or(0) as u32
    });
    Coding {
        address_width: 1,
        unigrams: Codebook::new(log_probs(1), unigram_precision),
        probabilities: Codebook::new((2..=trie.order()).flat_map(log_probs), precision),
        backoffs,
        common_backoffs,
    }
}

struct Packer<'a> {
    trie: &'a ClosedTrie,
    contents: &'a [Contents],
    layout: &'a Layout,
    coding: &'a Coding,
    forms: Forms,
}

impl Packer<'_> {
    fn address(&self, node: usize) -> u64 {
        self.layout.addresses[node].into()
    }

    fn rows(&self) -> Vec<u8> {
        let width = u64::from(self.coding.row_width());
        let mut rows = bits::zeroed(self.trie.end_of_length(1) as u64 * width);
        // Word `i` is node `i + 1`, which leaves the first row empty.
        for node in self.trie.of_length(1) {
            let code = u64::from(self.coding.unigrams.code(self.trie.log_prob(node)));
            let rest = code << 1 | u64::from(self.trie.is_state(node));
            bits::write(&mut rows, node as u64 * width, rest << self.coding.address_width | self.address(node));
        }
        rows
    }

    fn write_records(&self, records: &mut [u8], mut pilots: &[u8]) {
        for (node, contents) in self.contents.iter().enumerate().filter(|(_, it)| it.has_record()) {
            let own;
            (own, pilots) = pilots.split_at(buckets(contents.slots.into()) as usize);
            let body = self.write_head(records, node);
            self.write_body(records, body, node, own);
        }
    }

    /// Returns the bit where the body starts.
    fn write_head(&self, records: &mut [u8], node: usize) -> u64 {
        let (address, first_byte) = (self.address(node), self.layout.first_bytes[node]);
        let (form, suffix) = (self.forms.get(first_byte), self.trie.suffix(node));
        bits::write(records, 8 * address, first_byte.into());
        let mut put = |offset: u8, field: Field, number: u64| {
            let encoded = field.encode(number).expect("the form was chosen to hold it");
            bits::write(records, 8 * address + u64::from(offset), encoded);
        };
        if suffix != ClosedTrie::ROOT {
            put(Form::DISTANCE_AT, form.distance, self.address(suffix) - address);
        }
        put(form.slots_at, form.slots, self.contents[node].slots.into());
        put(form.backoff_at, form.backoff, self.contents[node].backoff.into());
        8 * address + u64::from(form.body_at)
    }

    fn write_body(&self, records: &mut [u8], body: u64, node: usize, pilots: &[u8]) {
        let slots = u64::from(self.contents[node].slots);
        (body..).step_by(8).zip(pilots).for_each(|(bit, &pilot)| bits::write(records, bit, pilot.into()));
        let entries = body + 8 * pilots.len() as u64;
        for child in self.trie.children(node) {
            let code = u64::from(self.coding.probabilities.code(self.trie.log_prob(child)));
            if self.forms.get(self.layout.first_bytes[node]).loan.is_some() {
                return bits::write(records, body, code);
            }
            let key = Key::new(self.trie.word(child));
            let pilot = pilots.get(key.bucket(slots) as usize).copied().unwrap_or(0);
            let entry = code << self.coding.address_width | self.address(self.target(child));
            bits::write(records, entries + key.slot(pilot, slots) * u64::from(self.coding.entry_width()), entry);
        }
    }

    /// The longest suffix of an n-gram that is a state, or else its last word.
    fn target(&self, mut node: usize) -> usize {
        while node >= self.trie.end_of_length(1) && !self.trie.is_state(node) {
            node = self.trie.suffix(node);
        }
        node
    }
}
