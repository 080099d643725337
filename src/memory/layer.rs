//! The corrections that a model has learned, with an index of their source words.
//!
//! Adding one touches only its own words' lists, and a sentence reads only the ends of its own. So neither takes
//! longer as the layer grows.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;

use super::example::Example;
use super::keys::{Key, bigrams, joined};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::options::memory::LAYER_SIZE;
use crate::store::{Container, Writer, codec};

const LEARNED: &str = "learned";
const FORGOTTEN: &str = "learned.forgotten";

/// The latest pairs with one word or bigram that are considered, and how many of those are taken.
const CONSIDERED: usize = 48;
const TAKEN: usize = 3;
/// About what the index takes for each of its lists, and for each item of one.
const LIST_BYTES: usize = 80;
const ITEM_BYTES: usize = 6;

/// Later pairs have higher numbers.
type Number = u32;

#[derive(Clone)]
pub(super) struct Layer {
    pairs: BTreeMap<Number, Arc<Example>>,
    by_digest: HashMap<u64, Number>,
    /// The pairs that have each word, bigram or whole source, in order.
    lists: HashMap<Key, Vec<Number>>,
    /// The digests of the stored pairs that are not to be matched.
    forgotten: BTreeSet<u64>,
    bytes: usize,
    pub limit: u64,
    /// It rises with every change.
    pub version: u64,
}

impl Default for Layer {
    fn default() -> Self {
        let (pairs, by_digest, lists, forgotten) = Default::default();
        Self { pairs, by_digest, lists, forgotten, bytes: 0, limit: Options::new().get(LAYER_SIZE), version: 0 }
    }
}

fn whole(keys: &[Key]) -> Key {
    keys.iter().fold(Key::MAX, |whole, &key| joined(whole, key))
}

/// The distinct keys that a source is listed under.
fn listings(keys: &[Key]) -> Vec<Key> {
    let mut all = Vec::from_iter(keys.iter().copied().chain(bigrams(keys)).chain([whole(keys)]));
    all.sort_unstable();
    all.dedup();
    all
}

impl Layer {
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// Adds a pair as the latest, unless that would pass the limit.
    pub fn add(&mut self, example: Example) -> Result<()> {
        let listings = listings(&example.keys);
        let more = example.bytes() + listings.len() * (ITEM_BYTES + LIST_BYTES);
        let is_new = !self.by_digest.contains_key(&example.digest());
        let last = self.pairs.last_key_value().map_or(0, |(&number, _)| number);
        if is_new && (self.bytes + more) as u64 > self.limit || last == Number::MAX {
            let problem = format!("the {} pairs that are learned fill the layer's {}K", self.len(), self.limit >> 10);
            return Err(Error::limit(problem, "forget some, raise the option `layer-size`, or train with them"));
        }
        self.remove(example.digest());
        for key in listings {
            let list = self.lists.entry(key).or_default();
            self.bytes += ITEM_BYTES + if list.is_empty() { LIST_BYTES } else { 0 };
            list.push(last + 1);
        }
        (self.bytes, self.version) = (self.bytes + example.bytes(), self.version + 1);
        self.by_digest.insert(example.digest(), last + 1);
        self.pairs.insert(last + 1, Arc::new(example));
        Ok(())
    }

    /// Tells whether it had the pair.
    pub fn remove(&mut self, digest: u64) -> bool {
        let Some((number, example)) = self.by_digest.remove(&digest).and_then(|it| self.pairs.remove_entry(&it)) else {
            return false;
        };
        for key in listings(&example.keys) {
            let Some(list) = self.lists.get_mut(&key) else { continue };
            list.binary_search(&number).into_iter().for_each(|at| _ = list.remove(at));
            self.bytes -= ITEM_BYTES;
            if list.is_empty() {
                self.lists.remove(&key);
                self.bytes -= LIST_BYTES;
            }
        }
        (self.bytes, self.version) = (self.bytes - example.bytes(), self.version + 1);
        true
    }

    /// Keeps a stored pair from being matched. Tells whether it could be until now.
    pub fn hide(&mut self, digest: u64) -> bool {
        self.version += 1;
        self.forgotten.insert(digest)
    }

    pub fn hides(&self, digest: u64) -> bool {
        self.forgotten.contains(&digest)
    }

    fn list(&self, key: Key) -> &[Number] {
        self.lists.get(&key).map_or(&[], Vec::as_slice)
    }

    /// The latest pair whose source is `text`, which has `keys`.
    pub fn latest_of(&self, text: &str, keys: &[Key]) -> Option<Arc<Example>> {
        self.list(whole(keys)).iter().rev().map(|number| &self.pairs[number]).find(|it| *it.texts[0] == *text).cloned()
    }

    /// For each word and bigram of a source, the latest pair that has it and the few that are most like the source. The
    /// latest come first, and none whose source has been corrected again.
    pub fn relevant(&self, keys: &[Key]) -> Vec<Arc<Example>> {
        if self.pairs.is_empty() {
            return Vec::new();
        }
        let lists = Vec::from_iter(listings(keys).into_iter().map(|key| self.list(key)));
        let latest = |list: &[Number]| list.len().saturating_sub(CONSIDERED);
        let mut overlaps = HashMap::<Number, f32>::new();
        for list in &lists {
            let rarity = (1.0 + self.len() as f32 / list.len().max(1) as f32).ln();
            list[latest(list)..].iter().for_each(|&number| *overlaps.entry(number).or_default() += rarity);
        }
        let mut taken = Vec::new();
        for list in lists {
            let mut ranked = Vec::from_iter(list[latest(list)..].iter().map(|&it| (overlaps[&it].to_bits(), it)));
            ranked.sort_unstable();
            taken.extend(ranked.iter().rev().take(TAKEN).map(|it| it.1).chain(list.last().copied()));
        }
        taken.sort_unstable();
        taken.dedup();
        let mut sources = hashbrown::HashSet::new();
        taken
            .iter()
            .rev()
            .map(|number| &self.pairs[number])
            .filter(|it| sources.insert(&it.texts[0]))
            .cloned()
            .collect()
    }

    /// Each pair is its length, and then its bytes.
    pub fn load(container: &Container) -> Result<Self> {
        let mut layer = Self::default();
        if !container.has(LEARNED) {
            return Ok(layer);
        }
        let (bytes, limit) = (container.verified_bytes(LEARNED)?, std::mem::replace(&mut layer.limit, u64::MAX));
        let mut rest = &bytes[..];
        while let Some((&length, after)) = rest.split_first_chunk() {
            let (own, after) = after.split_at_checked(u32::from_le_bytes(length) as usize).unwrap_or_default();
            layer.add(codec::decode(own).filter(Example::is_sound).ok_or_else(|| container.damaged(LEARNED))?)?;
            rest = after;
        }
        Ok(Self { forgotten: container.value(FORGOTTEN)?, limit, ..layer })
    }

    /// Gives a function that writes the layer as it is now, and so needs no lock.
    pub fn saver(&self) -> impl FnOnce(&mut Writer) -> Result<()> + use<> {
        let (pairs, forgotten) = (Vec::from_iter(self.pairs.values().cloned()), self.forgotten.clone());
        move |writer| {
            if pairs.is_empty() && forgotten.is_empty() {
                return Ok(());
            }
            writer.begin(LEARNED)?;
            for example in pairs {
                let bytes = codec::encode(&*example)?;
                writer.append(&(bytes.len() as u32).to_le_bytes())?;
                writer.append(&bytes)?;
            }
            writer.value(FORGOTTEN, &forgotten)
        }
    }
}
