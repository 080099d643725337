//! The hierarchical system.

use std::collections::BTreeMap;
use std::path::Path;

use chiasm::reorder::boundaries::Boundaries;
use chiasm::{Decoder, Model, Sentence};

use crate::common::{Folder, assert_mentions, chiasm, data, lines, options, sample, sample_model};

fn toy(folder: &Folder, rules: &str) -> chiasm::Result<Model> {
    let words = "a [X] ||| A [X] ||| 1 |||\nb [X] ||| B [X] ||| 1 |||\nof [X] ||| OF [X] ||| 0.1 |||\n";
    folder.write("rules", format!("{words}{rules}\n"));
    folder.write("glue", "<s> [X] ||| <s> [S] ||| 1 |||\n[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0\n[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| 1 ||| 0-0 1-1\n");
    let features = "PhraseDictionaryMemory path=rules\nPhraseDictionaryMemory path=glue\nUnknownWordPenalty";
    Model::open(
        folder.write("moses.ini", format!("[search-algorithm]\n3\n[mapping]\n0 T 0\n1 T 1\n[feature]\n{features}\n")),
    )
}

const SWAP: &str = "[X][X] of [X][X] [X] ||| [X][X] 's [X][X] [X] ||| 0.5 ||| 0-2 1-1 2-0";

#[test]
fn rules_nest_and_keep_to_constraints() {
    let model = toy(&Folder::new(), SWAP).unwrap();
    let mut decoder = Decoder::new(&model, &options("nbest=10")).unwrap();
    let all = decoder.translate("a of b of a").unwrap();
    let texts = Vec::from_iter(all.iter().map(|it| it.text()));
    assert_eq!((texts[0], texts.last()), ("A 's B 's A", Some(&"A OF B OF A")));
    assert!((all[0].score() - 0.25f64.ln()).abs() < 1e-5);

    let plain = Sentence::new(&model, "a of b").unwrap();
    let mut best = |sentence: &Sentence| decoder.translate_sentence(sentence).unwrap()[0].text().to_owned();
    assert_eq!(best(&plain), "B 's A");
    assert_eq!(best(plain.clone().add_wall(1).unwrap()), "A OF B");
    assert_eq!(best(plain.clone().force(2..3, "Z", 1.0).unwrap()), "Z 's A");
    assert_eq!(best(plain.clone().require_prefix("A").unwrap()), "A OF B");
    let mut bounded = Sentence::new(&model, "b a of b").unwrap();
    assert_eq!(best(&bounded), "B B 's A");
    let boundaries = Boundaries::from_flags(&[true, false, false, false], &[true; 4]).unwrap();
    assert_eq!(best(bounded.set_boundaries(boundaries).unwrap().set_boundary_penalty(9.0).unwrap()), "B A OF B");
}

#[test]
fn the_longest_sentence_is_glued() {
    let model = toy(&Folder::new(), SWAP).unwrap();
    let best = Decoder::new(&model, &options("")).unwrap().translate(&"a of b zork ".repeat(500)).unwrap().remove(0);
    assert_eq!(best.text(), "B 's A zork ".repeat(500).trim_end());
}

#[test]
fn a_faulty_rule_is_named() {
    for (rule, fault) in [
        ("a [X][X] [X] ||| A [X][X] [X] ||| 1 ||| 0-0", "do not pair up"),
        ("a [X][X] [X] ||| [X][X] A [X][X] [X] ||| 1 ||| 1-0 1-2", "do not pair up"),
        ("a [X][NP] [X] ||| A [X][NP] [X] ||| 1 ||| 1-1", "without syntax"),
    ] {
        assert_mentions(toy(&Folder::new(), rule).unwrap_err(), &["rules:4", fault]);
    }
}

