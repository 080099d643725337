//! Translating whole documents. The sample texts are model-written.

mod copies;
mod html;
mod peers;
mod po;
mod xliff;

use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock, Mutex};

use chiasm::{Decoder, ErrorKind, Event, Model, Options, Result, TranslatedDocument};

use crate::common::toy::sample_ini;
use crate::common::{Folder, assert_mentions, chiasm, encoded, host, observed, options, sample_model, stderr, stdout};

/// The bytes of a model from Spanish to English.
static MODEL_FILE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = Folder::new();
    sample_model(&folder, "model", "");
    std::fs::read(folder.path("model")).unwrap()
});
static MODEL: LazyLock<Model> = LazyLock::new(|| Model::from_bytes(&MODEL_FILE).unwrap());

fn under(options: &Options, file: impl AsRef<[u8]>) -> Result<TranslatedDocument> {
    Decoder::new(&MODEL, options)?.translate_document(file.as_ref(), "file")
}

fn text(document: &TranslatedDocument) -> &str {
    str::from_utf8(document.bytes()).unwrap()
}

/// The translation of a document in which no segment fails.
#[track_caller]
fn translated(file: &str, settings: &str) -> String {
    let document = under(&options(settings), file).unwrap();
    assert!(document.failures().is_empty(), "{:?}", document.failures());
    text(&document).to_owned()
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, settings: &str, parts: &[&str]) {
    assert_mentions(under(&options(settings), file).unwrap_err(), parts);
}

/// Options under which `gato` becomes `translation`.
fn forcing(translation: &str) -> Options {
    let mut options = options("confidence=false");
    options.add_glossary_entry("gato", translation).unwrap();
    options
}

/// A sentence that is too long for the decoder.
fn endless() -> String {
    ["gato"; 2100].join(" ")
}

#[test]
fn plain_text_keeps_its_layout_and_its_encoding() {
    let file = "# La casa es grande.\r\n\r\n\t - El niño lee una carta.  \r\n-----\r\n2. El coche es nuevo.";
    let expected = "# The house is big.\r\n\r\n\t - The boy reads a letter.  \r\n-----\r\n2. The car is new.";
    for end in ["\r\n", "\n", "\r"] {
        assert_eq!(translated(&file.replace("\r\n", end), ""), expected.replace("\r\n", end));
    }
    for (mark, label) in [("\u{feff}", "utf-8"), ("\u{feff}", "utf-16le"), ("", "utf-16be"), ("", "windows-1252")] {
        let document = under(&Options::new(), encoded(&format!("{mark}{file}"), label)).unwrap();
        assert_eq!((document.bytes(), document.translated()), (&encoded(&format!("{mark}{expected}"), label)[..], 3));
    }
    let code = "```sh\nla casa\n```\n\n[casa]: casa.html\n";
    assert_eq!(translated(&format!("{code}La casa es grande."), ""), format!("{code}The house is big."));
    assert_eq!(translated("", ""), "");
    assert_refused(b"la casa\nel\0 gato\n", "", &["file:2:", "NUL"]);
    assert_refused(b"PK\x03\x04", "", &["file:", ".docx"]);
}

#[test]
fn the_contents_decide_the_format_unless_it_is_named() {
    let lines = "La casa es grande.\nEl coche es nuevo.\n";
    assert_eq!(translated(lines, ""), "The house is big.\nThe car is new.\n");
    assert_eq!(translated("El coche\nes nuevo.\n", "document-format=html"), "The car is new.\n");
    assert_refused(lines, "document-format=po", &["file:1:", "out of place"]);
    assert_refused("<html/>", "document-format=xliff", &["file:", "`xliff`"]);
    assert_refused(lines, "tagged=true", &["`tagged`"]);
    let (options, messages) = observed("");
    under(&options, "<?xml version='1.0'?>\n<resources/>").unwrap();
    assert_mentions(messages(), &["file:", "plain text"]);
}

