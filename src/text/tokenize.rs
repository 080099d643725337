//! From raw text to tokens.

use std::borrow::Cow;
use std::ops::Range;

use super::casing::{Starts, is_capitals};
use super::characters::{closes, is_space, lowercase, normalised, opens};
use super::scan::{self, Piece, PieceKind, Version};
use super::spacing::Marked;
use super::tokenizer_model::TokenizerModel;
use super::{Side, Token};

/// Of those that are spelt as a commoner word is, in letters.
const LONGEST_ACRONYM: usize = 3;

/// Unless `truecase` is set, words keep their case.
pub(super) fn tokenize<'a>(
    line: &'a str,
    model: &TokenizerModel,
    side: Side,
    version: Version,
    truecase: bool,
) -> Vec<Token<'a>> {
    let pieces = scan::pieces(line, side == Side::Source || !model.spacing.segmented, version);
    let in_capitals = scan::is_in_capitals(line, &pieces, version);
    let pieces = refine(line, &pieces, model, side);
    let mut starts = Starts::new();
    let mut tokens: Vec<(Marked, Range<usize>)> = Vec::with_capacity(pieces.len());
    // Only symbols have come since the last space.
    let mut leading = true;
    for (index, piece) in pieces.iter().enumerate() {
        let form = form(line, piece);
        let place = match starts.next(&form, piece.spaced) {
            _ if in_capitals => Place::AmongCapitals,
            true => Place::Start,
            false => Place::Inside,
        };
        let mut token = Marked::bare(if truecase && piece.kind == PieceKind::Word {
            truecased(form, place, model, side)
        } else {
            form
        });
        if let Some((left, left_range)) = tokens.last_mut()
            && model.spacing.is_usual(&left.text, &token.text) != piece.spaced
        {
            let left_kind = pieces[index - 1].kind;
            let on_left = if left_kind != piece.kind {
                left_kind > piece.kind
            } else if piece.spaced {
                !token.text.starts_with(closes)
            } else {
                leading
            };
            let (carrier, kind) = if on_left { (&*left, left_kind) } else { (&token, piece.kind) };
            // Source text is never restored. A mark there only helps where it tells two uses of a symbol apart.
            let has_one_use = kind == PieceKind::Symbol && carrier.text.starts_with(|c| opens(c) || closes(c));
            if side == Side::Source && (piece.spaced || kind == PieceKind::Word || has_one_use) {
            } else if kind == PieceKind::Word {
                let gap = left_range.end..piece.range.start;
                tokens.push((Marked { before: Some(piece.spaced), ..Marked::bare("") }, gap));
            } else if on_left {
                left.after = Some(piece.spaced);
            } else {
                token.before = Some(piece.spaced);
            }
        }
        leading = (leading || piece.spaced) && piece.kind == PieceKind::Symbol;
        tokens.push((token, piece.range.clone()));
    }
    tokens.into_iter().map(|(token, range)| Token { text: token.spelling(), range }).collect()
}

fn form<'a>(line: &'a str, piece: &Piece) -> Cow<'a, str> {
    let written = &line[piece.range.clone()];
    let between_letters = || {
        line[..piece.range.start].ends_with(char::is_alphabetic)
            && line[piece.range.end..].starts_with(char::is_alphabetic)
    };
    match piece.kind {
        PieceKind::Verbatim if written.contains(|c| is_space(c) && c != ' ') => written.replace(is_space, " ").into(),
        PieceKind::Verbatim => written.into(),
        // Here a plain dash would read as a hyphen.
        PieceKind::Symbol if matches!(written, "–" | "—" | "―") && between_letters() => "—".into(),
        _ => normalised(written),
    }
}

/// Gives abbreviations their full stops, and parts clitics and rare compounds.
fn refine(line: &str, pieces: &[Piece], model: &TokenizerModel, side: Side) -> Vec<Piece> {
    let mut refined = Vec::with_capacity(pieces.len());
    let mut rest = pieces;
    while let [piece, after @ ..] = rest {
        rest = after;
        let word = &line[piece.range.clone()];
        if piece.kind != PieceKind::Word {
            refined.push(piece.clone());
        } else if let [stop, after @ ..] = after
            && stop.range == (piece.range.end..piece.range.end + 1)
            && line[stop.range.clone()] == *"."
            && is_abbreviation(word, after.first().map(|next| &line[next.range.clone()]), model, side)
        {
            refined.push(Piece { range: piece.range.start..stop.range.end, ..*piece });
            rest = after;
        } else {
            part(line, piece.clone(), model, &mut refined);
        }
    }
    refined
}

