//! Reading ARPA files, as estimation, pruning and hand editing leave them.

use std::f64::consts::LN_10;

use super::builder::Builder;
use super::model::LanguageModel;
use super::state::{MARKERS, UNKNOWN};
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::lm::MAX_ORDER;
use crate::store::WordList;
use crate::text::{self, Lines, Vocabulary, WordId};

/// The log10 probability of a marker that the file lacks, and of `-inf`.
const FLOOR: f64 = -100.0;
const LINES_PER_REPORT: usize = 1 << 14;

pub(super) fn read(mut lines: Lines, job: &Job) -> Result<LanguageModel> {
    let counts = read_counts(&mut lines)?;
    let stage = job.stage("reading the language model", Some(counts.iter().fold(0, |sum, &n| n.saturating_add(sum))));
    let mut reader = Reader::new(counts.len());
    let name = lines.name().display().to_string();
    for (order, &expected) in (1..).zip(&counts) {
        expect_heading(&lines, &format!("\\{order}-grams:"))?;
        let mut found = 0;
        while next_line(&mut lines)? && !lines.line().trim_start().starts_with('\\') {
            reader.add(lines.line(), order).map_err(|error| lines.locate(error))?;
            found += 1;
            if found % LINES_PER_REPORT == 0 {
                stage.advance(LINES_PER_REPORT as u64)?;
            }
        }
        // A truncated file is caught by its missing `\end\`; a count that is merely stale does no harm.
        if found as u64 != expected && !lines.line().is_empty() {
            job.warn(format!("{name}: the header promises {expected} {order}-grams, and {found} follow"));
        }
    }
    expect_heading(&lines, "\\end\\")?;
    // Reading on to the end checks a compressed file's checksum.
    while lines.advance()? {}
    if reader.repeated > 0 {
        job.warn(format!("{name}: {} n-grams are repeated, and the last of each holds", reader.repeated));
    }
    if reader.orphans > 0 {
        job.warn(format!("{name}: {} n-grams have a word that is no unigram, and are left out", reader.orphans));
    }
    for (id, marker) in MARKERS.iter().enumerate().filter(|&(id, _)| !reader.has_marker[id]) {
        job.warn(format!("{name}: there is no {marker}, so it gets log10 probability {FLOOR}"));
        reader.builder.add(&[id as WordId], (FLOOR * LN_10) as f32, 0.0);
    }
    reader.builder.finish(WordList::new(reader.words.words())?).map_err(|error| error.in_file(name))
}

/// Moves to the next line that is not blank.
fn next_line(lines: &mut Lines) -> Result<bool> {
    while lines.advance()? {
        if !lines.line().trim_ascii().is_empty() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn expect_heading(lines: &Lines, heading: &str) -> Result<()> {
    match lines.line().trim() {
        line if line.eq_ignore_ascii_case(heading) => Ok(()),
        "" => {
            Err(lines.error(format!("the file ends before `{heading}`"), "it is truncated, so copy or make it again"))
        }
        line => Err(lines.error(
            format!("expected `{heading}`, found {}", quoted(line)),
            "give each order one `ngram` line and one section, in rising order",
        )),
    }
}

/// Reads the header, and stops on the line after it.
fn read_counts(lines: &mut Lines) -> Result<Vec<u64>> {
    while !lines.line().trim().eq_ignore_ascii_case("\\data\\") {
        if !lines.advance()? {
            return Err(lines.error("there is no `\\data\\` line", "give a language model in ARPA format"));
        }
        if lines.line().starts_with("mmap lm ") {
            return Err(lines.locate(Error::unsupported("this is a KenLM binary", "give the ARPA file it came from")));
        }
    }
    let mut counts = Vec::new();
    while next_line(lines)? && !lines.line().trim_start().starts_with('\\') {
        let order = counts.len() + 1;
        let compact: String = lines.line().split_whitespace().collect::<String>().to_ascii_lowercase();
        let count = compact.strip_prefix(&format!("ngram{order}=")).and_then(|count| count.parse().ok());
        counts.push(count.ok_or_else(|| {
            lines.error(
                format!("{} is no count of {order}-grams", quoted(lines.line())),
                format!("write `ngram {order}=COUNT`"),
            )
        })?);
        if order > MAX_ORDER {
            return Err(lines.locate(Error::limit(format!("the order exceeds {MAX_ORDER}"), "use a lower order")));
        }
    }
    if counts.is_empty() {
        return Err(lines.error("the header has no counts", "put `ngram 1=COUNT` after `\\data\\`"));
    }
    Ok(counts)
}

struct Reader {
    builder: Builder,
    words: Vocabulary,
    ngram: Vec<WordId>,
    has_marker: [bool; MARKERS.len()],
    repeated: usize,
    orphans: usize,
}

impl Reader {
    fn new(order: usize) -> Self {
        let mut words = Vocabulary::default();
        for marker in MARKERS {
            words.intern(marker);
        }
        let builder = Builder::new(order);
        Self { builder, words, ngram: Vec::new(), has_marker: [false; MARKERS.len()], repeated: 0, orphans: 0 }
    }

    fn add(&mut self, line: &str, order: usize) -> Result<()> {
        let malformed = || {
            let cure = format!("write a log10 probability, {order} word(s) and an optional back-off");
            Error::format(format!("{} is not a {order}-gram", quoted(line)), cure)
        };
        // Values beyond any real probability are cut, so that sums stay finite.
        let number = |field: &str| {
            let log10 = field.parse::<f64>().ok().filter(|&x| x < -FLOOR).ok_or_else(malformed)?;
            Ok(((if log10.is_finite() { log10.max(-1e6) } else { FLOOR }) * LN_10) as f32)
        };
        let mut fields = text::words(line);
        let log_prob: f32 = fields.next().map_or_else(|| Err(malformed()), number)?;
        if log_prob > 0.0 {
            return Err(Error::format("the log probability is positive", "make it 0 or less"));
        }
        self.ngram.clear();
        for _ in 0..order {
            self.ngram.extend(match fields.next().ok_or_else(malformed)? {
                "<UNK>" => Some(UNKNOWN),
                word if order == 1 => Some(self.words.intern(word)),
                word => self.words.id(word),
            });
        }
        let backoff = fields.next().map_or(Ok(0.0), number)?;
        if fields.next().is_some() {
            return Err(malformed());
        }
        if self.ngram.len() < order {
            self.orphans += 1;
        } else if !self.builder.add(&self.ngram, log_prob, backoff) {
            self.repeated += 1;
        }
        if let (1, &[word]) = (order, &self.ngram[..])
            && let Some(seen) = self.has_marker.get_mut(word as usize)
        {
            *seen = true;
        }
        Ok(())
    }
}
