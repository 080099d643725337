//! How sizes, encodings and pairs are written in options.

use encoding_rs::Encoding;

/// A size, with an optional K, M, G or T.
pub(super) fn bytes(size: &str) -> Option<u64> {
    let size = size.to_ascii_uppercase();
    let size = size.strip_suffix('B').unwrap_or(&size);
    let units = [('K', 1u64 << 10), ('M', 1 << 20), ('G', 1 << 30), ('T', 1 << 40)];
    let (number, unit) =
        units.iter().find_map(|&(letter, unit)| Some((size.strip_suffix(letter)?, unit))).unwrap_or((size, 1));
    number.parse::<f64>().ok().filter(|n| n.is_finite() && *n >= 0.0).map(|n| (n * unit as f64) as u64)
}

/// The encoding that the web, iconv or Python calls `name`.
pub(crate) fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let label = match name.replace(['-', '_'], "").as_str() {
        "cp932" => "shift_jis".into(),
        "cp936" => "gbk".into(),
        "cp949" => "euc-kr".into(),
        "cp950" => "big5".into(),
        "cp874" => "windows-874".into(),
        "macroman" => "macintosh".into(),
        "utf16" | "utf16le" => "utf-16le".into(),
        "utf16be" => "utf-16be".into(),
        "utf8sig" => "utf-8".into(),
        bare => bare.to_owned(),
    };
    [name.replace('_', "-"), name, label].iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
}

/// The two values of a [`Kind::Pair`] option.
pub(crate) fn pair(value: &str) -> Option<[&str; 2]> {
    let pair = <[&str; 2]>::from(value.split_once(',')?).map(str::trim);
    (!pair.contains(&"") && !pair[1].contains(',') && pair[0] != pair[1]).then_some(pair)
}
