//! How a model's words are spelt, and their ids.

use std::borrow::Cow;
use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::state::{MARKERS, UNKNOWN};
use crate::error::Result;
use crate::store::{Array, Container, WordList, Writer};
use crate::text::WordId;

/// How a word of running text is spelt inside a model. Text that looks like a marker is an ordinary word, so it gets a
/// backslash in front, as does text that looks like such an escape.
pub(super) fn spelling(word: &str) -> Cow<'_, str> {
    let bare = word.trim_start_matches('\\');
    if MARKERS.contains(&bare) || bare == "<UNK>" { format!("\\{word}").into() } else { word.into() }
}

/// Words, each with an id of a language model.
#[derive(Clone)]
pub(super) struct Numbered {
    pub words: WordList,
    pub ids: Array<WordId>,
}

impl Numbered {
    /// The one whose ids are the section `ids`, if there is that.
    pub fn load(container: &Container, words: &str, ids: &str) -> Result<Option<Self>> {
        let load = || Ok(Self { words: WordList::load(container, words)?, ids: container.array(ids)? });
        container.has(ids).then(load).transpose()
    }

    pub fn save(&self, writer: &mut Writer, words: &str, ids: &str) -> Result<()> {
        self.words.save(writer, words)?;
        writer.array(ids, &self.ids)
    }

    pub fn id(&self, word: &str) -> Option<WordId> {
        self.ids.get(self.words.id(word)? as usize).copied()
    }

    fn iter(&self) -> impl Iterator<Item = (&str, usize)> {
        self.words.words().zip(self.ids.iter().map(|&id| id as usize))
    }
}

#[derive(Clone)]
pub(super) enum Spellings {
    /// In the order of their ids.
    Own(WordList),
    Borrowed(Arc<Borrowed>),
}

/// Spellings that are mostly another vocabulary's. A file stores equal sections once, so those cost nothing.
pub(super) struct Borrowed {
    /// As running text has them.
    lent: Numbered,
    /// As the model spells them. A word that is in neither list is spelt as its id.
    others: Numbered,
    whole: OnceCell<WordList>,
}

impl Spellings {
    fn borrowed(lent: Numbered, others: Numbered) -> Self {
        Self::Borrowed(Arc::new(Borrowed { lent, others, whole: OnceCell::new() }))
    }

    /// The same spellings, of `count` words, with those of `lender` left to it.
    pub fn borrowing(&self, lender: &WordList, count: usize) -> Result<Self> {
        let ids = Vec::from_iter(lender.words().map(|word| self.id(word)));
        let mut is_lent = vec![false; count];
        ids.iter().filter(|&&id| id != UNKNOWN && (id as usize) < count).for_each(|&id| is_lent[id as usize] = true);
        let others = (0..).zip(self.whole(count).words()).zip(is_lent).filter(|(_, is_lent)| !is_lent);
        let (other_ids, others): (Vec<WordId>, Vec<_>) = others.map(|(other, _)| other).unzip();
        let others = Numbered { words: WordList::new(others.into_iter())?.packed(), ids: other_ids.into() };
        Ok(Self::borrowed(Numbered { words: lender.clone(), ids: ids.into() }, others))
    }

    /// For words that nothing asks for by name.
    pub fn nameless() -> Result<Self> {
        let list = |words: &[&str]| {
            let ids = Vec::from_iter(0..words.len() as WordId).into();
            WordList::new(words.iter().copied()).map(|words| Numbered { words, ids })
        };
        Ok(Self::borrowed(list(&[])?, list(&MARKERS)?))
    }

    pub fn load(container: &Container, name: &str) -> Result<Self> {
        let list = |part| Numbered::load(container, &format!("{name}.{part}"), &format!("{name}.{part}.ids"));
        Ok(match list("lent")?.zip(list("others")?) {
            Some((lent, others)) => Self::borrowed(lent, others),
            None => Self::Own(WordList::load(container, &format!("{name}.words"))?),
        })
    }

    pub fn save(&self, writer: &mut Writer, name: &str) -> Result<()> {
        match self {
            Self::Own(words) => words.save(writer, &format!("{name}.words")),
            Self::Borrowed(it) => {
                [("lent", &it.lent), ("others", &it.others)].into_iter().try_for_each(|(part, list)| {
                    list.save(writer, &format!("{name}.{part}"), &format!("{name}.{part}.ids"))
                })
            }
        }
    }

    /// The id of a word of running text, or [`UNKNOWN`].
    pub fn id(&self, word: &str) -> WordId {
        match self {
            Self::Own(words) => words.id(&spelling(word)),
            Self::Borrowed(it) => it.lent.id(word).or_else(|| it.others.id(&spelling(word))),
        }
        .unwrap_or(UNKNOWN)
    }

    /// All `count` words in the order of their ids. Borrowed ones are put together when they are first asked for.
    pub fn whole(&self, count: usize) -> &WordList {
        match self {
            Self::Own(words) => words,
            Self::Borrowed(it) => it.whole.get_or_init(|| it.put_together(count)),
        }
    }
}

impl Borrowed {
    fn put_together(&self, count: usize) -> WordList {
        let mut words = Vec::from_iter((0..count).map(|id| Cow::from(id.to_string())));
        let lent = self.lent.iter().map(|(word, id)| (spelling(word), id));
        // The others come last, since `<unk>` is one of them and is also the id of each lent word that is unknown.
        for (word, id) in lent.chain(self.others.iter().map(|(word, id)| (word.into(), id))).filter(|it| it.1 < count) {
            words[id] = word;
        }
        WordList::new(words.iter().map(|word| &**word)).unwrap_or_default()
    }
}
