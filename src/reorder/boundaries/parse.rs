//! Boundaries from a parse of the source: Condeducer, and XP+ (Marton and Resnik 2008).

use std::ops::Range;

use super::Boundaries;
use crate::error::{Error, Result, quoted};
use crate::options::Options;
use crate::options::boundaries::CONSTITUENTS;
use crate::text::{self, conllu};

const XP_PLUS: [&str; 9] = ["NP", "VP", "CP", "IP", "PP", "ADVP", "QP", "LCP", "DNP"];

/// How treebanks and Moses's tokeniser spell what their formats reserve, in lower case.
const SPELLINGS: [(&str, &str); 17] = [
    ("-lrb-", "("),
    ("-rrb-", ")"),
    ("-lsb-", "["),
    ("-rsb-", "]"),
    ("-lcb-", "{"),
    ("-rcb-", "}"),
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&#124;", "|"),
    ("&#91;", "["),
    ("&#93;", "]"),
    ("&apos;", "'"),
    ("&quot;", "\""),
    ("&amp;", "&"),
    ("``", "\""),
    ("''", "\""),
    ("\\/", "/"),
];

pub(super) struct Constituent {
    pub label: String,
    pub words: Range<usize>,
}

#[derive(Default)]
pub(super) struct Parse {
    pub words: Vec<String>,
    /// Tokens that the sentence may have in place of several words, in order.
    pub multiwords: Vec<conllu::Multiword>,
    /// None is empty.
    pub constituents: Vec<Constituent>,
}

/// The label of the constituent that a word with this universal tag heads.
fn label(upos: Option<&str>) -> &'static str {
    match upos {
        Some("NOUN" | "PROPN" | "PRON") => "NP",
        Some("VERB" | "AUX") => "VP",
        Some("ADP") => "PP",
        Some("ADV") => "ADVP",
        Some("NUM") => "QP",
        Some("SCONJ") => "CP",
        Some("ADJ") => "ADJP",
        Some("DET") => "DP",
        _ => "X",
    }
}

impl From<conllu::Tree> for Parse {
    /// Each word's subtree is a constituent, unless other words interrupt it.
    fn from(tree: conllu::Tree) -> Self {
        let mut subtrees: Vec<_> = (0..tree.words.len()).map(|word| (word..word + 1, 0)).collect();
        for word in 0..tree.words.len() {
            for ancestor in std::iter::successors(Some(word), |&word| tree.words[word].head) {
                let (span, size) = &mut subtrees[ancestor];
                (*span, *size) = (span.start.min(word)..span.end.max(word + 1), *size + 1);
            }
        }
        let whole = subtrees.into_iter().zip(&tree.words).filter(|((span, size), _)| span.len() == *size);
        let constituents =
            whole.map(|((words, _), head)| Constituent { label: label(head.upos.as_deref()).into(), words }).collect();
        Self {
            words: tree.words.into_iter().map(|word| word.form).collect(),
            multiwords: tree.multiwords,
            constituents,
        }
    }
}

/// A word without its case and its escapes, which parsers and translation models treat differently.
fn plain(word: &str) -> String {
    SPELLINGS.iter().fold(word.to_lowercase(), |word, (spelling, text)| word.replace(spelling, text))
}

/// Where `form`, which may have spaces, ends if `sentence` has it at `start`.
fn end_of(form: &str, sentence: &[&str], start: usize) -> Option<usize> {
    text::words(form).try_fold(start, |next, word| (plain(word) == plain(sentence.get(next)?)).then_some(next + 1))
}

impl Parse {
    /// The tokens of `sentence` that each word of the parse lies in.
    fn places(&self, sentence: &[&str]) -> Result<Vec<Range<usize>>> {
        let mismatch = |parse: Option<&String>, place: usize| {
            let shown = |word: Option<&str>| word.map_or("nothing".into(), quoted);
            let (parse, sentence) = (shown(parse.map(String::as_str)), shown(sentence.get(place).copied()));
            let problem = format!("at word {}, the parse has {parse} but the sentence has {sentence}", place + 1);
            Error::format(problem, "parse the sentence's own tokens, in the same order")
        };
        let (mut places, mut next) = (Vec::new(), 0);
        while let Some(form) = self.words.get(places.len()) {
            let multiword = self.multiwords.iter().find(|multiword| multiword.words.start == places.len());
            let (words, end) = multiword
                .and_then(|multiword| Some((multiword.words.len(), end_of(&multiword.form, sentence, next)?)))
                .or_else(|| Some((1, end_of(form, sentence, next)?)))
                .ok_or_else(|| mismatch(Some(form), next))?;
            places.extend(std::iter::repeat_n(next..end, words));
            next = end;
        }
        // A parser that fails on a sentence gives an empty tree, which constrains nothing.
        if next < sentence.len() && !places.is_empty() { Err(mismatch(None, next)) } else { Ok(places) }
    }

    pub fn boundaries(&self, sentence: &[&str], options: &Options) -> Result<Boundaries> {
        let wanted = options.get(CONSTITUENTS).to_uppercase();
        let is_wanted = |label: &str| {
            wanted.split(',').map(str::trim).any(|name| match name {
                "ALL" => true,
                "XP+" => XP_PLUS.contains(&label),
                _ => name == label,
            })
        };
        let places = self.places(sentence)?;
        let chosen = self.constituents.iter().filter(|constituent| is_wanted(&constituent.label.to_uppercase()));
        let spans: Vec<_> = chosen.map(|it| places[it.words.start].start..places[it.words.end - 1].end).collect();
        Ok(Boundaries::from_constituents(sentence.len(), &spans))
    }
}
