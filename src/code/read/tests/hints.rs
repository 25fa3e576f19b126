//! How the dimension and the notation are settled.

use crate::code::read::{self, Hints, Notation};
use crate::code::{Code, Seed, Word};

fn read_with(text: &str, dimension: Option<usize>, notation: Option<Notation>) -> Seed {
    let hints = Hints {
        dimension,
        notation,
    };
    read::seed(text, &hints).unwrap().seed
}

fn seed_of(dimension: usize, users: [[Word; 2]; 2]) -> Seed {
    let users = users.map(Vec::from).into();
    Seed::from(Code { dimension, users })
}

#[test]
fn hints_settle_what_the_text_leaves_open() {
    let text = "10 11\n1 0";
    let as_bits = read_with(text, None, Some(Notation::Bits));
    assert_eq!(as_bits, seed_of(2, [[2, 3], [1, 0]]));

    let as_decimals = read_with(text, None, Some(Notation::Decimal));
    assert_eq!(as_decimals, seed_of(4, [[10, 11], [1, 0]]));

    let in_dimension_6 = read_with(text, Some(6), None);
    assert_eq!(in_dimension_6, seed_of(6, [[10, 11], [1, 0]]));
}

#[test]
fn a_given_dimension_overrides_the_stated_one() {
    let seed = read_with("d = 2\n2 3\n0 9", Some(5), None);
    assert_eq!(seed, seed_of(5, [[2, 3], [0, 9]]));
}

#[test]
fn only_a_dimension_that_nobody_states_counts_as_inferred() {
    for (text, is_inferred) in [("2 3", true), ("d=2\n2 3", false)] {
        let parsed = read::seed(text, &Hints::default()).unwrap();
        assert_eq!(parsed.is_dimension_inferred, is_inferred, "{text}");
    }
}
