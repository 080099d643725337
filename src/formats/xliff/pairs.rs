//! The translated segments of an XLIFF file.

use super::slots::{Progress, UNITS, holders, languages};
use crate::error::Result;
use crate::formats::edits::LineCounter;
use crate::formats::inline::Spelling;
use crate::formats::languages::normal;
use crate::formats::memory::{Multilingual, UNNAMED};
use crate::formats::xml::Walk;

pub(in crate::formats) fn read(text: &str) -> Result<Multilingual> {
    let (mut memory, mut lines) = (Multilingual::default(), LineCounter::new(text));
    Walk { units: &UNITS, strict: false }.run(text, |ancestors, unit| {
        let named = languages(ancestors);
        for holder in holders(ancestors, unit) {
            let [source_code, target_code] = [(0, Some(holder.source)), (1, holder.target)].map(|(side, element)| {
                let own = element.and_then(|it| it.attribute("lang")).filter(|code| !code.is_empty());
                normal(own.or(named[side]).unwrap_or(UNNAMED[side]))
            });
            // Some tools give both sides one code.
            let target_code = if target_code == source_code { UNNAMED[1] } else { &target_code };
            memory.source.get_or_insert_with(|| source_code.clone());
            for slot in &holder.slots {
                let mut spelling = Spelling::default();
                memory.start_unit(lines.line(holder.element.start_tag.start));
                memory.add(&source_code, spelling.spell(slot.source), false)?;
                if let Some(target) = slot.target.filter(|_| slot.progress == Progress::Translated) {
                    memory.add(target_code, spelling.spell(target), false)?;
                }
            }
        }
        Ok(())
    })?;
    Ok(memory)
}
