//! One-to-one links between the hypotheses of each sentence, learnt from all sentences (Matusov et al. 2008).

use super::hypothesis::Hypotheses;
use crate::align::{Directions, Link};
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::options::align::{ALIGNER, Method, Symmetrization};
use crate::text::Bitext;

/// `[i][j][position]` is the word of hypothesis `j` that a word of hypothesis `i` is linked to, for `i` ≠ `j`.
pub(super) type Matching = Vec<Vec<Vec<Option<usize>>>>;

/// The links of one pair, from each side.
type Partners = [Vec<Option<usize>>; 2];

/// Hypotheses repeat each other, so this many words settle the aligner's early passes.
const SAMPLE: usize = 100_000;

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

/// It runs under [`Job::run`].
pub(super) fn learn(sentences: &[Hypotheses], options: &Options, job: &Job) -> Result<Vec<Matching>> {
    let mut bitext = Bitext::default();
    for texts in sentences.iter().map(folded) {
        for (i, j) in pairs(texts.len()).filter(|&(i, j)| texts[i] != texts[j]) {
            bitext.source.push(texts[i].iter().map(String::as_str));
            bitext.target.push(texts[j].iter().map(String::as_str));
        }
    }
    let options = options.over(Options::new().set(ALIGNER.name(), Method::Hmm)?);
    let learnt = match bitext.source.sentences.len() {
        0 => Default::default(),
        _ => {
            Directions::train_sampled(&bitext, SAMPLE, &options, job)?.symmetrized(Symmetrization::Intersection, job)?
        }
    };
    let mut learnt = learnt.iter();
    Ok(sentences.iter().map(|sentence| matching(sentence, &mut learnt)).collect())
}

fn folded(sentence: &Hypotheses) -> Vec<Vec<String>> {
    sentence.all.iter().map(|own| own.words.iter().map(|&word| sentence.word(word).to_lowercase()).collect()).collect()
}

/// For one sentence alone. Two words are linked if they translate the same source word, as their systems have learnt.
pub(super) fn through_source(sentence: &Hypotheses) -> Matching {
    let (texts, all) = (folded(sentence), &sentence.all);
    let links = |(i, j): (usize, usize)| {
        let both = all[i].sources.iter().flat_map(|a| all[j].sources.iter().filter(|b| a.1 == b.1).map(|b| (a.0, b.0)));
        Vec::from_iter(both.map(|(a, b)| Link { source: a as u32, target: b as u32 }))
    };
    let learnt = Vec::from_iter(pairs(all.len()).filter(|&(i, j)| texts[i] != texts[j]).map(links));
    matching(sentence, &mut learnt.iter().map(Vec::as_slice))
}

/// `learnt` has the links of each pair of hypotheses that differ, or none at all.
fn matching<'a>(sentence: &Hypotheses, learnt: &mut impl Iterator<Item = &'a [Link]>) -> Matching {
    let texts = folded(sentence);
    let mut matching = vec![vec![Vec::new(); texts.len()]; texts.len()];
    for (i, j) in pairs(texts.len()) {
        let links = if texts[i] == texts[j] { None } else { learnt.next() };
        [matching[i][j], matching[j][i]] = partners([&texts[i], &texts[j]], links.unwrap_or_default());
    }
    matching
}

/// Learnt links between equal words come first, then equal words that those leave, and then the other learnt links.
/// So a few sentences, from which little can be learnt, still combine well.
fn partners(texts: [&[String]; 2], learnt: &[Link]) -> Partners {
    let mut partners = texts.map(|text| vec![None; text.len()]);
    let link = |partners: &mut Partners, (a, b): (usize, usize)| {
        if partners[0][a].is_none() && partners[1][b].is_none() {
            (partners[0][a], partners[1][b]) = (Some(b), Some(a));
        }
    };
    let learnt = learnt.iter().map(|link| (link.source as usize, link.target as usize));
    learnt.clone().filter(|&(a, b)| texts[0][a] == texts[1][b]).for_each(|pair| link(&mut partners, pair));
    let mut expected = 0;
    for (a, word) in texts[0].iter().enumerate() {
        let free = (0..texts[1].len()).filter(|&b| partners[1][b].is_none() && texts[1][b] == *word);
        if let Some(b) =
            free.min_by_key(|b| b.abs_diff(expected)).filter(|b| b.abs_diff(expected) <= NEAR || is_unique(texts, word))
        {
            link(&mut partners, (a, b));
        }
        expected = partners[0][a].unwrap_or(expected) + 1;
    }
    learnt.for_each(|pair| link(&mut partners, pair));
    partners
}

/// A word that is repeated is linked to its like only this near to where its neighbour's link leads.
const NEAR: usize = 2;

fn is_unique(texts: [&[String]; 2], word: &str) -> bool {
    texts.iter().all(|text| text.iter().filter(|other| *other == word).count() == 1)
}
