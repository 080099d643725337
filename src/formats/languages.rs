//! Languages' codes and names.

use crate::error::{Error, Result, quoted};

/// A code of ISO 639-1, and the language's names in English, in itself and in its neighbours. They serve only to
/// recognise a table's headings.
const NAMES: &str = "af afrikaans,am amharic,ar arabic العربية,bg bulgarian български,bn bengali,ca catalan català,\
    cs czech čeština,cy welsh cymraeg,da danish dansk,de german deutsch alemán allemand,el greek ελληνικά,\
    en english inglés ingles anglais englisch inglese inglês английский 英语 英文 英語,eo esperanto,\
    es spanish español espanol castellano espagnol spanisch,et estonian eesti,eu basque euskara,fa persian فارسی,\
    fi finnish suomi,fr french français francais francés französisch,ga irish gaeilge,gl galician galego,\
    he hebrew עברית,hi hindi हिन्दी,hr croatian hrvatski,hu hungarian magyar,is icelandic íslenska,\
    it italian italiano,ja japanese 日本語,ka georgian,kk kazakh,km khmer,ko korean 한국어,la latin,\
    lt lithuanian lietuvių,lv latvian latviešu,ms malay,mt maltese,nb bokmål,ne nepali,nl dutch nederlands,\
    no norwegian norsk,pl polish polski,pt portuguese português,ro romanian română,ru russian русский,\
    sk slovak slovenčina,sl slovenian slovenščina,sq albanian,sr serbian српски,sv swedish svenska,sw swahili,\
    ta tamil,te telugu,th thai ไทย,tl tagalog,tr turkish türkçe,uk ukrainian українська,ur urdu,vi vietnamese,\
    yo yoruba,zh chinese 中文,zu zulu";

/// A code as it is compared: `en_US.UTF-8` is `en-us`, and `sr@latin` is `sr-latn`.
pub(super) fn normal(code: &str) -> String {
    let code = code.trim().to_lowercase().replace(".utf-8", "");
    code.replace("@latin", "-latn").replace("@cyrillic", "-cyrl").replace(['_', '@'], "-")
}

/// The code without its region or script.
pub(super) fn primary(code: &str) -> &str {
    code.split('-').next().unwrap_or(code)
}

/// The script that a normal code names, or that its region implies.
pub(super) fn script(code: &str) -> Option<&str> {
    let parts = || code.split('-').skip(1);
    let named = parts().find(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let is_traditional = || parts().any(|region| matches!(region, "tw" | "hk" | "mo"));
    named.or_else(|| (primary(code) == "zh").then(|| if is_traditional() { "hant" } else { "hans" }))
}

/// Whether two normal codes are of one language in one script, as far as they tell.
pub(super) fn are_alike(one: &str, other: &str) -> bool {
    primary(one) == primary(other) && script(one) == script(other)
}

/// Fails if a document `named` its source or target language, and the caller `wanted` another.
pub(super) fn check_wanted(named: [Option<&str>; 2], wanted: Option<[&str; 2]>) -> Result<()> {
    let mut sides = named.into_iter().zip(wanted.into_iter().flatten()).zip(["source", "target"]);
    sides.try_for_each(|((named, wanted), side)| match named {
        Some(named) if primary(&normal(named)) != primary(&normal(wanted)) => Err(Error::format(
            format!("the document's {side} language is {}, not {}", quoted(named), quoted(wanted)),
            "change the document, or the option `languages`",
        )),
        _ => Ok(()),
    })
}

/// How well the normal code `found` serves for `wanted`: 2 if they are the same, 1 if one is a variety of the other.
pub(super) fn fit(found: &str, wanted: &str) -> u8 {
    let variety = |long: &str, short: &str| long.strip_prefix(short).is_some_and(|rest| rest.starts_with('-'));
    if found == wanted { 2 } else { u8::from(variety(found, wanted) || variety(wanted, found)) }
}

/// The normal code of the language that a heading such as `pt_BR` or `Spanish (Spain)` stands for.
pub(super) fn of_heading(heading: &str) -> Option<String> {
    let heading = normal(heading.split('(').next().unwrap_or(heading));
    let is_tag =
        heading.split('-').all(|part| part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    NAMES.split(',').filter_map(|language| language.split_once(' ')).find_map(|(code, names)| {
        match is_tag && primary(&heading) == code {
            true => Some(heading.clone()),
            false => names.split(' ').any(|name| name == heading).then(|| code.to_owned()),
        }
    })
}
