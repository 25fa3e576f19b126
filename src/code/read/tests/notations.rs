//! What must be read, and as which seed.

use super::samples::{FORMS, three_users, valid_texts};
use super::{read_file, read_text};
use crate::code::{Code, Seed};

/// The text in each encoding that has its characters, with a byte-order mark and without.
fn in_every_encoding(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for text in [text.to_string(), format!("\u{feff}{text}")] {
        files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        files.push(text.into_bytes());
    }
    let (bytes, _, lost_characters) = encoding_rs::WINDOWS_1252.encode(text);
    if !lost_characters {
        files.push(bytes.into_owned());
    }
    files
}

#[test]
fn every_form_gives_the_same_seed_in_every_encoding() {
    for form in FORMS {
        for line_end in ["\n", "\r\n", "\r"] {
            for file in in_every_encoding(&form.replace('\n', line_end)) {
                assert_eq!(read_file(&file), Ok(three_users()), "{form}");
            }
        }
    }
}

#[test]
fn every_notation_gives_its_seed() {
    let mut faults = String::new();
    for (text, seed) in valid_texts() {
        let outcome = read_text(text);
        if outcome != Ok(seed) {
            faults += &format!("{text:?}\n    {outcome:?}\n");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

/// These are not among the `valid_texts`, since damage to them would truly change what is a comment.
#[test]
fn comments_start_and_end_where_they_should() {
    let texts = [
        "User #1: 0 4 11\nUser #2: 1 14 # small\nUser #3: 2 13",
        "%{\n0 7\n%}\n0 4 11\n1 14\n2 13",
        "#=\n0 7\n=#\n0 4 11\n1 14\n2 13",
        "0 4 11\n1 14\n2 13\n\\begin{comment}\n0 7\n\\end{comment}",
    ];
    for text in texts {
        assert_eq!(read_text(text), Ok(three_users()), "{text}");
    }
}

/// Each of these would take minutes if a token's cost grew with its place in the text.
#[test]
fn very_long_lines_are_read_through() {
    let commas = ",".repeat(200_000);
    let text = format!("{{0, 4, 11}}{commas}\n{{1, 14}}\n{{2, 13}}");
    assert_eq!(read_text(&text), Ok(three_users()));
    let message = read_text(&"#N/A,".repeat(100_000)).unwrap_err();
    assert!(message.contains("`#N/A` is not a codeword"), "{message}");
}

#[test]
fn a_title_over_rows_may_hold_numbers_that_it_explains() {
    let titles = [
        "date,2024",
        "Table\t1",
        "Found on March 3, 2024",
        "A seed with sizes 3,2,2",
        "3 users,,",
        "T = 3\nExported,2024",
    ];
    for title in titles {
        let text = format!("{title}\n0,4,11\n1,14,\n2,13,");
        assert_eq!(read_text(&text), Ok(three_users()), "{title}");
    }
}

#[test]
fn a_range_from_gap_is_written_out() {
    let with_range = Seed::parse("[ [ 1 .. 3 ], [ 0, 3 ] ]").unwrap();
    assert_eq!(with_range, Seed::parse("[[1,2,3],[0,3]]").unwrap());
}

#[test]
fn words_of_128_bits_survive_json() {
    let seed = Seed::from(Code {
        dimension: 128,
        users: vec![vec![u128::MAX, (1 << 53) + 1, 5]],
    });
    let as_saved = serde_json::to_string(&seed).unwrap();
    assert_eq!(Seed::parse(&as_saved).unwrap(), seed);

    let as_numbers = format!(
        r#"{{"dimension": 128, "codes": [[{}, 9007199254740993, 5]]}}"#,
        u128::MAX
    );
    assert_eq!(Seed::parse(&as_numbers).unwrap(), seed);
}
