//! Reordering constraints on their own.

use std::collections::HashSet;
use std::ops::Range;

use chiasm::ErrorKind;
use chiasm::reorder::Cursor;
use proptest::prelude::*;

use crate::common;
use crate::common::orders::{Constraint, KINDS, Order, all_orders};

/// Every complete order from `cursor` with phrases of at most `longest` words.
pub fn orders(cursor: &Cursor, longest: usize) -> Vec<Order> {
    if cursor.is_finished() {
        return vec![Vec::new()];
    }
    let mut all = Vec::new();
    for span in cursor.spans().into_iter().filter(|span| span.len() <= longest) {
        let mut next = cursor.clone();
        next.advance(span.clone()).unwrap();
        all.extend(orders(&next, longest).into_iter().map(|rest| [vec![span.clone()], rest].concat()));
    }
    all
}

fn count(words: usize, constraint: Constraint) -> usize {
    orders(&Cursor::new(words, &constraint.options()).unwrap(), 1).len()
}

#[test]
fn itg_makes_the_transitions_of_figure_5() {
    // The paper counts words from 1, with inclusive ends, after a virtual word 0.
    let show = |span: &Range<usize>, first: usize| match (first, span.end) {
        (first, last) if first == last => format!("[{first}]"),
        (first, last) => format!("[{first},{last}]"),
    };
    let mut cursor = Cursor::new(6, &Constraint::new("itg", None).options()).unwrap();
    let mut rows = Vec::new();
    for word in [5, 1, 3, 4, 2, 6] {
        for step in cursor.trace(word - 1..word).unwrap() {
            let blocks = step.blocks.iter().enumerate().map(|(depth, it)| show(it, it.start + usize::from(depth > 0)));
            let left: String = step.left.iter().map(|it| show(it, it.start + 1)).collect();
            let right: String = step.right.iter().rev().map(|it| show(it, it.start + 1)).collect();
            rows.push(format!("{:?} {} | {left} | {right}", step.transition, blocks.collect::<String>()));
        }
    }
    let figure = [
        "RShift [0][5] | [1,4] | [6]",
        "LShift [0][5][1] |  | [2,4][6]",
        "RShift [0][5][1][3] | [2] | [4][6]",
        "RShift [0][5][1][3][4] | [2] | [6]",
        "Reduce [0][5][1][3,4] | [2] | [6]",
        "LShift [0][5][1][3,4][2] |  | [6]",
        "Reduce [0][5][1][2,4] |  | [6]",
        "Reduce [0][5][1,4] |  | [6]",
        "Reduce [0][1,5] |  | [6]",
        "Reduce [0,5] |  | [6]",
        "RShift [0,5][6] |  | ",
        "Reduce [0,6] |  | ",
    ];
    assert_eq!(rows, figure);
    assert!(cursor.is_finished());
}

#[test]
fn orders_of_single_words_have_the_known_counts() {
    let by_length = |kind| (1..=8).map(|words| count(words, Constraint::new(kind, None))).collect::<Vec<_>>();
    assert_eq!(by_length("itg"), [1, 2, 6, 22, 90, 394, 1806, 8558]);
    assert_eq!(by_length("cover-vector"), [1, 2, 6, 22, 92, 422, 2074, 10754]);
    let by_limit = |kind| [2, 3, 4, 6].map(|limit| count(7, Constraint::new(kind, Some(limit))));
    assert_eq!(by_limit("itg"), [21, 100, 260, 903]);
    assert_eq!(by_limit("distortion"), [21, 112, 375, 2520]);
    assert_eq!(by_limit("monotone"), [1; 4]);
    assert_eq!(count(7, Constraint::new("ibm", None)), 1536);
    assert_eq!(
        [1, 2, 3].map(|jumps| count(7, Constraint { jumps, ..Constraint::new("local", Some(3)) })),
        [22, 91, 112]
    );
}

#[test]
fn no_state_is_a_dead_end() {
    for (kind, limit) in KINDS.into_iter().flat_map(|kind| [2, 3, 4, 6].map(|limit| (kind, limit))) {
        let mut open = vec![Cursor::new(12, &Constraint::new(kind, Some(limit)).options()).unwrap()];
        let mut seen = HashSet::new();
        while let Some(cursor) = open.pop() {
            assert_eq!(cursor.spans().is_empty(), cursor.is_finished(), "{cursor:?}");
            for span in cursor.spans().into_iter().filter(|span| span.len() <= 4) {
                let mut next = cursor.clone();
                next.advance(span).unwrap();
                if seen.insert(next.clone()) {
                    open.push(next);
                }
            }
        }
    }
}

#[test]
fn an_illegal_span_is_refused_and_changes_nothing() {
    let mut cursor = Cursor::new(4, &chiasm::Options::new()).unwrap();
    cursor.advance(1..2).unwrap();
    let before = cursor.clone();
    for span in [1..2, 0..2, 2..2, 3..5, 65_538..65_539] {
        assert_eq!(cursor.advance(span).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
    assert_eq!(cursor, before);
    assert_eq!(Cursor::new(2001, &chiasm::Options::new()).unwrap_err().kind(), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(common::seeded(150))]

    #[test]
    fn automata_accept_what_their_definitions_do(constraint in Constraint::any(), words in 1..7usize) {
        let accepted: HashSet<_> = orders(&Cursor::new(words, &constraint.options()).unwrap(), 3).into_iter().collect();
        let defined: HashSet<_> = all_orders(words, 3).into_iter().filter(|order| constraint.allows(order)).collect();
        prop_assert_eq!(accepted, defined);
    }

    #[test]
    fn a_random_walk_finishes_a_long_sentence(constraint in Constraint::any(), choices: [prop::sample::Index; 16]) {
        let mut cursor = Cursor::new(90, &constraint.options()).unwrap();
        let mut order = Vec::new();
        for choice in choices.iter().cycle() {
            let spans: Vec<_> = cursor.spans().into_iter().filter(|span| span.len() <= 3).collect();
            if spans.is_empty() {
                break;
            }
            order.push(choice.get(&spans).clone());
            cursor.advance(choice.get(&spans).clone()).unwrap();
        }
        prop_assert_eq!(order.iter().map(Range::len).sum::<usize>(), 90);
        prop_assert!(constraint.allows(&order));
    }
}
