//! Words that Moses would take for syntax, and their spellings in an exported model.
//!
//! Moses's entities cannot be undone by rule, since a model trained on escaped text has words such as `&#124;` of
//! its own. So an export lists the words that it respelt, in a file that Moses ignores and an import reads.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::Result;
use crate::lm::{LanguageModel, MARKERS};
use crate::model::Model;
use crate::store::WordList;
use crate::text::{self, Lines};

/// The list's name, beside `moses.ini`.
pub(super) const FILE: &str = "escaped-words.txt";

const ENTITIES: [(&str, &str); 6] =
    [("&", "&amp;"), ("|", "&#124;"), ("<", "&lt;"), (">", "&gt;"), ("[", "&#91;"), ("]", "&#93;")];

/// Words and their other spellings.
#[derive(Default)]
pub(super) struct Escapes(BTreeMap<String, String>);

/// A separator of fields or factors, a non-terminal, or a language model's marker.
fn is_syntax(word: &str) -> bool {
    word.contains('|') || word.starts_with('[') && word.ends_with(']') || LanguageModel::spelling(word) != word
}

/// The words of running text that a language model knows, in the order of their ids, which follow the markers'.
fn running_words(lm: &LanguageModel) -> impl Iterator<Item = &str> + Clone {
    lm.words()
        .words()
        .skip(MARKERS.len())
        .map(|word| word.strip_prefix('\\').filter(|bare| LanguageModel::spelling(bare) == word).unwrap_or(word))
}

impl Escapes {
    /// From a model's words to the spellings that Moses can read.
    pub fn of(model: &Model) -> Self {
        let table = model.table();
        let models = || model.feature_set().language_models().map(|model| &model.lm);
        let lists = || [&table.source_words, &table.target_words].into_iter().chain(models().map(LanguageModel::words));
        let words =
            table.source_words.words().chain(table.target_words.words()).chain(models().flat_map(running_words));
        let awkward: std::collections::BTreeSet<_> = words.filter(|word| is_syntax(word)).collect();
        let mut originals = BTreeMap::new();
        for word in awkward {
            let mut escaped = ENTITIES.iter().fold(word.to_owned(), |word, (sign, entity)| word.replace(sign, entity));
            while originals.contains_key(&escaped) || lists().any(|list| list.id(&escaped).is_some()) {
                escaped.push('_');
            }
            originals.insert(escaped, word.to_owned());
        }
        Self(originals.into_iter().map(|(escaped, word)| (word, escaped)).collect())
    }

    /// The way back, if the model at `ini` came from an export that needed one.
    pub fn beside(ini: &Path) -> Result<Self> {
        let (path, mut escapes) = (ini.with_file_name(FILE), Self::default());
        if path.exists() {
            let mut lines = Lines::open(path)?;
            while lines.advance()? {
                match Vec::from_iter(text::words(lines.line()))[..] {
                    [word, escaped] => drop(escapes.0.insert(escaped.to_owned(), word.to_owned())),
                    [] => {}
                    _ => return Err(lines.error("the line is not two words", "write a word and then its escape")),
                }
            }
        }
        Ok(escapes)
    }

    /// The contents of [`FILE`].
    pub fn list(&self) -> String {
        self.0.iter().map(|(word, escaped)| format!("{word} {escaped}\n")).collect()
    }

    pub fn word<'a>(&'a self, word: &'a str) -> &'a str {
        self.0.get(word).map_or(word, String::as_str)
    }

    pub fn language_model(&self, lm: &LanguageModel) -> Result<LanguageModel> {
        if self.0.is_empty() {
            return Ok(lm.clone());
        }
        let respelt = running_words(lm).map(|word| LanguageModel::spelling(self.word(word)));
        let words = Vec::from_iter(MARKERS.into_iter().map(Into::into).chain(respelt));
        Ok(lm.with_words(WordList::new(words.iter().map(|word| &**word))?))
    }
}
