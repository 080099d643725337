//! Text and corpora as people save them.

use std::io::{Cursor, Read};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use chiasm::text::{Lines, ParallelText};
use chiasm::{ErrorKind, Event, Options, Result};
use proptest::prelude::*;

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, encoded, observed, pairs, stderr, stdout, stream};

const SOURCE: &str = include_str!("../examples/sample/train.es");
const TARGET: &str = include_str!("../examples/sample/train.en");
const UNSEEN: &str = include_str!("../examples/sample/unseen.es");

fn lines(bytes: impl AsRef<[u8]>, options: &Options) -> Result<Vec<String>> {
    stream(bytes, options)?.collect()
}

/// A pipe that gives one byte at a time.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut out[..1])
    }
}

#[test]
fn every_unicode_form_and_line_end_gives_the_same_lines() {
    let clean = ["el niño", "", "猫 👍 a\u{c}b\u{2028}c\u{85}d", "fin"];
    for label in ["utf-8", "utf-16le", "utf-16be"] {
        for (mark, end, last) in ["", "\u{feff}"].into_iter().flat_map(|mark| {
            ["\n", "\r\n", "\r", "\r\r\n"].into_iter().flat_map(move |end| [(mark, end, ""), (mark, end, end)])
        }) {
            let bytes = encoded(&format!("{mark}{}{last}", clean.join(end)), label);
            let (options, messages) = observed("");
            assert_eq!(lines(&bytes, &options).unwrap(), clean, "{label} {mark:?} {end:?} {last:?}");
            if !mark.is_empty() {
                let slow = Lines::new_with(Trickle(Cursor::new(bytes)), "pipe", &options).unwrap();
                assert_eq!(slow.collect::<Result<Vec<_>>>().unwrap(), clean);
            }
            assert_eq!(messages(), "");
        }
    }
    assert_eq!(lines("\u{feff}a\rb\n\u{feff}c\n", &Options::new()).unwrap(), ["a\rb", "c"]);
    assert_eq!(lines("sentence\r".repeat(200_000), &observed("max-line=1M").0).unwrap().len(), 200_000);
}

#[test]
fn a_code_page_is_guessed_with_a_warning_or_named() {
    let cases = [
        ("windows-1252", "El niño comió piña en la montaña, ¿verdad?"),
        ("windows-1251", "Мальчик съел яблоко и пошёл домой."),
        ("windows-1250", "Příliš žluťoučký kůň úpěl ďábelské ódy."),
        ("Shift_JIS", "今日は天気がいいので、散歩に行きます。"),
        ("GBK", "今天天气很好，我们一起去公园散步。"),
        ("EUC-KR", "오늘은 날씨가 좋아서 공원에 산책을 갑니다."),
    ];
    for (label, line) in cases {
        let bytes = encoded(&format!("plain\n{line}\n{line}\n"), label);
        let (options, messages) = observed("");
        assert_eq!(lines(&bytes, &options).unwrap(), ["plain", line, line]);
        assert_mentions(messages(), &["file:2:", label, "`encoding`"]);
        let (options, messages) = observed(&format!("encoding={label}"));
        assert_eq!(lines(&bytes, &options).unwrap(), ["plain", line, line]);
        // The corpus's other side may well be UTF-8.
        assert_eq!(lines(line, &options).unwrap(), [line]);
        assert_eq!(messages(), "");
        assert_mentions(lines(&bytes, &observed("encoding=utf-8").0).unwrap_err(), &["file:2:", "not UTF-8"]);
        assert!(Lines::new(Cursor::new(bytes), "file").unwrap().any(|line| line.is_err()));
    }
    assert_eq!(lines(b"ni\x96o", &observed("encoding=MacRoman").0).unwrap(), ["niño"]);
    assert_mentions(Options::new().set("encoding", "klingon").unwrap_err(), &["klingon", "windows-1252"]);
}

