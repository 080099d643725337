//! Reading a packed table. Nothing in its arrays is trusted, and every loop is bounded by the head or by the bits.

use std::ops::Range;

use super::head::{Class, Field, Head, anchor, target_word};
use crate::error::Result;
use crate::store::huffman::Decoder;
use crate::store::{Array, BitReader, Container, Numbers, Offsets, Writer};
use crate::table::source::{Extent, Visitor};
use crate::table::{Entries, GAP, MAX_PHRASE_WORDS, Node, PhraseSource};
use crate::text::WordId;

const HEAD: &str = "phrases.head";

/// Nodes are numbered by length and then by their words, from the root at 0.
pub(super) struct Arrays {
    /// Each node's last word.
    pub labels: Numbers,
    pub children: Offsets,
    /// The bits of `stream` that each node has.
    pub runs: Offsets,
    pub stream: Array<u8>,
    /// Each is a target's length and then its links.
    pub patterns: Array<u8>,
    pub pattern_offsets: Numbers,
    /// The partners that each source word has.
    pub lists: Offsets,
    /// Each partner's word; and then, for each unit model that has a token for every word, each one's token.
    pub partners: Vec<Numbers>,
    pub rows: Array<u8>,
}

pub(in crate::table) struct Packed {
    head: Head,
    arrays: Arrays,
    codes: Vec<Decoder>,
    row_width: u64,
}

impl Packed {
    pub(super) fn new(head: Head, arrays: Arrays) -> Self {
        let codes = head.codes.iter().map(|lengths| Decoder::new(lengths)).collect();
        let row_width = head.columns.iter().filter_map(|column| column.width).map(u64::from).sum();
        Self { head, arrays, codes, row_width }
    }

    /// The file's table, if it is packed.
    pub fn load(container: &Container) -> Result<Option<Self>> {
        if !container.has(HEAD) {
            return Ok(None);
        }
        let head: Head = container.value(HEAD)?;
        let stream = container.array::<u8>("phrases.stream")?;
        // Every node has a phrase with entries at or below it, and every entry takes a bit.
        let bits = 8 * stream.len() as u64;
        if !head.is_sound() || head.nodes > 1 + bits * MAX_PHRASE_WORDS as u64 || u64::from(head.most_entries) > bits {
            return Err(container.damaged(HEAD));
        }
        let fields = 0..=head.by_word.iter().filter(|&&by_word| by_word).count();
        let partners = fields.map(|field| Numbers::load(container, &format!("phrases.partners{field}")));
        let arrays = Arrays {
            labels: Numbers::load(container, "phrases.labels")?,
            children: Offsets::load(container, "phrases.children")?,
            runs: Offsets::load(container, "phrases.runs")?,
            stream,
            patterns: container.array("phrases.patterns")?,
            pattern_offsets: Numbers::load(container, "phrases.patterns.offsets")?,
            lists: Offsets::load(container, "phrases.lists")?,
            partners: partners.collect::<Result<_>>()?,
            rows: container.array("phrases.rows")?,
        };
        Ok(Some(Self::new(head, arrays)))
    }

    fn children(&self, node: u64) -> Range<u64> {
        let Range { start, end } = self.arrays.children.range(node);
        start..end.min(self.head.nodes)
    }

    /// The node whose child `node` is. Children come after their parents.
    fn parent(&self, node: u64) -> u64 {
        let is_before = |other| self.arrays.children.start(other) <= node;
        if is_before(1) { partition_point(0..node, is_before).saturating_sub(1) } else { 0 }
    }

    /// The labels on the way to `node`.
    fn source(&self, node: u64, buffer: &mut [u32; MAX_PHRASE_WORDS]) -> Range<usize> {
        let way = std::iter::successors(Some(node), |&node| Some(self.parent(node))).take_while(|&node| node > 0);
        let filled = buffer.iter_mut().rev().zip(way).map(|(label, node)| *label = self.arrays.labels.get(node) as u32);
        MAX_PHRASE_WORDS - filled.count()..MAX_PHRASE_WORDS
    }

    #[inline(always)]
    fn number(&self, field: Field, reader: &mut BitReader<'_>) -> u32 {
        self.codes[field.code()].read(reader)
    }

    /// `source` has the labels of `node`'s phrase.
    fn decode(&self, node: u64, source: &[u32], entries: &mut Entries) {
        entries.clear();
        let run = self.arrays.runs.range(node);
        if run.is_empty() {
            return;
        }
        let reader = &mut BitReader::new(&self.arrays.stream, run.start);
        let count = self.number(Field::Count { words: source.len() }, reader).saturating_add(1);
        let class = Class::new(source.len(), count as usize);
        let labels = source.iter().map(|&label| label.into()).chain([self.head.unlinked()]);
        let (lists, mut partners) = (Vec::from_iter(labels.map(|label| self.arrays.lists.range(label))), Vec::new());
        while entries.len() < count.min(self.head.most_entries) as usize && reader.position() < run.end {
            self.decode_target(&lists, reader, &mut partners, entries);
            self.decode_scores(class, reader, &mut entries.scores);
            self.decode_units(reader, &partners, &mut entries.units);
            entries.end_entry();
        }
    }

