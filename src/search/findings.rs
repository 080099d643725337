//! What an appraisal finds out about a search's translations.

use std::ops::Range;

use crate::features::WordOrigin;

/// What is known of one translation's words. They are in natural order, whichever way the model writes.
#[derive(Default)]
pub(crate) struct Appraisal {
    pub origins: Vec<WordOrigin>,
    /// Only if the input asks for them.
    pub signs: Vec<Signs>,
    /// The same, and only for the first translation.
    pub prospects: Option<Box<Prospects>>,
}

/// The places of a word's signs. A model stores a coefficient for each, so they never change.
#[derive(Clone, Copy)]
pub(crate) enum Sign {
    Constant,
    /// How often the forest's translations have the word, up to once; and the log of that.
    Posterior,
    LogPosterior,
    /// The same for the sentence's options, without their contexts.
    Chosen,
    LogChosen,
    /// Its share of the translations of the one source word that has it most.
    Alone,
    /// The mean posterior of its two neighbours, and of the whole translation.
    Neighbours,
    Whole,
    /// Its log probability with no context, and the chance that any text of this length has it.
    Frequency,
    Chance,
    /// What its context adds to its log probability, and to that of the next word.
    Fit,
    NextFit,
    /// Its phrase pair's four table scores. The lexical ones are for each word.
    Inverse,
    InverseLexical,
    Direct,
    DirectLexical,
    /// The logs of the numbers of its phrase's source words, and of the sentence's.
    PhraseLength,
    SentenceLength,
    /// 1 or 0.
    IsCopied,
    IsGuessed,
    IsInSource,
    IsPunctuation,
    IsUnlinked,
    /// How close the match is that it comes from, or how far corrections agree on it.
    Recalled,
}

pub(crate) const SIGNS: usize = Sign::Recalled as usize + 1;
pub(crate) type Signs = [f32; SIGNS];

/// A word of a translation, by its place in [`Prospects::words`], and the source word that it goes with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub word: u32,
    pub source: u16,
    pub origin: WordOrigin,
}

/// One step of a word graph. Every arc into a node comes before those out of it.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub from: u32,
    pub to: u32,
    /// Nothing for a step that writes no word.
    pub spot: Option<Spot>,
    /// The probability of the translations that take it.
    pub flow: f32,
}

/// One translation of a run of source words, and the probability that it is used.
pub(crate) struct Choice {
    pub source: Range<usize>,
    pub spots: Vec<Spot>,
    pub share: f32,
}

/// The many translations of one sentence, kept for completing typed text. They are in natural order whichever search
/// found them.
#[derive(Default)]
pub(crate) struct Prospects {
    pub words: Vec<String>,
    pub arcs: Vec<Arc>,
    pub nodes: u32,
    /// The graph's first node and its last.
    pub ends: [u32; 2],
    pub choices: Vec<Choice>,
}

impl Prospects {
    /// Those of a sentence with no words.
    pub fn empty() -> Self {
        Self { nodes: 1, ..Self::default() }
    }

    /// Gives each source position its one of `places`, under which runs of words stay runs.
    pub(super) fn renumber(&mut self, places: &[usize]) {
        let spots = self.arcs.iter_mut().flat_map(|arc| &mut arc.spot);
        let spots = spots.chain(self.choices.iter_mut().flat_map(|choice| &mut choice.spots));
        spots.for_each(|spot| spot.source = places[usize::from(spot.source)] as u16);
        for Choice { source, .. } in &mut self.choices {
            let start = places[source.start].min(places[source.end - 1]);
            *source = start..(start + source.len()).min(places.len());
        }
    }
}
