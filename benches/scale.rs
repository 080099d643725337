//! Training on a large corpus: memory, CPU time, disk and BLEU.
//!
//! `CHIASM_EUROPARL` names a folder with the raw text `train`, `dev` and `test`, each as `.fr` and `.en`. The parts are
//! `whole` (beside the program that `CHIASM_RELEASE` names), `threads`, `lm` (beside `LMPLZ`) and `budget`, which is on
//! ja-en. Disk is measured as the fall in free space, so nothing else should be writing.

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use chiasm::Options;
use chiasm::metric::Scorer;
use common::pair::lines;
use common::{Cost, chiasm, data, measure, peer, wanted};

/// What release 0.1.0 needs in order to finish.
const RELEASE_FLAGS: &str = "--memory 8G --singleton-length 2 --keep-translations 20 --prune 0,0,1";

fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "MISSED" }
}

fn free_megabytes(folder: &Path) -> f64 {
    use std::os::fd::AsRawFd;

    let folder = std::fs::File::open(folder).unwrap();
    // SAFETY: `statvfs` is plain integers, and both it and the descriptor outlive the call.
    let facts = unsafe {
        let mut facts = std::mem::zeroed::<libc::statvfs>();
        assert_eq!(libc::fstatvfs(folder.as_raw_fd(), &mut facts), 0);
        facts
    };
    facts.f_bavail as f64 * facts.f_frsize as f64 / 1e6
}

/// What a run of `train` took and made.
struct Trained {
    cost: Cost,
    disk_megabytes: f64,
    model: PathBuf,
}

impl Trained {
    /// `files` are the source, the target, and the two sides of the development set.
    fn new(name: &str, mut program: Command, files: &[PathBuf; 4], flags: &str, folder: &Path) -> Self {
        let model = folder.join(name);
        program.arg("train").args(flags.split_whitespace()).arg("--temp-dir").arg(folder).arg("--output").arg(&model);
        for (flag, file) in ["--source", "--target", "--dev-source", "--dev-target"].iter().zip(files) {
            program.arg(flag).arg(file);
        }
        let (before, is_done) = (free_megabytes(folder), AtomicBool::new(false));
        let (cost, least) = std::thread::scope(|scope| {
            let watcher = scope.spawn(|| {
                let mut least = before;
                while !is_done.load(Relaxed) {
                    least = least.min(free_megabytes(folder));
                    std::thread::sleep(std::time::Duration::from_millis(200));
                }
                least
            });
            let run = scope.spawn(|| measure(&mut program, None, &folder.join("log"))).join();
            is_done.store(true, Relaxed);
            (run.unwrap(), watcher.join().unwrap())
        });
        let trained = Self { cost, disk_megabytes: before - least, model };
        let Cost { seconds, cpu_seconds, peak_megabytes } = cost;
        println!(
            "{name}: {seconds:.0} s, {cpu_seconds:.0} s of CPU, {peak_megabytes:.0} MB of memory, {:.0} MB of disk, a \
             model of {:.0} MB",
            trained.disk_megabytes,
            trained.megabytes()
        );
        trained
    }

    fn megabytes(&self) -> f64 {
        self.model.metadata().unwrap().len() as f64 / 1e6
    }

    fn bleu(&self, corpus: &Path) -> f64 {
        let output = self.model.with_extension("test");
        measure(chiasm().arg("translate").arg(&self.model), Some(&corpus.join("test.fr")), &output);
        Scorer::new(&[lines(corpus.join("test.en"))], &Options::new()).unwrap().score(&lines(output)).unwrap().value()
    }

    fn equals(&self, other: &Self) -> bool {
        std::fs::read(&self.model).unwrap() == std::fs::read(&other.model).unwrap()
    }
}

fn files(corpus: &Path) -> [PathBuf; 4] {
    ["train.fr", "train.en", "dev.fr", "dev.en"].map(|name| corpus.join(name))
}

