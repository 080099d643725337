//! Following typed words through a sentence's phrases, in any order: a hidden Markov model whose states are the places
//! inside each phrase's translations and the places between source words.

use crate::search::{Choice, Spot};

/// The weights of jumping one source word ahead, and one back.
const AHEAD: f32 = 0.3;
const BACK: f32 = 0.6;
/// The weights of taking no choice at a place, and at any place.
const UNTAKEN: f32 = 0.1;
const SPENT: f32 = 0.01;
/// What the graph's place counts for beside this model's.
const BY_GRAPH: f32 = 0.5;
/// The weights of leaving a choice unfinished, and of entering one after its first word.
const BREAKING_OFF: f32 = 0.1;
const ENTERING: f32 = 0.1;
/// The weight of a word that no choice explains, and the chance that it stands for the next source word.
const STRAY: f32 = 0.003;
const STANDS_FOR_NEXT: f32 = 0.5;
/// How far a translated source word is ruled out.
const USED_UP: f32 = 0.97;

pub(super) struct Phrases {
    choices: Vec<Choice>,
    /// For each word of the prospects, the choices that have it, and where.
    occurrences: Vec<Vec<(usize, usize)>>,
    /// Each choice's weight among those that start where it does.
    weights: Vec<f32>,
    sources: usize,
}

/// Where the typed text has got to. The chances of `between` and `inside` add up to 1.
#[derive(Clone)]
pub(super) struct Position {
    /// That it has just translated the source up to each place.
    between: Vec<f32>,
    /// That it has written so many words of a choice.
    inside: Vec<(usize, usize, f32)>,
    /// How far each source word is translated, from 0 to 1.
    pub covered: Vec<f32>,
}

/// The weight of going on `distance` source words further than straight on.
pub(super) fn jump(distance: isize) -> f32 {
    match distance {
        0 => 1.0,
        1.. => AHEAD / (distance * distance) as f32,
        _ => BACK / (distance * distance) as f32,
    }
}

/// The weight of going on at each source word, from the `chances` of each being next in order.
pub(super) fn spread(chances: &[f32], words: usize) -> Vec<f32> {
    let mut spread = vec![0.0; words];
    for (from, chance) in chances.iter().enumerate().filter(|(_, chance)| **chance > 1e-4) {
        spread.iter_mut().enumerate().for_each(|(to, sum)| *sum += chance * jump(to as isize - from as isize));
    }
    spread
}

impl Phrases {
    pub fn new(choices: Vec<Choice>, words: usize, sources: usize) -> Self {
        let (mut occurrences, mut totals) = (vec![Vec::new(); words], vec![UNTAKEN; sources]);
        for (index, choice) in choices.iter().enumerate() {
            totals[choice.source.start] += choice.share;
            choice.spots.iter().enumerate().for_each(|(at, spot)| occurrences[spot.word as usize].push((index, at)));
        }
        let weights = choices.iter().map(|choice| choice.share / totals[choice.source.start]).collect();
        Self { choices, occurrences, weights, sources }
    }

    pub fn start(&self) -> Position {
        let between = (0..=self.sources).map(|place| f32::from(place == 0)).collect();
        Position { between, inside: Vec::new(), covered: vec![0.0; self.sources] }
    }

    fn occurrences(&self, word: Option<u32>) -> &[(usize, usize)] {
        word.map_or(&[], |word| &self.occurrences[word as usize])
    }

    /// How well `word` translates each source word.
    pub fn affinities(&self, word: Option<u32>) -> Vec<f32> {
        let mut affinities = vec![0.0; self.sources];
        for (choice, at) in self.occurrences(word).iter().map(|&(index, at)| (&self.choices[index], at)) {
            affinities[usize::from(choice.spots[at].source)] += choice.share;
        }
        affinities.iter().map(|sum: &f32| sum.min(1.0).sqrt()).collect()
    }

    /// The source word that `word` is likeliest to go with, and where it comes from.
    pub fn likeliest(&self, word: u32, position: &Position) -> Option<Spot> {
        let near = spread(&position.between, self.sources);
        let spots = self
            .occurrences(Some(word))
            .iter()
            .map(|&(index, at)| (self.choices[index].spots[at], self.choices[index].share));
        let weight =
            |&(spot, share): &(Spot, f32)| share * near[usize::from(spot.source)] * position.free(spot.source.into());
        spots.max_by(|a, b| weight(a).total_cmp(&weight(b))).map(|(spot, _)| spot)
    }

