//! `kinds/example.rs` and its line in the list are all that the rest of Chiasm knows of that feature.

use super::sample::{self, options};
use crate::text::Lines;
use crate::tune::{DevSet, tune};
use crate::{Decoder, Explanation, Model, Sentence};

const NAME: &str = "SingleWords0";

#[test]
fn one_file_and_one_line_make_a_feature() {
    let (folder, model) = (tempfile::tempdir().unwrap(), sample::train(&options("")).unwrap());
    let weight = |model: &Model| model.features().iter().find(|it| it.name() == NAME).unwrap().weights()[0];
    assert_eq!(weight(&model), 0.1);

    // Under a large weight the search takes more such phrases, and tuning takes that weight back.
    let count = |weight: f32| {
        let mut decoder = Decoder::new(&model, &options("")).unwrap();
        decoder.set_weights(NAME, &[weight]).unwrap();
        let best = decoder.translate("El gato negro duerme en la casa.").unwrap().remove(0);
        let single = best.phrases().iter().filter(|phrase| phrase.target.len() == 1).count();
        assert_eq!(best.features().find(|(name, _)| *name == NAME).unwrap().1, [single as f32]);
        single
    };
    assert!(count(5.0) > count(-5.0));
    let mut weights = model.feature_set().weights();
    *weights.last_mut().unwrap() = 30.0;
    let (spoilt, path) = (model.tuned(&weights, &options("")).unwrap(), folder.path().join("tuned"));
    let dev = DevSet::read(sample::file("train.es"), &[sample::file("train.en")], &options("")).unwrap();
    let tuned = tune(&spoilt, &dev, &path, &options("tune-sample=none tune-rounds=2 tune-nbest=20")).unwrap();
    assert!(weight(&spoilt) == 30.0 && weight(&tuned) < 30.0, "{tuned}");

    let stored = Model::open(&path).unwrap();
    assert_eq!(weight(&stored), weight(&tuned));

    let (mut page, mut decoder) = (Explanation::new(), Decoder::new(&stored, &options("")).unwrap());
    page.add(&mut decoder, &Sentence::new(&stored, "El gato duerme.").unwrap()).unwrap();
    assert!(page.to_string().contains(&format!("{NAME}</bdi> <span class=\"faint\">phrases that become one word")));

    let (arguments, mut lists) =
        (["-f", path.to_str().unwrap(), "-n-best-list", "-", "2"].map(String::from), Vec::new());
    let input = || Lines::new(std::io::Cursor::new("El gato duerme.\n"), "input");
    crate::drop_in::moses(&arguments, input, &mut lists, &options("")).unwrap();
    assert_eq!(String::from_utf8(lists).unwrap().matches(&format!("{NAME}= ")).count(), 2);
}
