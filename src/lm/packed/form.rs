//! The forms of a record. Its first byte names one, which says how wide the fields after it are, so that a common
//! record spends few bits and yet none is read with a branch. All of this file is part of the format.

use serde::{Deserialize, Serialize};

use super::codebook::Codebook;
use super::perfect_hash::buckets;
use crate::store::bits;

/// An address leaves a state one bit to spare.
pub(super) const MAX_ADDRESS_WIDTH: u32 = 31;
/// The back-offs that a form can imply.
pub(super) const COMMON_BACKOFFS: usize = 3;
/// The widths of the distance to the suffix, in a state of more than one word.
const DISTANCE_WIDTHS: [u32; 8] = [0, 3, 6, 8, 11, 16, 22, MAX_ADDRESS_WIDTH];
/// The least number of slots, and the width of the rest.
const SLOTS: [(u32, u32); 5] = [(1, 0), (2, 2), (6, 5), (38, 10), (1, 25)];
/// Each class of slots, and the two kinds of loan.
const BODIES: usize = SLOTS.len() + 2;
const FORM_BITS: u32 = 8;

/// How one model's numbers are written.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Coding {
    pub address_width: u32,
    pub unigrams: Codebook,
    pub probabilities: Codebook,
    pub backoffs: Codebook,
    /// The codes of the commonest back-offs.
    pub common_backoffs: [u32; COMMON_BACKOFFS],
}

impl Coding {
    /// An entry is an address, and above it the code of a probability.
    pub fn entry_width(&self) -> u32 {
        self.address_width + self.probabilities.width()
    }

    /// A word's row is the address of its own record, a bit for whether that is a state, and its unigram's code.
    pub fn row_width(&self) -> u32 {
        self.address_width + 1 + self.unigrams.width()
    }

    /// The bytes of a record that is only a form and a probability.
    pub fn smallest_record(&self) -> u32 {
        (FORM_BITS + self.probabilities.width()).div_ceil(8)
    }

    /// Whether every field can be read in one piece, and gives a finite value.
    pub fn is_sound(&self) -> bool {
        let fits = |codebook: &Codebook| codebook.is_sound() && codebook.width() + MAX_ADDRESS_WIDTH < bits::MAX_WIDTH;
        self.address_width <= MAX_ADDRESS_WIDTH
            && [&self.unigrams, &self.probabilities, &self.backoffs].into_iter().all(fits)
    }
}

/// What a node's record must hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    /// 0 if the node has no record.
    pub slots: u32,
    /// The back-off's code.
    pub backoff: u32,
}

impl Contents {
    pub fn has_record(self) -> bool {
        self.slots > 0
    }
}

/// A number in a record: what its bits say, plus the least that it can be.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    least: u32,
    mask: u32,
}

impl Field {
    fn new(least: u32, width: u32) -> Self {
        Self { least, mask: bits::mask(width) as u32 }
    }

    /// The number, from bits that start with the field.
    #[inline(always)]
    pub fn decode(self, bits: u64) -> u64 {
        u64::from(self.least) + (bits & u64::from(self.mask))
    }

    /// The bits for `number`, if the field can hold it.
    pub fn encode(self, number: u64) -> Option<u64> {
        number.checked_sub(self.least.into()).filter(|&rest| rest <= self.mask.into())
    }
}

/// The fields of a record, and the bits where they start. The distance and the slots lie in the first 64.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Form {
    /// In bytes, from this record to its suffix's. It is 0 in the state of one word, whose suffix is empty.
    pub distance: Field,
    pub slots: Field,
    pub backoff: Field,
    pub slots_at: u8,
    pub backoff_at: u8,
    pub body_at: u8,
    pub loan: Option<Loan>,
}

/// A state that one word follows, as only that word follows its suffix, can borrow the address in the suffix's
/// entry. Its body is then just a probability. Most long states of an unpruned model are like this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loan {
    /// The entry leads to the same state as the suffix's.
    Same,
    /// It leads to the record just before that one, which is of the smallest size.
    Neighbour,
}

impl Form {
    pub const DISTANCE_AT: u8 = FORM_BITS as u8;

    /// The bytes of a record with `slots` slots.
    pub fn size(&self, slots: u64, coding: &Coding) -> u64 {
        let body = match self.loan {
            Some(_) => coding.probabilities.width().into(),
            None => 8 * buckets(slots) + slots * u64::from(coding.entry_width()),
        };
        (u64::from(self.body_at) + body).div_ceil(8)
    }
}

/// The form of each first byte.
#[derive(Clone)]
pub(super) struct Forms([Form; 1 << FORM_BITS]);

fn first_byte(distance: usize, body: usize, backoff: usize) -> u8 {
    ((distance * BODIES + body) * (COMMON_BACKOFFS + 1) + backoff) as u8
}

/// In the order of their classes: the least slots, the width of the rest, and the loan.
fn bodies() -> impl Iterator<Item = (u32, u32, Option<Loan>)> {
    let loans = [Loan::Same, Loan::Neighbour].map(|loan| (1, 0, Some(loan)));
    SLOTS.map(|(least, width)| (least, width, None)).into_iter().chain(loans)
}

impl Forms {
    pub fn new(coding: &Coding) -> Self {
        let mut forms = [Form::default(); 1 << FORM_BITS];
        let distances = [None].into_iter().chain(DISTANCE_WIDTHS.map(Some));
        let backoffs = coding.common_backoffs.map(|code| (code, 0)).into_iter().chain([(0, coding.backoffs.width())]);
        for (distance_class, distance_width) in distances.enumerate() {
            for (body_class, (least_slots, slots_width, loan)) in bodies().enumerate() {
                for (backoff_class, (least_backoff, backoff_width)) in backoffs.clone().enumerate() {
                    let slots_at = Form::DISTANCE_AT + distance_width.unwrap_or(0) as u8;
                    let backoff_at = slots_at + slots_width as u8;
                    let mut form = Form {
                        distance: Field::default(),
                        slots: Field::new(least_slots, slots_width),
                        backoff: Field::new(least_backoff, backoff_width),
                        slots_at,
                        backoff_at,
                        body_at: backoff_at + backoff_width as u8,
                        loan,
                    };
                    if let Some(width) = distance_width {
                        // The suffix lies no nearer than the record's own end.
                        form.distance = Field::new(form.size(least_slots.into(), coding) as u32, width);
                    }
                    forms[usize::from(first_byte(distance_class, body_class, backoff_class))] = form;
                }
            }
        }
        Self(forms)
    }

    #[inline(always)]
    pub fn get(&self, first_byte: u8) -> &Form {
        &self.0[usize::from(first_byte)]
    }

    /// The first byte of the shortest form for a record whose suffix lies `gap` bytes after its end, if it has one.
    pub fn choose(&self, contents: Contents, loan: Option<Loan>, gap: Option<u64>, coding: &Coding) -> Option<u8> {
        let slots = contents.slots.into();
        let holds = |(least, width, own)| own == loan && Field::new(least, width).encode(slots).is_some();
        let body_class = bodies().position(holds)?;
        let common = coding.common_backoffs.iter().position(|&code| code == contents.backoff);
        let with_distance = |class| first_byte(class, body_class, common.unwrap_or(COMMON_BACKOFFS));
        let Some(gap) = gap else { return Some(with_distance(0)) };
        let reaches = |form: &Form| form.distance.encode(form.size(slots, coding) + gap).is_some();
        (1..=DISTANCE_WIDTHS.len()).map(with_distance).find(|&byte| reaches(self.get(byte)))
    }
}