    /// The chance of starting each choice, if `starts` weigh the places to go on at. They add up to 1.
    fn openings(&self, position: &Position, starts: &[f32]) -> Vec<f32> {
        let free = |choice: &Choice| choice.source.clone().map(|source| position.free(source)).product::<f32>();
        let opening = |(choice, weight): (&Choice, &f32)| starts[choice.source.start] * weight * free(choice);
        let mut openings = Vec::from_iter(self.choices.iter().zip(&self.weights).map(opening));
        let total = openings.iter().sum::<f32>() + SPENT;
        openings.iter_mut().for_each(|opening| *opening /= total);
        openings
    }

    /// The position after typing `word`. `expected` has the chance of each source word's being next, by the graph.
    pub fn after(&self, before: &Position, word: Option<u32>, expected: &[f32]) -> Position {
        let (mut between, mut inside) = (vec![0.0; self.sources + 1], Vec::new());
        let (mut written, resting) = (vec![0.0; self.sources], before.resting(&self.choices));
        let mixed = Vec::from_iter(
            resting.iter().enumerate().map(|(at, own)| own + BY_GRAPH * expected.get(at).unwrap_or(&0.0)),
        );
        let (openings, may_open) =
            (self.openings(before, &spread(&mixed, self.sources)), before.between.iter().sum::<f32>() + BREAKING_OFF);
        for &(index, at) in self.occurrences(word) {
            let going_on =
                before.inside.iter().find(|inside| (inside.0, inside.1) == (index, at)).map_or(0.0, |it| it.2);
            let chance = going_on + may_open * openings[index] * if at == 0 { 1.0 } else { ENTERING };
            let Choice { source, spots, .. } = &self.choices[index];
            if spots.get(at + 1).is_none_or(|next| next.source != spots[at].source) {
                written[usize::from(spots[at].source)] += chance;
            }
            match at + 1 < spots.len() {
                true => inside.push((index, at + 1, chance)),
                false => between[source.end] += chance,
            }
        }
        // The word may also be one that no phrase has, which stands for the next source word or for none.
        for (place, chance) in resting.iter().map(|chance| STRAY * chance).enumerate() {
            between[place] += chance * (1.0 - STANDS_FOR_NEXT);
            between[(place + 1).min(self.sources)] += chance * STANDS_FOR_NEXT;
            written.get_mut(place).into_iter().for_each(|written| *written += chance * STANDS_FOR_NEXT);
        }
        let total = (between.iter().sum::<f32>() + inside.iter().map(|it| it.2).sum::<f32>()).max(f32::MIN_POSITIVE);
        between.iter_mut().for_each(|chance| *chance /= total);
        inside.retain_mut(|(.., chance)| {
            *chance /= total;
            *chance > 1e-4
        });
        let covered = before.covered.iter().zip(written).map(|(old, new)| (old + new / total).min(1.0)).collect();
        Position { between, inside, covered }
    }

    /// Adds to each word's chances: of starting a phrase at `position`, and of going on with one.
    pub fn next(&self, position: &Position, mut add: impl FnMut(u32, f32, f32)) {
        let may_open = position.between.iter().sum::<f32>();
        self.opened(position, &spread(&position.between, self.sources), |word, chance| {
            add(word, may_open * chance, 0.0)
        });
        position.inside.iter().for_each(|&(index, at, chance)| add(self.choices[index].spots[at].word, 0.0, chance));
    }

    /// Adds to each word's chance of starting a phrase, if `starts` weigh the places to go on at.
    pub fn opened(&self, position: &Position, starts: &[f32], mut add: impl FnMut(u32, f32)) {
        self.choices
            .iter()
            .zip(self.openings(position, starts))
            .for_each(|(choice, chance)| add(choice.spots[0].word, chance));
    }

    /// Adds to each word's expected count in the translations of the source words that are left, by their `weights`.
    pub fn left(&self, position: &Position, weights: &[f32], mut add: impl FnMut(u32, f32)) {
        for (spot, share) in self.choices.iter().flat_map(|it| it.spots.iter().map(|spot| (spot, it.share))) {
            add(spot.word, share * position.free(spot.source.into()) * weights[usize::from(spot.source)]);
        }
    }
}

impl Position {
    fn free(&self, source: usize) -> f32 {
        1.0 - USED_UP * self.covered[source]
    }

    /// The chance of each place, if every open phrase is broken off.
    fn resting(&self, choices: &[Choice]) -> Vec<f32> {
        let mut resting = self.between.clone();
        self.inside
            .iter()
            .for_each(|&(index, at, chance)| resting[usize::from(choices[index].spots[at].source)] += chance);
        resting
    }
}
