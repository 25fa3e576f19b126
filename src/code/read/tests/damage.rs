//! Damaged texts, which must never be misread and never cause a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::samples::valid_texts;
use super::{assert_refused, read_file, read_text};
use crate::code::Seed;

/// Tokens of notations that the grammar does not have.
const FOREIGN: &[&str] = &[
    "∪", "∖", "×", "⊕", "…", "...", "^", "!", "?", "@", "|", "+", "/", "<", "±", "½", "x", "foo",
    "Union", "\\cup", "\\bar", "0o7", "1e3", "2.5",
];

/// The places in a text that are not inside a number, a name or a command of LaTeX.
fn boundaries(text: &str) -> Vec<usize> {
    let joins = |c: char| c.is_alphanumeric() || "\\_.".contains(c);
    let mut places = Vec::new();
    for place in 0..=text.len() {
        let Some((before, after)) = text.split_at_checked(place) else {
            continue;
        };
        let is_in_word = before.ends_with(joins) && after.starts_with(joins);
        if !is_in_word && !before.ends_with('\\') {
            places.push(place);
        }
    }
    places
}

fn with_token(text: &str, place: usize, token: &str) -> String {
    let (before, after) = text.split_at(place);
    format!("{before} {token} {after}")
}

#[test]
fn a_foreign_token_among_codewords_is_always_named() {
    let texts = [
        "[[0, 4, 11], [1, 14]]",
        "{0, 4, 11}\n{1, 14}",
        "[(0, 1), (1, 0)]\n[(0, 0), (1, 1)]",
        "[0 1; 1 0]\n[0 0; 1 1]",
        "0 4 11\n1 14",
        "000\n011\n\n101\n110",
    ];
    for text in texts {
        assert!(read_text(text).is_ok(), "{text}");
        // At the very start it may be a title.
        for &place in &boundaries(text)[1..] {
            for token in FOREIGN {
                let damaged = with_token(text, place, token);
                assert_refused(&[(&damaged, &format!("`{token}`"))]);
            }
        }
    }
}

/// Whatever is read must be a seed that can be saved and read again.
fn read_or_refuse(bytes: &[u8]) {
    if let Ok(seed) = read_file(bytes) {
        let saved = serde_json::to_string(&seed).unwrap();
        assert_eq!(Seed::parse(&saved).unwrap(), seed);
    }
}

/// A place in a text, a number of characters to remove there, and what to insert instead.
fn edit() -> impl Strategy<Value = (Index, usize, String)> {
    let inserted = r#"[\[\]{}()0-9,;=:"'\\_#%.\n CdTé₁-]{0,3}"#;
    (any::<Index>(), 0..3usize, inserted)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_foreign_token_is_refused_or_changes_no_word(
        (text, seed) in select(valid_texts()),
        token in select(FOREIGN),
        place in any::<Index>(),
    ) {
        let damaged = with_token(text, *place.get(&boundaries(text)), token);
        if let Ok(read) = read_text(&damaged) {
            let found = &read.parts().unwrap()[0].users;
            let expected = &seed.parts().unwrap()[0].users;
            prop_assert_eq!(found, expected, "{}", damaged);
        }
    }

    #[test]
    fn no_bytes_cause_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..64)) {
        read_or_refuse(&bytes);
    }

    #[test]
    fn no_damage_to_a_good_file_causes_a_panic(
        (form, _) in select(valid_texts()),
        edits in prop::collection::vec(edit(), 1..5),
    ) {
        let mut text: Vec<char> = form.chars().collect();
        for (place, removed, inserted) in edits {
            let start = place.index(text.len() + 1);
            let end = text.len().min(start + removed);
            text.splice(start..end, inserted.chars());
        }
        read_or_refuse(String::from_iter(text).as_bytes());
    }
}
