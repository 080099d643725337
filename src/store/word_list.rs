//! A frozen vocabulary, used in place.

use xxhash_rust::xxh3::xxh3_64;

use super::{Array, Container, Writer};
use crate::error::{Error, Result};

const EMPTY: u32 = u32::MAX;

/// Words by id, and ids by word.
#[derive(Clone)]
pub(crate) struct WordList {
    text: Array<u8>,
    /// Word `i` is `text[offsets[i]..offsets[i + 1]]`.
    offsets: Array<u32>,
    /// Ids, placed by linear probing from their word's hash.
    slots: Array<u32>,
}

fn probes(word: &str, slots: usize) -> impl Iterator<Item = usize> {
    let home = ((u128::from(xxh3_64(word.as_bytes())) * slots as u128) >> 64) as usize;
    (home..slots).chain(0..home)
}

impl WordList {
    /// Numbers distinct `words` from 0.
    pub fn new<'a>(words: impl ExactSizeIterator<Item = &'a str>) -> Result<Self> {
        let mut slots = vec![EMPTY; 2 * words.len() + 1];
        let (mut text, mut offsets) = (Vec::new(), vec![0]);
        for (id, word) in words.enumerate() {
            text.extend_from_slice(word.as_bytes());
            let end = u32::try_from(text.len());
            offsets.push(end.map_err(|_| Error::limit("the vocabulary exceeds 4 GiB", "split the text into words"))?);
            let slot = probes(word, slots.len()).find(|&slot| slots[slot] == EMPTY).expect("half the slots stay empty");
            slots[slot] = id as u32;
        }
        Ok(Self { text: text.into(), offsets: offsets.into(), slots: slots.into() })
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        Ok(Self {
            text: container.array(&format!("{name}.text"))?,
            offsets: container.array(&format!("{name}.offsets"))?,
            slots: container.array(&format!("{name}.slots"))?,
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        writer.array(&format!("{name}.text"), &self.text)?;
        writer.array(&format!("{name}.offsets"), &self.offsets)?;
        writer.array(&format!("{name}.slots"), &self.slots)
    }

    pub fn stored_bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.offsets[..]) + size_of_val(&self.slots[..])
    }

    pub fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    pub fn id(&self, word: &str) -> Option<u32> {
        let mut ids = probes(word, self.slots.len()).map(|slot| self.slots[slot]).take_while(|&id| id != EMPTY);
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
        let &[start, end] = self.offsets.get(id as usize..)?.first_chunk()?;
        self.text.get(start as usize..end as usize)
    }
}
