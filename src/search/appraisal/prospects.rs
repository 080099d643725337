//! Making a sentence's prospects of its forest and its options.

use hashbrown::HashMap;

use super::choices::choices;
use crate::features::WordOrigin;
use crate::options::systems::Algorithm;
use crate::search::candidates::{OptionId, PhraseId};
use crate::search::findings::{Arc, Choice, Prospects, Spot};
use crate::search::forest::{Forest, InsideOutside, NONE, NodeId, log_sum};
use crate::search::output::Output;
use crate::search::sentence::Sentence;
use crate::text::WordId;

/// A choice that is less likely than this is left out.
const LEAST_CHOICE: f32 = 1e-4;
/// Factors on scores as they become probabilities.
const GRAPH_SHARPNESS: f32 = 0.7;
const CHOICE_SHARPNESS: f32 = 0.5;
/// The edges of the forest that are kept, for each source word.
const EDGES_PER_WORD: usize = 80;

struct Builder<'a> {
    sentence: &'a Sentence<'a>,
    numbers: HashMap<WordId, u32>,
    prospects: Prospects,
}

impl Prospects {
    /// A chart's forest is no graph of words, so there the graph is of the `outputs`, whose words have `origins`.
    pub(super) fn new(
        sentence: &Sentence,
        (forest, goal): (&Forest, NodeId),
        outputs: &[Output],
        origins: &[Vec<WordOrigin>],
        unit: f32,
    ) -> Self {
        let mut builder = Builder { sentence, numbers: HashMap::new(), prospects: Self::default() };
        let scale = GRAPH_SHARPNESS / unit;
        match sentence.settings.algorithm {
            Algorithm::Beam => builder.add_forest(forest, goal, scale),
            Algorithm::Btg | Algorithm::Rules => builder.add_list(outputs, origins, scale),
        }
        for (phrase, span, option, share) in choices(sentence, CHOICE_SHARPNESS / unit) {
            if share >= LEAST_CHOICE && !sentence.candidates.words(option).is_empty() {
                let spots = builder.spots(phrase, option);
                builder.prospects.choices.push(Choice { source: span.range(), spots, share });
            }
        }
        let mut prospects = builder.prospects;
        if sentence.settings.reversal.target {
            prospects.arcs.reverse();
            prospects.arcs.iter_mut().for_each(|arc| (arc.from, arc.to) = (arc.to, arc.from));
            prospects.ends.reverse();
            prospects.choices.iter_mut().for_each(|choice| choice.spots.reverse());
        }
        prospects
    }
}

impl Builder<'_> {
    fn number(&mut self, word: WordId) -> u32 {
        *self.numbers.entry(word).or_insert_with(|| {
            self.prospects.words.push(self.sentence.candidates.word(word).to_owned());
            self.prospects.words.len() as u32 - 1
        })
    }

    fn node(&mut self) -> u32 {
        self.prospects.nodes += 1;
        self.prospects.nodes - 1
    }

    /// A word with no link goes with the source word of the next one that has, or else with the phrase's last.
    fn spots(&mut self, phrase: PhraseId, option: OptionId) -> Vec<Spot> {
        let Sentence { candidates, phrases, input, .. } = self.sentence;
        let (entry, positions, origin) =
            (candidates.pair(option).entry, phrases.words(phrase), candidates.origin(option, input));
        let spot = |(at, &word): (usize, &WordId)| {
            let link = entry.links().filter(|link| link.target as usize >= at).min_by_key(|link| link.target);
            let source = link.and_then(|link| positions.get(link.source as usize)).or(positions.last());
            Spot { word: self.number(word), source: source.copied().unwrap_or(0), origin }
        };
        entry.target.iter().enumerate().map(spot).collect()
    }

    fn add_path(&mut self, [mut from, end]: [u32; 2], spots: &[Spot], flow: f32) {
        let (inner, last) = spots.split_last().map_or((spots, None), |(&last, inner)| (inner, Some(last)));
        for &spot in inner {
            let to = self.node();
            self.prospects.arcs.push(Arc { from, to, spot: Some(spot), flow });
            from = to;
        }
        self.prospects.arcs.push(Arc { from, to: end, spot: last, flow });
    }

    /// Takes the edges of the best derivations, so that each lies on a whole path.
    fn add_forest(&mut self, forest: &Forest, goal: NodeId, scale: f32) {
        let (sums, best) =
            (InsideOutside::new(forest, goal, scale, log_sum), InsideOutside::new(forest, goal, 1.0, f32::max));
        let edges = best.useful(forest).filter(|(_, edge)| edge.tails[0] != NONE);
        let mut ranks = Vec::from_iter(edges.clone().map(|(node, edge)| best.log_share(node, edge)));
        let most = EDGES_PER_WORD * self.sentence.input.words.len();
        let least = match most < ranks.len() {
            true => *ranks.select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1 - 1e-3,
            false => f32::NEG_INFINITY,
        };
        let mut nodes = vec![NONE; goal as usize + 1];
        let mut node = |builder: &mut Self, node: NodeId| {
            if nodes[node as usize] == NONE {
                nodes[node as usize] = builder.node();
            }
            nodes[node as usize]
        };
        self.prospects.ends = [node(self, 0), node(self, goal)];
        for (head, edge) in edges.filter(|(node, edge)| best.log_share(*node, edge) >= least) {
            let spots = if edge.option == NONE { Vec::new() } else { self.spots(edge.phrase, edge.option) };
            let ends = [node(self, edge.tails[0]), node(self, head)];
            self.add_path(ends, &spots, sums.log_share(head, edge).exp());
        }
    }

    fn add_list(&mut self, outputs: &[Output], origins: &[Vec<WordOrigin>], scale: f32) {
        self.prospects.ends = [self.node(), self.node()];
        let best = outputs.iter().map(|output| output.score).fold(f64::NEG_INFINITY, f64::max);
        for (output, origins) in outputs.iter().zip(origins) {
            let mut spots = Vec::with_capacity(output.words.len());
            for (segment, at) in output.segments.iter().flat_map(|it| it.target.clone().map(move |at| (it, at))) {
                let link = output.links.iter().find(|link| link.target as usize == at);
                let source = link.map_or(segment.source.start, |link| link.source as usize);
                let source = source.min(self.sentence.input.words.len() - 1) as u16;
                spots.push(Spot { word: self.number(output.words[at]), source, origin: origins[at] });
            }
            self.add_path(self.prospects.ends, &spots, (scale * (output.score - best) as f32).exp());
        }
    }
}
