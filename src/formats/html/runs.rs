//! A run of text and inline tags between two blocks, and the segments that it makes.

use std::ops::Range;

use hashbrown::HashMap;

use crate::formats::inline::{Code, Piece, Role};
use crate::formats::segment::Segment;

/// A piece with its bytes in the page.
type Placed = (Piece, Range<usize>);

#[derive(Default)]
pub(super) struct Run {
    pieces: Vec<Placed>,
    /// The places of the tags that are still open, by name.
    open: HashMap<String, Vec<usize>>,
}

/// `text` as a browser shows it, with one space for any amount of white space.
pub(super) fn collapsed(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if !c.is_ascii_whitespace() {
            shown.push(c);
        } else if !shown.ends_with(' ') {
            shown.push(' ');
        }
    }
    shown
}

impl Run {
    pub fn len(&self) -> usize {
        self.pieces.len()
    }

    pub fn text(&mut self, text: &str, range: Range<usize>) {
        self.pieces.push((Piece::Text(collapsed(text)), range));
    }

    pub fn tag(&mut self, role: Role, name: &str, range: Range<usize>) {
        let mut code = Code::new(role, range.clone());
        match role {
            Role::Open => self.open.entry_ref(name).or_default().push(self.pieces.len()),
            Role::Close => code.opener = self.open.get_mut(name).and_then(Vec::pop),
            Role::Alone | Role::Word => {}
        }
        self.pieces.push((Piece::Code(code), range));
    }

    /// Adds bytes that must not be translated. They join such bytes just before them.
    pub fn protect(&mut self, range: Range<usize>) {
        match self.pieces.last_mut() {
            Some((Piece::Code(code), whole)) if code.role == Role::Word => {
                (code.range.end, whole.end) = (range.end, range.end);
            }
            _ => self.tag(Role::Word, "", range),
        }
    }

    /// Its segments. Elements with no words between them, such as the links of a menu, are not one sentence, so each
    /// one's contents are taken on their own. That also leaves out the tags around a whole sentence.
    pub fn segments(&self, page: &str) -> Vec<Segment> {
        let mut closers = vec![None; self.pieces.len()];
        for (place, (piece, _)) in self.pieces.iter().enumerate() {
            if let Piece::Code(Code { opener: Some(opener), .. }) = piece {
                closers[*opener] = Some(place);
            }
        }
        let (mut segments, mut waiting) = (Vec::new(), Vec::new());
        waiting.push(0..self.pieces.len());
        while let Some(span) = waiting.pop() {
            let (mut elements, mut place, mut has_words) = (Vec::new(), span.start, false);
            while place < span.end {
                has_words |= matches!(&self.pieces[place].0, Piece::Text(text) if text.contains(char::is_alphanumeric));
                let closer = closers[place].filter(|&closer| closer < span.end);
                elements.extend(closer.map(|closer| place + 1..closer));
                place = closer.unwrap_or(place) + 1;
            }
            if has_words || self.is_phrase(&span, &elements) {
                segments.extend(self.segment(span, page));
            } else {
                waiting.extend(elements.into_iter().rev());
            }
        }
        segments
    }

    /// Whether `elements` are words of one sentence though only spaces part them, as in `<b>Black</b> <i>cats</i>.`
    fn is_phrase(&self, span: &Range<usize>, elements: &[Range<usize>]) -> bool {
        let is_emphasis = |inside: &Range<usize>| self.pieces[inside.start - 1].1.len() <= "<strong>".len();
        let has_text = |placed: &Placed| matches!(&placed.0, Piece::Text(text) if text.contains(char::is_alphanumeric));
        let is_parted = |two: &[Range<usize>]| matches!(&self.pieces[two[0].end + 1..two[1].start - 1], [(Piece::Text(_), bytes)] if bytes.len() == 1);
        elements.len() > 1
            && elements.iter().all(is_emphasis)
            && elements.windows(2).all(is_parted)
            && self.pieces[span.clone()].iter().any(has_text)
    }

    fn segment(&self, mut span: Range<usize>, page: &str) -> Option<Segment> {
        let is_edge = |(piece, _): &Placed| match piece {
            Piece::Text(text) => text.trim_ascii().is_empty(),
            Piece::Code(code) => code.role == Role::Alone,
        };
        span.start += self.pieces[span.clone()].iter().position(|placed| !is_edge(placed))?;
        span.end = span.start + 1 + self.pieces[span.clone()].iter().rposition(|placed| !is_edge(placed))?;
        let mut pieces = Vec::from_iter(self.pieces[span.clone()].iter().map(|(piece, _)| match piece {
            Piece::Code(code) => {
                Piece::Code(Code { opener: code.opener.and_then(|it| it.checked_sub(span.start)), ..code.clone() })
            }
            text => text.clone(),
        }));
        // The white space at the edges stays as it is written.
        let mut range = self.pieces[span.start].1.start..self.pieces[span.end - 1].1.end;
        let written = &page[range.clone()];
        if let Some(Piece::Text(text)) = pieces.first_mut().filter(|_| written.starts_with(is_space)) {
            *text = text.trim_ascii_start().to_owned();
            range.start += written.len() - written.trim_ascii_start().len();
        }
        if let Some(Piece::Text(text)) = pieces.last_mut().filter(|_| written.ends_with(is_space)) {
            *text = text.trim_ascii_end().to_owned();
            range.end -= written.len() - written.trim_ascii_end().len();
        }
        (!range.is_empty()).then(|| Segment::new(range, &pieces))
    }
}

fn is_space(c: char) -> bool {
    c.is_ascii_whitespace()
}
