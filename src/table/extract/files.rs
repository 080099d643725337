//! The tables as Moses's text files.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::{Aligned, Lexicon, ScoredPair, Settings, count};
use crate::align::read_links;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::train::{LONGEST_SENTENCE, SYSTEM, System};
use crate::options::{Options, Situation, Task};
use crate::store::{AtomicFile, Sorted, Sorter, check_temp_dir};
use crate::table::{GAP_LABEL, RULE_LABEL, glue_grammar, is_gap};
use crate::text::{Bitext, Lines, Processor, Rows, WordId, check_line_counts};

const SEPARATOR: &[u8] = b"||| ";
/// The bytes compressed at a time.
const BLOCK: usize = 1 << 16;

/// Writes Moses's tables for tokenised parallel text and its `links`, one line of `i-j` for each sentence pair.
///
/// The folder `output` is made if need be. It gets `lex.e2f`, `lex.f2e`, `phrase-table.gz`, and a
/// `reordering-table.TYPE.gz` for each orientation model. For a hierarchical `system`, `rule-table.gz` and
/// `glue-grammar` take their place. No file is replaced until all are complete. The options are
/// those of [`Task::Tables`](crate::Task::Tables).
pub fn write_tables(
    source: impl AsRef<Path>,
    target: impl AsRef<Path>,
    links: impl AsRef<Path>,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<()> {
    let (source, target, links, output) = (source.as_ref(), target.as_ref(), links.as_ref(), output.as_ref());
    let settings = Settings::new(options)?;
    if options.only(SYSTEM)? == System::Tuple {
        return Err(Error::unsupported("Moses has no tables of tuples", "set `system` to phrase or hierarchical"));
    }
    // A BTG system's text tables are a phrase system's.
    let system = if settings.rules.is_some() { System::Hierarchical } else { System::Phrase };
    options.warn_of_idle(&[Situation::new(Task::Tables, system, options.clone())]);
    Job::run(options, |job| {
        check_temp_dir(job)?;
        let read = |path| Processor::default().corpus(Lines::open_with(path, options)?, job);
        let bitext = Bitext { source: read(source)?, target: read(target)? };
        check_line_counts((source, bitext.source.sentences.len()), (target, bitext.target.sentences.len()))?;
        let alignments = read_links(links, &bitext, job)?;
        warn_of_long_pairs(job, &bitext);

        std::fs::create_dir_all(output).map_err(|cause| Error::io("make the folder", output, &cause))?;
        let has_rules = settings.rules.is_some();
        let names = ["lex.e2f", "lex.f2e", if has_rules { "rule-table.gz" } else { "phrase-table.gz" }]
            .map(String::from)
            .into_iter();
        let names = names.chain(settings.orientations.iter().map(|model| format!("reordering-table.{model}.gz")));
        let mut files = names.map(|name| AtomicFile::create(output.join(name))).collect::<Result<Vec<_>>>()?;

        let lexicon = Lexicon::estimate(job, &bitext, &alignments)?;
        let escaped = |word| escaped(word, has_rules);
        let words = [&bitext.source, &bitext.target].map(|side| side.words.words().map(escaped).collect::<Vec<_>>());
        write_lexicon(&lexicon, &words, &mut files[..2])?;

        // A quarter is left for the vocabularies and the lexicon, and the lines take the place of the first sorter.
        let memory = job.memory() / 4 * 3;
        let pairs =
            count(Aligned { sentences: bitext.sentences(), links: &alignments }, &settings, &job.within(memory))?;
        if pairs.is_empty() {
            return Err(Error::format("the links give no phrase pair", "align the text again").in_file(links));
        }
        let (mut sorter, mut total) = (Sorter::new(job, memory / 2), 0);
        let add = |pair: &ScoredPair, (records, record): &mut (Rows<u8>, Vec<u8>)| {
            describe(pair, &words, has_rules, record);
            records.push(record.iter().copied());
        };
        pairs.score((&lexicon, &settings), job, add, |(records, _)| {
            total += records.len() as u64;
            records.iter().try_for_each(|record| sorter.push(record))
        })?;
        write_lines(job, (sorter.finish()?, total), &settings, &mut files[2..])?;
        if has_rules {
            let mut file = AtomicFile::create(output.join("glue-grammar"))?;
            file.write_all(glue_grammar(["1", "2.718", "1"]).as_bytes()).map_err(|cause| file.error(&cause))?;
            files.push(file);
        }
        files.iter_mut().try_for_each(|file| file.flush().map_err(|cause| file.error(&cause)))?;
        files.into_iter().try_for_each(AtomicFile::commit)
    })
}

fn warn_of_long_pairs(job: &Job, bitext: &Bitext) {
    let pairs = bitext.source.sentences.iter().zip(bitext.target.sentences.iter()).enumerate();
    let mut long = pairs.filter(|(_, (source, target))| source.len().max(target.len()) > LONGEST_SENTENCE);
    if let Some((index, _)) = long.next() {
        let (count, line) = (1 + long.count(), index + 1);
        job.warn(format!(
            "no phrases come from pairs of over {LONGEST_SENTENCE} words: {count}, the first on line {line}"
        ));
    }
}

/// A bar would separate fields or factors, and in a rule, brackets would make a label.
fn escaped(word: &str, in_rule: bool) -> Cow<'_, str> {
    let word: Cow<str> = if word.contains('|') { word.replace('|', "&#124;").into() } else { word.into() };
    let label = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|_| in_rule);
    label.map(|label| format!("&#91;{label}&#93;")).map_or(word, Cow::Owned)
}

