//! Links between words, and their text form `i-j`.

use std::fmt;
use std::path::Path;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::text::{self, Bitext, Lines, RowSpool, Rows};

/// A source word and a target word that translate each other, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct Link {
    /// The source word's position.
    pub source: u32,
    /// The target word's position.
    pub target: u32,
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{}", self.source, self.target)
    }
}

/// The links of each sentence pair: distinct, and sorted by source and then target.
pub(crate) type Alignments = Rows<Link>;

/// The distinct, sorted links in `text`, which joins `source` words to `target` words.
pub(crate) fn parse_links(text: &str, source: usize, target: usize) -> Result<Vec<Link>> {
    let parse = |field: &str| {
        let link =
            field.split_once('-').and_then(|(i, j)| Some(Link { source: i.parse().ok()?, target: j.parse().ok()? }));
        let link =
            link.ok_or_else(|| Error::format(format!("{} is not a link", quoted(field)), "write links as `0-1`"))?;
        if link.source as usize >= source || link.target as usize >= target {
            let problem = format!("link `{link}` lies outside {source} source and {target} target words");
            return Err(Error::format(problem, "count from 0, and put the source first"));
        }
        Ok(link)
    };
    let mut links = text::words(text).map(parse).collect::<Result<Vec<_>>>()?;
    links.sort_unstable();
    links.dedup();
    Ok(links)
}

/// Reads one line of links for each pair of `bitext`.
pub(crate) fn read_links(path: &Path, bitext: &Bitext, job: &Job) -> Result<Alignments> {
    let mut lines = Lines::open(path)?;
    let mut pairs = bitext.source.sentences.iter().zip(bitext.target.sentences.iter());
    let mut alignments = RowSpool::new(job);
    while lines.advance()? {
        if let Some((source, target)) = pairs.next() {
            alignments
                .push(&parse_links(lines.line(), source.len(), target.len()).map_err(|error| lines.locate(error))?)?;
        }
    }
    text::check_line_counts((path, lines.number()), (Path::new("the corpus"), bitext.source.sentences.len()))?;
    alignments.finish()
}
