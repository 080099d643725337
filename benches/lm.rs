//! Estimating and querying 5-gram models, beside KenLM.
//!
//! `LMPLZ` names KenLM's `lmplz`, and `KENLM` a folder with its `build_binary` and `kenlm_benchmark`. The parts are
//! `estimate`, `query` and `packed`.

mod common;

use std::ffi::{CString, c_char, c_void};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::ptr::{null, null_mut};
use std::time::Instant;

use common::pair::{lines, write_lines};
use common::{chiasm, data, measure, medians, peer, shed_memory, wanted};

const CORPORA: [&str; 2] = ["es-en", "ja-en"];
/// So many queries touch about a megabyte.
const CACHED_WORDS: usize = 5000;

// A host's calls, which take word ids as KenLM's benchmark does.
unsafe extern "C" {
    fn chiasm_lm_open(path: *const c_char, options: *const c_void, lm: *mut *mut c_void, error: *mut c_void) -> i32;
    fn chiasm_lm_word(lm: *const c_void, word: *const c_char, length: usize) -> u32;
    fn chiasm_lm_sentence_start(lm: *const c_void) -> u64;
    fn chiasm_lm_sentence_end(lm: *const c_void) -> u32;
    fn chiasm_lm_score_word(
        lm: *const c_void,
        state: u64,
        word: u32,
        score: *mut f32,
        next: *mut u64,
        error: *mut c_void,
    ) -> i32;
    fn chiasm_lm_free(lm: *mut c_void);
}

/// The bytes that this process holds. Linux only.
fn resident() -> usize {
    shed_memory();
    let status = lines("/proc/self/status");
    let kilobytes = status.iter().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB")).unwrap();
    1024 * kilobytes.trim().parse::<usize>().unwrap()
}

fn estimate(corpus: &str, folder: &Path) {
    let (text, arpa) = (folder.join("text"), folder.join("arpa"));
    write_lines(&text, lines(data(corpus).join("train.en.gz")));
    let run = |name: &str, command: &mut Command| {
        let cost = measure(command, Some(&text), &arpa);
        println!("{corpus}, {name}: {:.1} s of CPU, {:.0} MB", cost.cpu_seconds, cost.peak_megabytes);
        cost.cpu_seconds
    };
    let ours = run("chiasm", chiasm().args(["lm", "train", "--order", "5", "--memory", "2G"]));
    if let Some(lmplz) = peer("LMPLZ") {
        let theirs = run("lmplz", Command::new(lmplz).args(["-o", "5", "-S", "2G", "-T"]).arg(folder));
        println!("{corpus}: lmplz takes {:.1} times as long", theirs / ours);
    }
}

/// A model whose word model is the unpruned one of `text`, and that has next to nothing else.
fn packed(text: &Path, folder: &Path) -> PathBuf {
    let (all, [first, rest, model, log]) = (lines(text), ["first", "rest", "model", "log"].map(|it| folder.join(it)));
    write_lines(&first, &all[..10]);
    write_lines(&rest, &all[10..]);
    let mut command = chiasm();
    command
        .args(["train", "--tokenized", "--prune", "0", "--memory", "4G", "--source"])
        .arg(&first)
        .arg("--target")
        .arg(&first);
    measure(command.arg("--monolingual").arg(rest).arg("--output").arg(&model), None, &log);
    model
}

/// Scores every tenth sentence, word by word, with a model of the others: read from ARPA beside KenLM's probing table,
/// or packed beside its quantised trie.
fn query(corpus: &str, folder: &Path, kenlm: &Path, is_packed: bool) {
    let [text, asked, arpa, binary, ids, log] =
        ["text", "asked", "arpa", "bin", "ids", "log"].map(|it| folder.join(it));
    let all = lines(data(corpus).join("train.en.gz"));
    write_lines(&text, all.chunks(10).flat_map(|ten| &ten[1..]));
    write_lines(&asked, all.iter().step_by(10));
    measure(chiasm().args(["lm", "train"]), Some(&text), &arpa);
    let (ours, kind) = if is_packed { (packed(&text, folder), "-q 7 -b 7 trie") } else { (arpa.clone(), "probing") };
    measure(Command::new(kenlm.join("build_binary")).args(kind.split(' ')).args([&arpa, &binary]), None, &log);
    let benchmark = |mode: &str, input: &Path, output: &Path| {
        let mut command = Command::new(kenlm.join("kenlm_benchmark"));
        measure(command.args([mode, "-t", "1", "-m"]).arg(&binary), Some(input), output)
    };
    benchmark("-v", &asked, &ids);
    let theirs = || {
        benchmark("-q", &ids, &log);
        let line = lines(&log).into_iter().find(|line| line.starts_with("Seconds per query")).unwrap();
        line.split(' ').find_map(|field| field.parse::<f64>().ok()).unwrap() * 1e9
    };
    let (path, mut lm) = (CString::new(ours.to_str().unwrap()).unwrap(), null_mut());
    // SAFETY: the handle lives from its opening to the end of this block, and every pointer is valid or may be null.
    unsafe {
        let before = resident();
        assert_eq!(chiasm_lm_open(path.as_ptr(), null(), &mut lm, null_mut()), 0);
        let bytes = |file: &Path| file.metadata().unwrap().len() as usize;
        let megabytes =
            [if is_packed { bytes(&ours) } else { resident() - before }, bytes(&binary)].map(|it| it as f64 / 1e6);
        let (start, end) = (chiasm_lm_sentence_start(lm), chiasm_lm_sentence_end(lm));
        let id = |word: &str| chiasm_lm_word(lm, word.as_ptr().cast(), word.len());
        let words = Vec::from_iter(all.iter().step_by(10).flat_map(|it| it.split_whitespace().map(id).chain([end])));
        let time = |words: &[u32]| {
            let (mut state, mut score, began) = (start, 0.0, Instant::now());
            for &word in words {
                assert_eq!(chiasm_lm_score_word(lm, state, word, &mut score, &mut state, null_mut()), 0);
                state = if word == end { start } else { state };
            }
            began.elapsed().as_secs_f64() * 1e9 / words.len() as f64
        };
        let times = medians([&|| time(&words), &theirs]);
        println!("{corpus}, Chiasm and KenLM ({kind}): {times:.0?} ns a word, in {megabytes:.1?} MB");
        println!("{corpus}, in the cache: {:.0} ns a word", time(&words[..CACHED_WORDS].repeat(200)));
        chiasm_lm_free(lm);
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    if wanted("estimate") {
        CORPORA.iter().for_each(|corpus| estimate(corpus, folder.path()));
    }
    for part in ["query", "packed"].into_iter().filter(|part| wanted(part)) {
        let Some(kenlm) = peer("KENLM") else { return };
        CORPORA.iter().for_each(|corpus| query(corpus, folder.path(), &kenlm, part == "packed"));
    }
}
