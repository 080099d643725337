//! The experiments of Feng et al. (2010) on zh-en. The parts are `tuned` (Table 1), `limits` (Figures 6 and 7 and
//! Table 2) and `beams` (time at equal BLEU, with each constraint's own weights).

mod common;

use chiasm::metric::Scorer;
use chiasm::reorder::Cursor;
use chiasm::{Decoder, Model, Options, Translation};
use common::pair::{Pair, lines, work};
use common::{plot, wanted};

const KINDS: [&str; 3] = ["distortion", "cover-vector", "itg"];
const PLAIN: &str = "--preset fast --shrink=false --beam 50 --distortion-limit 10";

struct Test {
    model: Model,
    sources: Vec<String>,
    references: Vec<Vec<String>>,
}

impl Test {
    /// The translations, and their seconds on one thread.
    fn run(&self, kind: &str, limit: &str, beam: usize) -> (Vec<Translation>, f64) {
        let mut options = Options::new();
        options.set("reordering", kind).unwrap().set("distortion-limit", limit).unwrap().set("beam", beam).unwrap();
        let (mut decoder, start) = (Decoder::new(&self.model, &options).unwrap(), std::time::Instant::now());
        let best = self.sources.iter().map(|line| decoder.translate(line).unwrap().remove(0)).collect();
        (best, start.elapsed().as_secs_f64())
    }

    fn bleu(&self, translations: &[Translation], lines: &[usize]) -> f64 {
        let references =
            Vec::from_iter(self.references.iter().map(|all| Vec::from_iter(lines.iter().map(|&it| &all[it]))));
        let scorer = Scorer::new(&references, Options::new().set("tokenized", true).unwrap()).unwrap();
        scorer.score(&Vec::from_iter(lines.iter().map(|&it| translations[it].text()))).unwrap().value()
    }

    fn limits(&self) {
        let (all, mut curves) = (Vec::from_iter(0..self.sources.len()), KINDS.map(|kind| (kind, Vec::new())));
        for limit in ["4", "6", "8", "10", "14", "none"] {
            let runs = KINDS.map(|kind| self.run(kind, limit, 50));
            for ((best, seconds), (kind, curve)) in runs.iter().zip(&mut curves) {
                println!("limit {limit}, {kind}: BLEU {:.2} in {seconds:.2} s", self.bleu(best, &all));
                curve.push((*seconds, self.bleu(best, &all), limit.to_owned()));
            }
            let (baseline, itg) = (&runs[0].0, &runs[2].0);
            let sets: (Vec<usize>, Vec<usize>) = all.iter().partition(|&&line| is_itg(&baseline[line]));
            for (name, set) in [("ITG-legal", sets.0), ("other", sets.1)].into_iter().filter(|set| !set.1.is_empty()) {
                let wins = |a: &[Translation], b: &[Translation]| {
                    set.iter().filter(|&&it| a[it].score() > b[it].score() + 1e-3).count()
                };
                let (bleu, better, worse) =
                    ([baseline, itg].map(|it| self.bleu(it, &set)), wins(itg, baseline), wins(baseline, itg));
                println!(
                    "  {} {name}: BLEU {bleu:.2?} (distortion, itg); itg scores better on {better}, worse on {worse}",
                    set.len()
                );
            }
        }
        plot::draw("itg.svg", "BLEU, by distortion limit, against seconds for the test set", &curves);
    }

    fn beams(&self, kind: &str) {
        let all = Vec::from_iter(0..self.sources.len());
        for limit in ["10", "14"] {
            let points = [5, 10, 20, 50].map(|beam| {
                let (best, seconds) = self.run(kind, limit, beam);
                format!("beam {beam}: {:.2} in {seconds:.2} s", self.bleu(&best, &all))
            });
            println!("limit {limit}, {kind}: {}", points.join("; "));
        }
    }
}

fn is_itg(translation: &Translation) -> bool {
    let words = translation.phrases().iter().map(|phrase| phrase.source.len()).sum();
    let mut cursor = Cursor::new(words, Options::new().set("distortion-limit", "none").unwrap()).unwrap();
    translation.phrases().iter().all(|phrase| cursor.advance(phrase.source.clone()).is_ok())
}

fn main() {
    let pair = Pair::new(&work("systems"), "zh");
    pair.system("distortion", &format!("{PLAIN} --reordering distortion"));
    if wanted("tuned") {
        KINDS.iter().for_each(|kind| pair.system(kind, &format!("{PLAIN} --reordering {kind}")));
        pair.keep("itg-same.test", |path| {
            pair.run("translate distortion.chiasm --reordering itg", Some("test.source"), path)
        });
        for name in ["distortion", "cover-vector", "itg-same", "itg"] {
            println!(
                "{name}: BLEU and p {:.3?}",
                pair.score("test", "bleu", "distortion.test", &format!("{name}.test"))
            );
        }
    }
    let read = |name: &str| lines(pair.folder.join(format!("test.{name}")));
    let model = Model::open(pair.folder.join("distortion.chiasm")).unwrap();
    let mut test =
        Test { model, sources: read("source"), references: pair.references.iter().map(|name| read(name)).collect() };
    if wanted("limits") {
        test.limits();
    }
    if wanted("beams") {
        for kind in KINDS {
            pair.system(kind, &format!("{PLAIN} --reordering {kind}"));
            test.model = Model::open(pair.folder.join(format!("{kind}.chiasm"))).unwrap();
            test.beams(kind);
        }
    }
}
