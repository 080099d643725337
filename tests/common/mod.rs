//! What the tests share.

pub mod graphs;
pub mod host;
pub mod orders;
pub mod raw;
mod reading;
pub mod toy;

use std::io::Write;
use std::path::{Path, PathBuf};

use assert_cmd::Command;
pub use reading::{encoded, observed, pairs, stream};

/// A file or folder of the real data. Without `CHIASM_DATA`, this says that the test is skipped.
pub fn data(path: &str) -> Option<PathBuf> {
    Some(peer("CHIASM_DATA")?.join(path))
}

/// The path in an environment variable, such as another program's. Without it, this says that the test is skipped.
pub fn peer(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).filter(|path| !path.is_empty());
    if path.is_none() {
        // The test runner swallows `eprintln!`, but not a direct write.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        std::io::stderr().write_all(format!("skipped {test}: {variable} is not set\n").as_bytes()).unwrap();
    }
    path.map(PathBuf::from)
}

/// The lines of a file, which may be gzipped.
pub fn lines(path: impl AsRef<Path>) -> Vec<String> {
    chiasm::text::Lines::open(path).unwrap().collect::<Result<_, _>>().unwrap()
}

/// Options from `name=value name=value`.
pub fn options(settings: &str) -> chiasm::Options {
    let mut options = chiasm::Options::new();
    for (name, value) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
        options.set(name, value).unwrap();
    }
    options
}

/// A file of the sample corpus.
pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/sample").join(name)
}

/// A model of the sample corpus, in the file `name`.
pub fn sample_model(folder: &Folder, name: &str, settings: &str) -> chiasm::Model {
    let inputs = chiasm::train::Inputs::new(sample("train.es"), sample("train.en"));
    chiasm::train::train(&inputs, folder.path(name), &options(settings)).unwrap()
}

/// The program.
pub fn chiasm() -> Command {
    Command::new(env!("CARGO_BIN_EXE_chiasm"))
}

/// The standard output of a command that must succeed.
pub fn stdout(command: &mut Command) -> String {
    String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap()
}

/// The standard error of a command that must end with `status`.
pub fn stderr(command: &mut Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).get_output().stderr.clone()).unwrap()
}

/// Checks that a message has each of `parts`.
#[track_caller]
pub fn assert_mentions(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is missing from {message:?}");
    }
}

/// A temporary folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// Settings for a property test that is seeded and leaves no files.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
