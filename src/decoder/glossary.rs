//! A user's terms, found in each sentence and turned into its forced or suggested translations.

use std::borrow::Cow;
use std::ops::Range;

use hashbrown::HashMap;

use super::Sentence;
use crate::error::{Error, Result};
use crate::features::WordOrigin;
use crate::features::hooks::Proposal;
use crate::features::host::GLOSSARY_FEATURE;
use crate::formats::ParallelText;
use crate::model::Model;
use crate::options::Options;
use crate::options::search::{GLOSSARY, GLOSSARY_MODE, GlossaryMode};
use crate::reorder::Span;
use crate::table::Entries;
use crate::text::endings::{Endings, root};
use crate::text::{Markup, Side};

struct Entry {
    term: Words,
    target: String,
}

/// The words of a term or a sentence. Both spellings ignore the differences that their tokens do, but for case.
struct Words {
    written: Vec<String>,
    lowercase: Vec<String>,
}

#[derive(Default)]
pub(super) struct Glossary {
    /// By the roots of the term's words.
    entries: HashMap<Vec<String>, Vec<Entry>>,
    longest: usize,
    /// Of a model for raw text.
    endings: Option<Endings>,
    /// If it only suggests, the place of its feature's value.
    feature: Option<usize>,
}

impl Words {
    /// The `tokens` lie in `text`.
    fn new(model: &Model, text: &str, tokens: impl Iterator<Item = (Range<usize>, impl AsRef<str>)>) -> Self {
        let source = model.processor(Side::Source);
        let spellings = tokens
            .map(|(range, token)| (source.read_token(&text[range]).into_owned(), source.lowercase(token.as_ref())));
        let (written, lowercase) = spellings.unzip();
        Self { written, lowercase }
    }

    /// What stays the same in all forms of the words. Tokenised text has only the one form.
    fn roots(&self, model: &Model) -> Vec<String> {
        let is_raw = !model.processor(Side::Source).is_tokenized();
        self.lowercase.iter().map(|word| if is_raw { root(word) } else { word }.to_owned()).collect()
    }
}

/// Whether `word` has a capital wherever `term` has one.
fn has_capitals_of(word: &str, term: &str) -> bool {
    word.chars().zip(term.chars()).all(|(own, wanted)| own.is_uppercase() || !wanted.is_uppercase())
}

/// Whether the model has no translation in common for two `words`, as it has none for `puerta` and `puerto`.
fn differ_in_meaning(model: &Model, words: [&str; 2]) -> bool {
    let table = model.table();
    let [first, second] = words.map(|word| {
        let mut entries = Entries::default();
        table.find([word]).into_iter().for_each(|node| table.phrases.read(node, &mut entries));
        let alone = entries.iter().filter_map(|entry| <[_; 1]>::try_from(entry.target).ok());
        let texts = alone.map(|[word]| table.target_words.word(word).to_lowercase());
        // Short words are mostly articles and prepositions, which any word may be linked to.
        Vec::from_iter(texts.filter(|text| root(text) != text).map(|text| root(&text).to_owned()))
    });
    !first.is_empty() && !second.is_empty() && !first.iter().any(|root| second.contains(root))
}