#[test]
fn a_model_of_tokenised_text_keeps_tags_and_layout_too() {
    let (options, messages) = observed("");
    let mut decoder = Decoder::new(&Model::open(sample_ini()).unwrap(), &options).unwrap();
    let page = decoder.translate_document(b"<p>veo <b>la casa verde</b></p>", "page").unwrap();
    assert_eq!(text(&page), "<p>i see <b>the green house</b></p>");
    let lines = decoder.translate_document(b"la casa verde\tel gato   veo\n", "lines").unwrap();
    assert_eq!(text(&lines), "the green house\tthe cat   i see\n");
    assert_mentions(messages(), &["tokenised"]);
}

#[test]
fn threads_change_nothing_and_progress_can_cancel() {
    let file = std::fs::read_to_string(crate::common::sample("train.es")).unwrap();
    assert_eq!(translated(&file, "threads=1 beam=5"), translated(&file, "threads=4 beam=5"));
    let (mut options, reports) = (options("beam=5"), Arc::new(Mutex::new(Vec::new())));
    let sink = reports.clone();
    options.observe(move |event| match event {
        Event::Progress { done, total, .. } => {
            sink.lock().unwrap().push((done, total));
            if done < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        }
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(under(&options, "el gato\nla casa\nel gato\nel perro\n").unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(*reports.lock().unwrap(), [0, 1, 2].map(|done| (done, Some(3))));
}

#[test]
fn a_document_has_limits() {
    let refusal = |file: String| under(&Options::new(), file).unwrap_err();
    let errors = [
        refusal(" ".repeat(Decoder::MAX_DOCUMENT + 1)),
        refusal("a\n".repeat(1_000_001)),
        refusal("<div>".repeat(600)),
        refusal(format!("<p>{}", "<img>".repeat(100_100))),
        refusal(format!("<xliff>{}", "<group>".repeat(300))),
    ];
    for (error, limit) in errors.into_iter().zip(["128 MiB", "1000000 segments", "512 deep", "100000", "256 deep"]) {
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_mentions(error, &["file:", limit]);
    }
    let crowded = format!("<p>{}</p>", "el <b>gato</b> ".repeat(600));
    let document = under(&Options::new(), &crowded).unwrap();
    assert_eq!(text(&document), crowded);
    assert_mentions(&document.failures()[0], &["file:1:", "1000 inline tags"]);
}

#[test]
fn the_command_writes_a_whole_document_or_none() {
    let folder = Folder::new();
    folder.write("model", &*MODEL_FILE);
    let run = |arguments: &str| {
        let mut command = chiasm();
        command.current_dir(folder.path("")).args(["translate", "model"]).args(arguments.split_whitespace());
        command
    };
    let written = |name| std::fs::read_to_string(folder.path(name)).unwrap();
    folder.write("page", "<p>La casa es grande.</p>");
    assert_eq!(stdout(&mut run("--document page")), "<p>The house is big.</p>");
    assert_eq!(stdout(run("--document -").write_stdin("<p>La casa es grande.")), "<p>The house is big.");
    assert_mentions(stderr(&mut run("--document page --output page"), 0), &["translated 1 segments"]);
    assert_eq!(written("page"), "<p>The house is big.</p>");

    folder.write("broken", "msgid \"La casa\"\nmsgstr \"\"\n\nmsgid \"El gato\nmsgstr \"\"\n");
    assert_mentions(stderr(&mut run("--document broken --output page"), 1), &["broken:4:"]);
    run("--document broken").assert().code(1).stdout("");
    assert_eq!(written("page"), "<p>The house is big.</p>");

    folder.write("long", format!("El coche es nuevo.\n{}\n", endless()));
    assert_mentions(stderr(&mut run("--document long --output page"), 1), &["long:2:", "1 of 2 segments"]);
    assert_eq!(written("page"), format!("The car is new.\n{}\n", endless()));
    assert_eq!(folder.names(), ["broken", "long", "model", "page"]);

    let misuses = ["--output page", "--document-format po", "--document page --json", "--document page --output model"];
    misuses.into_iter().for_each(|arguments| drop(run(arguments).assert().code(2)));
}

#[test]
fn c_and_cpp_hosts_translate_documents() {
    for source in ["tests/hosts/document.c", "tests/hosts/document.cpp"] {
        let folder = Folder::new();
        host::checked(source, &folder).arg(sample_ini()).assert().success().stdout("").stderr("");
    }
}
