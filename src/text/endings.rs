//! A language's regular endings, as its vocabulary shows them.

use hashbrown::{HashMap, HashSet};

/// So many words are read. A vocabulary is in the order first seen, so they are the common ones.
const WORDS: usize = 20_000;
/// In characters.
const SHORTEST_STEM: usize = 3;
const LONGEST_ENDING: usize = 3;
/// A change of ending is regular if it is at least this part as common as the commonest.
const SHARE: usize = 16;
/// A stem with more endings than this is only the start of many words.
const MOST_FORMS: usize = 24;
/// Without evidence, a word of this many letters may take an ending of that many.
const SHORTEST_GUESS: usize = 4;
const LONGEST_GUESS: usize = 2;

/// The changes that turn one form of a word into another. Each is two endings, with the stem's last letter.
#[derive(Default)]
pub(crate) struct Endings(HashSet<(String, String)>);

/// The start that all forms of `word` share.
pub(crate) fn root(word: &str) -> &str {
    &word[..word.char_indices().nth(SHORTEST_STEM).map_or(word.len(), |(at, _)| at)]
}

/// What follows the longest stem of two words, from its last letter on.
fn change<'a>(base: &'a str, form: &'a str) -> Option<(&'a str, &'a str)> {
    let shared = base.char_indices().zip(form.chars()).take_while(|&((_, a), b)| a == b);
    let (length, ((last, _), _)) = shared.enumerate().last()?;
    let is_short = |word: &str| word[last..].chars().count() <= 1 + LONGEST_ENDING;
    (length + 1 >= SHORTEST_STEM && is_short(base) && is_short(form)).then(|| (&base[last..], &form[last..]))
}

impl Endings {
    pub fn learn<'a>(vocabulary: impl Iterator<Item = &'a str>) -> Self {
        let words = vocabulary.take(WORDS).filter(|word| word.chars().all(char::is_alphabetic));
        let words = HashSet::<_>::from_iter(words.map(str::to_lowercase));
        let mut forms = HashMap::<&str, Vec<&str>>::new();
        for word in &words {
            let cuts = word.char_indices().map(|(at, _)| at).chain([word.len()]).rev().take(1 + LONGEST_ENDING);
            cuts.filter(|&cut| cut >= root(word).len())
                .for_each(|cut| forms.entry(&word[..cut]).or_default().push(word));
        }
        let mut counts = HashMap::<(&str, &str), usize>::new();
        for (stem, forms) in forms.iter().filter(|(_, forms)| forms.len() <= MOST_FORMS) {
            for (base, form) in forms.iter().flat_map(|base| forms.iter().map(move |form| (base, form))) {
                // Each pair is counted under its longest stem.
                let is_own = |change: &(&str, &str)| {
                    base.len() - change.0.len() + change.0.chars().next().map_or(0, char::len_utf8) == stem.len()
                };
                if let Some(change) =
                    change(base, form).filter(is_own).filter(|_| base != form && base.len() <= form.len())
                {
                    *counts.entry(change).or_default() += 1;
                }
            }
        }
        let most = counts.values().copied().max().unwrap_or(0);
        let regular = counts.into_iter().filter(|&(_, count)| count * SHARE >= most);
        Self(regular.map(|((base, form), _)| (base.to_owned(), form.to_owned())).collect())
    }

    /// Whether `form` is `base` with a regular ending. Both are in small letters. If one of them `is_unknown`, the
    /// vocabulary cannot tell, and any short ending that is added will do.
    pub fn is_form_of(&self, form: &str, base: &str, is_unknown: impl Fn() -> bool) -> bool {
        let is_added = form
            .strip_prefix(base)
            .is_some_and(|ending| ending.chars().count() <= LONGEST_GUESS && base.chars().count() >= SHORTEST_GUESS);
        let is_regular = |(base, form): (&str, &str)| self.0.contains(&(base.to_owned(), form.to_owned()));
        form.chars().all(char::is_alphabetic)
            && (change(base, form).is_some_and(is_regular) || is_added && is_unknown())
    }
}