    /// Appends the words and links, and leaves the words' places in `partners`. `lists` are those of each source word,
    /// and then that for words without a link.
    #[inline]
    fn decode_target(
        &self,
        lists: &[Range<u64>],
        reader: &mut BitReader<'_>,
        partners: &mut Vec<u64>,
        entries: &mut Entries,
    ) {
        let (Arrays { patterns, pattern_offsets, .. }, words) = (&self.arrays, lists.len() - 1);
        let first = self.head.first_patterns.get(words).copied().unwrap_or(0);
        let number = u64::from(first) + u64::from(self.number(Field::Pattern { words }, reader));
        let pattern = patterns.get(pattern_offsets.get(number) as usize..pattern_offsets.get(number + 1) as usize);
        let (&length, links) = pattern.and_then(<[u8]>::split_first).unwrap_or((&0, &[]));
        let links = links.as_chunks().0;
        entries.links.extend(links.iter().copied());
        partners.clear();
        for position in 0..length.into() {
            let list = &lists[anchor(links, position).map_or(words, |at| at.min(words))];
            let among = list.end.saturating_sub(list.start);
            let rank = if among > 1 { self.number(Field::Partner { among }, reader) } else { 0 };
            let partner = list.start + u64::from(rank);
            entries.targets.push(target_word(self.arrays.partners[0].get(partner) as u32));
            partners.push(partner);
        }
    }

    #[inline]
    fn decode_scores(&self, class: Class, reader: &mut BitReader<'_>, scores: &mut Vec<f32>) {
        let mut row = match self.number(Field::Row(class), reader).checked_sub(1) {
            Some(row) => BitReader::new(&self.arrays.rows, u64::from(row) * self.row_width),
            None => {
                let own = BitReader::new(&self.arrays.stream, reader.position());
                reader.skip(self.row_width as u32);
                own
            }
        };
        let (first, mut free) = (scores.len(), 0);
        scores.resize(first + self.head.columns.len(), 0.0);
        for (score, column) in scores[first..].iter_mut().zip(&self.head.columns) {
            *score = column.score(match column.width {
                Some(width) => row.take(width.into()),
                None => {
                    free += 1;
                    self.number(Field::Score { column: free - 1, class }, reader)
                }
            });
        }
    }

    #[inline]
    fn decode_units(&self, reader: &mut BitReader<'_>, partners: &[u64], units: &mut Vec<WordId>) {
        let mut fields = self.arrays.partners[1..].iter();
        for &by_word in &self.head.by_word {
            if let Some(tokens) = by_word.then(|| fields.next()).flatten() {
                units.push(partners.len() as WordId);
                units.extend(partners.iter().map(|&partner| tokens.get(partner) as WordId));
            } else {
                let count = self.number(Field::Tokens, reader).min(MAX_PHRASE_WORDS as u32);
                units.push(count);
                units.extend((0..count).map(|_| self.number(Field::Token, reader)));
            }
        }
    }
}

/// The first number of `range` that is not `before`, or its end.
#[inline]
fn partition_point(Range { mut start, mut end }: Range<u64>, before: impl Fn(u64) -> bool) -> u64 {
    while start < end {
        let middle = start.midpoint(end);
        if before(middle) { start = middle + 1 } else { end = middle }
    }
    start
}

impl PhraseSource for Packed {
    fn extent(&self) -> Extent {
        Extent { columns: self.head.columns.len(), sources: self.head.sources, entries: self.head.entries }
    }

    fn root(&self) -> Node {
        Node(0)
    }

    fn child(&self, node: Node, word: WordId) -> Option<Node> {
        let (children, label, labels) = (self.children(node.0), self.head.label(word)?, &self.arrays.labels);
        let found = partition_point(children.clone(), |child| labels.get(child) < label);
        (children.contains(&found) && labels.get(found) == label).then_some(Node(found))
    }

    fn has_entries(&self, node: Node) -> bool {
        !self.arrays.runs.range(node.0).is_empty()
    }

    fn read(&self, node: Node, entries: &mut Entries) {
        let mut buffer = [0; MAX_PHRASE_WORDS];
        let source = self.source(node.0, &mut buffer);
        self.decode(node.0, &buffer[source], entries);
    }

    fn list(&self, visit: Visitor<'_>) -> Result<()> {
        let (mut labels, mut words, mut entries) = (Vec::new(), Vec::new(), Entries::default());
        let mut open = vec![self.children(0)];
        // A sound trie takes two steps for each node.
        for _ in 0..2 * self.head.nodes {
            let is_deepest = open.len() > MAX_PHRASE_WORDS;
            let Some(children) = open.last_mut() else { break };
            let Some(node) = children.next().filter(|_| !is_deepest) else {
                (_, _, _) = (open.pop(), labels.pop(), words.pop());
                continue;
            };
            let label = self.arrays.labels.get(node) as u32;
            labels.push(label);
            words.push(if label == self.head.gap { GAP } else { label });
            open.push(self.children(node));
            self.decode(node, &labels, &mut entries);
            if entries.len() > 0 {
                visit(&words, &entries)?;
            }
        }
        Ok(())
    }

    fn save(&self, writer: &mut Writer) -> Result<()> {
        let Arrays { labels, children, runs, stream, patterns, pattern_offsets, lists, partners, rows } = &self.arrays;
        writer.value(HEAD, &self.head)?;
        labels.save(writer, "phrases.labels")?;
        children.save(writer, "phrases.children")?;
        runs.save(writer, "phrases.runs")?;
        writer.array("phrases.stream", stream)?;
        writer.array("phrases.patterns", patterns)?;
        pattern_offsets.save(writer, "phrases.patterns.offsets")?;
        lists.save(writer, "phrases.lists")?;
        for (field, numbers) in partners.iter().enumerate() {
            numbers.save(writer, &format!("phrases.partners{field}"))?;
        }
        writer.array("phrases.rows", rows)
    }

    fn evict_beyond(&self, bytes: usize) {
        if self.arrays.stream.len() > bytes {
            self.arrays.stream.evict();
        }
    }
}
