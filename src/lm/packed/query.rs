//! Reading a packed store. No address in it is trusted: bits past the end are zeros, and every loop is bounded.

use std::sync::Arc;

use super::form::{Coding, Form, Forms, Loan};
use super::perfect_hash::{Key, buckets};
use crate::error::Result;
use crate::lm::state::State;
use crate::options::lm::MAX_ORDER;
use crate::store::{Array, Container, Writer, bits};
use crate::text::WordId;

/// A state is twice its record's address, plus this if it is of one word. No record has address 0.
const ONE_WORD: u32 = 1;

#[derive(Clone)]
pub(in crate::lm) struct Packed {
    pub(super) records: Array<u8>,
    /// A row of zeros, and then one for each word.
    pub(super) rows: Array<u8>,
    pub(super) coding: Coding,
    forms: Arc<Forms>,
    /// These follow from `coding`, and spare each query the arithmetic.
    entry_width: u64,
    row_width: u64,
    smallest_record: u64,
    address_mask: u64,
    probability_mask: u64,
    unigram_mask: u64,
}

/// A word's row, and with it the region of the states that end in the word.
pub(super) struct Word {
    /// The region's addresses are those after this one, up to `own`.
    before: u64,
    /// The address of the word's own record.
    pub own: u64,
    /// Whether the word alone matters to the next one. If not, `own` stands for the empty state.
    pub is_state: bool,
    pub unigram: u32,
}

impl Word {
    #[inline(always)]
    fn owns(&self, address: u64) -> bool {
        self.own.wrapping_sub(address) < self.own.wrapping_sub(self.before)
    }

    #[inline(always)]
    fn state(&self, address: u64) -> State {
        let alone = if self.is_state { (self.own as u32) << 1 | ONE_WORD } else { State::EMPTY.0 };
        State(std::hint::select_unpredictable(address == self.own, alone, (address as u32) << 1))
    }
}

/// A state's record.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    address: u64,
    /// Its first 64 bits.
    head: u64,
    form: &'a Form,
}

impl Record<'_> {
    /// The address of the suffix's record, unless the suffix is empty.
    #[inline(always)]
    fn suffix(self) -> Option<u64> {
        let distance = self.form.distance.decode(self.head >> Form::DISTANCE_AT);
        (distance != 0).then_some(self.address + distance)
    }

    #[inline(always)]
    pub fn slots(self) -> u64 {
        self.form.slots.decode(self.head >> self.form.slots_at)
    }

    #[inline(always)]
    fn bit(self, offset: u8) -> u64 {
        8 * self.address + u64::from(offset)
    }
}

/// An n-gram, as its context holds it.
pub(super) struct Entry {
    /// The address of the state after it. It is 0 in a vacant slot.
    pub target: u64,
    pub probability: u32,
}

impl Packed {
    /// `coding` must be sound.
    pub(super) fn new(coding: Coding, records: Array<u8>, rows: Array<u8>) -> Self {
        Self {
            forms: Arc::new(Forms::new(&coding)),
            entry_width: coding.entry_width().into(),
            row_width: coding.row_width().into(),
            smallest_record: coding.smallest_record().into(),
            address_mask: bits::mask(coding.address_width),
            probability_mask: bits::mask(coding.probabilities.width()),
            unigram_mask: bits::mask(coding.unigrams.width()),
            records,
            rows,
            coding,
        }
    }

    /// The packed store of the stored model `name`, which has `words` words, if it has one.
    pub fn load(container: &Container, name: &str, words: u64) -> Result<Option<Self>> {
        let section = format!("{name}.packed");
        if !container.has(&section) {
            return Ok(None);
        }
        let coding: Coding = container.value(&section)?;
        let rows = container.array::<u8>(&format!("{section}.rows"))?;
        if !coding.is_sound() || words > 8 * rows.len() as u64 / u64::from(coding.row_width()) {
            return Err(container.damaged(&section));
        }
        Ok(Some(Self::new(coding, container.array(&format!("{section}.records"))?, rows)))
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.value(&format!("{name}.packed"), &self.coding)?;
        writer.array(&format!("{name}.packed.rows"), &self.rows)?;
        writer.array(&format!("{name}.packed.records"), &self.records)
    }

