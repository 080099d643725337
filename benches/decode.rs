//! Decoding speed and memory on `moses/es-en`, beside Moses2. `docs/performance.md` gives the method.
//!
//! `CHIASM_MOSES2` names a folder with `moses2`, `CreateProbingPT` and `build_binary`. The parts are `moses2`,
//! `curve`, `threads`, `itg`, `footprint` and `floor`; and `default` and `large`, which first train on es-en and ja-en.

mod common;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use chiasm::text::Lines;
use chiasm::{Decoder, Model, Options, Translation};
use common::pair::{Pair, lines, work};
use common::{Cost, chiasm, data, measure, medians, peer, plot, wanted};

struct Bench {
    folder: tempfile::TempDir,
    /// The folder of the Moses model.
    moses: PathBuf,
    test: PathBuf,
    words: Vec<String>,
}

fn mean(scores: impl Iterator<Item = f64>) -> f64 {
    let scores: Vec<_> = scores.collect();
    scores.iter().sum::<f64>() / scores.len() as f64
}

impl Bench {
    fn new(moses: PathBuf, test: PathBuf) -> Self {
        let words = lines(&test).iter().flat_map(|line| line.split(' ').map(str::to_owned)).collect();
        let bench = Self { folder: tempfile::tempdir().unwrap(), moses, test, words };
        fs::write(bench.path("word"), format!("{}\n", bench.words[0])).unwrap();
        let mut import = chiasm();
        import.arg("import").arg(bench.moses.join("moses.ini")).arg("--output").arg(bench.path("model.chiasm"));
        let cost = bench.run(import, &bench.test);
        println!("import: {:.1} s, {:.0} MB", cost.seconds, cost.peak_megabytes);
        bench
    }

