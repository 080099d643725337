//! HTML.

use chiasm::Options;

use super::{assert_refused, forcing, text, translated, under};
use crate::common::{assert_mentions, encoded};

/// In `marked`, `YES` stands for a sentence that must be translated, and `NO` for one that must not.
#[track_caller]
fn assert_translates(marked: &str) {
    let kept = marked.replace("NO", "La casa es grande.");
    assert_eq!(translated(&kept.replace("YES", "La casa es grande."), ""), kept.replace("YES", "The house is big."));
}

#[test]
fn what_readers_see_is_translated_and_all_else_stays() {
    let page = r#"<!DOCTYPE html>
<HTML lang=es><head><title>YES</title><link title="NO" rel=stylesheet href="a.css">
<style>p::after { content: "<p>NO" }</style>
<script>if (a < b) document.write("<p>NO</p>") // <!-- NO --></script></head>
<body class = 'NO'>
  <!-- <p>NO</p> -->
  <h1 TITLE = "YES" data-title="NO">
     YES
  </h1>
  <p>YES<br/>YES<p>YES
  <img src="NO" alt='YES' title=""><input placeholder="YES" value="NO">
  <pre title="YES">NO <b title="NO">NO</b></pre><p><code>NO</code></p>
  <nav><a href="/a">YES</a> | <a href="/b" title="YES"><b>YES</b></a></nav>
  <textarea placeholder="YES">YES</textarea><noscript><p>YES</p></noscript>
  <svg viewBox="0 0 1 1"><title/><path d="M0"/><text>YES</text></svg>
  <table><tr><td>YES<td>12</table>
"#;
    assert_translates(page);
    assert_translates(&page.replace('\n', "\r\n"));
    assert_mentions(translated(page, "languages=es,en"), &["<HTML lang=en>"]);
}

#[test]
fn translate_no_lasts_as_long_as_its_element() {
    assert_translates(r#"<div translate="NO?">YES</div>"#);
    assert_translates(r#"<div translate=no title="NO">NO<div><img alt="NO">NO</div>NO</div>YES"#);
    assert_translates(r#"<div translate="no">NO <span translate="yes">YES</span> NO<p translate>YES</p>NO</div>"#);
    assert_translates(r#"<p class="a notranslate">NO<p>YES"#);
    assert_translates(r#"<ul><li translate="no">NO<ul><li>NO</ul>NO<li>YES</ul>"#);
    assert_translates(r#"<table><tr translate="no"><td>NO<td>NO<tr><td translate="no">NO<td>YES</table>"#);
    assert_translates(r#"<p><img translate="no" alt="NO">YES</p>"#);
}

#[test]
fn a_sentence_goes_on_through_inline_tags_and_line_breaks() {
    let cases = [
        (
            "<p>El perro\n   <a href='a&amp;b' title=\"La casa es grande.\">negro</a>\n come carne.</p>",
            "<p>The <a href='a&amp;b' title=\"The house is big.\">black</a> dog eats meat.</p>",
        ),
        ("<p><code>el <b>gato</b></code> lee un libro.</p>", "<p><code>el <b>gato</b></code> reads a book.</p>"),
        ("<p><i translate=no>La niña</i> lee un libro.</p>", "<p><i translate=no>La niña</i> reads a book.</p>"),
        ("<p>El ni&ntilde;o lee una c&#x61;rta.</p>", "<p>The boy reads a letter.</p>"),
        ("<p><b>El coche</b> <i>es nuevo</i>.</p>", "<p><b>The car</b> <i>is new</i>.</p>"),
    ];
    for (page, expected) in cases {
        assert_eq!(translated(page, ""), expected);
    }
}

#[test]
fn ill_nested_tags_keep_their_order() {
    let page = translated("<p>El <b>perro <i>negro</b> come</i> carne</u>.</p>", "");
    let tags = Vec::from_iter(page.split('<').skip(1).map(|rest| rest.split_once('>').unwrap().0));
    assert_eq!(tags, ["p", "b", "i", "/b", "/i", "/u", "/p"]);
    assert_mentions(page, &["dog", "black", "meat"]);
}

#[test]
fn translations_are_escaped_for_their_place() {
    let page = |translation: &str, page: &str| text(&under(&forcing(translation), page).unwrap()).replace(' ', "");
    assert_eq!(page("a&b", "<p>El gato</p>"), "<p>Thea&amp;b</p>");
    assert_eq!(page("1<2", "<p>El gato</p>"), "<p>The1&lt;2</p>");
    assert_eq!(page("5\"", "<img alt=\"El gato\">"), "<imgalt=\"The5&quot;\">");
    assert_eq!(page("cat's", "<img alt='El gato'>"), "<imgalt='Thecat&#39;s'>");
    assert_eq!(translated("<img alt=El&#32;gato>", ""), "<img alt=\"The cat\">");
    let legacy = |text: &str| encoded(&format!("<meta charset=windows-1251><!-- да --><p>{text}"), "windows-1251");
    assert_eq!(under(&forcing("котñ"), legacy("El gato")).unwrap().bytes(), legacy("The кот&#241;"));
}

#[test]
fn a_page_that_is_cut_short_names_the_line() {
    for end in ["<a href=\"x", "<!-- more", "<script>\nvar a;", "<title>La casa"] {
        assert_refused(format!("<p>El gato</p>\n<p>El perro\n{end}"), "", &["file:3:", "ends inside"]);
    }
    assert!(under(&Options::new(), "<div><p>El gato < el perro").unwrap().failures().is_empty());
}
