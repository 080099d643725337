//! Corpora and glossaries as translators' tools write them. The samples are model-written.

use std::io::Write;

use chiasm::text::{Lines, ParallelText};
use chiasm::{Decoder, ErrorKind, Model, Options};

use crate::common::{Folder, assert_mentions, chiasm, observed, options, pairs, sample_model, stderr, stdout};

fn xliff(units: &str) -> String {
    format!("<xliff version='1.2'><file source-language='en' target-language='fr'><body>{units}</body></file></xliff>")
}

#[test]
fn trados_segments_pair_up_by_their_ids() {
    let file = xliff(
        r#"<trans-unit id="1"><source>Stop. Look. Listen. Go.</source>
        <seg-source><g id="1"><mrk mtype="seg" mid="1">Stop.</mrk> <mrk mtype="seg" mid="2">Look.</mrk></g>
          <mrk mtype="seg" mid="3">Listen.</mrk><mrk mtype="seg" mid="4">Go.</mrk></seg-source>
        <target><mrk mtype="seg" mid="3">Écoutez.</mrk><g id="1"><mrk mtype="seg" mid="1"/>
          <mrk mtype="seg" mid="2">Regardez.</mrk></g><mrk mtype="seg" mid="4">Go.</mrk></target>
        <sdl:seg-defs><sdl:seg id="2" conf="Translated" locked="true"/><sdl:seg id="4" origin="source"/></sdl:seg-defs>
        </trans-unit>"#,
    );
    assert_eq!(pairs(file, "").unwrap(), "Look.=Regardez.|Listen.=Écoutez.");
}

#[test]
fn tracked_changes_are_taken_as_accepted() {
    for [old, new] in [["mtype='x-sdl-deleted'", "mtype='x-sdl-added'"], ["mq:tctype='del'", "mq:tctype='ins'"]] {
        let target = format!("<target>un <mrk {old}>chien <g id='1'>noir</g></mrk><mrk {new}>chat</mrk></target>");
        let file = xliff(&format!("<trans-unit id='1'><source>a cat</source>{target}</trans-unit>"));
        assert_eq!(pairs(file, "").unwrap(), "a cat=un chat");
    }
}

#[test]
fn units_that_nobody_translated_are_skipped_and_tags_match() {
    let copy = "<source>Key</source><target>Key</target>";
    let file = xliff(&format!(
        r#"<group translate="no"><group><trans-unit id="1">{copy}</trans-unit></group></group>
        <trans-unit id="2" mq:status="NotStarted">{copy}</trans-unit>
        <trans-unit id="3"><source>Hi <x id="N" equiv-text="{{user}}"/></source><target><x id="N"/> salut</target></trans-unit>
        <trans-unit id="4"><source><bpt id="1">{{}}</bpt>Go<ept id="1">{{}}</ept></source>
          <target><bpt id="1">{{}}</bpt>Va<ept id="1">{{}}</ept></target></trans-unit>
        <trans-unit id="5"><source>OK</source><target state="translated">OK</target></trans-unit>"#
    ));
    assert_eq!(pairs(file, "").unwrap(), "Hi {user}={user} salut|<g1>Go</g1>=<g1>Va</g1>|OK=OK");
    let file = format!(
        r#"<xliff version="2.1" srcLang="en" trgLang="fr"><file id="f">
        <unit id="1"><segment state="initial">{copy}</segment><segment>{copy}</segment></unit>
        <unit id="2" translate="no"><segment state="final">{copy}</segment></unit>
        <unit id="3"><segment state="reviewed"><source>No</source><target>Non</target></segment></unit></file></xliff>"#
    );
    assert_eq!(pairs(file, "").unwrap(), "No=Non");
}

fn catalogue(header: &str, entries: &str) -> String {
    format!("msgid \"\"\nmsgstr \"{header}\\n\"\n\n{entries}")
}

#[test]
fn a_catalogue_of_no_language_is_not_turned_round_by_guessing() {
    let entry = "msgid \"dog\"\nmsgstr \"chien\"\n";
    for file in [entry.to_owned(), catalogue("Language: ", entry)] {
        assert_mentions(pairs(&file, "languages=fr,en").unwrap_err(), &["file:1:", "names no language"]);
        assert_eq!(pairs(&file, "languages=en,fr").unwrap(), "dog=chien");
    }
    assert_eq!(pairs(catalogue("X-Source-Language: en_US", entry), "languages=fr,en").unwrap(), "chien=dog");
}