/// The same with every tenth training pair.
fn tenth(corpus: &Path, folder: &Path) -> [PathBuf; 4] {
    let mut files = files(corpus);
    for file in &mut files[..2] {
        let all = chiasm::text::Lines::open(&file).unwrap();
        let text = String::from_iter(all.skip(9).step_by(10).map(|line| line.unwrap() + "\n"));
        *file = folder.join(file.file_name().unwrap());
        std::fs::write(file, text).unwrap();
    }
    files
}

fn whole(corpus: &Path, folder: &Path) {
    let part = Trained::new("tenth", chiasm(), &tenth(corpus, folder), "", folder);
    let ours = Trained::new("whole", chiasm(), &files(corpus), "", folder);
    let (bleu, growth) =
        (ours.bleu(corpus), [ours.cost.cpu_seconds / part.cost.cpu_seconds, ours.disk_megabytes / part.disk_megabytes]);
    println!("  at most 2.5 GB of memory: {}", verdict(ours.cost.peak_megabytes <= 2500.0));
    println!("  a model of at most 700 MB: {}", verdict(ours.megabytes() <= 700.0));
    println!("  BLEU {bleu:.2}, at least 43.2: {}", verdict(bleu >= 43.2));
    println!("  time and disk grow {growth:.1?} times, at most 10: {}", verdict(growth.iter().all(|&it| it <= 10.0)));
    if let Some(release) = peer("CHIASM_RELEASE") {
        let theirs = Trained::new("release", Command::new(release), &files(corpus), RELEASE_FLAGS, folder);
        let share = ours.cost.cpu_seconds / theirs.cost.cpu_seconds;
        println!(
            "  BLEU {:.2}; we take {share:.2} of its CPU time, at most 2/3: {}",
            theirs.bleu(corpus),
            verdict(share <= 2.0 / 3.0)
        );
    }
}

fn threads(corpus: &Path, folder: &Path) {
    let files = tenth(corpus, folder);
    let [one, two] = [1, 2].map(|count| {
        Trained::new(&format!("threads-{count}"), chiasm(), &files, &format!("--threads {count}"), folder)
    });
    let gain = one.cost.seconds / two.cost.seconds;
    println!("  two threads are {gain:.2} times as fast, at least 1.7: {}", verdict(gain >= 1.7));
    println!("  the same bytes: {}", verdict(one.equals(&two)));
}

fn budget(folder: &Path) {
    let files = ["train.ja.gz", "train.en.gz", "dev.ja", "dev.en"].map(|name| data(&format!("ja-en/{name}")));
    let [usual, tight] = ["2G", "512M"]
        .map(|size| Trained::new(size, chiasm(), &files, &format!("--tokenized --memory {size}"), folder));
    println!("  within 700 MB: {}", verdict(tight.cost.peak_megabytes <= 700.0));
    println!("  the same bytes: {}", verdict(usual.equals(&tight)));
}

fn lm(corpus: &Path, folder: &Path) {
    let Some(lmplz) = peer("LMPLZ") else { return };
    let run = |name: &str, command: &mut Command| {
        let cost = measure(command.arg(folder), Some(&corpus.join("train.en")), &folder.join("arpa"));
        println!(
            "{name}: {:.0} s, {:.0} s of CPU, {:.0} MB of memory",
            cost.seconds, cost.cpu_seconds, cost.peak_megabytes
        );
        cost
    };
    let ours = run("lm train", chiasm().args(["lm", "train", "--order", "5", "--memory", "1G", "--temp-dir"]));
    let theirs = run("lmplz", Command::new(lmplz).args(["-o", "5", "-S", "1G", "-T"]));
    println!("  no slower: {}", verdict(ours.seconds <= theirs.seconds && ours.cpu_seconds <= theirs.cpu_seconds));
    println!("  within 1G: {}", verdict(ours.peak_megabytes <= f64::from(1 << 30) / 1e6));
}

fn main() {
    let run = |name: &str, part: fn(&Path, &Path)| {
        let corpus = wanted(name).then(|| peer("CHIASM_EUROPARL")).flatten();
        corpus.inspect(|corpus| part(corpus, tempfile::tempdir().unwrap().path()));
    };
    run("whole", whole);
    run("threads", threads);
    run("lm", lm);
    if wanted("budget") {
        budget(tempfile::tempdir().unwrap().path());
    }
}
