//! Making `¿` and `¡` pair up with `?` and `!`, in the languages that have them.

use super::characters::{closes, opens};
use super::detokenize::Draft;
use super::sentences::is_stop;
use super::spacing::Marked;
use super::typography::Role;

/// Each mark that opens, with the one that closes.
const PAIRS: [(char, char); 2] = [('¿', '?'), ('¡', '!')];

/// `drafts`, the translation of `source`, in a language that is known to have inverted marks or not, or is not known.
pub(super) fn pair<'a>(mut drafts: Vec<Draft<'a>>, source: &[Marked<'_>], inverts: Option<bool>) -> Vec<Draft<'a>> {
    let Some(inverts) = inverts else { return drafts };
    for (opening, closing) in PAIRS {
        if !inverts {
            drafts.retain(|draft| draft.mark() != Some(opening) || draft.is_callers());
        } else if drafts.iter().any(|draft| draft.mark() == Some(opening) || draft.mark() == Some(closing)) {
            let wide = char::from_u32(u32::from(closing) + 0xfee0);
            let wanted =
                source.iter().filter(|token| token.text.parse().is_ok_and(|c| c == closing || Some(c) == wide));
            drafts = pair_one_kind(drafts, (opening, closing), wanted.count());
        }
    }
    drafts
}

/// The source has `wanted` closing marks.
fn pair_one_kind(drafts: Vec<Draft<'_>>, (opening, closing): (char, char), wanted: usize) -> Vec<Draft<'_>> {
    let mut lacking = wanted.saturating_sub(drafts.iter().filter(|draft| draft.mark() == Some(closing)).count());
    let bare = |token: usize, mark: char| Draft::new(token, Marked::bare(mark.to_string()));
    // Where the sentence starts, and then each quotation or bracket that is open in it.
    let (mut written, mut starts) = (Vec::<Draft<'_>>::with_capacity(drafts.len() + 1), vec![0]);
    let mut open = None;
    let count = drafts.len();
    for (index, mut draft) in drafts.into_iter().enumerate() {
        let (mark, ends) = (draft.mark(), is_stop(&draft.marked.text));
        if mark == Some(opening) && open.is_some() && !draft.is_callers() {
            continue;
        } else if mark == Some(opening) {
            open = Some(written.len());
        } else if mark == Some('.') && open.is_some() && lacking > 0 {
            (draft, open, lacking) = (bare(draft.token, closing), None, lacking - 1);
        } else if mark == Some(closing) && open.take().is_none() {
            let start = starts[starts.len() - 1].min(written.len());
            // As in `a != b`, or `"?"`.
            let is_symbol = draft.marked.before == Some(true) || draft.marked.after == Some(false);
            let has_words = written[start..].iter().any(|draft| draft.marked.text.contains(char::is_alphanumeric));
            if has_words && !is_symbol && !draft.is_callers() {
                let first = &mut written[start];
                let inverted = Draft { gap: first.gap.take(), ..bare(first.token, opening) };
                first.marked.before = None;
                written.insert(start, inverted);
            }
        }
        let is_opening = draft.role == Some(Role::Opening) || mark.is_some_and(|c| opens(c) && !"¿¡".contains(c));
        let is_closing = draft.role == Some(Role::Closing) || mark.is_some_and(|c| closes(c) && ")]}".contains(c));
        let token = draft.token;
        written.push(draft);
        if let Some(at) = open.take_if(|_| mark == Some('.') || index + 1 == count) {
            if lacking > 0 {
                written.push(bare(token, closing));
                lacking -= 1;
            } else if !written[at].is_callers() {
                written.remove(at);
            }
        }
        if is_opening {
            starts.push(written.len());
        } else if is_closing && starts.len() > 1 {
            starts.pop();
        } else if ends || mark == Some(':') {
            *starts.last_mut().unwrap_or(&mut 0) = written.len();
        }
    }
    written
}