#[test]
fn plural_forms_pair_up_by_the_catalogues_rule() {
    let read = |header: &str, forms: &[&str]| {
        let fields = forms.iter().enumerate().map(|(index, form)| format!("msgstr[{index}] \"{form}\"\n"));
        pairs(catalogue(header, &format!("msgid \"a\"\nmsgid_plural \"%d as\"\n{}", String::from_iter(fields))), "")
            .unwrap()
    };
    let zero_first = "Plural-Forms: nplurals=4; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : 3;";
    assert_eq!(read(zero_first, &["zero", "one", "two", "%d many"]), "a=one|%d as=%d many");
    assert_eq!(read("Language: cs", &["one", "%d few", "%d many"]), "a=one|%d as=%d few|%d as=%d many");
    assert_eq!(read("Language: ru", &["%d one", "%d more", "%d more"]), "%d as=%d one|%d as=%d more");
    assert_eq!(read("Plural-Forms: nplurals=1; plural=0;", &["%d any"]), "%d as=%d any");
    assert_eq!(read("Language: de", &["", "%d many"]), "%d as=%d many");
}

#[test]
fn a_catalogue_is_read_as_gettext_reads_it() {
    let files = [
        "msgid \"a \" \"dog\" msgstr \"un \"\"chien\"",
        "domain \"app\"\nmsgid\n\"a dog\"\nmsgstr\n\n  \"un chien\" # a comment\n",
        "msgid\"a d\\\nog\"\nmsgstr\t\"\\165n \\x0063hien\\0 unseen\"",
        "msgctxt \"\"\nmsgid \"a dog\"\nmsgid_plural \"dogs\"\nmsgstr [ 0 ] \"un chien\"\nmsgstr[1] \"\"",
        "#, no-fuzzy-format\nmsgid \"a dog\"\nmsgstr \"un chien\"\n#~ msgid \"old\"\n#~ msgstr \"vieux\"",
    ];
    for file in files {
        assert_eq!(pairs(file, "").unwrap(), "a dog=un chien", "{file}");
    }
}

#[test]
fn two_scripts_of_a_language_are_not_merged() {
    let memory = |codes: [&str; 2]| {
        let unit = |code, text| {
            format!("<tu><tuv lang='en'><seg>a</seg></tuv><tuv lang='{code}'><seg>{text}</seg></tuv></tu>")
        };
        format!("<tmx><body>{}{}</body></tmx>", unit(codes[0], "first"), unit(codes[1], "second"))
    };
    for codes in [["sr-Cyrl", "sr-Latn"], ["zh-CN", "zh-TW"], ["uz", "uz-Cyrl"]] {
        assert_mentions(pairs(memory(codes), "").unwrap_err(), &["script", "`languages`"]);
        assert_eq!(pairs(memory(codes), &format!("languages=en,{}", codes[0])).unwrap(), "a=first");
    }
    assert_mentions(pairs(memory(["zh-Hans", "zh-Hant"]), "languages=en,zh").unwrap_err(), &["script"]);
    assert_eq!(pairs(memory(["de-AT", "de-CH"]), "").unwrap(), "a=first|a=second");
}

const TERMS: &str = r#"<martif type="TBX" xml:lang="es"><text><body><termEntry>
    <descrip type="definition">no</descrip>
    <langSet xml:lang="en">
      <tig><term>moggy</term><termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></tig>
      <tig><term>feline</term></tig>
      <ntig><termGrp><term>panther</term><termNote type="normativeAuthorization">preferredTerm</termNote></termGrp></ntig>
    </langSet>
    <langSet xml:lang="es"><tig><term>gato</term></tig><tig><term><hi>mi</hi>nino</term></tig></langSet>
    </termEntry></body></text></martif>"#;

#[test]
fn a_term_base_gives_each_source_term_the_preferred_target() {
    let renamed = [
        ("martif", "tbx"),
        ("termEntry", "conceptEntry"),
        ("langSet", "langSec"),
        ("<tig", "<termSec"),
        ("</tig", "</termSec"),
    ];
    let newer = renamed.into_iter().fold(TERMS.to_owned(), |file, (old, new)| file.replace(old, new));
    for file in [TERMS, &newer] {
        assert_eq!(pairs(file, "").unwrap(), "gato=panther|minino=panther");
        assert_eq!(pairs(file, "languages=en,es").unwrap(), "panther=gato|feline=gato|moggy=gato");
    }
    let folder = Folder::new();
    let mut options = Options::new();
    options.set("glossary", folder.write("terms", TERMS).display()).unwrap();
    let mut decoder = Decoder::new(&sample_model(&folder, "model", ""), &options).unwrap();
    assert_eq!(decoder.translate("El gato duerme.").unwrap()[0].text(), "The panther sleeps.");
}

