//! gettext catalogues and templates.

use chiasm::Options;

use super::{assert_refused, endless, forcing, text, translated, under};
use crate::common::{assert_mentions, encoded, observed};

const RUSSIAN: &str =
    "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);";

fn header(charset: &str, more: &str) -> String {
    format!("msgid \"\"\nmsgstr \"\"\n\"Content-Type: text/plain; charset={charset}\\n\"\n{more}\n")
}

fn with_rule(rule: &str) -> String {
    header("UTF-8", &format!("\"Plural-Forms: {rule}\\n\"\n"))
}

#[test]
fn untranslated_entries_are_filled_and_all_else_stays() {
    let template = r#"# A comment
#. extracted
#: main.c:1
[#, fuzzy
]#| msgid "La casa"
msgctxt "menu"
msgid "La casa " "es grande."
msgstr "[The house is big.]"

#,[ fuzzy,] no-c-format, no-wrap
msgid   ""
  "\n"
  "  El coche es nuevo.\t"
msgstr ""[
"\n"
"  The car is new.\t"]

msgid "El perro"
msgstr   "Finished"

#, fuzzy
msgid "El gato"
msgstr "Doubtful"

#, fuzzy
msgid "La mesa es pequeña."
msgstr "[The table is small.]"

#, c-format
#~ msgid "La ventana"
#~ msgstr ""

[#, fuzzy
]msgid "El pueblo es tranquilo."
msgstr "[The village is quiet.]""#;
    // What stands in brackets is to be added.
    let parts = || template.split(['[', ']']);
    let [file, expected] = [String::from_iter(parts().step_by(2)), String::from_iter(parts())];
    for end in ["\n", "\r\n"] {
        let [file, expected] = [&file, &expected].map(|body| (header("UTF-8", "") + body).replace('\n', end));
        assert_eq!(translated(&file, "confidence=false"), expected);
        assert_eq!(translated(&expected, ""), expected);
    }
    let squeezed = "msgid \"a\" msgstr \"b\" msgid \"El coche es nuevo.\" msgstr \"\"";
    assert_eq!(
        translated(squeezed, "confidence=false"),
        "msgid \"a\" msgstr \"b\" \n#, fuzzy\nmsgid \"El coche es nuevo.\" msgstr \"The car is new.\""
    );
}

/// The forms that an entry with these sources gets, each as `1` if it translates the singular, or else `n`.
fn forms(rule: &str, singular: &str) -> String {
    let entry =
        format!("#, c-format\nmsgid \"{singular}\"\nmsgid_plural \"%d perro\"\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n");
    let filled = translated(&(with_rule(rule) + &entry), "");
    let fields = filled.lines().filter(|line| line.starts_with("msgstr[")).enumerate();
    String::from_iter(fields.map(|(index, line)| {
        assert!(line.starts_with(&format!("msgstr[{index}] ")), "{filled}");
        if line.contains("cat") {
            '1'
        } else if line.contains("dog") {
            'n'
        } else {
            '?'
        }
    }))
}

#[test]
fn every_plural_form_is_filled_from_the_source_that_suits_its_numbers() {
    let arabic = "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5;";
    assert_eq!(forms("nplurals=2; plural=n != 1;", "un gato"), "1n");
    assert_eq!(forms("nplurals=2; plural=!(n - 1);", "un gato"), "n1");
    assert_eq!(forms(arabic, "un gato"), "n1nnnn");
    assert_eq!(forms("nplurals=1; plural=0;", "%d gato"), "n");
    // The first form also serves 21, so it must have the number.
    assert_eq!(forms(RUSSIAN, "%d gato"), "1nn");
    assert_eq!(forms(RUSSIAN, "un gato"), "nnn");

    let half = "msgid \"el gato\"\nmsgid_plural \"el perro\"\nmsgstr[0] \"mine\"\nmsgstr[1] \"\"\n";
    let filled = translated(&(with_rule("nplurals=2; plural=n>1;") + half), "").to_lowercase();
    assert_mentions(filled, &["#, fuzzy\nmsgid", "msgstr[0] \"mine\"\nmsgstr[1] \"the dog\"\n"]);
    let deep = format!("nplurals=2; plural={}n;", "(".repeat(100_000));
    for rule in ["nplurals=2; plural=n;", "nplurals=2; plural=n !=;", "nplurals=999999; plural=0;", &deep] {
        assert_refused(with_rule(rule) + half, "", &["file:2:", "`Plural-Forms`"]);
    }
}

