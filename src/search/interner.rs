//! Numbers for the states met in one sentence.

use hashbrown::HashTable;

/// Numbers distinct sequences from 0, in the order first seen.
#[derive(Default)]
pub(super) struct Interner {
    items: Vec<u32>,
    ends: Vec<u32>,
    ids: HashTable<u32>,
}

fn sequence<'a>(items: &'a [u32], ends: &[u32], id: u32) -> &'a [u32] {
    let start = if id == 0 { 0 } else { ends[id as usize - 1] };
    &items[start as usize..ends[id as usize] as usize]
}

#[inline(always)]
fn hash(items: &[u32]) -> u64 {
    let mix = |hash: u64, &item| (hash.rotate_left(23) ^ u64::from(item)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    items.iter().fold(0, mix).rotate_left(26)
}

/// Sequences are so short that a call to `memcmp` would cost more.
#[inline(always)]
fn are_equal(a: &[u32], b: &[u32]) -> bool {
    a.len() == b.len() && a.iter().zip(b).fold(0, |differing, (a, b)| differing | (a ^ b)) == 0
}

impl Interner {
    pub fn clear(&mut self) {
        self.items.clear();
        self.ends.clear();
        self.ids.clear();
    }

    /// Stops matching the sequences so far, which keep their numbers. A small table stays in the cache.
    pub fn forget(&mut self) {
        self.ids.clear();
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[u32] {
        sequence(&self.items, &self.ends, id)
    }

    /// The number of the sequence that `write` appends.
    #[inline]
    pub fn intern(&mut self, write: impl FnOnce(&mut Vec<u32>)) -> u32 {
        let start = self.items.len();
        write(&mut self.items);
        let new = &self.items[start..];
        let own = hash(new);
        if let Some(&id) = self.ids.find(own, |&id| are_equal(self.get(id), new)) {
            self.items.truncate(start);
            return id;
        }
        let id = self.ends.len() as u32;
        self.ends.push(self.items.len() as u32);
        self.ids.insert_unique(own, id, |&id| hash(sequence(&self.items, &self.ends, id)));
        id
    }
}