#[test]
fn a_bad_line_is_an_error_that_spares_the_others() {
    let read = |bytes: &[u8]| {
        let lines = stream(bytes, &observed("max-line=1M").0).unwrap();
        Vec::from_iter(lines.map(|line| line.unwrap_or_else(|error| error.to_string()[..7].to_owned())))
    };
    assert_eq!(read(b"ni\xc3\xb1o\nni\xf1o\nfin"), ["niño", "file:2:", "fin"]);
    assert_eq!(read(b"ni\xc3\nni\xc3\xb1o a\xc3\xb1o\n"), ["file:1:", "niño año"]);
    assert_eq!(read(b"a\nb\0\nc\n"), ["a", "file:2:", "c"]);
    assert_eq!(read(b"\xff\xfea\0\n\0\0\xd8\n\0c\0"), ["a", "file:2:", "c"]);
    assert_eq!(read(&[b"a\n".as_slice(), &vec![b'x'; 3 << 20], b"\nc\n"].concat()), ["a", "file:2:", "c"]);
    for (start, name) in [(b"PK\x03\x04", ".xlsx"), (b"\xff\xfe\0\0", "UTF-32")] {
        assert_mentions(lines(start, &Options::new()).unwrap_err(), &[name, "save it as"]);
    }
}

#[test]
fn compression_is_known_by_content_and_damage_is_an_error() {
    for end in ["gz", "zst", "xz", "bz2"] {
        // Each is two streams end to end, as the format's own program wrote them.
        let bytes = std::fs::read(format!("{}/tests/files/two-streams.{end}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let slow = Lines::new(Trickle(Cursor::new(bytes.clone())), "pipe").unwrap();
        assert_eq!(slow.collect::<Result<Vec<_>>>().unwrap(), ["uno", "niño", "tres"], "{end}");
        let cuts = (11..bytes.len()).filter(|&cut| lines(&bytes[..cut], &Options::new()).is_ok());
        assert_eq!(cuts.count(), 1, "{end}: only the cut between the streams leaves a whole file");
        for at in 11..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] ^= 4;
            assert!(
                lines(damaged, &Options::new()).ok().is_none_or(|read| read == ["uno", "niño", "tres"]),
                "{end} {at}"
            );
        }
    }
    assert_eq!(lines("BZh9 is text\n", &Options::new()).unwrap(), ["BZh9 is text"]);
}

#[test]
fn tables_are_read_as_spreadsheets_save_them() {
    let cases = [
        ("sí, ya ||| yes, now\nel perro ||| the dog\n", ""),
        ("sí, ya\tyes, now\nel perro\tthe dog", ""),
        ("\"sí, ya\"\t\"yes, now\"\n\"el perro\"\t\"the dog\"", ""),
        ("\"sí, ya\",\"yes, now\"\r\n\r\n,\r\n el perro , the dog \r\n", ""),
        ("sí, ya;yes, now\nel perro;the dog\n", ""),
        ("sep=;\nsí, ya;yes, now\nel perro;the dog\n", ""),
        ("Source;TARGET\nsí, ya;yes, now\nel perro;the dog\n", ""),
        ("Target text;Source text\nyes, now;sí, ya\nthe dog;el perro\n", ""),
        ("Our terms;\n;\nes_ES;English (UK)\n\"sí,\nya\";yes, now\nel perro;the dog\n", ""),
        ("Our terms\nsí, ya\tyes, now\nel perro\tthe dog\n", ""),
        ("Saved;Monday\n\nes;en\nsí, ya;yes, now\nel perro;the dog\n", ""),
        ("1;sí, ya;yes, now;\n2;el perro;the dog;\n", ""),
        ("nr;frase;Satz\n1;sí, ya;yes, now\n2;el perro;the dog\n", ""),
        ("id;en;fr;es\na;yes, now;oui;sí, ya\nb;the dog;le chien;el perro\n", "languages=es,en"),
        ("Title\nmine;note;theirs\nyes, now;x;sí, ya\nthe dog;y;el perro\n", "columns=Theirs,mine"),
        ("yes, now;x;sí, ya\nthe dog;y;el perro\n", "columns=3,1"),
        ("frase;Satz\nsí, ya;yes, now\nel perro;the dog\n", "header=true"),
    ];
    for (file, settings) in cases {
        assert_eq!(pairs(file, settings).unwrap(), "sí, ya=yes, now|el perro=the dog", "{file:?}");
    }
    assert_eq!(pairs("es\tis\nun\ta\n", "header=false").unwrap(), "es=is|un=a");
    assert_eq!(pairs("un,a\ndos,two\nespañol,Spanish\n", "").unwrap(), "un=a|dos=two|español=Spanish");
    // In a corpus a quote is text, unless a spreadsheet has plainly been at work.
    assert_eq!(pairs("\"Sí\t\"Yes\nya\"\tnow\"\n", "").unwrap(), "\"Sí=\"Yes|ya\"=now\"");
    assert_eq!(pairs("\"Sí\"\t\"Yes\"\nya\tnow\n", "").unwrap(), "\"Sí\"=\"Yes\"|ya=now");
    assert_eq!(pairs("\"\"\"Sí\"\"\"\tYes\nya\tnow\n", "").unwrap(), "\"Sí\"=Yes|ya=now");
}

