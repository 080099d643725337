//! Keeping a translation valid where its source is HTML or XML.

use std::borrow::Cow;

use super::super::{protected, verbatim};
use super::find::Meaning;
use super::lift::Lifted;

/// The characters that may need an entity, each with the one that it must have.
const SPECIAL: [(char, Option<&str>); 5] =
    [('&', Some("&amp;")), ('<', Some("&lt;")), ('>', Some("&gt;")), ('"', None), ('\'', None)];

/// The entities that a line calls for.
#[derive(Clone, Debug, Default)]
pub(super) struct Escapes(Vec<(char, String)>);

/// The places where `token` has the character `c` itself, and not as part of an entity, a tag or code.
fn bare(token: &str, c: char) -> impl Iterator<Item = usize> {
    let places = token.match_indices(c).map(|(at, _)| at);
    let is_code = token.starts_with(['<', '`', '%', '{']) && protected::is_whole(token);
    places.filter(move |&at| !is_code && (c != '&' || verbatim::length(&token[at..], None).is_none()))
}

impl Escapes {
    /// A character is written as `line` writes it. If that lacks it but has tags or entities, it is escaped.
    pub fn new<'a>(line: &str, lifted: &Lifted, tokens: impl Iterator<Item = &'a str> + Clone) -> Self {
        let entity = |&(c, required): &(char, Option<&str>)| {
            let is_own = |meaning: &Meaning| matches!(meaning, Meaning::Text(text) if text.starts_with(c));
            let own = lifted.found.iter().find(|found| is_own(&found.meaning)).map(|found| &line[found.bytes.clone()]);
            let entity = own.or(required).filter(|_| tokens.clone().all(|token| bare(token, c).next().is_none()))?;
            Some((c, entity.to_owned()))
        };
        Self(SPECIAL.iter().filter(|_| lifted.has_xml).filter_map(entity).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn apply<'a>(&self, token: &'a str) -> Cow<'a, str> {
        let places = self.0.iter().flat_map(|(c, entity)| bare(token, *c).map(move |at| (at, entity)));
        let mut places = Vec::from_iter(places);
        if places.is_empty() {
            return token.into();
        }
        places.sort_unstable();
        let (mut escaped, mut done) = (String::new(), 0);
        for (at, entity) in places {
            escaped.extend([&token[done..at], entity]);
            done = at + 1;
        }
        (escaped + &token[done..]).into()
    }
}