/// Whether the full stop between `word` and `next` belongs to the word.
fn is_abbreviation(word: &str, next: Option<&str>, model: &TokenizerModel, side: Side) -> bool {
    let is_letters = |part: &str| (1..=2).contains(&part.chars().count()) && part.chars().all(char::is_alphabetic);
    if word.contains('.') && word.split('.').all(is_letters) {
        return true;
    }
    let Some(next) = next.filter(|next| next.starts_with(|c: char| c.is_alphanumeric() || c == ',')) else {
        return false;
    };
    // People type source text in any case, so a small letter there proves nothing.
    let goes_on = side == Side::Target && model.capitalises && next.starts_with(char::is_lowercase);
    goes_on || word.parse().is_ok_and(char::is_uppercase) || model.abbreviations.contains(&normalised(word))
}

fn part(line: &str, mut piece: Piece, model: &TokenizerModel, parts: &mut Vec<Piece>) {
    let key = |text: &str| lowercase(&normalised(text)).into_owned();
    let mut cut = |piece: &mut Piece, length: usize, kind| {
        parts.push(Piece { range: piece.range.start..piece.range.start + length, kind, spaced: piece.spaced });
        (piece.range.start, piece.spaced) = (piece.range.start + length, false);
    };
    let word = &line[piece.range.clone()];
    let mut enclitic = 0;
    if let Some((at, apostrophe)) = word.match_indices(['\'', '’']).next() {
        if model.clitics.contains(&key(&word[at..])) {
            enclitic = word.len() - at;
        } else if model.clitics.contains(&key(&word[..at + apostrophe.len()])) {
            cut(&mut piece, at + apostrophe.len(), PieceKind::Word);
        }
    }
    let stem = &line[piece.range.start..piece.range.end - enclitic];
    let hyphens = ['-', '\u{2010}', '\u{2011}'];
    if stem.contains(hyphens)
        && stem.split(hyphens).all(|part| model.knows(part))
        && !model.compounds.contains(&key(stem))
    {
        let start = piece.range.start;
        for (at, hyphen) in stem.match_indices(hyphens) {
            let length = start + at - piece.range.start;
            cut(&mut piece, length, PieceKind::Word);
            cut(&mut piece, hyphen.len(), PieceKind::Symbol);
        }
    }
    for length in [piece.range.len() - enclitic, enclitic].into_iter().filter(|&length| length > 0) {
        cut(&mut piece, length, PieceKind::Word);
    }
}

/// Where a word stands, as far as that bears on its case.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Start,
    Inside,
    AmongCapitals,
}

/// `word` in its own case. An unknown word stays as it is written.
fn truecased<'a>(word: Cow<'a, str>, place: Place, model: &TokenizerModel, side: Side) -> Cow<'a, str> {
    if side == Side::Target && (place == Place::Inside || !model.capitalises) {
        return word;
    }
    let Some((lower, mut spellings)) = model.spellings(&word) else { return word };
    let capitalised = |word| model.conventions.casing.capitalised(word);
    let commonest = spellings.next().unwrap_or(&lower);
    let is_own = match place {
        Place::AmongCapitals => false,
        // A short word in capitals may be an acronym, as `US` is. A longer one is stressed.
        _ if model.version == Version::Second
            && side == Side::Source
            && is_capitals(&word)
            && word.chars().count() > LONGEST_ACRONYM =>
        {
            false
        }
        // Only what recasing gives back is taken away.
        Place::Start if side == Side::Target => capitalised(commonest) != word,
        Place::Start if capitalised(commonest) == word => false,
        Place::Start | Place::Inside => spellings.any(|spelling| spelling == word),
    };
    if is_own || commonest == word { word } else { commonest.to_owned().into() }
}