#[test]
fn a_template_gets_the_header_that_its_translations_need() {
    let fields = "\"Language: \\n\"\n\"Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;\\n\"\n";
    let entry = "msgid \"el gato\"\nmsgid_plural \"el perro\"\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n";
    let template = header("CHARSET", fields) + entry;
    let russian = header("UTF-8", &format!("\"Language: ru_RU\\n\"\n\"Plural-Forms: {RUSSIAN}\\n\"\n"));
    let filled = translated(&template, "languages=es,ru-RU");
    assert!(filled.starts_with(&russian) && filled.contains("msgstr[2]"), "{filled}");
    assert_refused(&filled, "languages=es,de", &["file:2:", "`ru_RU`", "`de`"]);
    assert_refused(&template, "languages=es,a\"b", &["language's code"]);

    let (options, messages) = observed("");
    assert_mentions(text(&under(&options, &template).unwrap()), &["nplurals=2; plural=(n != 1);", "charset=UTF-8"]);
    assert_mentions(messages(), &["file:", "plural forms", "`languages`"]);
    let bare = under(&forcing("кот"), "msgid \"gato\"\nmsgstr \"\"\n").unwrap();
    assert!(text(&bare).starts_with("msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=UTF-8\\n\"\n\n#, fuzzy\n"));
}

#[test]
fn a_code_page_stays_if_it_can_hold_the_translations() {
    let catalogue = |charset, flag, translation| {
        header(charset, "\"Language: en\\n\"\n")
            + &format!("# año\n{flag}msgid \"El gato\"\nmsgstr \"{translation}\"\n")
    };
    let file = encoded(&catalogue("ISO-8859-1", "", ""), "windows-1252");
    let kept = encoded(&catalogue("ISO-8859-1", "#, fuzzy\n", "The félin"), "windows-1252");
    assert_eq!(under(&forcing("félin"), &file).unwrap().bytes(), kept);
    // Windows has this letter in its Latin-1, but gettext does not.
    let recoded = under(&forcing("kočka"), &file).unwrap();
    assert_eq!(text(&recoded), catalogue("UTF-8", "#, fuzzy\n", "The kočka"));
    assert_mentions(text(&under(&forcing("šelma"), &file).unwrap()), &["charset=UTF-8", "šelma"]);
    assert_refused(encoded(&catalogue("UTF-8", "", ""), "windows-1252"), "", &["file:6:", "not valid UTF-8"]);
}

#[test]
fn translations_are_escaped_for_the_file_and_for_their_format() {
    let filled = |flag: &str, source: &str, cat: &str| {
        let document = under(&forcing(cat), format!("#, {flag}\nmsgid \"{source}\"\nmsgstr \"\"\n")).unwrap();
        (text(&document).split_once("msgstr ").unwrap().1.to_owned(), document.failures().to_vec())
    };
    assert_mentions(filled("no-wrap", "El gato", "a\\b").0, &["\\\\"]);
    assert_mentions(filled("no-wrap", "El gato", "5\"").0, &["\\\""]);
    assert_mentions(filled("c-format", "El gato %s", "100%").0, &["%%", "%s"]);
    assert_mentions(filled("java-format", "El gato {0}", "cat's").0, &["''s", "{0}"]);
    // No escape mends a directive that the source lacks.
    for (flag, cat) in [("python-brace-format", "{cat}"), ("qt-format", "%2"), ("sh-format", "$cat")] {
        let (field, failures) = filled(flag, "El gato", cat);
        assert_eq!(field, "\"\"\n");
        assert_mentions(&failures[0], &["file:2:", "directives"]);
    }
    let long = "El perro duerme en el jardín. ".repeat(5);
    assert!(filled("c-format", &long, "cat").0.lines().all(|line| line.len() <= 79));
    assert_eq!(filled("no-wrap", &long, "cat").0.lines().count(), 1);
}

#[test]
fn an_entry_is_filled_whole_or_not_at_all() {
    let file = format!("msgid \"el gato\"\nmsgid_plural \"{}\"\nmsgstr[0] \"\"\nmsgstr[1] \"\"\n", endless());
    let document = under(&Options::new(), &file).unwrap();
    assert_eq!((text(&document), document.failures().len()), (&*file, 1));
}

#[test]
fn a_malformed_catalogue_names_its_line() {
    let cases = [
        ("msgid \"b\nmsgstr \"\"\n", "file:4:", "not closed"),
        ("msgid \"b\"\n\nmsgid \"c\"\nmsgstr \"\"\n", "file:4:", "lacks `msgstr`"),
        ("msgid \"b\"\nmsgstr\n", "file:5:", "no string"),
        ("msgid \"b\"\nmsgstr[0] \"\"\n", "file:5:", "no string"),
        ("msgid \"b\"\nmsgid_plural \"c\"\nmsgstr[1] \"\"\n", "file:6:", "out of place"),
        ("msgid \"b\\q\"\nmsgstr \"\"\n", "file:4:", "no escape"),
        ("<<<<<<< HEAD\n", "file:4:", "out of place"),
    ];
    for (entry, line, problem) in cases {
        assert_refused(format!("msgid \"a\"\nmsgstr \"\"\n\n{entry}"), "", &[line, problem]);
    }
}
