//! Making a translation's quotes and brackets pair up where its source's do.

use std::ops::Range;

use unicode_properties::{GeneralCategory as Category, UnicodeGeneralCategory};

use super::Token;
use super::conventions::Conventions;
use super::detokenize::Draft;
use super::spacing::Marked;
use super::typography::Role;
use super::values::is_protected;

/// One half of a pair.
#[derive(Clone, Copy)]
struct Half {
    /// The characters of a whole pair of its kind.
    pair: [char; 2],
    /// Whether it opens one, unless neither its shape nor its spacing tells.
    opens: Option<bool>,
}

impl Half {
    fn of(token: &Marked<'_>) -> Option<Self> {
        let mark: char = token.text.parse().ok()?;
        let by_spacing = match (token.before == Some(false), token.after == Some(false)) {
            (before, after) if before != after => Some(after),
            _ => None,
        };
        let step = if "[]{}［］｛｝".contains(mark) { 2 } else { 1 };
        let (pair, opens) = match (mark, mark.general_category()) {
            ('"' | '\'', _) => ([mark, mark], by_spacing),
            ('`', _) => (['\'', '\''], Some(by_spacing.filter(|&opens| opens)?)),
            (_, Category::OpenPunctuation) => ([mark, char::from_u32(u32::from(mark) + step)?], Some(true)),
            (_, Category::ClosePunctuation) => ([char::from_u32(u32::from(mark) - step)?, mark], Some(false)),
            _ => return None,
        };
        Some(Self { pair, opens })
    }

    fn is_quote(self) -> bool {
        "\"'「『".contains(self.pair[0])
    }

    /// Whether it may just as well be the apostrophe of `the boys' room`.
    fn may_be_apostrophe(self) -> bool {
        self.pair[0] == '\'' && self.opens != Some(true)
    }
}

/// The quotes or the brackets of a text.
#[derive(Default)]
struct Pairs {
    /// The places of each pair's halves.
    pairs: Vec<(usize, usize)>,
    strays: Vec<usize>,
}

