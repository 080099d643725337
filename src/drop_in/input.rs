//! Moses's kinds of input: text with markup, confusion networks and lattices.

use crate::align::Reversal;
use crate::decoder::{Sentence, Translation};
use crate::error::{Error, Result, quoted};
use crate::features::{floored_log, table};
use crate::model::Model;
use crate::moses::{InputFeature, Settings};
use crate::options::Options;
use crate::options::search::{MARKUP, Markup, REORDERING, Reordering};
use crate::options::systems::STACKS;
use crate::reorder::Lattice;
use crate::text::{self, Lines};

const EMPTY_WORD: &str = "*EPS*";
/// What `-monotone-at-punctuation` puts walls around.
const PUNCTUATION: [&str; 7] = [",", ".", "!", "?", ":", ";", "\""];

/// What a report needs to know of one input.
#[derive(Default)]
pub(super) struct Input {
    pub line: usize,
    /// The sentence's tokens, or the lattice's arcs' words.
    pub words: Vec<String>,
    /// Of a lattice, in the order of `words`.
    pub arcs: Vec<Arc>,
}

pub(super) struct Arc {
    pub nodes: std::ops::Range<usize>,
    values: Vec<f32>,
    score: f32,
}

impl Input {
    /// The values of the arcs that `translation` takes.
    pub fn arc_values(&self, translation: &Translation, count: usize) -> Vec<f32> {
        let mut taken = Vec::from_iter(
            translation.phrases().iter().flat_map(|it| it.source.clone()).filter_map(|at| self.arcs.get(at)),
        );
        // Only confusion networks have empty arcs, so a position that no word takes has its best empty one.
        let mut empty =
            Vec::from_iter(self.arcs.iter().zip(&self.words).filter(|(_, word)| *word == EMPTY_WORD).map(|it| it.0));
        empty.sort_by(|a, b| b.score.total_cmp(&a.score));
        for arc in empty {
            taken.extend(taken.iter().all(|other| other.nodes != arc.nodes).then_some(arc));
        }
        (0..count).map(|index| taken.iter().map(|arc| arc.values[index]).sum()).collect()
    }
}

#[derive(Clone, Copy)]
enum Type {
    Text,
    Network,
    Lattice,
}

pub(super) struct Reader<'a> {
    model: &'a Model,
    lines: Lines,
    kind: Type,
    markup: Markup,
    brackets: [&'a str; 2],
    has_walls: bool,
    straddling: bool,
    arcs: InputFeature,
}

impl<'a> Reader<'a> {
    pub fn new(
        settings: &'a Settings,
        model: &'a Model,
        options: &Options,
        arcs: Option<InputFeature>,
        lines: Lines,
    ) -> Result<Self> {
        let kind = match settings.number("inputtype")?.unwrap_or(0) {
            0 | 3 => Type::Text,
            1 => Type::Network,
            2 => Type::Lattice,
            other => {
                return Err(Error::unsupported(format!("input type {other} is not supported"), "give 0, 1, 2 or 3"));
            }
        };
        let brackets = match Vec::from_iter(settings.section("xml-brackets").flat_map(|value| text::words(&value.text)))
            [..]
        {
            [] => ["<", ">"],
            [left, right] => [left, right],
            _ => return Err(Error::invalid("`-xml-brackets` is not two marks", "give an opening and a closing one")),
        };
        let weight = model.options().get(crate::options::patterns::LATTICE_WEIGHT);
        let own = || InputFeature { feature: table::new("", 1, None, weight), counts_words: false, place: 0 };
        let (markup, has_walls) =
            (options.over(model.options()).get(MARKUP), settings.is_on("monotone-at-punctuation")?);
        let straddling = options.over(model.options()).get(REORDERING) == Reordering::Distortion
            && model.reversal() == Reversal::NONE
            && model.members().is_empty()
            && model.system().has(STACKS);
        Ok(Self { model, lines, kind, markup, brackets, has_walls, straddling, arcs: arcs.unwrap_or_else(own) })
    }