    #[inline(always)]
    pub fn step(&self, state: State, word: WordId) -> (f32, State) {
        let (key, word) = (Key::new(word), self.word(word));
        let mut backoff = 0.0;
        if state != State::EMPTY {
            let mut address = address(state);
            for _ in 0..MAX_ORDER {
                let record = self.record(address);
                let entry = self.probe(record, key);
                if word.owns(entry.target) {
                    return (backoff + self.coding.probabilities.value(entry.probability), word.state(entry.target));
                }
                backoff += self.backoff(record);
                let Some(suffix) = record.suffix() else { break };
                address = suffix;
            }
        }
        (backoff + self.coding.unigrams.value(word.unigram), word.state(word.own))
    }

    #[inline]
    pub fn prefetch(&self, state: State) {
        self.records.prefetch(address(state) as usize);
    }

    pub fn continues(&self, state: State, word: WordId) -> bool {
        self.word(word).owns(self.probe(self.record(address(state)), Key::new(word)).target)
    }

    /// The commonest questions, about no word or one, are answered without a look at the record.
    #[inline(always)]
    pub fn remembers_at_most(&self, state: State, words: usize) -> bool {
        state == State::EMPTY
            || words > 0 && state.0 & ONE_WORD != 0
            || words > 1 && self.has_at_most(address(state), words)
    }

    /// Whether the state at `address` has at most `words` words. Each of its suffixes has a record.
    #[inline]
    pub(super) fn has_at_most(&self, address: u64, words: usize) -> bool {
        (0..words.min(MAX_ORDER)).try_fold(address, |address, _| self.record(address).suffix()).is_none()
    }

    #[inline(always)]
    pub(super) fn word(&self, word: WordId) -> Word {
        let bit = u64::from(word) * self.row_width;
        let row = bits::read(&self.rows, bit + self.row_width);
        let rest = row >> self.coding.address_width;
        Word {
            before: bits::read(&self.rows, bit) & self.address_mask,
            own: row & self.address_mask,
            is_state: rest & 1 != 0,
            unigram: (rest >> 1 & self.unigram_mask) as u32,
        }
    }

    #[inline(always)]
    pub(super) fn record(&self, address: u64) -> Record<'_> {
        let head = bits::read(&self.records, 8 * address);
        Record { address, head, form: self.forms.get(head as u8) }
    }

    #[inline(always)]
    pub(super) fn backoff(&self, record: Record) -> f32 {
        let code = record.form.backoff.decode(bits::read(&self.records, record.bit(record.form.backoff_at)));
        self.coding.backoffs.value(code as u32)
    }

    /// The one entry of `record` that can be the word's whose hash is `key`.
    #[inline(always)]
    fn probe(&self, record: Record, key: Key) -> Entry {
        let slots = record.slots();
        // A record of one slot has no pilot, and whatever is read in its place leads to that slot.
        let pilot = bits::read(&self.records, record.bit(record.form.body_at) + 8 * key.bucket(slots));
        self.entry(record, key.slot(pilot as u8, slots))
    }

    #[inline(always)]
    pub(super) fn entry(&self, record: Record, slot: u64) -> Entry {
        let body = record.bit(record.form.body_at);
        if record.form.loan.is_some() {
            let probability = (bits::read(&self.records, body) & self.probability_mask) as u32;
            return Entry { target: self.borrowed_target(record), probability };
        }
        let entry = bits::read(&self.records, body + 8 * buckets(record.slots()) + slot * self.entry_width);
        let probability = (entry >> self.coding.address_width & self.probability_mask) as u32;
        Entry { target: entry & self.address_mask, probability }
    }

    /// The suffix that lends an address may have borrowed it in turn.
    fn borrowed_target<'a>(&'a self, mut record: Record<'a>) -> u64 {
        let mut neighbours = 0;
        for _ in 0..MAX_ORDER {
            let Some(loan) = record.form.loan else { break };
            neighbours += u64::from(loan == Loan::Neighbour);
            record = self.record(record.suffix().unwrap_or(0));
        }
        let lent = bits::read(&self.records, record.bit(record.form.body_at)) & self.address_mask;
        lent.saturating_sub(neighbours * self.smallest_record)
    }
}

#[inline(always)]
fn address(state: State) -> u64 {
    (state.0 >> 1).into()
}
