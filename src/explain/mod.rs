//! A page that shows why sentences are translated as they are.

mod alignment;
mod boundaries;
mod case;
mod charges;
mod confidence;
mod graph;
mod markup;
mod parse;
mod rivals;
mod scores;
mod tree;

use std::fmt;

use case::Case;
use markup::{Text, number, put};

use crate::decoder::{Decoder, Sentence};
use crate::error::Result;

/// The translations of a sentence that are shown, unless the option `nbest` asks for two or more.
const TRANSLATIONS: usize = 6;

/// The page has no script and loads nothing, and its policy tells the browser to allow neither.
const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<title>Chiasm: translations explained</title>\n<style>\n",
    include_str!("style.css"),
    "</style>\n<body>\n",
);

/// One self-contained HTML page on how sentences are translated, which [`Display`](fmt::Display) writes.
///
/// For each sentence it shows the alignment, the ITG tree with its shift-reduce steps, boundaries, the pattern graph,
/// each feature's share of the score, what each constraint on word order charged, and the runners-up. It is for people: its markup may change between releases.
///
/// ```
/// use chiasm::{Decoder, Explanation, Model, Options, Sentence};
///
/// let model = Model::open("examples/sample/moses/moses.ini")?;
/// let mut page = Explanation::new();
/// page.add(&mut Decoder::new(&model, &Options::new())?, &Sentence::new(&model, "la casa verde")?)?;
/// assert!(page.to_string().contains("the green house"));
/// # Ok::<(), chiasm::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    articles: String,
}

impl Explanation {
    /// A page with no sentences.
    pub fn new() -> Self {
        Self::default()
    }

    /// Translates `sentence` and adds its account. If it cannot be translated, the page stays as it was.
    pub fn add(&mut self, decoder: &mut Decoder, sentence: &Sentence) -> Result<&mut Self> {
        let sentence = &*decoder.marked_up(sentence)?;
        let evidence = decoder.evidence(sentence, TRANSLATIONS)?;
        let (case, page) = (Case::new(sentence, &evidence), &mut self.articles);
        if case.source.is_empty() {
            *page += "<article><header><p class=\"source\">An empty sentence.</p></header></article>\n";
            return Ok(self);
        }
        let source = if evidence.is_lattice { &case.source.join(" ") } else { sentence.text() };
        put!(page, "<article><header><p class=\"source\" dir=\"auto\">{}</p>", Text(source));
        confidence::write(page, case.best);
        put!(page, "<p class=\"note\">Score {}</p></header>\n", number(case.best.score()));
        alignment::write(page, &case);
        tree::write(page, &case);
        scores::write(page, decoder, &case);
        charges::write(page, decoder, &case);
        boundaries::write(page, &case);
        graph::write(page, &case);
        rivals::write(page, decoder, &case);
        *page += "</article>\n";
        Ok(self)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let articles = if self.articles.is_empty() { "<p class=\"note\">No sentences.</p>\n" } else { &self.articles };
        write!(f, "{HEAD}{articles}</body></html>")
    }
}