    /// A model of ja-en with Moses's standard features, and its tables cut down to the test set's phrases.
    fn large() -> Self {
        let pair = Pair::new(&work("systems"), "ja");
        let (folder, test) = (pair.folder.join("moses"), pair.folder.join("test.source"));
        if !folder.exists() {
            let flags = "--preset fast --shrink=false --count-features=false --orientations wbe-msd --singleton-length 2 \
                         --reordering distortion --distortion-limit 16 --tune-rounds 1";
            pair.system("standard", flags);
            pair.ask("export standard.chiasm --output moses");
        }
        let mut phrases = HashSet::new();
        for line in lines(&test) {
            let words = Vec::from_iter(line.split(' '));
            phrases.extend((1..=7).flat_map(|length| words.windows(length)).map(|phrase| phrase.join(" ")));
        }
        for path in ["phrase-table.gz", "reordering-table.gz"].map(|name| folder.join(name)) {
            let rows = Lines::open(&path).unwrap().map(Result::unwrap);
            let kept = Vec::from_iter(rows.filter(|row| phrases.contains(row.split(" ||| ").next().unwrap())));
            let mut file = flate2::write::GzEncoder::new(fs::File::create(path).unwrap(), flate2::Compression::fast());
            std::io::Write::write_all(&mut file, (kept.join("\n") + "\n").as_bytes()).unwrap();
        }
        Self::new(folder, test)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn run(&self, mut command: Command, input: &Path) -> Cost {
        measure(&mut command, Some(input), &self.path("output"))
    }

    fn translate(&self, flags: &str) -> Command {
        let mut command = chiasm();
        command.arg("translate").arg(self.path("model.chiasm")).args(["--threads", "1"]).args(flags.split_whitespace());
        command
    }

    /// Seconds for the test set, less those for one word.
    fn net_seconds(&self, command: impl Fn() -> Command) -> f64 {
        self.run(command(), &self.test).seconds - self.run(command(), &self.path("word")).seconds
    }

    fn mean_score(&self, beam: usize) -> f64 {
        self.run(self.translate(&format!("--reordering distortion --json --beam {beam}")), &self.test);
        let score = |line: &String| {
            serde_json::from_str::<serde_json::Value>(line).unwrap()["translations"][0]["score"].as_f64()
        };
        mean(lines(self.path("output")).iter().map(|line| score(line).unwrap()))
    }

    /// Doubles the beam until it reaches `score`, and then bisects.
    fn smallest_beam(&self, score: f64) -> (usize, f64) {
        let (mut low, mut high, mut reached) = (0, 8, self.mean_score(8));
        while reached < score {
            (low, high, reached) = (high, 2 * high, self.mean_score(2 * high));
        }
        while high - low > 1 {
            let middle = (low + high) / 2;
            match self.mean_score(middle) {
                own if own >= score => (high, reached) = (middle, own),
                _ => low = middle,
            }
        }
        (high, reached)
    }

    /// Moses2's fastest set-up: probing tables, with the reordering scores inside the phrase table.
    fn prepare_moses2(&self, programs: &Path) {
        let reordering = lines(self.moses.join("reordering-table.gz"));
        let reordering: HashMap<_, _> = reordering.iter().filter_map(|line| line.rsplit_once(" ||| ")).collect();
        let joined = |line: String| {
            let pair = &line[..line.match_indices(" ||| ").nth(1).unwrap().0];
            // The properties are the seventh field.
            let padding = " |||".repeat(6 - line.matches("|||").count());
            reordering
                .get(pair)
                .map_or(format!("{line}\n"), |scores| format!("{line}{padding} {{{{LexRO {scores}}}}}\n"))
        };
        let table: String = lines(self.moses.join("phrase-table.gz")).into_iter().map(joined).collect();
        fs::write(self.path("table.txt"), table).unwrap();
        let ini =
            fs::read_to_string(self.moses.join("moses.ini")).unwrap().replace("PhraseDictionaryMemory", "ProbingPT");
        let ini = ini.replace("phrase-table.gz", "table").replace("path=reordering-table.gz", "property-index=0");
        fs::write(self.path("moses.ini"), ini.replace("lm.arpa.gz", "lm.probing")).unwrap();
        let flags = "--input-pt table.txt --output-dir table --num-scores 4 --num-lex-scores 6 --log-prob";
        self.run(self.peer(programs, "CreateProbingPT", flags), &self.test);
        let mut binarise = self.peer(programs, "build_binary", "probing");
        binarise.arg(self.moses.join("lm.arpa.gz")).arg("lm.probing");
        self.run(binarise, &self.test);
    }

    fn peer(&self, programs: &Path, name: &str, flags: &str) -> Command {
        let mut command = Command::new(std::path::absolute(programs.join(name)).unwrap());
        command.current_dir(self.folder.path()).args(flags.split_whitespace());
        command
    }

    fn moses2(&self, programs: &Path, pop_limit: usize) -> Command {
        let flags = format!("-f moses.ini -threads 1 -search-algorithm 1 -cube-pruning-pop-limit {pop_limit}");
        self.peer(programs, "moses2", &flags)
    }

    fn moses2_score(&self, programs: &Path, pop_limit: usize) -> f64 {
        let mut command = self.moses2(programs, pop_limit);
        command.args(["-n-best-list", "nbest", "1"]);
        self.run(command, &self.test);
        let mut entries = lines(self.path("nbest"));
        entries.dedup_by_key(|line| line.split(' ').next().map(str::to_owned));
        mean(entries.iter().map(|line| line.split("|||").nth(3).unwrap().trim().parse().unwrap()))
    }

    fn curve(&self, programs: &Path) {
        let theirs = [50, 100, 200, 400].map(|pops| {
            (self.net_seconds(|| self.moses2(programs, pops)), self.moses2_score(programs, pops), pops.to_string())
        });
        let ours = [8, 15, 30, 60, 120, 240].map(|beam| {
            let seconds = self.net_seconds(|| self.translate(&format!("--reordering distortion --beam {beam}")));
            (seconds, self.mean_score(beam), beam.to_string())
        });
        let lines = [("Chiasm, by beam", ours.into()), ("Moses2, by pop limit", theirs.into())];
        plot::draw("moses2.svg", "Mean model score against seconds for the test set", &lines);
    }

    fn against_moses2(&self, programs: &Path) {
        for (pop_limit, target) in [(100, 4), (400, 12)] {
            let score = self.moses2_score(programs, pop_limit);
            let (beam, reached) = self.smallest_beam(score);
            let theirs = || self.net_seconds(|| self.moses2(programs, pop_limit));
            let ours = || self.net_seconds(|| self.translate(&format!("--reordering distortion --beam {beam}")));
            let [theirs, ours] = medians([&theirs, &ours]);
            println!(
                "pop limit {pop_limit}: {score:.4} in {theirs:.2} s; beam {beam}: {reached:.4} in {ours:.2} s; \
                 {:.1} times as fast (target {target})",
                theirs / ours
            );
            self.floor(beam);
        }
        let cost = self.run(self.moses2(programs, 400), &self.path("word"));
        println!("Moses2 on one word: {:.2} s, {:.0} MB", cost.seconds, cost.peak_megabytes);
    }

    /// The model that `train` makes of the same corpus by default, against Moses2 on the standard features.
    fn default_against_moses2(&self, programs: &Path) {
        let pair = Pair::new(&work("systems"), "es");
        pair.system("default", "");
        let theirs = || self.net_seconds(|| self.moses2(programs, 400));
        let ours = || self.net_seconds(|| pair.command("translate default.chiasm --threads 1"));
        let [theirs, ours] = medians([&theirs, &ours]);
        println!("default model: {ours:.2} s; Moses2: {theirs:.2} s; {:.1} times as fast (target 2)", theirs / ours);
    }

    /// The search's work and time for each source word.
    fn floor(&self, beam: usize) {
        let (model, mut options) = (Model::open(self.path("model.chiasm")).unwrap(), Options::new());
        options.set("reordering", "distortion").unwrap().set("beam", beam).unwrap();
        let (mut decoder, sources, start) =
            (Decoder::new(&model, &options).unwrap(), lines(&self.test), Instant::now());
        let best = Vec::from_iter(sources.iter().map(|line| decoder.translate(line).unwrap().remove(0)));
        let microseconds = start.elapsed().as_micros() as usize;
        let [hypotheses, probes] = [Translation::hypotheses, Translation::probes].map(|it| best.iter().map(it).sum());
        let [hypotheses, probes, microseconds] = [hypotheses, probes, microseconds].map(|it| it / self.words.len());
        println!("beam {beam}, for each word: {hypotheses} hypotheses, {probes} probes, {microseconds} µs");
    }

    fn threads(&self) {
        fs::write(self.path("twice"), fs::read(&self.test).unwrap().repeat(2)).unwrap();
        let threads = || self.run(self.translate("--threads 2"), &self.path("twice")).seconds;
        let processes = || {
            let start = Instant::now();
            std::thread::scope(|scope| {
                scope.spawn(|| measure(&mut self.translate(""), Some(&self.test), &self.path("other output")));
                self.run(self.translate(""), &self.test);
            });
            start.elapsed().as_secs_f64()
        };
        let [threads, processes] = medians([&threads, &processes]);
        println!(
            "two threads: {threads:.2} s; two processes: {processes:.2} s; ratio {:.2} (target 1)",
            threads / processes
        );
    }

    fn itg(&self) {
        let under = |reordering| self.net_seconds(|| self.translate(&format!("--reordering {reordering}")));
        let [itg, distortion] = medians([&|| under("itg"), &|| under("distortion")]);
        println!("itg: {itg:.2} s; distortion: {distortion:.2} s; ratio {:.2} (target 1 or less)", itg / distortion);
        let per_word = |length: usize| {
            let text: String = self.words.chunks(length).map(|words| words.join(" ") + "\n").collect();
            fs::write(self.path("cut"), text).unwrap();
            self.run(self.translate("--reordering itg"), &self.path("cut")).seconds * 1e6 / self.words.len() as f64
        };
        let times = medians([&|| per_word(20), &|| per_word(50), &|| per_word(100), &|| per_word(200)]);
        println!(
            "itg at 20, 50, 100 and 200 words: {times:.0?} µs a word; ratio {:.2} (target 1)",
            times[3] / times[0]
        );
    }

    fn footprint(&self) {
        let open = || {
            let start = Instant::now();
            Decoder::new(&Model::open(self.path("model.chiasm")).unwrap(), &Options::new()).unwrap();
            start.elapsed().as_secs_f64() * 1e3
        };
        let peak = self.run(self.translate(""), &self.test).peak_megabytes;
        println!("opening: {:.2} ms (target 2); peak memory: {peak:.0} MB (target 120)", medians([&open])[0]);
    }
}

fn main() {
    let bench = Bench::new(data("moses/es-en"), data("es-en/test.es"));
    let parts = [("footprint", Bench::footprint as fn(&Bench)), ("itg", Bench::itg), ("threads", Bench::threads)];
    parts.iter().filter(|(name, _)| wanted(name)).for_each(|(_, part)| part(&bench));
    if wanted("floor") {
        bench.floor(40);
    }
    let Some(programs) = peer("CHIASM_MOSES2") else { return };
    if wanted("moses2") {
        let on_dev = Bench::new(data("moses/es-en"), data("es-en/dev.es"));
        on_dev.prepare_moses2(&programs);
        on_dev.against_moses2(&programs);
    }
    if ["curve", "default"].into_iter().any(wanted) {
        bench.prepare_moses2(&programs);
    }
    let parts = [("curve", Bench::curve as fn(&Bench, &Path)), ("default", Bench::default_against_moses2)];
    parts.iter().filter(|(name, _)| wanted(name)).for_each(|(_, part)| part(&bench, &programs));
    if wanted("large") {
        let large = Bench::large();
        large.prepare_moses2(&programs);
        large.against_moses2(&programs);
    }
}
