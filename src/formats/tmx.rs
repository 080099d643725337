//! TMX translation memories.

use super::edits::LineCounter;
use super::inline::Spelling;
use super::memory::Multilingual;
use super::xml::Walk;
use crate::error::{Error, Result};

pub(super) fn read(text: &str) -> Result<Multilingual> {
    let (mut memory, mut lines) = (Multilingual::default(), LineCounter::new(text));
    Walk { units: &["header", "tu"], strict: false }.run(text, |_, unit| {
        if unit.is("header") {
            memory.source = unit.attribute("srclang").map(str::to_owned);
            return Ok(());
        }
        memory.start_unit(lines.line(unit.start_tag.start));
        let mut spelling = Spelling::default();
        for variant in unit.elements().filter(|child| child.is("tuv")) {
            let Some(code) = variant.attribute("lang").filter(|code| !code.trim().is_empty()) else {
                let missing = Error::format("the variant has no language", "give it an `xml:lang` attribute");
                return Err(missing.at_line(lines.line(variant.start_tag.start)));
            };
            memory.add(code, variant.child("seg").map(|it| spelling.spell(it)).unwrap_or_default(), false)?;
        }
        Ok(())
    })?;
    Ok(memory)
}
