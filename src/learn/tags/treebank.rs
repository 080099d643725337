//! A treebank as examples for the tagger, and as the truth to measure it against.

use std::collections::BTreeMap;
use std::path::Path;

use super::perceptron::Example;
use super::scheme::{Scheme, TagId};
use super::spell;
use crate::error::{Error, Result};
use crate::options::patterns::Tagset;
use crate::text::Vocabulary;
use crate::text::conllu::{Tree, TreeWord, read_treebank};

pub(super) fn tag_of(word: &TreeWord, tagset: Tagset) -> Option<&str> {
    match tagset {
        Tagset::Upos => word.upos.as_deref(),
        Tagset::Xpos => word.xpos.as_deref(),
    }
}

pub(super) fn untagged(path: &Path, tagset: Tagset) -> Error {
    let problem = format!("no word has a tag in the {} column", tagset.to_string().to_uppercase());
    Error::format(problem, "choose the other column with `source-tagset` or `target-tagset`").in_file(path)
}

/// The treebank's tags, and each of its sentences in every tokenisation that text may come in.
pub(super) fn examples(path: &Path, scheme: Scheme) -> Result<(Vec<String>, Vec<Vec<Example>>)> {
    let trees = read_treebank(path)?;
    let mut tags = Vocabulary::default();
    let mut id = |word: &TreeWord| Some(tags.intern(&spell(tag_of(word, scheme.tagset)?, scheme.length)) as TagId);
    let known: Vec<Vec<_>> = trees.iter().map(|tree| tree.words.iter().map(&mut id).collect()).collect();

    // Treebanks leave XPOS out for the later words of names and fixed expressions. Such a word takes the commonest
    // tag of its form and UPOS, or else of its UPOS, or else of all.
    let kinds = |word: &TreeWord| {
        [(word.upos.clone(), Some(word.form.to_lowercase())), (word.upos.clone(), None), (None, None)]
    };
    let mut counts = BTreeMap::<_, BTreeMap<TagId, usize>>::new();
    if known.iter().flatten().any(Option::is_none) {
        for (word, tag) in trees.iter().flat_map(|tree| &tree.words).zip(known.iter().flatten()) {
            let Some(tag) = *tag else { continue };
            kinds(word).into_iter().for_each(|kind| *counts.entry(kind).or_default().entry(tag).or_default() += 1);
        }
    }
    let likeliest = |word: &TreeWord| {
        let seen = kinds(word).iter().find_map(|kind| counts.get(kind))?;
        seen.iter().max_by_key(|(_, count)| **count).map(|(tag, _)| *tag)
    };
    let examples = trees.iter().zip(&known).map(|(tree, known)| {
        let filled = tree.words.iter().zip(known).map(|(word, tag)| tag.or_else(|| likeliest(word)));
        Some(tokenisations(tree, &filled.collect::<Option<Vec<_>>>()?))
    });
    let examples = examples.collect::<Option<_>>().ok_or_else(|| untagged(path, scheme.tagset))?;
    Ok((tags.words().map(str::to_owned).collect(), examples))
}

/// The sentence as words (`do n't`, `de el`), as written (`don't`, `del`), and as Moses splits it (`don 't`, `del`).
/// A whole contraction takes the tag of its first word.
fn tokenisations(tree: &Tree, tags: &[TagId]) -> Vec<Example> {
    let words = Example::new(tree.words.iter().map(|word| word.form.as_str()).zip(tags.iter().copied()));
    if tree.multiwords.is_empty() {
        return vec![words];
    }
    let written = Example::new(tree.tokens().map(|(form, words)| (form, tags[words.start])));
    let split = tree.tokens().flat_map(|(form, words)| {
        let apostrophe = form.find(['\'', '’']).filter(|&at| at > 0 && words.len() > 1);
        let (first, rest) = form.split_at(apostrophe.unwrap_or(form.len()));
        [(first, tags[words.start]), (rest, tags[words.end - 1])].into_iter().filter(|(piece, _)| !piece.is_empty())
    });
    vec![words, written, Example::new(split)]
}
