//! Linking the words of one pair: a hidden Markov model in each direction (Vogel et al. 1996), whose emissions are the
//! words' affinities and whose jumps are fixed.

use super::affinity::Affinities;

/// The probability of each short jump, from two words back to three ahead. All places share the rest.
const JUMPS: [(isize, f32); 6] = [(-2, 0.03), (-1, 0.06), (0, 0.08), (1, 0.5), (2, 0.1), (3, 0.04)];
const FAR_JUMP: f32 = 0.19;
/// A new word makes do with more votes than this.
const FEW_VOTES: f32 = 0.1;
/// The emission of any two words, what it gains if both lack a partner, and the factor on that for each new word.
const LEAST_EMISSION: f32 = 0.0001;
const BOTH_LONE: f32 = 0.02;
const NOVELTY: f32 = 5.0;
/// The emission of picking no word, and what it gains for a word that needs none.
const UNLINKED: f32 = 0.001;
const NEEDLESS: f32 = 0.01;
/// The weight of a partner that has not picked the word, where one that has gains 1.
const UNPICKED: f32 = 0.3;
/// A link needs more than this of the two directions' probabilities.
const VOTES: f32 = 1.0;

/// Each link's source, target and affinity, by source and then target.
pub(super) fn links(affinities: &Affinities) -> impl Iterator<Item = (usize, usize, f32)> {
    let [sources, targets] = affinities.lengths();
    // Two words that both lack a partner are likely to be a new term and its translation.
    let lone = [0, 1].map(|side| {
        let words =
            affinities.unexplained(side).into_iter().zip(&affinities.needs[side]).zip(&affinities.are_new[side]);
        Vec::from_iter(words.map(|((lacks, need), &is_new)| lacks * need * if is_new { NOVELTY } else { 1.0 }))
    });
    let emission =
        |at: usize, to: usize| affinities.get(at, to) + LEAST_EMISSION + BOTH_LONE * lone[0][at] * lone[1][to];
    let unlinked = affinities
        .needs
        .each_ref()
        .map(|needs| Vec::from_iter(needs.iter().map(|need| UNLINKED + NEEDLESS * (1.0 - need))));
    // In each direction, a word leans to the partners that have picked it.
    let lean = |picked: f32| UNPICKED + picked;
    let first = posteriors(targets, &unlinked[0], emission);
    let by_target = posteriors(sources, &unlinked[1], |to, at| emission(at, to) * lean(first[at * targets + to]));
    let by_source = posteriors(targets, &unlinked[0], |at, to| emission(at, to) * lean(by_target[to * sources + at]));
    let votes = |&(at, to): &(usize, usize)| by_source[at * targets + to] + by_target[to * sources + at];
    let all = (0..sources).flat_map(|at| (0..targets).map(move |to| (at, to)));
    let mut links = Vec::from_iter(all.filter(|link| votes(link) > VOTES));
    // New words are what a correction is most wanted for. One of the target gets the likeliest source word that lacks a
    // partner, to itself; and one of the source takes the likeliest word that is left over.
    let (is_new, is_lone) =
        (|side: usize, word: usize| lone[side][word] > 1.0, |side: usize, word: usize| lone[side][word] > 0.5);
    let mut claimed = vec![false; sources];
    for to in (0..targets).filter(|&to| is_new(1, to)) {
        let open = (0..sources)
            .filter(|&at| !claimed[at] && (is_new(0, at) || is_lone(0, at) && votes(&(at, to)) > FEW_VOTES));
        let claim = |at: usize| lone[0][at] * (votes(&(at, to)) + FEW_VOTES);
        if let Some(at) = open.max_by(|&a, &b| claim(a).total_cmp(&claim(b))) {
            claimed[at] = true;
            links.retain(|link| link.0 != at || link.1 != to && is_new(1, link.1));
            links.push((at, to));
        }
    }
    for at in (0..sources).filter(|&at| is_new(0, at)) {
        let spare = (0..targets).filter(|&to| is_lone(1, to) && links.iter().all(|link| link.0 != at && link.1 != to));
        links.extend(
            spare.map(|to| (at, to)).max_by(|a, b| votes(a).total_cmp(&votes(b))).filter(|it| votes(it) > FEW_VOTES),
        );
    }
    links.sort_unstable();
    links.into_iter().map(|(at, to)| (at, to, affinities.get(at, to)))
}

/// The chances of being at each place after one jump from `places`; or under `sign` -1, before it.
fn jumped(places: &[f32], sign: isize) -> Vec<f32> {
    let far = FAR_JUMP * places.iter().sum::<f32>() / places.len() as f32;
    let near =
        |at: usize, &(jump, chance): &(isize, f32)| Some(chance * places.get(at.checked_add_signed(-sign * jump)?)?);
    (0..places.len()).map(|at| far + JUMPS.iter().filter_map(|jump| near(at, jump)).sum::<f32>()).collect()
}

fn normalised(mut chances: Vec<f32>) -> Vec<f32> {
    let total = chances.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    chances.iter_mut().for_each(|chance| *chance /= total);
    chances
}

/// For each picking word in turn, the probability that it picks each of the other side's `words`. One that picks none
/// has its one of `unlinked` as its emission, and leaves the place as it is.
fn posteriors(words: usize, unlinked: &[f32], emission: impl Fn(usize, usize) -> f32) -> Vec<f32> {
    // The first and last places are the sentence's edges.
    let only = |place: usize| Vec::from_iter((0..words + 2).map(|at| f32::from(at == place)));
    let emitted = |picker: usize, mut places: Vec<f32>| {
        (places[0], places[words + 1]) = (0.0, 0.0);
        (0..words).for_each(|word| places[word + 1] *= emission(picker, word));
        places
    };
    let or_unlinked = |picker: usize, linked: &[f32], staying: &[f32]| {
        normalised(linked.iter().zip(staying).map(|(linked, staying)| linked + unlinked[picker] * staying).collect())
    };
    let mut forward = vec![only(0)];
    for picker in 0..unlinked.len() {
        forward.push(or_unlinked(picker, &emitted(picker, jumped(&forward[picker], 1)), &forward[picker]));
    }
    let (mut backward, mut posteriors) = (jumped(&only(words + 1), -1), vec![0.0; unlinked.len() * words]);
    for picker in (0..unlinked.len()).rev() {
        let ahead = emitted(picker, backward.clone());
        let linked =
            Vec::from_iter(jumped(&forward[picker], 1).iter().zip(&ahead).map(|(before, after)| before * after));
        let staying = forward[picker].iter().zip(&backward).map(|(before, after)| before * after).sum::<f32>();
        let total = (linked.iter().sum::<f32>() + unlinked[picker] * staying).max(f32::MIN_POSITIVE);
        (0..words).for_each(|word| posteriors[picker * words + word] = linked[word + 1] / total);
        backward = or_unlinked(picker, &jumped(&ahead, -1), &backward);
    }
    posteriors
}
