//! What HTML's elements mean for the text in and around them.

fn listed(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == name)
}

/// Whether a sentence goes on through the element. Any other element ends one, even if we do not know it.
pub(in crate::formats) fn is_inline(name: &str) -> bool {
    let names = "a abbr acronym b bdi bdo big cite code data del dfn em font i img ins kbd mark math nobr output q s samp \
                 small span strike strong sub sup time tt u var wbr";
    listed(names, name)
}

/// Whether the element starts on a new line, and so ends a paragraph that was left open.
pub(in crate::formats) fn is_block(name: &str) -> bool {
    let names = "address article aside blockquote center dd details dialog div dl dt fieldset figcaption figure footer form \
                 h1 h2 h3 h4 h5 h6 header hgroup hr li main menu nav ol p pre section summary table ul";
    listed(names, name)
}

/// Whether the element has no contents and no end tag.
pub(super) fn is_void(name: &str) -> bool {
    listed("area base basefont br col embed frame hr img input link meta param source track wbr", name)
}

/// Whether the element's contents are code or data, whatever its attributes say.
pub(super) fn is_raw(name: &str) -> bool {
    listed("script style iframe noembed noframes xmp plaintext", name)
}

/// Whether the element's contents are left alone, unless it says `translate="yes"`.
pub(super) fn is_code(name: &str) -> bool {
    listed("code pre kbd samp var math", name)
}

/// The place among the `open` elements of the one that the start of `name` ends, as a new `li` ends the last.
pub(super) fn implied_end<'a>(name: &str, open: impl Iterator<Item = (usize, &'a str)>) -> Option<usize> {
    // What it ends, and the elements past which it does not look.
    let (ends, bounds) = match name {
        "li" => ("li p", "ul ol menu td th"),
        "dt" | "dd" => ("dt dd p", "dl td th"),
        "td" | "th" => ("td th", "tr table"),
        "tr" => ("tr td th caption", "table"),
        "tbody" | "thead" | "tfoot" => ("tbody thead tfoot tr td th caption colgroup", "table"),
        "option" => ("option", "select datalist"),
        "optgroup" => ("option optgroup", "select"),
        "rt" | "rp" => ("rt rp", "ruby"),
        "body" => ("head", "html"),
        _ if is_block(name) => ("p", "button caption object td th template"),
        _ => return None,
    };
    open.take_while(|it| !listed(bounds, it.1)).filter(|it| listed(ends, it.1)).last().map(|it| it.0)
}