#[test]
fn a_first_row_whose_cells_mean_the_same_is_a_term() {
    for row in ["no,no", "text,Text", "Spanish,español", "source,origen"] {
        assert_eq!(pairs(format!("{row}\ncat,gato\n"), "").unwrap(), row.replace(',', "=") + "|cat=gato");
    }
    assert_eq!(pairs("en,no\ncat,katt\n", "").unwrap(), "cat=katt");
    assert_eq!(pairs("English (US),English (UK)\ncolor,colour\n", "").unwrap(), "color=colour");
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A frame of zstd with a window of 2 GiB, as `--long=31` declares, and these `blocks`.
fn wide_frame(blocks: &[u8]) -> Vec<u8> {
    [b"\x28\xb5\x2f\xfd\x00\xa8", blocks].concat()
}

#[test]
fn what_the_compressors_read_is_read_or_refused_for_its_cause() {
    let read = |bytes: Vec<u8>| Lines::new(std::io::Cursor::new(bytes), "file")?.collect::<chiasm::Result<Vec<_>>>();
    let wide = wide_frame(b"\x21\0\0uno\n");
    let files = [
        [wide.as_slice(), &wide].concat(),
        [b"\x5e\x2a\x4d\x18\x01\0\0\0x".as_slice(), &wide, &wide].concat(),
        [gzipped(b"uno\nuno\n"), vec![0; 500]].concat(),
        gzipped(&gzipped(b"uno\nuno\n")),
    ];
    for file in files {
        assert_eq!(read(file).unwrap(), ["uno", "uno"]);
    }
    let refusals = [
        // Each block repeats one byte. There are more of them than are sure to fit in memory.
        (wide_frame(&b"\x0a\0\0\n".repeat(3000)), "256 MiB"),
        (b"\x28\xb5\x2f\xfd\x01\x00\x07\x21\0\0uno\n".to_vec(), "dictionary"),
        (b"\x5d\0\0\0\x60\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0".to_vec(), "256 MiB"),
        ([gzipped(b"uno\n"), b"more".to_vec()].concat(), "other bytes follow"),
        (gzipped(&[vec![0; 257], b"ustar\0".to_vec()].concat()), "tar archive"),
        (b"\x1f\x9d\x90u".to_vec(), "gzip -d"),
    ];
    for (file, cause) in refusals {
        assert_mentions(read(file).unwrap_err(), &["file:", cause]);
    }
}

#[test]
fn a_compressed_model_is_called_that() {
    let (folder, packed) = (Folder::new(), gzipped(include_bytes!("models/phrase-1.chiasm")));
    for name in ["model.chiasm.gz", "model.chiasm"] {
        assert_mentions(Model::open(folder.write(name, &packed)).unwrap_err(), &[name, "gzip", "unpack"]);
    }
}

#[test]
fn a_folder_gives_the_pairs_of_its_files_in_order() {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("all/b/.git")).unwrap();
    let entry = |source, target| format!("msgid \"{source}\"\nmsgstr \"{target}\"\n");
    folder.write("all/c.po.gz", gzipped(catalogue("Language: fr_CA", &entry("three", "trois")).as_bytes()));
    folder.write("all/b/terms.csv", "two,deux\n");
    folder.write("all/b/.git/old.po", entry("hidden", "caché"));
    folder.write("all/a", xliff("<trans-unit id='1'><source>one</source><target>un</target></trans-unit>"));
    folder.write("all/README", "Hello, reader\nThese are, roughly\n");
    folder.write("all/c.mo", b"\xde\x12\x04\x95");
    let read = |settings| {
        let (options, messages) = observed(settings);
        let text = ParallelText::open(&folder.path("all"), None, &options)?;
        Ok::<_, chiasm::Error>((Vec::from_iter(text.pairs().map(|pair| pair.1)).join(" "), messages()))
    };
    assert_eq!(read("").unwrap().0, "un deux trois");
    assert_mentions(read("").unwrap().1, &["read 3 files and passed over 2", "README"]);

    folder.write("all/de.po", catalogue("Language: de", &entry("four", "vier")));
    assert_mentions(read("").unwrap_err(), &["de.po", "`de`", "`fr`", "`languages`"]);
    assert_eq!(read("languages=en,fr").unwrap().0, "un deux trois");
    folder.write("all/e.po", "msgid \"five\"\nmsgstr \"cinq\n");
    assert_mentions(read("languages=en,fr").unwrap_err(), &["e.po:2:"]);
    let none: [&str; 0] = [];
    assert_eq!(ParallelText::open_all(&none, &options("")).unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn several_corpora_train_tune_and_align_as_their_concatenation_does() {
    let folder = Folder::new();
    let [first, second] = ["la casa\tthe house\nel perro\tthe dog\n", "el gato\tthe cat\nla mesa\t\nun gato\ta cat\n"];
    std::fs::create_dir(folder.path("parts")).unwrap();
    folder.write("parts/1.tsv", first);
    folder.write("parts/2.tsv", second);
    folder.write("whole", [first, second].concat());
    let run = |arguments: String| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).args(arguments.split_whitespace());
        command
    };
    let made = |corpora: &str| {
        run(format!("train {corpora} --output model")).assert().success();
        run(format!("tune model {corpora} --tune-rounds 1 --output tuned")).assert().success();
        let models = ["model", "tuned"].map(|name| std::fs::read(folder.path(name)).unwrap());
        (models, stdout(&mut run(format!("align {corpora}"))))
    };
    let whole = made("--corpus whole");
    assert!(made("--corpus parts/1.tsv --corpus parts/2.tsv") == whole && made("--corpus parts") == whole);
    assert_mentions(stderr(&mut run("train --corpus parts --output model".into()), 0), &["line 2 of parts/2.tsv"]);
}
