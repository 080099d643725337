//! Exporting a model for Moses.

use std::path::{Path, PathBuf};

use chiasm::{Decoder, Model, Options};

use crate::common;
use crate::common::{Folder, assert_mentions, chiasm, stderr, stdout};

/// Words that are syntax somewhere in Moses, and `&#124;`, which is what `|` would be escaped as.
const AWKWARD: [&str; 12] =
    ["|||", "a|b", "|", "&#124;", "[x]", "[X][X]", "<s>", "</s>", "<unk>", "\\<s>", "&amp;", "#"];

/// A model with most that an ini can say: two paths, two kinds of reordering table and two language models.
fn elaborate(folder: &Folder) -> PathBuf {
    let table = "la ||| the ||| 0.7 0.5 ||| 0-0\ncasa ||| house ||| 0.6 0.00001 ||| 0-0\ncasa ||| home ||| 0.3 0 ||| 0-0\n\
                 casa verde ||| green house ||| 0.2 2.718 ||| 0-1 1-0\n";
    folder.write("first", table);
    folder.write("second", "verde ||| green ||| 0.9 ||| 0-0\ncasa ||| house ||| 0.4 ||| 0-0\n");
    folder.write("by-pair", "casa ||| house ||| 0.2 0.7 0.1\nverde ||| green ||| 0.1 0.8 0.1\n");
    folder.write("by-source", "casa ||| 0.3 0.7\nla ||| 0.9 0.1\n");
    let arpa = |bigram| {
        format!(
            "\\data\\\nngram 1=6\nngram 2=1\n\n\\1-grams:\n-3\t<unk>\n0\t<s>\t-0.5\n-1\t</s>\n-1\tthe\t-0.2\n\
             -1.5\tgreen\t-0.3\n-1.2\thouse\n\n\\2-grams:\n-0.1\t{bigram}\n\n\\end\\\n"
        )
    };
    folder.write("one.arpa", arpa("green house"));
    folder.write("two.arpa", arpa("the green"));
    let ini = "[mapping]\n0 T 0\n1 T 1\n[distortion-limit]\n3\n[drop-unknown]\ntrue\n[feature]\n\
        UnknownWordPenalty\nWordPenalty tuneable=false\nDistortion\nPhrasePenalty\n\
        KENLM name=One path=one.arpa oov-feature=1\n\
        PhraseDictionaryMemory name=First num-features=2 table-limit=5 path=first tuneable-components=0,1\n\
        LexicalReordering name=ByPair type=hier-msd-backward-fe default-scores=0.5,0.25,0.25 path=by-pair\n\
        PhraseDictionaryMemory name=Second table-limit=0 path=second\n\
        LexicalReordering name=BySource type=wbe-monotonicity-forward-f-collapseff path=by-source\n\
        KENLM name=Two path=two.arpa\n\
        [weight]\nUnknownWordPenalty0= 1\nWordPenalty0= -1\nDistortion0= 0.05\nPhrasePenalty0= 0.2\nOne= 0.5 -0.1\n\
        First= 0.2 0.01\nByPair= 0.3 0.2 0.1\nSecond= 0.25\nBySource= 0.15\nTwo= 0.125\n";
    folder.write("moses.ini", ini)
}

/// A trained model that translates each awkward word as the next one.
fn awkward(folder: &Folder, system: &str) -> (PathBuf, String, String) {
    let line = |i: usize, shift: usize| format!("{} {}\n", AWKWARD[(i + shift) % 12], AWKWARD[(i + shift + 5) % 12]);
    let [source, target] = [0, 1].map(|shift| String::from_iter((0..12).map(|i| line(i, shift))));
    let mut train = chiasm();
    train.args(["train", "--tokenized", "--system", system, "--source"]).arg(folder.write("source", &source));
    train.arg("--target").arg(folder.write("target", &target));
    train.arg("--links").arg(folder.write("links", "0-0 1-1\n".repeat(12)));
    train.arg("--output").arg(folder.path("awkward.chiasm")).assert().success();
    (folder.path("awkward.chiasm"), source, target)
}

fn export(model: &Path, folder: &Folder) -> PathBuf {
    chiasm().arg("export").arg(model).arg("--output").arg(folder.path("out")).assert().success();
    folder.path("out/moses.ini")
}

fn assert_translates_alike(original: &Path, exported: &Path, sentences: &[impl AsRef<str>]) {
    let models = [original, exported].map(|path| Model::open(path).unwrap());
    assert_eq!(format!("{:?}", models[0].features()), format!("{:?}", models[1].features()));
    let mut decoders = models.map(|model| {
        Decoder::new(&model, Options::new().set("nbest", 3).unwrap().set("min-match", "none").unwrap()).unwrap()
    });
    for sentence in sentences {
        let [before, after] = decoders.each_mut().map(|decoder| decoder.translate(sentence.as_ref()).unwrap());
        assert_eq!(
            (before[0].text(), before[0].links(), before.len()),
            (after[0].text(), after[0].links(), after.len())
        );
        for (before, after) in before.iter().zip(&after) {
            assert!((before.score() - after.score()).abs() < 1e-3, "{before:?} became {after:?}");
        }
    }
}