#[test]
fn a_doubtful_file_names_the_cause_and_the_option() {
    let cases: [(&str, &str, &[&str]); 13] = [
        ("a,b;c\nd,e;f\n", "", &["comma and semicolon", "`separator`"]),
        ("x,y,z\nu,v,w\n", "", &["3 columns", "`columns`", "3 `z`"]),
        ("es,en\na,b\n", "columns=es,fr", &["`fr`", "2 `en`"]),
        ("es,en\na,b\n", "languages=es,fr", &["`fr`", "2 `en`"]),
        ("a,b\nc,d\n", "columns=1,3", &["`3`"]),
        ("a,b\nc,d\ne,f,g\n", "", &["file:3:", "3 cells", "quotes"]),
        ("a,b\n\"c,d\ne,f\n", "", &["file:2:", "never closed", "`quotes`"]),
        ("a,b\n\"c\" x,d\n", "", &["file:2:", "after its closing quote"]),
        (SOURCE, "", &["two files"]),
        ("<?xml version='1.0'?>\n<html/>", "", &["file:2:", "neither TMX nor XLIFF"]),
        ("<tmx>\n<body>\n<tu>", "", &["file:", "ends inside"]),
        ("msgid \"a\"\nmsgstr \"b\nmsgid \"c\"", "", &["file:2:", "string"]),
        ("msgid \"a\"\nmsgstr \"b\"\n\nmsgid \"c\"", "", &["file:4:", "lacks"]),
    ];
    for (file, settings, parts) in cases {
        assert_mentions(pairs(file, settings).unwrap_err(), parts);
    }
    assert_eq!(pairs("a,b;c\nd,e;f\n", "separator=semicolon").unwrap(), "a,b=c|d,e=f");
    assert_eq!(pairs("a,b\n\"c,d\n", "quotes=false").unwrap(), "a=b|\"c=d");
    assert_eq!(pairs(format!("<tmx>{}", "<a>".repeat(300)), "").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn any_cells_come_back_from_csv() {
    let cell = || "[a-c\",;\t ñ]{0,6}".prop_map(|inside| format!("x{inside}y"));
    proptest!(common::seeded(300), |(rows in prop::collection::vec((cell(), cell()), 1..8), mark in "[,;\t]")| {
        let quote = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
        let body = String::from_iter(rows.iter().map(|(a, b)| format!("{}{mark}{}\r\n", quote(a), quote(b))));
        let expected = Vec::from_iter(rows.iter().map(|(a, b)| format!("{a}={b}"))).join("|");
        prop_assert_eq!(pairs(format!("\"source\"{mark}\"target\"\r\n{body}"), "").unwrap(), expected);
    });
}

#[test]
fn tmx_gives_the_chosen_languages_with_placeholders() {
    let file = r#"<?xml version="1.0" encoding="ISO-8859-15"?>
        <!DOCTYPE tmx SYSTEM "tmx14.dtd">
        <tmx version="1.4"><header srclang="es-ES"><note>no</note></header><body>
        <tu><prop type="x">no</prop>
          <tuv xml:lang="EN-us"><seg><ph x="2">{\pict}</ph> <bpt i="1" x="1">{\b </bpt>5 €<ept i="1">}</ept></seg></tuv>
          <tuv xml:lang="es-ES"><seg><bpt i="7" x="1">{\b </bpt>5&#32;€<ept i="7">}</ept>
            <ph x="2"/></seg></tuv></tu>
        <tu><tuv lang="es"><seg><bpt i="1">&lt;b&gt;</bpt>tú<ept i="1">&lt;/b&gt;</ept> &amp; <ph>%s</ph></seg></tuv>
          <tuv lang="en-GB"><seg><![CDATA[<b>you</b> & %s]]></seg></tuv></tu>
        <tu><tuv xml:lang="es"><seg>solo</seg></tuv>MORE</tu>
        </body></tmx>"#;
    let expected = "<g2>5 €</g2> <x1/>=<x1/> <g2>5 €</g2>|<b>tú</b> & %s=<b>you</b> & %s";
    assert_eq!(pairs(encoded(file, "iso-8859-15"), "").unwrap(), expected);
    assert_eq!(pairs(encoded(&format!("\u{feff}{file}"), "utf-16le"), "").unwrap(), expected);
    let three = file.replace("MORE", "<tuv xml:lang='fr'><seg>seul</seg></tuv>");
    assert_mentions(pairs(&three, "").unwrap_err(), &["3 languages", "`languages`", "`fr`"]);
    assert_eq!(pairs(&three, "languages=es,en").unwrap(), expected);
    assert_eq!(pairs(&three, "languages=FR,es").unwrap(), "seul=solo");
    assert_mentions(pairs(&three, "languages=es,de").unwrap_err(), &["none of the 3 units", "`de`"]);
}

#[test]
fn both_versions_of_xliff_give_their_translated_units() {
    let first = r#"<xliff version="1.2"><file source-language="es" target-language="en"><body><group>
        <trans-unit id="1"><source>el <g id="5">gato</g><x id="6"/></source>
          <seg-source><mrk mtype="seg">no</mrk></seg-source>
          <target><x id="6"/>the <mrk mtype="term"><g id="5">cat</g></mrk></target>
          <alt-trans><source>no</source><target>no</target></alt-trans></trans-unit>
        <trans-unit id="2"><source>nuevo</source><target state="new">nuevo</target></trans-unit>
        <trans-unit id="3"><source>vacío</source><target/></trans-unit>
        <trans-unit id="4"><source>hola <x id="1" equiv-text="{name}"/></source>
          <target>hi <x id="1" equiv-text="{name}"/></target></trans-unit></group></body></file></xliff>"#;
    let second = r#"<xliff version="2.0" srcLang="es" trgLang="en"><file id="f"><unit id="1">
        <mtc:matches><mtc:match><source>no</source><target>no</target></mtc:match></mtc:matches>
        <segment><source>el <pc id="a">gato</pc><ph id="b"/></source>
          <target><ph id="b"/>the <sc id="a"/>cat<ec startRef="a"/></target></segment>
        <ignorable><source>no</source><target>no</target></ignorable>
        <segment><source>hola {name}</source><target>hi {name}</target></segment></unit></file></xliff>"#;
    for file in [first, second, &first.replace(r#" target-language="en""#, "")] {
        for settings in ["", "languages=es,en"] {
            assert_eq!(
                pairs(file, settings).unwrap(),
                "el <g1>gato</g1><x2/>=<x2/>the <g1>cat</g1>|hola {name}=hi {name}"
            );
        }
    }
    assert!(pairs(second, "languages=en,es").unwrap().ends_with("hi {name}=hola {name}"));
}

#[test]
fn po_gives_its_finished_entries_and_their_plurals() {
    let file = r#"# Título
        #, fuzzy
        msgid ""
        msgstr "Language: es_MX\n"
        "Content-Type: text/plain; charset=ISO-8859-15\n"

        #: main.c:1
        msgctxt "menu"
        msgid "Say \"%s\"\n"
        "twice"
        msgstr "Di «%s»\ndos " "veces €"
        #, c-format, fuzzy
        msgid "doubtful"
        msgstr "no"

        msgid "untranslated"
        msgstr ""

        #, fuzzy
        #~ msgid "old"
        #~ msgstr "no"

        msgid "a year"
        msgid_plural "%d years"
        msgstr[0] "un a\303\261o"
        msgstr[1] "%d años""#;
    let expected = "Say \"%s\" twice=Di «%s» dos veces €|a year=un año|%d years=%d años";
    assert_eq!(pairs(encoded(file, "iso-8859-15"), "").unwrap(), expected);
    assert!(pairs(file, "languages=es,en").unwrap().ends_with("%d años=%d years"));
    assert_mentions(pairs(file, "languages=en,fr").unwrap_err(), &["`es-mx`", "`languages`"]);
}

fn run(folder: &Folder, arguments: &str) -> assert_cmd::Command {
    let mut command = chiasm();
    command.current_dir(folder.path("")).args(arguments.split_whitespace());
    command
}

/// The first pairs of the sample corpus, each as `layout` writes it.
fn sample(count: usize, layout: impl Fn(&str, &str) -> String) -> String {
    SOURCE.lines().zip(TARGET.lines()).take(count).map(|(source, target)| layout(source, target) + "\n").collect()
}

#[test]
fn every_layout_trains_tunes_and_aligns_as_two_files_do() {
    use unicode_normalization::UnicodeNormalization;

    let folder = Folder::new();
    folder.write("es", sample(40, |source, _| source.into()));
    folder.write("en", sample(40, |_, target| target.into()));
    let quote = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let unit = |es: &str, en: &str| {
        format!("<tu><tuv lang='es'><seg>{es}</seg></tuv><tuv lang='en'><seg>{en}</seg></tuv></tu>")
    };
    let files = [
        sample(40, |es, en| format!("{} ||| {en}", String::from_iter(es.nfd()))).into_bytes(),
        encoded(
            &format!("Sample\nes;en\n{}", sample(40, |es, en| format!("{};{}", quote(es), quote(en)))),
            "windows-1252",
        ),
        encoded(&format!("\u{feff}<tmx><body>{}</body></tmx>", sample(40, unit)), "utf-16le"),
        sample(40, |es, en| format!("msgid {es:?}\nmsgstr {en:?}")).into_bytes(),
    ];
    let made = |command: String| {
        run(&folder, &format!("{command} --output made")).assert().success();
        std::fs::read(folder.path("made")).unwrap()
    };
    let model = made("train --source es --target en".into());
    let links = stdout(&mut run(&folder, "align --source es --target en"));
    for file in files {
        folder.write("both", &file);
        assert!(made("train --corpus both".into()) == model);
        assert_eq!(stdout(run(&folder, "align").write_stdin(file)), links);
    }
    folder.write("model", model);
    let quick = "--tune-rounds 1 --tune-nbest 3 --beam 2";
    assert!(
        made(format!("tune model --corpus both {quick}"))
            == made(format!("tune model --source es --reference en {quick}"))
    );
    let tuned = |dev| made(format!("train --corpus both {dev} {quick}"));
    assert!(tuned("--dev-corpus both") == tuned("--dev-source es --dev-target en"));

    let translate = |text: Vec<u8>| stdout(run(&folder, "translate model").write_stdin(text));
    assert_eq!(translate(String::from_iter(UNSEEN.nfd()).into()), translate(UNSEEN.into()));
    assert_eq!(translate(encoded(UNSEEN, "windows-1252")), translate(UNSEEN.into()));
    let swapped = stderr(&mut run(&folder, &format!("tune model --source en --reference es --output made {quick}")), 0);
    assert_mentions(swapped, &["warning: en:", "swapped"]);
}

#[test]
fn messages_count_the_lines_of_the_file() {
    let folder = Folder::new();
    folder.write("both", "Title\n\nes,en\n\"a\nb\",x\nc,\n");
    assert_mentions(stderr(&mut run(&folder, "train --corpus both --output model"), 0), &["both:3:", "on line 6"]);
    assert_mentions(stderr(&mut run(&folder, "align --corpus both"), 0), &["line 6 has an empty side"]);
}

/// The warnings about a corpus, which are given before aligning begins.
fn doubts(source: &[impl AsRef<str>], target: &[impl AsRef<str>]) -> String {
    let file =
        String::from_iter(source.iter().zip(target).map(|(a, b)| format!("{} ||| {}\n", a.as_ref(), b.as_ref())));
    let (mut options, messages) = (Options::new(), Arc::new(Mutex::new(String::new())));
    let sink = messages.clone();
    options.observe(move |event| match event {
        Event::Warning(warning) => {
            sink.lock().unwrap().push_str(warning);
            ControlFlow::Continue(())
        }
        _ => ControlFlow::Break(()),
    });
    let text = ParallelText::read_both(stream(file, &options).unwrap(), &options).unwrap();
    assert_eq!(chiasm::align::Aligner::train(&text, &options).unwrap_err().kind(), ErrorKind::Cancelled);
    messages.lock().unwrap().clone()
}

fn assert_only_faults_are_doubted(source: &[String], target: &[String]) {
    let (third, rest) = (source.len() / 3, source.len() * 4 / 5);
    assert_eq!(doubts(source, target), "");
    assert_mentions(doubts(source, source), &["identical"]);
    assert_mentions(doubts(source, &[&target[..third], &target[third + 1..]].concat()), &["out of step", "1 earlier"]);
    let mixed = |first: &[String], second: &[String]| [&first[..rest], &second[rest..]].concat();
    assert_mentions(doubts(&mixed(source, target), &mixed(target, source)), &["swapped"]);
}

#[test]
fn sides_that_are_identical_swapped_or_out_of_step_get_a_warning() {
    let [source, target] = [SOURCE, TARGET].map(|text| Vec::from_iter(text.lines().map(str::to_owned)));
    assert_only_faults_are_doubted(&source, &target);
}

#[test]
fn real_corpora_are_doubted_only_when_at_fault() {
    for (source, target) in
        [("raw-es-en/dev.es", "raw-es-en/dev.en"), ("zh-en/dev.zh", "zh-en/dev.en"), ("ja-en/dev.ja", "ja-en/dev.en")]
    {
        let Some((source, target)) = common::data(source).zip(common::data(target)) else { return };
        let (source, mut target) = (common::lines(source), common::lines(target));
        assert_only_faults_are_doubted(&source, &target);
        target.reverse();
        assert_mentions(doubts(&source, &target), &["unrelated"]);
    }
}

#[test]
fn a_c_host_reads_aligns_and_trains_on_a_table() {
    let folder = Folder::new();
    let table = folder.write("table", b"en;fr;es\nhouse;maison;casa\nchild;enfant;ni\xf1o\n");
    common::host::checked("tests/hosts/corpus.c", &folder).arg(table).arg(folder.path("model")).assert().success();
    assert_eq!(stdout(run(&folder, "translate model").write_stdin("niño\n")), "child\n");
}