    fn text(&self, line: &str) -> Result<Sentence> {
        let mut sentence = match self.markup {
            Markup::PassThrough => Sentence::new(self.model, line)?,
            mode => Sentence::from_markup(self.model, line, mode, self.brackets)?,
        };
        if self.straddling {
            sentence.let_phrases_straddle_walls();
        }
        let words = sentence.tokens().len();
        for position in (0..words).filter(|_| self.has_walls) {
            if PUNCTUATION.contains(&&*sentence.tokens()[position].text) {
                // As in Moses, no wall follows the first word.
                let mut walls = [position, position + 1].into_iter().filter(|wall| (2..words).contains(wall));
                walls.try_for_each(|wall| sentence.add_wall(wall).map(drop))?;
            }
        }
        Ok(sentence)
    }

    fn probabilities(&self) -> usize {
        self.arcs.feature.weights.len() - usize::from(self.arcs.counts_words)
    }

    fn arc(&self, word: &str, mut values: Vec<f32>, from: usize) -> Result<Arc> {
        if values.len() != self.probabilities() {
            let problem = format!("{} has {} probabilities, not {}", quoted(word), values.len(), self.probabilities());
            return Err(Error::format(problem, "give as many as InputFeature declares"));
        }
        values.extend(self.arcs.counts_words.then_some(-f32::from(word != EMPTY_WORD)));
        let score = values.iter().zip(&self.arcs.feature.weights).map(|(value, weight)| value * weight).sum();
        Ok(Arc { nodes: from..from + 1, values, score })
    }

    fn lattice(&self, line: &str, arcs: &mut Vec<Arc>) -> Result<Lattice> {
        let lattice = Lattice::from_plf_scored(line, |word, logs| {
            if word == EMPTY_WORD {
                return Err(Error::unsupported(
                    "a lattice has an empty arc",
                    "remove it, or use `chiasm translate --lattices`",
                ));
            }
            arcs.push(self.arc(word, logs, 0)?);
            Ok(arcs[arcs.len() - 1].score)
        })?;
        lattice.arcs().for_each(|arc| arcs[arc.position].nodes = arc.from..arc.to);
        Ok(lattice)
    }

    /// Reads on to a blank line, even past a fault, so that the next input starts in its place.
    fn network(&mut self, first: String, arcs: &mut Vec<Arc>) -> Result<Lattice> {
        let (mut columns, mut next) = (Vec::new(), Some(Ok(first)));
        while let Some(line) = next.filter(|line| !line.as_ref().is_ok_and(|line| line.trim_ascii().is_empty())) {
            columns.push(line);
            next = self.lines.next();
        }
        let mut given = Vec::new();
        for (from, column) in columns.into_iter().enumerate() {
            for fields in Vec::from_iter(text::words(&column?)).chunks(1 + self.probabilities()) {
                let log = |field: &&str| match field.parse::<f32>() {
                    Ok(probability) if probability.is_finite() => Ok(floored_log(probability.clamp(0.0, 1.0))),
                    _ => Err(Error::format(
                        format!("{} is not a probability", quoted(field)),
                        "write `word p word p ...`",
                    )),
                };
                arcs.push(self.arc(fields[0], fields[1..].iter().map(log).collect::<Result<_>>()?, from)?);
                given.push((from as u32, from as u32 + 1, fields[0].to_owned(), arcs[arcs.len() - 1].score));
            }
        }
        Lattice::new(given)
    }
}

impl Iterator for Reader<'_> {
    type Item = (Input, Result<Sentence>);

    fn next(&mut self) -> Option<Self::Item> {
        let (line, mut arcs) = (self.lines.next()?, Vec::new());
        let number = self.lines.number();
        let sentence = line.and_then(|line| match self.kind {
            Type::Text => self.text(&line),
            Type::Network => Sentence::from_lattice(self.model, &self.network(line, &mut arcs)?),
            Type::Lattice => Sentence::from_lattice(self.model, &self.lattice(&line, &mut arcs)?),
        });
        let words = sentence.iter().flat_map(Sentence::tokens).map(|token| token.text.to_string()).collect();
        Some((Input { line: number, words, arcs }, sentence))
    }
}