impl Glossary {
    /// The terms of `options`, for a model that has their features.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let feature = model.features().iter().find(|feature| feature.name == GLOSSARY_FEATURE);
        let feature = feature.filter(|_| options.get(GLOSSARY_MODE) == GlossaryMode::Suggest);
        let mut glossary = Self { feature: feature.map(|feature| feature.values.start), ..Self::default() };
        if let Some(path) = options.given(GLOSSARY) {
            let terms = ParallelText::open(&path, None, options)?;
            let whole = terms.pairs().filter(|(source, target)| !source.trim().is_empty() && !target.trim().is_empty());
            if whole.map(|(source, target)| glossary.add(model, source, target)).count() < terms.len() {
                options.warn(format!("{}: entries with an empty side are left out", path.display()));
            } else if terms.len() == 0 {
                options.warn(format!("{}: the glossary has no entries", path.display()));
            }
        }
        options.glossary_entries().iter().for_each(|(source, target)| glossary.add(model, source, target));
        if !glossary.entries.is_empty() && !model.processor(Side::Source).is_tokenized() {
            glossary.endings = Some(Endings::learn(model.table().source_words.words()));
        }
        Ok(glossary)
    }

    fn add(&mut self, model: &Model, source: &str, target: &str) {
        let (tokens, markup) = model.processor(Side::Source).lift(source);
        let term = match markup.as_ref().map(Markup::words) {
            Some((text, ranges)) => {
                Words::new(model, text, ranges.iter().cloned().zip(tokens.iter().map(|it| &it.text)))
            }
            None => Words::new(model, source, tokens.iter().map(|token| (token.range.clone(), &token.text))),
        };
        // A sentence has its own accelerator and tags, so those of a term go on both sides.
        let has_markup = markup.is_some_and(|markup| markup.words().0 != source.trim());
        let lifted = model.processor(Side::Target).lift(target).1.filter(|_| has_markup);
        let target = lifted.as_ref().map_or(target, |markup| markup.words().0).to_owned();
        self.longest = self.longest.max(tokens.len());
        let entries = self.entries.entry(term.roots(model)).or_default();
        if !entries.iter().any(|entry| entry.term.written == term.written && entry.target == target) {
            entries.push(Entry { term, target });
        }
    }

    /// The entries for the `words` of `span`, whose roots are `key`. Terms in the very form shut out those in another,
    /// and then terms with more capitals shut out those with fewer.
    fn entries(&self, model: &Model, words: &Words, span: Range<usize>, key: &[String]) -> Vec<&Entry> {
        let (written, lowercase) = (&words.written[span.clone()], &words.lowercase[span]);
        let is_form = |(form, base): (&String, &String)| {
            let is_unknown = || [form, base].iter().any(|word| !model.processor(Side::Source).knows(word));
            let is_inflected = |endings: &Endings| endings.is_form_of(form, base, is_unknown);
            form == base
                || self.endings.as_ref().is_some_and(is_inflected)
                    && (form.starts_with(base) || !differ_in_meaning(model, [form, base]))
        };
        let fits = |entry: &&Entry| {
            lowercase.iter().zip(&entry.term.lowercase).all(is_form)
                && written.iter().zip(&entry.term.written).all(|(word, term)| has_capitals_of(word, term))
        };
        let rank = |Entry { term, .. }: &Entry| {
            let capitals = term.written.iter().flat_map(|it| it.matches(char::is_uppercase)).count();
            (term.lowercase == lowercase, capitals)
        };
        let mut entries = Vec::from_iter(self.entries.get(key).into_iter().flatten().filter(fits));
        let best = entries.iter().map(|entry| rank(entry)).max();
        entries.retain(|entry| Some(rank(entry)) == best);
        entries
    }

    /// `sentence` with its terms' translations. Forced terms are taken longest first and then from the left, and
    /// yield to the sentence's own constraints.
    pub fn apply<'a>(&self, sentence: &'a Sentence) -> Result<Cow<'a, Sentence>> {
        let mut sentence_with_terms = Cow::Borrowed(sentence);
        if self.entries.is_empty() {
            return Ok(sentence_with_terms);
        } else if sentence.input.lattice.is_some() {
            return Err(Error::unsupported("a glossary does not apply to lattices", "translate lattices without it"));
        }
        let (model, tokens) = (&sentence.model, sentence.tokens.iter().map(|token| (token.range.clone(), &token.text)));
        let words = Words::new(model, &sentence.text, tokens);
        let keys = words.roots(model);
        for length in (1..=self.longest.min(keys.len())).rev() {
            for (start, key) in keys.windows(length).enumerate() {
                let (span, input) = (Span::new(start, start + length), &sentence_with_terms.input);
                let entries = self.entries(model, &words, span.range(), key);
                let is_taken = |proposal: &Proposal| proposal.forced && proposal.span.overlaps(span);
                if entries.is_empty() || !input.walls.admit(span) || input.proposals.iter().any(is_taken) {
                    continue;
                }
                for Entry { term, target } in entries {
                    let proposal = Proposal {
                        forced: self.feature.is_none(),
                        origin: WordOrigin::Glossary,
                        values: Vec::from_iter(self.feature.map(|place| (place, 1.0))),
                        ..sentence.proposal(span.range(), target)?
                    };
                    // A term that has the sentence's own capitals says what case its translation has there.
                    let has_capitals = term.written.iter().any(|word| word.contains(char::is_uppercase));
                    let keeps_case = has_capitals && term.written == words.written[span.range()];
                    sentence_with_terms.to_mut().add_proposal(proposal, target, keeps_case);
                }
            }
        }
        Ok(sentence_with_terms)
    }
}
