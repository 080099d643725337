//! Every system with every feature, order, constraint and input, as its row allows.

use std::fmt::Write;

use super::sample::{self, observed, options};
use crate::features::DEFINITIONS;
use crate::options::host::{Outcome, TargetScorer};
use crate::options::search::Reordering;
use crate::options::systems::{CAPABILITIES, Capability, LATTICES, PATTERNS, REORDERINGS, Row, STACKS, SYSTEMS};
use crate::reorder::Lattice;
use crate::reorder::boundaries::Boundaries;
use crate::{Decoder, ErrorKind, Model, Options, Result, Sentence, Task};

const TEXT: &str = "El gato negro duerme en la casablanca de Zork.";
/// Every optional feature that some system has.
const RICH: &str = "target-classes=6 bilingual-order=3 guess-unknown=true pairwise-order=true boundaries=soft \
                    boundary-classifier=network pattern-scores=true";

/// A way to give a sentence, and what a system needs to take it.
struct Input {
    name: &'static str,
    needs: Option<Capability>,
    make: fn(&Model) -> Result<Sentence>,
}

fn constrained(model: &Model, constrain: impl FnOnce(&mut Sentence) -> Result<&mut Sentence>) -> Result<Sentence> {
    let mut sentence = Sentence::new(model, TEXT)?;
    constrain(&mut sentence)?;
    Ok(sentence)
}

fn lattice(model: &Model) -> Result<Sentence> {
    let plf = "((('el',0.6,1),('un',0.4,1),),(('gato',0.7,1),('perro',0.3,2),),(('negro',1,1),),(('duerme',1,1),),)";
    Sentence::from_lattice(model, &Lattice::from_plf(plf)?)
}

fn own_boundaries(model: &Model) -> Result<Sentence> {
    let flags = |at: &[usize]| Vec::from_iter((0..10).map(|word| at.contains(&word)));
    let boundaries = Boundaries::from_flags(&flags(&[0, 1, 4]), &flags(&[2, 8, 9]))?;
    constrained(model, |it| it.set_boundaries(boundaries))
}

const INPUTS: [Input; 9] = [
    Input { name: "text", needs: None, make: |model| Sentence::new(model, TEXT) },
    Input { name: "a wall", needs: None, make: |model| constrained(model, |it| it.add_wall(2)) },
    Input { name: "a zone", needs: None, make: |model| constrained(model, |it| it.add_zone(1..3)) },
    Input {
        name: "a forced span",
        needs: None,
        make: |model| constrained(model, |it| it.force(1..3, "dark cat", 0.5)),
    },
    Input { name: "a suggestion", needs: None, make: |model| constrained(model, |it| it.suggest(3..4, "naps", 1.0)) },
    Input { name: "a prefix", needs: None, make: |model| constrained(model, |it| it.require_prefix("The")) },
    Input { name: "boundaries", needs: None, make: own_boundaries },
    Input { name: "a lattice", needs: Some(LATTICES), make: lattice },
    Input { name: "an empty line", needs: None, make: |model| Sentence::new(model, "") },
];

/// Charges each word by its length and the last one's.
struct Lengths;

impl TargetScorer for Lengths {
    fn state_size(&self) -> usize {
        1
    }

    fn start(&self, _: &[&str], _: &mut [u8]) -> Outcome {
        Ok(())
    }

    fn step(&self, state: &[u8], word: Option<&str>, next: &mut [u8]) -> Outcome<f32> {
        next[0] = word.map_or(0, str::len) as u8;
        Ok(-f32::from(state[0].abs_diff(next[0])))
    }
}

fn with_host_features(mut options: Options, row: &Row, is_reversed: bool) -> Options {
    let by_place = |source: &crate::host::SourcePhrase<'_>, target: &[&str], values: &mut [f32]| {
        values[0] = (source.positions[0] * target.len()) as f32;
        Ok(())
    };
    options.add_phrase_scorer("Place", &[0.01], by_place).unwrap();
    if row.system.has(STACKS) && !is_reversed {
        options.add_target_scorer("Lengths", 0.05, Lengths).unwrap();
    }
    options
}

/// Checks each translation, and returns the names of the features that scored.
fn check_totals(decoder: &mut Decoder, sentence: &Sentence, cell: &str) -> Result<Vec<String>> {
    let mut scored = Vec::new();
    for translation in decoder.translate_sentence(sentence)? {
        let mut total = 0.0;
        for (name, values) in translation.features() {
            let weights = decoder.weights(name).unwrap();
            total +=
                values.iter().zip(weights).map(|(&value, &weight)| f64::from(value) * f64::from(weight)).sum::<f64>();
            scored.extend(values.iter().any(|&value| value != 0.0).then(|| name.to_owned()));
        }
        assert!(
            (total - translation.search_score).abs() < 2e-3,
            "{cell}: {} for {translation:?}",
            translation.search_score
        );
        assert!((total - translation.score()).abs() < 1e-4, "{cell}: {total} for {translation:?}");
    }
    Ok(scored)
}

