//! What a processor knows of words.

use xxhash_rust::xxh3::xxh3_64;

const ENTRIES_PER_BUCKET: usize = 4;

/// Lines of words, each found by its first. It is one text, so that a stored one decodes at the speed of a copy.
#[derive(Clone, Default)]
pub(super) struct Lexicon {
    /// The lines, in the order of their buckets.
    pub text: String,
    /// Bucket `i` is `text[offsets[i]..offsets[i + 1]]`.
    pub offsets: Vec<usize>,
}

fn split(entry: &str) -> (&str, &str) {
    entry.split_at(entry.bytes().position(|byte| byte == b' ').unwrap_or(entry.len()))
}

fn bucket(word: &str, buckets: usize) -> usize {
    (xxh3_64(word.as_bytes()) % buckets.max(1) as u64) as usize
}

impl Lexicon {
    pub fn new(entries: impl IntoIterator<Item = String>) -> Self {
        let mut entries: Vec<_> = entries.into_iter().map(|entry| (0, entry)).collect();
        let buckets = entries.len().div_ceil(ENTRIES_PER_BUCKET);
        entries.iter_mut().for_each(|(place, entry)| *place = bucket(split(entry).0, buckets));
        entries.sort_unstable();
        let mut lexicon = Self::default();
        for (place, entry) in entries {
            lexicon.offsets.resize(place + 1, lexicon.text.len());
            lexicon.text.extend([&entry, "\n"]);
        }
        lexicon.offsets.resize(buckets + 1, lexicon.text.len());
        lexicon
    }

    /// The words that follow `word` on its line.
    pub fn get(&self, word: &str) -> Option<std::str::SplitAsciiWhitespace<'_>> {
        let &[start, end] = self.offsets.get(bucket(word, self.offsets.len().saturating_sub(1))..)?.first_chunk()?;
        let (bucket, mut start) = (self.text.get(start..end)?, 0);
        memchr::memchr_iter(b'\n', bucket.as_bytes()).find_map(|end| {
            let entry = &bucket[std::mem::replace(&mut start, end + 1)..end];
            // Few entries have a word of this length, which spares comparing the others.
            let may_match = matches!(entry.as_bytes().get(word.len()), None | Some(b' '));
            (may_match && entry.starts_with(word) && split(entry).0 == word).then(|| super::words(&entry[word.len()..]))
        })
    }

    pub fn contains(&self, word: &str) -> bool {
        self.get(word).is_some()
    }
}
