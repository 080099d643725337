//! Units of text in any number of languages, as TMX, TBX and XLIFF hold them, and the choice of two languages.

use std::path::Path;

use super::languages;
use super::pairs::Found;
use crate::error::{Error, Result, quoted};
use crate::job::Job;
use crate::options::Options;
use crate::options::text::{LANGUAGES, pair};

/// Stand-ins for the codes that an XLIFF file may leave out.
pub(super) const UNNAMED: [&str; 2] = ["(source)", "(target)"];
const MAX_LANGUAGES: usize = 1000;

/// A unit's text in one language.
struct Variant {
    /// A place in `codes`.
    language: usize,
    text: String,
    /// Whether it may be looked up, but never written.
    deprecated: bool,
}

#[derive(Default)]
pub(super) struct Multilingual {
    /// The languages of the texts, in the order met.
    codes: Vec<String>,
    /// The language that the file calls its source.
    pub source: Option<String>,
    /// Whether several texts in a unit's source language each make a pair, as the terms for one concept do.
    pub synonyms: bool,
    /// Each unit's line and its texts, the better ones first.
    units: Vec<(usize, Vec<Variant>)>,
}

impl Multilingual {
    pub fn start_unit(&mut self, line: usize) {
        self.units.push((line, Vec::new()));
    }

    /// Adds a text to the last unit, unless it is blank.
    pub fn add(&mut self, code: &str, text: String, deprecated: bool) -> Result<()> {
        let Some((_, variants)) = self.units.last_mut().filter(|_| !text.trim().is_empty()) else { return Ok(()) };
        let code = languages::normal(code);
        let known = self.codes.iter().position(|known| *known == code);
        if known.is_none() && self.codes.len() == MAX_LANGUAGES {
            return Err(Error::limit(format!("the file has more than {MAX_LANGUAGES} languages"), "export two"));
        }
        variants.push(Variant { language: known.unwrap_or(self.codes.len()), text, deprecated });
        self.codes.extend(known.is_none().then_some(code));
        Ok(())
    }

    pub fn pairs(&self, name: &Path, options: &Options, job: &Job) -> Result<Found> {
        let given = options.given(LANGUAGES);
        let wanted = match given.as_deref().and_then(pair) {
            Some(given) => given.map(languages::normal),
            None if self.codes.len() < 2 => {
                return Ok(Found::none(self.unclear(format!("the file has text in {} languages", self.codes.len()))));
            }
            None => self.choose()?,
        };
        let is_exact = given.is_some() || self.codes.len() == 2;
        let fits = [self.fits(&wanted, 0, is_exact)?, self.fits(&wanted, 1, is_exact)?];
        let mut found = Found::default();
        for (line, variants) in &self.units {
            let best = |side: usize| {
                let usable = variants.iter().filter(move |it| side == 0 || !it.deprecated);
                let fit = usable.clone().map(|it| fits[side][it.language]).max().filter(|&fit| fit > 0);
                let fits = &fits[side];
                usable.filter(move |it| Some(fits[it.language]) == fit)
            };
            let Some(target) = best(1).next() else { continue };
            let sources = best(0).filter(|source| !std::ptr::eq(*source, target));
            for source in sources.take(if self.synonyms { usize::MAX } else { 1 }) {
                found.push(*line, [&source.text, &target.text]);
            }
        }
        let (units, pairs, [source, target]) =
            (self.units.len(), found.lines.len(), wanted.clone().map(|it| quoted(&it)));
        if pairs == 0 {
            return Ok(Found::none(self.unclear(format!("none of the {units} units has both {source} and {target}"))));
        }
        job.note(format!("{}: {units} units give {pairs} pairs from {source} to {target}", name.display()));
        found.languages = wanted.map(|code| Some(code).filter(|code| !UNNAMED.contains(&code.as_str())));
        Ok(found)
    }

    /// How well each language serves for one side. Regions may be merged, but scripts may not. If `is_exact`, a wanted
    /// code that the file has stands for its own script.
    fn fits(&self, wanted: &[String; 2], side: usize, is_exact: bool) -> Result<Vec<u8>> {
        let script = (is_exact && self.codes.contains(&wanted[side])).then(|| languages::script(&wanted[side]));
        let fits = Vec::from_iter(self.codes.iter().map(|code| match code {
            _ if code == UNNAMED[side] => 1,
            _ if *code == wanted[1 - side] || script.is_some_and(|it| it != languages::script(code)) => 0,
            _ => languages::fit(code, &wanted[side]),
        }));
        let mut taken = self.codes.iter().zip(&fits).filter(|(code, fit)| **fit > 0 && *code != UNNAMED[side]);
        let first = taken.next().map_or("", |first| first.0);
        match taken.find(|other| languages::script(other.0) != languages::script(first)) {
            Some((other, _)) => Err(self.unclear(format!("{} and {} differ in script", quoted(first), quoted(other)))),
            None => Ok(fits),
        }
    }

    /// The codes of the source and the target, where the caller names none.
    fn choose(&self) -> Result<[String; 2]> {
        let mut distinct = Vec::from_iter(self.codes.iter().map(String::as_str));
        if distinct.len() > 2 {
            let mut seen = hashbrown::HashSet::new();
            distinct = distinct.into_iter().map(languages::primary).filter(|code| seen.insert(*code)).collect();
        }
        let [first, second] = distinct[..] else {
            return Err(self.unclear(format!("the file has text in {} languages, not two", distinct.len())));
        };
        let fit = |code| self.source.as_ref().map_or(0, |source| languages::fit(code, &languages::normal(source)));
        Ok(if fit(second) > fit(first) { [second, first] } else { [first, second] }.map(str::to_owned))
    }

    fn unclear(&self, problem: String) -> Error {
        let codes = Vec::from_iter(self.codes.iter().take(40).map(|code| quoted(code))).join(", ");
        match self.codes.len() {
            0 | 1 => Error::format(problem, "give a file that has translations"),
            _ => Error::format(problem, format!("give the option `languages` two of {codes}")),
        }
    }
}