/// Runs every cell of one model. Returns the features that scored in any.
fn run_cells(model: &Model, row: &Row) -> Vec<String> {
    let (mut scored, is_reversed) = (Vec::new(), model.reversal().target);
    for reordering in REORDERINGS {
        for further in [
            "boundaries=off lattice-reordering=true",
            "boundaries=off pattern-scores=false",
            "boundaries=soft distortion-limit=2 zone-jump=5",
            "boundaries=hard itg-paths=true",
        ] {
            let settings = format!("reordering={reordering} nbest=3 beam=12 {further}");
            let decoder = Decoder::new(model, &with_host_features(options(&settings), row, is_reversed));
            assert_eq!(decoder.is_ok(), row.reorderings.contains(reordering), "{} {settings}", row.system);
            let Ok(mut decoder) = decoder else { continue };
            for Input { name, needs, make } in INPUTS {
                let cell = format!("{}, {settings}, {name}", row.system);
                // Boundaries need the spans of one sentence.
                let is_taken = needs.is_none_or(|it| row.system.has(it) && further.contains("off"));
                match check_totals(&mut decoder, &make(model).unwrap(), &cell) {
                    Ok(features) if is_taken => scored.extend(features),
                    Err(error) if !is_taken && error.kind() == ErrorKind::Unsupported => {}
                    outcome => panic!("{cell}: {outcome:?}"),
                }
            }
        }
    }
    scored
}

#[test]
fn each_total_is_the_features_times_the_weights() {
    let mut kinds = Vec::new();
    for (row, direction) in SYSTEMS.iter().flat_map(|row| [(row, "normal"), (row, "reverse")]) {
        let reordering = if row.system.has(PATTERNS) { Reordering::Patterns } else { Reordering::Itg };
        let settings =
            format!("system={} direction={direction} reordering={reordering} pattern-count=1 {RICH}", row.system);
        let model = sample::train(&options(&settings)).unwrap();
        // Weights of 0 would hide their features' faults.
        let weights = Vec::from_iter(model.feature_set().weights().iter().map(|&it| if it == 0.0 { 0.07 } else { it }));
        let model = model.tuned(&weights, &options("")).unwrap();
        let scored = run_cells(&model, row);
        for feature in model.features() {
            assert!(scored.contains(&feature.name), "{settings}: {} never scores", feature.name);
            kinds.push(feature.definition.tag);
        }
    }
    // Decoders add the first three, and the last is an ensemble's.
    kinds.extend(["host", "lattice", "memory", "combination"]);
    DEFINITIONS.iter().for_each(|definition| assert!(kinds.contains(&definition.tag), "{}", definition.tag));
}

#[test]
fn a_decoder_without_the_boundary_feature_still_lists_and_weighs_it() {
    for row in SYSTEMS {
        let model = sample::train(&options(&format!("system={}", row.system))).unwrap();
        let mut decoder = Decoder::new(&model, &options("nbest=3 min-match=none")).unwrap();
        decoder.set_weights("Boundaries0", &[1.5]).unwrap();
        let lists_it = |scored: Vec<String>| scored.iter().any(|name| name == "Boundaries0");
        assert!(lists_it(check_totals(&mut decoder, &own_boundaries(&model).unwrap(), "own").unwrap()));
        assert_eq!(decoder.translate(TEXT).unwrap()[0].features().len(), model.features().len());
    }
}

/// A value of an option that training can take.
fn example(name: &str) -> String {
    let row = Options::table().find(|row| row.name() == name).unwrap();
    let values = ["true", "3", "0.5", "wbe-msd"].map(String::from).into_iter();
    let choices = row.placeholder().unwrap_or_default().split('|').map(String::from).collect::<Vec<_>>();
    let mut values = values.skip(if name == "orientations" { 3 } else { 0 }).chain(choices);
    format!("{name}={}", values.find(|value| Options::new().set(name, value).is_ok()).unwrap())
}

#[test]
fn an_option_that_a_system_has_no_use_for_is_named_in_a_warning() {
    for row in SYSTEMS {
        let lacking = Vec::from_iter(CAPABILITIES.iter().filter(|it| row.system.lacks_for(it.options[0]).is_some()));
        let names =
            lacking.iter().flat_map(|capability| capability.options.iter().map(|name| (*name, capability.name)));
        // Rules refuse orientations outright.
        let names = Vec::from_iter(
            names.filter(|&(name, _)| name != "orientations" || row.system.to_string() != "hierarchical"),
        );
        let settings = |task| {
            let concerns = |name| Options::table().any(|row| row.name() == name && row.concerns(task));
            Vec::from_iter(names.iter().filter(|(name, _)| concerns(*name)).map(|(name, _)| example(name))).join(" ")
        };
        let (for_training, in_training) = observed(&format!("system={} {}", row.system, settings(Task::Train)));
        let (for_decoder, in_decoder) = observed(&settings(Task::Translate));
        Decoder::new(&sample::train(&for_training).unwrap(), &for_decoder).unwrap();
        let warnings = [in_training, in_decoder].map(|heard| heard.lock().unwrap().clone()).concat();
        for (name, capability) in names {
            let expected = format!("option `{name}` does nothing: a {} system has no {capability}", row.system);
            assert!(warnings.contains(&expected), "{expected}: {warnings:?}");
        }
    }
}

#[test]
fn the_manual_has_the_rows() {
    let mut table = String::from("| | Options |");
    SYSTEMS.iter().for_each(|row| write!(table, " `{}` |", row.system).unwrap());
    table += &format!("\n|---|---|{}\n| orders | `reordering` |", "---|".repeat(SYSTEMS.len()));
    for row in SYSTEMS {
        let some = Vec::from_iter(row.reorderings.iter().map(Reordering::to_string)).join(", ");
        write!(table, " {} |", if row.reorderings == REORDERINGS { "all" } else { &some }).unwrap();
    }
    for capability in CAPABILITIES {
        write!(table, "\n| {} | `{}` |", capability.name, capability.options.join("`, `")).unwrap();
        let cell = |row: &Row| if row.system.lacks_for(capability.options[0]).is_none() { " yes |" } else { " |" };
        table.extend(SYSTEMS.iter().map(cell));
    }
    assert!(include_str!("../../docs/systems.md").contains(&table), "docs/systems.md should have:\n{table}");
}
