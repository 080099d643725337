//! Writing a translation's tokens as text, in the light of its source: its copies, case, numbers and punctuation.

use std::borrow::Cow;
use std::ops::Range;

use super::characters::is_east_asian;
use super::detokenize::{Case, Draft, detokenize};
use super::gaps::Neighbours;
use super::source_line::{Given, Source, Word};
use super::spacing::Marked;
use super::tokenizer_model::TokenizerModel;
use super::typography::Role;
use super::{numbers, pairing, questions};

/// How the word for a version starts in most languages that write a decimal comma, and in English.
const VERSION: [&str; 4] = ["vers", "verz", "wers", "верс"];

/// The text of `words`, and the bytes of each.
pub(super) fn render(words: &[Word<'_>], source: &Source<'_>, target: &TokenizerModel) -> (String, Vec<Range<usize>>) {
    if source.is_copied_by(words, target) {
        return (source.line.to_owned(), source.tokens.iter().map(|token| token.range.clone()).collect());
    }
    let originals = Vec::from_iter(words.iter().map(|word| source.original(word, &Marked::parse(word.token).text)));
    let in_capitals = source.is_in_capitals();
    // The words that the model wrote tell the target's script. If it wrote none, all stays as it is.
    let own = || words.iter().filter(|word| !word.is_copy);
    let is_western = own().next().is_some() && !own().any(|word| word.token.starts_with(is_east_asian));
    let mut drafts = Vec::with_capacity(words.len());
    for (index, word) in words.iter().enumerate() {
        let is_emphatic = in_capitals || word.source.is_some_and(|token| source.is_emphatic(token));
        let case = if is_emphatic && target.capitalises { Case::Capitals } else { Case::Own };
        let draft = Draft { case, ..Draft::new(index, Marked::parse(word.token)) };
        let draft = spelt(draft, word, originals[index], source, target);
        drafts.push(if word.is_copy && is_western { westernised(draft, target) } else { draft });
    }
    for index in 1..words.len() {
        if words[index].given.is_none_or(|given| given.gap.is_none()) {
            drafts[index].gap = Neighbours::new(index, words, &originals, &drafts, source).gap();
        }
    }
    let links = Vec::from_iter(words.iter().zip(originals).map(|(word, original)| word.source.or(original)));
    capitalise_after_colons(&mut drafts, source, target);
    let mut drafts = pairing::pair(drafts, &source.marked, &links, &target.conventions);
    // A label or a heading gets no closing mark that its source lacks.
    let is_invented =
        |draft: &mut Draft<'_>| draft.spelling.is_none() && draft.mark().is_some_and(|c| ".,:;?!".contains(c));
    while drafts.len() > 1 && source.ends_in_a_word() && drafts.pop_if(is_invented).is_some() {}
    // Nor does a line start with a comma that has lost its word.
    let starts_with_word = source.marked.first().is_some_and(|first| first.text.contains(char::is_alphanumeric));
    if drafts.len() > 1 && starts_with_word && drafts[0].mark() == Some(',') && drafts[0].spelling.is_none() {
        drafts.remove(0);
    }
    let mut drafts = questions::pair(drafts, &source.marked, target.conventions.inverts_marks);
    for draft in drafts.iter_mut().filter(|draft| draft.marked.after.is_none() && draft.role.is_none()) {
        let is_set_off = |mark| "?!:;".contains(mark) && target.conventions.spaces.contains_key(&(mark, Role::Closing));
        draft.marked.before = draft.marked.before.or(draft.mark().is_some_and(is_set_off).then_some(true));
    }
    detokenize(&drafts, words.len(), source.starts_small(), target)
}

/// `draft` as other languages write it, if it is a number in myriads or a wide mark of East Asian text.
fn westernised<'a>(draft: Draft<'a>, target: &TokenizerModel) -> Draft<'a> {
    if let Some(value) = numbers::value_in_myriads(&draft.marked.text) {
        return Draft { spelling: Some(target.conventions.separators.spell(value).into()), ..draft };
    }
    match "。、，？！：；（）".chars().zip(".,,?!:;()".chars()).find(|&(wide, _)| draft.mark() == Some(wide)) {
        Some((_, narrow)) => Draft::new(draft.token, Marked::bare(narrow.to_string())),
        None => draft,
    }
}

/// Starts with a capital what follows each colon, where the source does. The colons correspond if they are as many.
fn capitalise_after_colons(drafts: &mut [Draft<'_>], source: &Source<'_>, target: &TokenizerModel) {
    let own = Vec::from_iter((1..drafts.len()).filter(|&at| drafts[at - 1].mark() == Some(':')));
    let wanted = Vec::from_iter((1..source.tokens.len()).filter(|&at| source.marked[at - 1].text == ":"));
    for (&at, &token) in own.iter().zip(&wanted).filter(|_| own.len() == wanted.len() && target.capitalises) {
        let is_owed = source.read(token).starts_with(char::is_uppercase)
            && source.marked[token].text.starts_with(char::is_lowercase);
        if is_owed && drafts[at].case == Case::Own {
            drafts[at].case = Case::Capitalised;
        }
    }
}

/// `draft`, spelt as a caller gave it, or as the source has its `original` if it is protected or unknown.
fn spelt<'a>(
    draft: Draft<'a>,
    word: &Word<'a>,
    original: Option<usize>,
    source: &Source<'a>,
    target: &TokenizerModel,
) -> Draft<'a> {
    if let Some(Given { text, gap, keeps_case }) = word.given {
        let case = if keeps_case || !text.contains(char::is_alphabetic) { Case::Fixed } else { draft.case };
        return Draft { spelling: Some(text.into()), gap, case, ..draft };
    }
    let Some(token) = original.filter(|&token| word.is_copy || source.is_protected[token]) else {
        return Draft { spelling: target.conventions.separators.regroup(&draft.marked.text).map(Cow::Owned), ..draft };
    };
    let written = source.written(token);
    match draft.mark() {
        // A quote takes the target's shape, if that has one.
        Some(mark @ ('"' | '\'')) if target.typography.shape(mark, Role::Opening).is_some() => draft,
        Some(mark) if !mark.is_alphanumeric() => Draft { spelling: Some(written.into()), case: Case::Own, ..draft },
        _ => {
            // After a name, `2.5` is a version.
            let is_name =
                |word: &str| word.starts_with(char::is_uppercase) || VERSION.iter().any(|it| word.starts_with(it));
            let follows_name = token > 0 && is_name(&source.marked[token - 1].text);
            let is_version = follows_name && written.split_once('.').is_some_and(|(_, minor)| minor.len() < 3);
            let respelt = source.model.conventions.separators.respell(written, target.conventions.separators);
            let spelling = respelt.filter(|_| !is_version).map_or(written.into(), Cow::Owned);
            Draft { spelling: Some(spelling), case: Case::Fixed, ..draft }
        }
    }
}
