//! Plain text. Each line is a segment, and all that lays it out stays.

use super::edits::{Edits, line_break};
use super::segment::{Segment, Segments, Target};
use super::source::Source;
use crate::error::Result;

const FENCES: [&str; 2] = ["```", "~~~"];

pub(super) fn read(source: &Source, segments: &mut Segments) -> Result<()> {
    let (mut end, mut fence) = (0, None);
    for line in source.text.split_inclusive(line_break(&source.text)) {
        end += line.len();
        let rest = without_marks(line);
        let (start, text) = (end - rest.len(), rest.trim_end());
        // Markdown sets code between two fences, and defines a link's label on a line of its own.
        let is_fence = |marks: &&str| text.strip_prefix(marks).is_some_and(|rest| !rest.contains(marks));
        if fence.is_some() {
            fence = fence.filter(|marks| !text.starts_with(marks));
        } else if let Some(marks) = FENCES.into_iter().find(is_fence).filter(|it| source.text[end..].contains(it)) {
            fence = Some(marks);
        } else if text.contains(char::is_alphabetic) && !defines_link(text) {
            segments.add(Segment::plain(start..start + text.len(), text))?;
        }
    }
    Ok(())
}

/// `[label]: https://example.org`.
fn defines_link(line: &str) -> bool {
    let target = line.strip_prefix('[').and_then(|rest| rest.split_once("]: ")).map(|(_, target)| target);
    target.is_some_and(|target| !target.contains(' ') && target.trim_end_matches('.').contains(['/', '.', '#']))
}

/// `line` without its indent and the marks of a list, a quotation or a heading, such as `-`, `>`, `##` and `2.`
fn without_marks(mut line: &str) -> &str {
    let is_mark = |word: &str| {
        let number = word.strip_suffix(['.', ')']).filter(|number| (1..=2).contains(&number.len()));
        word.chars().all(|c| "-*+•>#".contains(c)) || number.is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit()))
    };
    loop {
        line = line.trim_start();
        match line.split_once(char::is_whitespace) {
            Some((word, rest)) if is_mark(word) => line = rest,
            _ => return line,
        }
    }
}

pub(super) fn write(segments: &[Segment], targets: &[Option<Target>]) -> Edits {
    let mut edits = Edits::default();
    for (segment, target) in segments.iter().zip(targets) {
        target.iter().for_each(|target| edits.replace(segment.range.clone(), &target.text));
    }
    edits
}
