//! Tuples, and the translation system made of them.

use chiasm::align::Link;
use chiasm::table::tuples;
use proptest::prelude::*;

use crate::common::{Folder, assert_mentions, chiasm, seeded, stdout};

fn aligned_pair() -> impl Strategy<Value = (usize, usize, Vec<Link>)> {
    (1..9u32, 1..9u32).prop_flat_map(|(source, target)| {
        // Most links lie near the diagonal, as real ones do, or there would seldom be a second tuple.
        let link = (0..source, 0..target, 0..5).prop_map(move |(i, j, near)| Link {
            source: i,
            target: if near > 0 { (i * target / source + j % 2).min(target - 1) } else { j },
        });
        (Just(source as usize), Just(target as usize), prop::collection::vec(link, 1..10))
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn tuples_concatenate_to_the_pair_and_cannot_be_split((source, target, links) in aligned_pair()) {
        let tuples = tuples(source, target, &links).unwrap();
        prop_assert!(tuples.iter().flat_map(|tuple| tuple.source.clone()).eq(0..source));
        prop_assert!(tuples.iter().flat_map(|tuple| tuple.target.clone()).eq(0..target));
        let cuts_no_link = |i, j| links.iter().all(|link| ((link.source as usize) < i) == ((link.target as usize) < j));
        for tuple in &tuples {
            prop_assert!(!tuple.source.is_empty() && cuts_no_link(tuple.source.end, tuple.target.end));
            for i in tuple.source.start + 1..tuple.source.end {
                prop_assert!(!(tuple.target.start..=tuple.target.end).any(|j| cuts_no_link(i, j)), "{tuple:?} at {i}");
            }
        }
    }
}

#[test]
fn words_without_links_follow_the_policy() {
    // quisiera de vino tinto / i would like some red wine
    let links = [(0, 1), (0, 2), (2, 5), (3, 4)].map(|(source, target)| Link { source, target });
    let spans: Vec<_> = tuples(4, 6, &links).unwrap().into_iter().map(|tuple| (tuple.source, tuple.target)).collect();
    assert_eq!(spans, [(0..1, 0..3), (1..2, 3..3), (2..4, 3..6)]);
    assert!(tuples(2, 2, &[]).unwrap().is_empty());
    assert!(tuples(3, 6, &links).is_err());
}

const NOUNS: [(&str, &str); 4] = [("casa", "house"), ("mesa", "table"), ("flor", "flower"), ("luz", "light")];
const ADJECTIVES: [(&str, &str); 4] = [("verde", "green"), ("roja", "red"), ("azul", "blue"), ("gris", "grey")];

/// Source, its tags, target and links. No noun meets the adjective in its own place of the lists, and `su` is `her`
/// or `his` by the word before it.
fn corpus() -> Vec<[String; 4]> {
    let mut pairs = Vec::new();
    for (n, (nombre, noun)) in NOUNS.into_iter().enumerate() {
        let mut add = |source: String, tags: &str, target: String, links: &str| {
            pairs.push([source, tags.into(), target, links.into()]);
        };
        for (_, (adjetivo, adjective)) in ADJECTIVES.into_iter().enumerate().filter(|&(a, _)| a != n) {
            add(format!("la {nombre} {adjetivo}"), "DA NC AQ", format!("the {adjective} {noun}"), "0-0 1-2 2-1");
        }
        add(format!("la {nombre}"), "DA NC", format!("the {noun}"), "0-0 1-1");
        add(format!("ella su {nombre}"), "PP DP NC", format!("one her {noun}"), "0-0 1-1 2-2");
        add(format!("él su {nombre}"), "PP DP NC", format!("one his {noun}"), "0-0 1-1 2-2");
    }
    pairs
}

struct Trained(Folder);

impl Trained {
    fn new(flags: &str) -> Self {
        Self::on(&corpus(), &format!("--source-tags tags {flags}"))
    }

    fn on(pairs: &[[String; 4]], flags: &str) -> Self {
        let trained = Self(Folder::new());
        for (column, name) in ["es", "tags", "en", "links"].into_iter().enumerate() {
            trained.0.write(name, pairs.iter().map(|pair| format!("{}\n", pair[column])).collect::<String>());
        }
        trained.run(&format!("train --tokenized --source es --target en --links links --output model {flags}"), "");
        trained
    }

    fn run(&self, arguments: &str, input: &str) -> String {
        stdout(chiasm().current_dir(self.0.path("")).args(arguments.split_whitespace()).write_stdin(input))
            .trim()
            .into()
    }

    fn translate(&self, flags: &str, text: &str) -> String {
        self.run(&format!("translate model {flags}"), text)
    }

    fn value(&self, text: &str, feature: &str) -> f64 {
        let json: serde_json::Value = serde_json::from_str(&self.translate("--json", text)).unwrap();
        json["translations"][0]["features"][feature][0].as_f64().unwrap()
    }

    /// The natural log probability of `line` under the model that `chiasm lm` makes of `text`.
    fn log_probability(&self, order: usize, text: impl Iterator<Item = String>, line: &str) -> f64 {
        self.0.write("arpa", self.run(&format!("lm train --order {order}"), &text.collect::<Vec<_>>().join("\n")));
        self.run("lm score arpa", line).parse::<f64>().unwrap() * std::f64::consts::LN_10
    }
}

#[test]
fn patterns_and_local_search_reorder_a_pair_never_seen() {
    for flags in ["--system tuple", "--system tuple --tuples regular --target-tag-order none", "--reordering patterns"]
    {
        let trained = Trained::new(flags);
        assert_mentions(trained.run("patterns list model", ""), &["NC AQ -> 1 0 |      12 | 1.000"]);
        assert_eq!(trained.translate("", "la casa verde"), "the green house", "{flags}");
        assert_eq!(
            trained.translate("--reordering local --jumps 1 --distortion-limit 3", "la casa verde"),
            "the green house"
        );
        // As regular tuples, adjectives occur only inside larger ones.
        assert_eq!(trained.translate("--reordering monotone", "la casa verde"), "the house green");
        assert_eq!(trained.translate("--tagged", "la|DA casa|NC verde|NC"), "the house green");
        assert_eq!(trained.run("patterns tag model", "la luz gris"), "la|DA luz|NC gris|AQ");
    }
}

#[test]
fn the_tuple_model_sees_the_source_that_the_target_hides() {
    let trained = Trained::new("--system tuple --store-corpus=false");
    assert_eq!(trained.translate("", "ella su luz\nél su luz"), "one her light\none his light");
    let one_each = Trained::new("--system tuple --tuple-translations 1 --store-corpus=false");
    assert_eq!(one_each.translate("", "él su luz"), "one her light");
}

#[test]
fn the_n_gram_features_are_those_of_their_texts() {
    let target_tags = |pair: &[String; 4]| pair[1].replace("NC AQ", "AQ NC");
    let folder = Folder::new();
    let file = folder.write("tags", corpus().iter().map(|pair| target_tags(pair) + "\n").collect::<String>());
    let trained = Trained::new(&format!("--system tuple --target-tags {}", file.display()));
    let close = |feature: &str, expected: f64| {
        let found = trained.value("la casa verde", feature);
        assert!((found - expected).abs() < 1e-3, "{feature}: {found} {expected}");
    };
    // Only `one` translates two source words, so the target's words name the other tuples.
    let tuples = corpus().into_iter().map(|pair| pair[2].replace("one", pair[0].split(' ').next().unwrap()));
    close("TupleModel0", trained.log_probability(4, tuples, "the green house"));
    let of_tags = |line| trained.log_probability(5, corpus().iter().map(target_tags), line);
    close("TargetTags0", of_tags("DA AQ NC"));
    close("SourceTags0", of_tags("DA AQ NC") - of_tags("DA NC AQ"));
}

#[test]
fn a_target_word_without_links_joins_the_tuple_that_the_option_names() {
    let pair = |source: &str, target: &str, links: &str| [source, "", target, links].map(String::from);
    let pairs = [
        pair("mira casa", "looks at house", "0-0 1-2"),
        pair("mira flor", "looks at flower", "0-0 1-2"),
        pair("vende luz", "sells some light", "0-0 1-2"),
        pair("compra luz", "buys some light", "0-0 1-2"),
    ];
    let words =
        |policy: &str| Trained::on(&pairs, &format!("--system tuple --unlinked {policy}")).translate("", "casa\nluz");
    assert_eq!(words("next"), "at house\nsome light");
    assert_eq!(words("previous"), "house\nlight");
    assert_eq!(words("likelier"), "house\nsome light");
}

#[test]
fn simplex_and_mert_tune_it_and_threads_change_nothing() {
    let pairs: Vec<_> = corpus().into_iter().chain(corpus()).collect();
    let model = |flags: &str| {
        let trained =
            Trained::on(&pairs, &format!("--system tuple --classes 6 --dev-source es --dev-target en {flags}"));
        assert_eq!(trained.translate("", "la mesa verde"), "the green table");
        std::fs::read(trained.0.path("model")).unwrap()
    };
    assert!(model("--optimiser simplex --threads 1") == model("--optimiser simplex --threads 3"));
    model("--optimiser mert");
}

#[test]
fn training_takes_tagged_text_and_edited_patterns() {
    let tagged = corpus().into_iter().map(|[source, tags, target, links]| {
        let tokens: Vec<_> =
            source.split(' ').zip(tags.split(' ')).map(|(word, tag)| format!("{word}|{tag}")).collect();
        [tokens.join(" "), tags, target, links]
    });
    let folder = Folder::new();
    let rules = folder.write("rules", "DA NC AQ -> 0 2 1\n");
    let flags = format!("--system tuple --tagged --dev-source es --dev-target en --patterns {}", rules.display());
    let trained = Trained::on(&tagged.collect::<Vec<_>>(), &flags);
    assert!(trained.run("patterns list model", "").ends_with("\nDA NC AQ -> 0 2 1"));
    assert_eq!(trained.translate("", "la casa verde"), "the green house");
}

#[test]
fn a_threshold_saves_hypotheses() {
    let model = chiasm::Model::open(Trained::new("--system tuple").0.path("model")).unwrap();
    let hypotheses = |reordering: &str, threshold: &str| {
        let mut options = chiasm::Options::new();
        options.set("reordering", reordering).unwrap().set("threshold", threshold).unwrap();
        chiasm::Decoder::new(&model, &options).unwrap().translate(&"él su casa verde ".repeat(4)).unwrap()[0]
            .hypotheses()
    };
    assert!(hypotheses("monotone", "1000") < hypotheses("patterns", "1000"));
    assert!(hypotheses("patterns", "1000") < hypotheses("local", "1000"));
    assert!(hypotheses("local", "0.5") < hypotheses("local", "1000"));
}