#[test]
fn rules_survive_export_and_import() {
    let folder = Folder::new();
    let trained =
        sample_model(&folder, "model", "system=hierarchical tokenized=true target-classes=10 store-corpus=false");
    for (model, input) in [(trained, lines(sample("unseen.es"))), (toy(&folder, SWAP).unwrap(), vec!["a of b".into()])]
    {
        let folder = Folder::new();
        model.export(folder.path("out"), &options("")).unwrap();
        let mut decoders = [model, Model::open(folder.path("out/moses.ini")).unwrap()]
            .map(|it| Decoder::new(&it, &options("")).unwrap());
        for line in input {
            let [own, back] = decoders.each_mut().map(|decoder| decoder.translate(&line).unwrap().remove(0));
            assert!(own.text() == back.text() && (own.score() - back.score()).abs() < 1e-3, "{own:?} {back:?}");
        }
    }
}

/// Scores by sides and by the links of gaps.
fn table(path: &Path) -> BTreeMap<String, Vec<f64>> {
    let row = |line: String| {
        let fields = Vec::from_iter(line.split("|||").map(str::trim));
        let source = Vec::from_iter(fields[0].split(' '));
        let is_gap = |link: &&str| source[link.split('-').next().unwrap().parse::<usize>().unwrap()] == "[X][X]";
        let mut gaps = Vec::from_iter(fields[3].split_whitespace().filter(is_gap));
        gaps.sort_unstable();
        (format!("{:?} {gaps:?}", &fields[..2]), fields[2].split(' ').map(|score| score.parse().unwrap()).collect())
    };
    lines(path).into_iter().map(row).collect()
}

#[test]
fn the_rule_table_is_that_of_moses() {
    let (Some(small), folder) = (data("moses/small"), Folder::new()) else { return };
    let flags =
        "tables --system hierarchical --source train.es --target train.en --links grow-diag-final-and.links --output";
    chiasm().current_dir(&small).args(flags.split(' ')).arg(folder.path("out")).assert().success();
    let (ours, theirs) = (table(&folder.path("out/rule-table.gz")), table(&small.join("rule-table.gz")));
    assert!(ours.keys().eq(theirs.keys()), "{} rules, and Moses has {}", ours.len(), theirs.len());
    let differs = |key: &&String| ours[*key].iter().zip(&theirs[*key]).any(|(a, b)| (a / b - 1.0).abs() > 1e-3);
    let wrong = Vec::from_iter(ours.keys().filter(differs));
    // Moses mixes up the counts of a few rules that differ only in whether their gaps cross.
    let sides = |key: &str| key.rsplit_once(" [\"").unwrap().0.to_owned();
    let has_twin =
        |key: &&String| ours.range(sides(key)..).take(2).filter(|other| sides(other.0) == sides(key)).count() == 2;
    assert!(wrong.len() <= 12 && wrong.iter().all(has_twin), "{wrong:?}");
}

#[test]
fn the_chart_finds_moses_best_translations_or_better() {
    let Some(small) = data("moses/small") else { return };
    let mut decoder =
        Decoder::new(&Model::open(small.join("hierarchical.ini")).unwrap(), &options("beam=200")).unwrap();
    let mut best = lines(small.join("hierarchical.nbest"));
    best.dedup_by_key(|line| line.split(' ').next().map(str::to_owned));
    let agrees = |(source, entry): &(&String, &String)| {
        let (ours, fields) =
            (decoder.translate(source).unwrap().remove(0), Vec::from_iter(entry.split("|||").map(str::trim)));
        let same_values = ours.features().filter(|(name, _)| *name != "UnknownWordPenalty0").all(|(name, own)| {
            let listed = fields[2].split(' ').skip_while(|field| field.strip_suffix('=') != Some(name)).skip(1);
            own.iter().zip(listed).filter(|(own, listed)| (*own - listed.parse::<f32>().unwrap()).abs() < 2e-3).count()
                == own.len()
        });
        (ours.text() == fields[1] && same_values) || ours.score() > fields[3].parse::<f64>().unwrap() + 2e-3
    };
    let found = lines(small.join("input.es")).iter().zip(&best).filter(agrees).count();
    assert!(100 * found >= 95 * best.len(), "{found} of {}", best.len());
}