/// The brackets of `tokens`, and their quotes.
fn pair_up(tokens: &[&Marked<'_>], halves: &[Option<Half>]) -> [Pairs; 2] {
    let (mut open, mut found) = (Vec::<(usize, Half)>::new(), <[Pairs; 2]>::default());
    for (index, half) in halves.iter().enumerate().filter_map(|(index, half)| Some((index, (*half)?))) {
        let partner = open.iter().rposition(|(_, own)| own.pair == half.pair).filter(|_| half.opens != Some(true));
        if let Some(depth) = partner {
            open.drain(depth + 1..).for_each(|(stray, half)| found[usize::from(half.is_quote())].strays.push(stray));
            found[usize::from(half.is_quote())].pairs.extend(open.pop().map(|(first, _)| (first, index)));
        } else if half.opens == Some(false) {
            found[usize::from(half.is_quote())].strays.push(index);
        } else if !half.may_be_apostrophe() {
            open.push((index, half));
        }
    }
    open.into_iter().for_each(|(stray, half)| found[usize::from(half.is_quote())].strays.push(stray));
    // Two stray quotes make a pair, whichever way they lean.
    let mut strays = std::mem::take(&mut found[1].strays);
    strays.sort_unstable();
    let is_apostrophe = |at: usize| {
        let follows_word = |last: &&Marked<'_>| last.text.ends_with(char::is_alphanumeric) && !is_protected(&last.text);
        halves[at].is_some_and(Half::may_be_apostrophe) && tokens.get(at.wrapping_sub(1)).is_some_and(follows_word)
    };
    let mut waiting = None;
    for stray in strays {
        match waiting.take() {
            Some(first) => found[1].pairs.push((first, stray)),
            None => waiting = Some(stray).filter(|&stray| !is_apostrophe(stray)),
        }
    }
    found[1].strays.extend(waiting);
    found
}

/// The tokens of each pair of brackets or quotes, with those marks.
pub(crate) fn enclosures(tokens: &[Token<'_>]) -> Vec<Range<usize>> {
    let marked = Vec::from_iter(tokens.iter().map(|token| Marked::parse(&token.text)));
    let found = pair_up(&Vec::from_iter(&marked), &Vec::from_iter(marked.iter().map(Half::of)));
    found.iter().flat_map(|own| &own.pairs).map(|&(first, last)| first..last + 1).collect()
}

/// Gives `draft` the character and the spacing of one half of `pair`.
fn set_half(draft: &mut Draft<'_>, pair: [char; 2], opens: bool, conventions: &Conventions) {
    let (mark, role) = if opens { (pair[0], Role::Opening) } else { (pair[1], Role::Closing) };
    if draft.is_callers() {
        return;
    } else if draft.mark() != Some(mark) && !(opens && draft.mark() == Some('`')) {
        (draft.marked.text, draft.spelling) = (mark.to_string().into(), None);
    }
    if pair[0] == pair[1] {
        // A mark that was joined on both sides may stay so, as in `name="x"`.
        let outside = draft.marked.before.filter(|_| draft.marked.before == draft.marked.after);
        let inside = Some(conventions.spaces.contains_key(&(mark, role)));
        (draft.marked.before, draft.marked.after) = if opens { (outside, inside) } else { (inside, outside) };
        draft.role = Some(role);
    }
}

/// Settles which of the quotes among `drafts` open and which close. A half that has lost its partner goes around the
/// translation of what the `source` has in such a pair, with a new partner; if the source has no pair for it, it goes.
/// `links` gives a source token for each draft.
pub(super) fn pair<'a>(
    mut drafts: Vec<Draft<'a>>,
    source: &[Marked<'_>],
    links: &[Option<usize>],
    conventions: &Conventions,
) -> Vec<Draft<'a>> {
    // Angle brackets that the source lacks come from the table, where they stood around a word.
    let has_angles = || source.iter().any(|token| token.text.contains(['<', '>']));
    let angle = |draft: &Draft<'_>| {
        let mark = draft.mark().filter(|&mark| "<>".contains(mark) && !has_angles())?;
        Some(Half { pair: ['<', '>'], opens: Some(mark == '<') })
            .filter(|_| draft.marked.before.or(draft.marked.after) == Some(false))
    };
    let halves = Vec::from_iter(drafts.iter().map(|draft| Half::of(&draft.marked).or_else(|| angle(draft))));
    if halves.iter().all(Option::is_none) {
        return drafts;
    }
    let wanted = pair_up(&Vec::from_iter(source), &Vec::from_iter(source.iter().map(Half::of)));
    let found = pair_up(&Vec::from_iter(drafts.iter().map(|draft| &draft.marked)), &halves);
    let mut spans = Vec::from_iter(found.iter().flat_map(|own| &own.pairs).map(|&(first, last)| first..last + 1));
    let (mut added, mut is_dropped) = (Vec::new(), vec![false; drafts.len()]);
    for (mut found, wanted) in found.into_iter().zip(wanted) {
        let is_empty = |&(first, last): &(usize, usize)| first + 1 == last;
        if wanted.strays.is_empty() && !wanted.pairs.iter().any(is_empty) {
            let empty = found.pairs.extract_if(.., |pair| is_empty(pair) && !drafts[pair.0].is_callers());
            found.strays.extend(Vec::from_iter(empty).into_iter().flat_map(|(first, last)| [first, last]));
        }
        for &(first, last) in &found.pairs {
            let Some(half) = halves[first] else { continue };
            // The `quotes' of old terminals are not the language's, unless the source has them too.
            if drafts[first].mark() == Some('`') && source.iter().all(|token| token.text != "`") {
                drafts[first].marked.text = "'".into();
            }
            set_half(&mut drafts[first], half.pair, true, conventions);
            set_half(&mut drafts[last], half.pair, false, conventions);
        }
        // Where the source has a half alone, as in `a)` or a quotation that goes on, so may its translation.
        if !wanted.strays.is_empty() {
            continue;
        }
        let is_used = |&(first, last): &(usize, usize)| {
            found.pairs.iter().any(|own| links[own.0] == Some(first) || links[own.1] == Some(last))
        };
        let mut unused = Vec::from_iter(wanted.pairs.iter().copied().filter(|pair| !is_used(pair)));
        let mut lacking = wanted.pairs.len().saturating_sub(found.pairs.len());
        for stray in found.strays {
            let Some(half) = halves[stray] else { continue };
            let own = unused.iter().position(|pair| [Some(pair.0), Some(pair.1)].contains(&links[stray]));
            let held = (lacking > 0 && !unused.is_empty()).then(|| unused.remove(own.unwrap_or(0)));
            let stays = drafts[stray].is_callers();
            is_dropped[stray] = !stays;
            let Some(mut span) = held.and_then(|(first, last)| translation_of(first + 1..last, links)) else {
                continue;
            };
            if stays {
                span = stray + 1..span.end;
            }
            let crosses = |other: &Range<usize>| span.contains(&other.start) != span.contains(&(other.end - 1));
            if span.is_empty() || spans.iter().any(crosses) {
                continue;
            }
            for (opens, at, token) in [(true, span.start, span.start), (false, span.end, span.end - 1)] {
                let mut draft = Draft::new(drafts[token].token, Marked::bare(""));
                set_half(&mut draft, half.pair, opens, conventions);
                if opens && !stays {
                    (draft.gap, drafts[token].marked.before) = (drafts[token].gap.take(), None);
                }
                added.extend((!stays || !opens).then_some((at, opens, draft)));
            }
            lacking -= 1;
            spans.push(span);
        }
    }
    let kept = drafts.into_iter().enumerate().filter(|&(index, _)| !is_dropped[index]);
    let mut all = Vec::from_iter(kept.map(|(index, draft)| ((index, 2), draft)));
    all.extend(added.into_iter().map(|(at, opens, draft)| ((at, u8::from(opens)), draft)));
    all.sort_by_key(|&(place, _)| place);
    all.into_iter().map(|(_, draft)| draft).collect()
}

/// The drafts from the first to the last that is linked into `span`.
fn translation_of(span: Range<usize>, links: &[Option<usize>]) -> Option<Range<usize>> {
    let is_inside = |link: &Option<usize>| link.is_some_and(|source| span.contains(&source));
    Some(links.iter().position(is_inside)?..links.iter().rposition(is_inside)? + 1)
}