fn write_lexicon(lexicon: &Lexicon, words: &[Vec<Cow<str>>; 2], files: &mut [AtomicFile]) -> Result<()> {
    let mut entries: Vec<_> = lexicon.entries().collect();
    entries.sort_unstable_by_key(|entry| entry.0);
    for (side, file) in files.iter_mut().enumerate() {
        for (ids, probabilities) in &entries {
            let [word, given] = [side, 1 - side].map(|side| ids[side].map_or("NULL", |id| &words[side][id as usize]));
            writeln!(file, "{word} {given} {:.7}", probabilities[side]).map_err(|cause| file.error(&cause))?;
        }
    }
    Ok(())
}

/// A record that sorts as the pair's lines do: their common start and a NUL, and then the rest in binary.
fn describe(pair: &ScoredPair, words: &[Vec<Cow<str>>; 2], is_rule: bool, record: &mut Vec<u8>) {
    let phrases: [&[WordId]; 2] = [pair.source, pair.target];
    record.clear();
    for (phrase, words) in phrases.into_iter().zip(words) {
        let symbols = phrase.iter().map(|&word| if is_gap(word) { GAP_LABEL } else { &words[word as usize] });
        for symbol in symbols.chain(is_rule.then_some(RULE_LABEL)) {
            record.extend_from_slice(symbol.as_bytes());
            record.push(b' ');
        }
        record.extend_from_slice(SEPARATOR);
    }
    record.push(0);
    record.extend(pair.counts.iter().flat_map(|count| count.to_le_bytes()));
    record.extend(pair.scores.iter().chain(pair.orientations).flat_map(|value| value.to_le_bytes()));
    record.extend_from_slice(pair.links.as_flattened());
}

/// Writes the phrase table to the first file, and a reordering table to each of the others.
fn write_lines(
    job: &Job,
    (mut records, total): (Sorted, u64),
    settings: &Settings,
    files: &mut [AtomicFile],
) -> Result<()> {
    const STEP: u64 = 1 << 14;
    let stage = job.stage("writing tables", Some(total));
    let widths: Vec<_> =
        [settings.scores()].into_iter().chain(settings.orientations.iter().map(|model| model.width())).collect();
    let mut tables: Vec<_> =
        files.iter_mut().map(|file| (GzEncoder::new(file, Compression::fast()), Vec::new())).collect();
    let (mut decimals, mut written) = (Decimals::default(), 0);
    while let Some(record) = records.next()? {
        let (start, rest) = record.split_at(record.iter().position(|&byte| byte == 0).unwrap_or_default());
        let (numbers, links) = rest[1..].split_at(3 * size_of::<f64>() + 4 * widths.iter().sum::<usize>());
        let (counts, numbers) = numbers.split_at(3 * size_of::<f64>());
        let mut numbers = numbers.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
        for (index, ((encoder, text), &width)) in tables.iter_mut().zip(&widths).enumerate() {
            text.extend_from_slice(start);
            numbers.by_ref().take(width).for_each(|bits| decimals.push(text, f32::from_bits(bits)));
            if index == 0 {
                text.extend_from_slice(SEPARATOR);
                for &[source, target] in links.as_chunks().0 {
                    push_integer(text, source.into(), b'-');
                    push_integer(text, target.into(), b' ');
                }
                text.extend_from_slice(SEPARATOR);
                for count in counts.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)) {
                    if count.fract() == 0.0 {
                        push_integer(text, count as u32, b' ')
                    } else {
                        decimals.push(text, count as f32)
                    }
                }
            }
            text.pop();
            text.push(b'\n');
            if text.len() >= BLOCK {
                encoder.write_all(text).map_err(|cause| encoder.get_ref().error(&cause))?;
                text.clear();
            }
        }
        written += 1;
        if written % STEP == 0 {
            stage.advance(STEP)?;
        }
    }
    tables.iter_mut().try_for_each(|(encoder, text)| {
        encoder.write_all(text).and_then(|()| encoder.try_finish()).map_err(|cause| encoder.get_ref().error(&cause))
    })
}

fn push_integer(text: &mut Vec<u8>, number: u32, end: u8) {
    let digits = number.checked_ilog10().unwrap_or(0) + 1;
    text.extend((0..digits).rev().map(|place| b'0' + (number / 10u32.pow(place) % 10) as u8));
    text.push(end);
}

/// The text of recent numbers. Most scores are ratios of small counts, and formatting is the dearest part of writing.
struct Decimals(Vec<(f32, Vec<u8>)>);

impl Decimals {
    const BITS: u32 = 12;

    /// Appends the shortest text that reads back as `value`, and a space.
    fn push(&mut self, text: &mut Vec<u8>, value: f32) {
        let (known, digits) = &mut self.0[(value.to_bits().wrapping_mul(0x9e37_79b9) >> (32 - Self::BITS)) as usize];
        if *known != value {
            *known = value;
            digits.clear();
            // Writing to memory cannot fail.
            let _ = if value < 1e-4 { write!(digits, "{value:e} ") } else { write!(digits, "{value} ") };
        }
        text.extend_from_slice(digits);
    }
}

impl Default for Decimals {
    fn default() -> Self {
        Self(vec![(f32::NAN, Vec::new()); 1 << Self::BITS])
    }
}
