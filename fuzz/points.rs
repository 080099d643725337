//! The entry points that take untrusted bytes. The fuzzer and the tests share them; `tests/inputs` has their seeds.

use std::io::Cursor;
use std::path::PathBuf;
use std::sync::LazyLock;

use chiasm::lm::LanguageModel;
use chiasm::reorder::Lattice;
use chiasm::reorder::boundaries::BoundaryFile;
use chiasm::reorder::patterns::Patterns;
use chiasm::text::{Lines, ParallelText};
use chiasm::{Decoder, Explanation, Model, Options, Result, Sentence, Translation};

pub type Point = (&'static str, fn(&[u8]) -> Result<()>);

pub const POINTS: [Point; 14] = [
    ("model", |bytes| translate(&Model::from_bytes(bytes)?, "El gato negro duerme.", &options())),
    ("arpa", language_model),
    ("kenlm", language_model),
    ("ini", |bytes| moses("moses.ini", bytes)),
    ("table", |bytes| moses("phrase-table", bytes)),
    ("markup", |bytes| translate(&TOY, &String::from_utf8_lossy(bytes), options().set("markup", "constraint")?)),
    ("text", raw_text),
    ("plf", lattice),
    ("patterns", patterns),
    ("conllu", boundaries),
    ("brackets", boundaries),
    ("corpus", |bytes| ParallelText::read_both(lines(bytes)?, &options()).map(drop)),
    ("document", document),
    ("calls", |bytes| TOY_FOLDER.with(|folder| super::calls::run(&folder.path().join("moses.ini"), bytes))),
];

const TOY_FILES: [(&str, &[u8]); 3] = [
    ("moses.ini", include_bytes!("../examples/sample/moses/moses.ini")),
    ("phrase-table", include_bytes!("../examples/sample/moses/phrase-table")),
    ("lm.arpa", include_bytes!("../examples/sample/moses/lm.arpa")),
];

static TOY: LazyLock<Model> = LazyLock::new(|| Model::open(write(TOY_FILES[0].0, TOY_FILES[0].1)).unwrap());

static RAW: LazyLock<Model> =
    LazyLock::new(|| Model::from_bytes(include_bytes!("../tests/models/phrase-1.chiasm")).unwrap());

thread_local! {
    static TOY_FOLDER: tempfile::TempDir = {
        let folder = tempfile::tempdir().unwrap();
        TOY_FILES.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
        folder
    };
}

/// Replaces the file, so that no mapping of the old one sees it change.
fn write(name: &str, bytes: &[u8]) -> PathBuf {
    let path = TOY_FOLDER.with(|folder| folder.path().join(name));
    let _ = std::fs::remove_file(&path);
    std::fs::write(&path, bytes).unwrap();
    path
}

fn options() -> Options {
    Options::new().set("threads", 1).unwrap().set("beam", 4).unwrap().set("nbest", 2).unwrap().clone()
}

fn lines(bytes: &[u8]) -> Result<Lines> {
    Lines::new(Cursor::new(bytes.to_vec()), "input")
}

fn translate(model: &Model, text: &str, options: &Options) -> Result<()> {
    Decoder::new(model, options)?.translate(text).map(drop)
}

/// Any raw text is translated. What follows a NUL is a translation to force on its first token, and then a prefix.
fn raw_text(bytes: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    let mut parts = text.split('\0');
    let mut sentence = Sentence::new(&RAW, parts.next().unwrap_or(""))?;
    if let Some(forced) = parts.next() {
        sentence.force(0..1, forced, 1.0)?.require_prefix(parts.next().unwrap_or(""))?;
    }
    let translations = Decoder::new(&RAW, &options())?.translate_sentence(&sentence)?;
    translations.iter().for_each(|translation| check_tokens(&sentence, translation));
    Ok(())
}

/// Both texts have their tokens in order, and links join tokens that there are.
pub fn check_tokens(sentence: &Sentence, translation: &Translation) {
    let source = Vec::from_iter(sentence.tokens().iter().map(|token| token.range.clone()));
    for (text, tokens) in [(sentence.text(), &source[..]), (translation.text(), translation.tokens())] {
        assert!(tokens.iter().all(|token| text.get(token.clone()).is_some()), "{text:?} {tokens:?}");
        assert!(tokens.is_sorted_by(|a, b| a.end <= b.start), "{text:?} {tokens:?}");
    }
    let lengths = (source.len() as u32, translation.tokens().len() as u32);
    assert!(translation.links().iter().all(|link| link.source < lengths.0 && link.target < lengths.1));
}

/// Whatever is written must be readable in turn.
fn document(bytes: &[u8]) -> Result<()> {
    for model in [&TOY, &RAW] {
        let mut decoder = Decoder::new(model, &options())?;
        let written = decoder.translate_document(bytes, "input")?;
        if let Err(error) = decoder.translate_document(written.bytes(), "output") {
            // The translation of plain text may look like another format, or like another code page.
            let mut plain = Decoder::new(model, options().set("document-format", "text")?)?;
            let is_plain = plain.translate_document(bytes, "input")?.bytes() == written.bytes();
            assert!(is_plain || str::from_utf8(bytes).is_err(), "the output is malformed: {error}");
        }
    }
    Ok(())
}

fn language_model(bytes: &[u8]) -> Result<()> {
    std::hint::black_box(LanguageModel::open(write("lm", bytes), &options())?.log10_score("the green house zork"));
    Ok(())
}

fn moses(name: &str, bytes: &[u8]) -> Result<()> {
    let model = Model::open_with(write(name, bytes).with_file_name("moses.ini"), &options());
    TOY_FILES.iter().filter(|file| file.0 == name).for_each(|file| drop(write(name, file.1)));
    translate(&model?, "la casa verde zork", &options())
}

fn lattice(bytes: &[u8]) -> Result<()> {
    let lattice = Lattice::from_plf(&String::from_utf8_lossy(bytes))?;
    std::hint::black_box((lattice.to_plf(), lattice.to_dot()));
    Explanation::new().add(&mut Decoder::new(&TOY, &options())?, &Sentence::from_lattice(&TOY, &lattice)?).map(drop)
}

fn patterns(bytes: &[u8]) -> Result<()> {
    let mut options = options();
    options.set("tagged", true)?.set_patterns(Patterns::read(lines(bytes)?)?);
    translate(&TOY, "la|D casa|N verde|A el|D gato|N negro|A", &options)
}

fn boundaries(bytes: &[u8]) -> Result<()> {
    let (mut file, mut sentence) =
        (BoundaryFile::open(write("parse", bytes), &options())?, Sentence::new(&TOY, "la casa verde")?);
    Decoder::new(&TOY, &options())?.translate_sentence(sentence.read_boundaries(&mut file)?)?;
    file.finish()
}