/// Moses2's translations, from a thorough search.
fn moses2(ini: &Path, input: &str) -> Option<Vec<String>> {
    let mut moses = assert_cmd::Command::new(common::peer("CHIASM_MOSES2")?.join("moses2"));
    moses.current_dir(ini.parent().unwrap()).args(["-f", "moses.ini", "-search-algorithm", "1"]);
    let output = stdout(moses.args(["-cube-pruning-pop-limit", "1000"]).write_stdin(input));
    Some(output.lines().map(|line| line.trim().to_owned()).collect())
}

#[test]
fn every_part_of_a_model_survives_export_and_import() {
    let folder = Folder::new();
    let original = elaborate(&folder);
    let exported = export(&original, &folder);
    assert_translates_alike(&original, &exported, &["la casa verde", "verde casa la", "casa azul 7", "casa"]);
}

#[test]
fn words_that_are_syntax_to_moses_stay_words() {
    let folder = Folder::new();
    let (model, source, target) = awkward(&folder, "phrase");
    let exported = export(&model, &folder);
    assert_eq!(stdout(chiasm().arg("translate").arg(&exported).write_stdin(source.clone())), target);
    assert_translates_alike(&model, &exported, &Vec::from_iter(source.lines()));

    let escapes = common::lines(folder.path("out/escaped-words.txt"));
    assert!(escapes.contains(&"a|b a&#124;b".to_owned()) && escapes.len() == 9, "{escapes:?}");
    let respell = |word| escapes.iter().find_map(|line| line.strip_prefix(&format!("{word} "))).unwrap_or(word);
    let escaped =
        |text| Vec::from_iter(str::lines(text).map(|line| Vec::from_iter(line.split(' ').map(respell)).join(" ")));
    if let Some(output) = moses2(&exported, &(escaped(&source).join("\n") + "\n")) {
        assert_eq!(output, escaped(&target));
    }
}

#[test]
fn a_real_model_translates_the_same_in_moses() {
    let Some(small) = common::data("moses/small") else { return };
    let (folder, input) = (Folder::new(), &common::lines(small.join("input.es"))[..30]);
    let exported = export(&small.join("wbe-msd.ini"), &folder);
    assert_translates_alike(&small.join("wbe-msd.ini"), &exported, input);
    let Some(output) = moses2(&exported, &(input.join("\n") + "\n")) else { return };
    // What Moses made of the original files.
    let lists = common::lines(small.join("wbe-msd.nbest"));
    let best = |id: usize| lists.iter().find_map(|line| line.strip_prefix(&format!("{id} ||| "))?.split("|||").next());
    assert_eq!(output, Vec::from_iter((0..input.len()).map(|id| best(id).unwrap().trim())));
}

#[test]
fn what_moses_lacks_is_named() {
    let folder = Folder::new();
    let ini = elaborate(&folder);
    let run = |status| stderr(chiasm().arg("export").arg(&ini).arg("--output").arg(folder.path("out")), status);
    assert_mentions(run(0), &["warning", "`itg`"]);
    std::fs::remove_dir_all(folder.path("out")).unwrap();
    folder.write("two.arpa", "\\data\\\nngram 1=3\n\n\\1-grams:\n-3\t<unk>\n0\t<s>\n-1\t</s>\n\n\\end\\\n");
    assert_mentions(run(1), &["Moses cannot express", "order 1", "`Two`"]);
    for system in ["btg", "tuple"] {
        let message =
            stderr(chiasm().arg("export").arg(awkward(&folder, system).0).arg("--output").arg(folder.path("out")), 1);
        assert_mentions(message, &["Moses cannot express the feature `"]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_folder_appears_whole_or_not_at_all() {
    let folder = Folder::new();
    let model = Model::open(elaborate(&folder)).unwrap();
    std::fs::create_dir(folder.path("out")).unwrap();
    let names = folder.names();
    let mut cancelling = Options::new();
    cancelling.observe(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(model.export(folder.path("new"), &cancelling).unwrap_err().kind(), chiasm::ErrorKind::Cancelled);
    assert_mentions(model.export(folder.path("no/new"), &Options::new()).unwrap_err(), &["no/new: cannot write"]);
    model.export(folder.path("out"), &Options::new()).unwrap();
    for taken in ["out", "first"] {
        assert_mentions(model.export(folder.path(taken), &Options::new()).unwrap_err(), &[taken, "there already"]);
    }
    assert_eq!(folder.names(), names);
}

#[test]
fn c_hosts_can_export() {
    let folder = Folder::new();
    let ini = elaborate(&folder);
    common::host::checked("tests/hosts/export.c", &folder).arg(&ini).arg(folder.path("out")).assert().success();
    assert_translates_alike(&ini, &folder.path("out/moses.ini"), &["la casa verde"]);
}
