//! A frozen vocabulary, used in place.

use xxhash_rust::xxh3::xxh3_64;

use super::{Array, Container, Numbers, Offsets, Writer};
use crate::error::{Error, Result};

const EMPTY: u32 = u32::MAX;

/// Words by id, and ids by word.
#[derive(Clone)]
pub(crate) struct WordList {
    text: Array<u8>,
    index: Index,
    len: usize,
    slot_count: usize,
}

/// Where each word starts in the text, and the ids, placed by linear probing from their word's hash.
#[derive(Clone)]
enum Index {
    Plain {
        offsets: Array<u32>,
        slots: Array<u32>,
    },
    /// A third of the size, and a little slower. A slot has one more than its id.
    Packed {
        offsets: Offsets,
        slots: Numbers,
    },
}

fn probes(word: &[u8], slots: usize) -> impl Iterator<Item = usize> {
    let home = ((u128::from(xxh3_64(word)) * slots as u128) >> 64) as usize;
    (home..slots).chain(0..home)
}

/// `count` slots, which are more than the words.
fn place<'a>(words: impl Iterator<Item = &'a [u8]>, count: usize) -> Vec<u32> {
    let mut slots = vec![EMPTY; count];
    for (id, word) in (0..).zip(words) {
        let slot = probes(word, count).find(|&slot| slots[slot] == EMPTY).expect("some slots stay empty");
        slots[slot] = id;
    }
    slots
}

fn packed_slots(words: usize) -> usize {
    words + words / 2 + 1
}

impl Default for WordList {
    fn default() -> Self {
        Self::plain(Vec::new().into(), Vec::new().into(), Vec::new().into())
    }
}

impl WordList {
    /// Numbers distinct `words` from 0.
    pub fn new<'a>(words: impl ExactSizeIterator<Item = &'a str>) -> Result<Self> {
        let (count, mut text, mut offsets) = (words.len(), Vec::new(), vec![0]);
        for word in words {
            text.extend_from_slice(word.as_bytes());
            let end = u32::try_from(text.len());
            offsets.push(end.map_err(|_| Error::limit("the vocabulary exceeds 4 GiB", "split the text into words"))?);
        }
        let slots = place(offsets.windows(2).map(|ends| &text[ends[0] as usize..ends[1] as usize]), 2 * count + 1);
        Ok(Self::plain(text.into(), offsets.into(), slots.into()))
    }

    fn plain(text: Array<u8>, offsets: Array<u32>, slots: Array<u32>) -> Self {
        Self {
            text,
            len: offsets.len().saturating_sub(1),
            slot_count: slots.len(),
            index: Index::Plain { offsets, slots },
        }
    }

    /// The same list in fewer bytes.
    pub fn packed(&self) -> Self {
        let words = || (0..self.len as u32).map(|id| self.bytes(id).unwrap_or_default());
        let (mut text, mut offsets, slot_count) = (Vec::new(), vec![0], packed_slots(self.len));
        for word in words() {
            text.extend_from_slice(word);
            offsets.push(text.len() as u64);
        }
        let slots = Numbers::new(place(words(), slot_count).iter().map(|id| id.wrapping_add(1).into()));
        Self {
            text: text.into(),
            index: Index::Packed { offsets: Offsets::new(offsets), slots },
            len: self.len,
            slot_count,
        }
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let [text, offsets, slots, count] = ["text", "offsets", "slots", "count"].map(|part| format!("{name}.{part}"));
        let text = container.array::<u8>(&text)?;
        if !container.has(&count) {
            return Ok(Self::plain(text, container.array(&offsets)?, container.array(&slots)?));
        }
        // Words differ, so only one can be empty.
        let len = Some(container.value::<u32>(&count)? as usize).filter(|&len| len <= text.len() + 1);
        let len = len.ok_or_else(|| container.damaged(&count))?;
        let index =
            Index::Packed { offsets: Offsets::load(container, &offsets)?, slots: Numbers::load(container, &slots)? };
        Ok(Self { text, index, len, slot_count: packed_slots(len) })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.text"), &self.text)?;
        match &self.index {
            Index::Plain { offsets, slots } => {
                writer.array(&format!("{name}.offsets"), offsets)?;
                writer.array(&format!("{name}.slots"), slots)
            }
            Index::Packed { offsets, slots } => {
                writer.value(&format!("{name}.count"), &(self.len as u32))?;
                offsets.save(writer, &format!("{name}.offsets"))?;
                slots.save(writer, &format!("{name}.slots"))
            }
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn id(&self, word: &str) -> Option<u32> {
        let id_in = |slot: usize| match &self.index {
            Index::Plain { slots, .. } => slots[slot],
            Index::Packed { slots, .. } => (slots.get(slot as u64) as u32).wrapping_sub(1),
        };
        let mut ids = probes(word.as_bytes(), self.slot_count).map(id_in).take_while(|&id| id != EMPTY);
        ids.find(|&id| self.bytes(id) == Some(word.as_bytes()))
    }

    /// The word numbered `id`; a damaged file gives U+FFFD.
    pub fn word(&self, id: u32) -> &str {
        self.bytes(id).and_then(|bytes| std::str::from_utf8(bytes).ok()).unwrap_or("\u{fffd}")
    }

    /// The words in id order.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|id| self.word(id))
    }

    fn bytes(&self, id: u32) -> Option<&[u8]> {
        let index = Some(id as usize).filter(|&index| index < self.len)?;
        let [start, end] = match &self.index {
            Index::Plain { offsets, .. } => [index, index + 1].map(|index| offsets[index] as usize),
            Index::Packed { offsets, .. } => [index, index + 1].map(|index| offsets.start(index as u64) as usize),
        };
        self.text.get(start..end)
    }
}
