use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::code::Code;

fn expected() -> Seed {
    Code {
        dimension: 4,
        users: vec![vec![0, 4, 11], vec![1, 14], vec![2, 13]],
    }
    .into()
}

fn read(bytes: &[u8], hints: Hints) -> Result<Seed> {
    Ok(seed(&decode(bytes)?, &hints)?.seed)
}

const FORMS: &[&str] = &[
    r#"{"dimension": 4, "codes": [[0, 4, 11], [1, 14], [2, 13]]}"#,
    r#"{"codes": [["0000", "0100", "1011"], ["0001", "1110"], ["0010", "1101"]]}"#,
    "C1 = {0, 4, 11}\nC2 = {1, 14}\nC3 = {2, 13}\n",
    "c1={0,4,11}, c2={1,14}; c3={2,13}.",
    "Östergård’s code for 3 users (March 3, 2024) [12]\n\nD = 4\n# C9 = {7}\nC1 = {0, 4,\n  11}  % first\nC3 = {2, 13} // last\nC2 = {1, 14}",
    "Table 1\nT = 3, d = 4\nC1: 0 4 11\nC2: 1 14\nC3: 2 13",
    "3 users, from the notebook\n0 4 11\n1 14\n2 13",
    "The code C_1 = {0,4,11}, C_2 = {1,14} and C_3 = {2,13} in {0,1}^4 has d = 4.",
    "\\subsection{Three users}\n\\vspace{2mm}\n\\begin{align*}\nC_1 & = \\{0,4,11\\}, \\quad \\,\\, C_{2} = \\left\\{1,14\\right\\},\\\\[2pt]\n\\mathcal{C}_3 &= \\{2,\\,13\\}.\n\\end{align*}\n\\noindent\nwith $d=4$ has $\\ahw(C_1) = 4/3$. The highest rate occurs when $n = 72$, $g_2 = 21$.",
    "$$C_1 = \\{0,4,11\\}, \\;\\; C_2 = \\{1,14\\}, \\qquad C_3 = \\{2,13\\}$$",
    "C₁\u{a0}=\u{a0}{0,\u{2009}4, 11},  C₂ = {1, 14},\nC₃ = {2, 13}. (1)",
    "[[0, 4, 11], [1, 14], [2, 13]]",
    "codes = [{0, 4, 11}, set([1, 14]), (2, 13,),]",
    "{'dimension': 4, 'codes': [[0, 4, 11], [1, 14], [2, 13]]}",
    "sage: C = [Set([0, 4, 11]), Set([1, 14]), Set([2, 13])]",
    "gap> C := [ [ 0, 4, 11 ],\n>  [ 1, 14 ], [ 2, 13 ] ];;",
    "(* a seed,\n 1 2 3 *)\nOut[7]= {{0, 4, 11}, {1, 14}, {2, 13}}",
    "C[1] := [0,4,11];\nC[2] := [1,14];\nC[3] := [2,13];",
    "[[(0,0,0,0), (0,0,1,0), (1,1,0,1)], [(1,0,0,0), (0,1,1,1)], [(0,1,0,0), (1,0,1,1)]]",
    "[[0b0, 0b100, 0xB], [1, 14], [2, 13]]",
    "3 users\n,0,4,11\n,1,14,\n,2,13,",
    "{0, 4, 11}\n{1, 14}\n{2, 13}",
    "0\t4\t11\n1\t14\t\n2\t13\t\n",
    "sep=;\nd;4;\n0;4;11\n1;14;\n;;\n2;13;",
    "user,word 1,word 2,word 3\nC1,0,4,11\nC2,1,14,\nC3,2,13,",
    "\"0\",\"4\",\"11\"\n\"1\",\"14\",\"\"\n2.0,13.0,",
    "Out[3]//TableForm= 0 4 11\n1 14\n2 13",
    "Out[12]//InputForm= {{0, 4, 11}, {1, 14}, {2, 13}}",
    "\\begin{tabular}{ccc}\n0 & 4 & 11 \\\\ 1 & 14 \\\\\n2 & 13 \\end{tabular}",
    "C_1 &= \\{0,4,11\\}\\\\\nC_2 &= \\{1,14\\}, C_3 = \\{2,13\\}\\\\%C_4 &= \\{0,4\\}",
    "[ [ 0, 4, 1\\\n1 ], [ 1, 14 ], [ 2, 13 ] ]",
    "[[np.int64(0), np.int64(4), np.int64(11)], array([1, 14], dtype=uint8), [2, 13]]",
    "{1: [0, 4, 11], 3: [2, 13], 2: [1, 14]}",
    r#"{"C1": [0, 4, 11], "C2": [1, 14], "C3": [2, 13]}"#,
    r#"{"0": [0, 4, 11], "1": [1, 14], "2": [2, 13]}"#,
    "A seed with sizes (3,2,2), in {0, 1}⁴\nT = 3, d = 4, 3 users\n{0, 4, 11}\n{1, 14}\n{2, 13}",
    "We use codes of size 3, 2, and 2 for $T = 3,4,5$ below:\n[[0,4,11],[1,14],[2,13]]\n$0.896240625$.",
    "The code of Mattas [7]\n[0, 4, 11]\n[1, 14]\n[2, 13]",
    "The users are {0, 4, 11}, {1, 14} and {2, 13}.",
    "Code 1\nw1,w2,w3\n0,4,11\n1,14,\n2,13,",
    "0000 0100 1011\n0001 1110\n0010 1101",
    "C1 = {0000, 0100, 1011}\nC2 = {0001, 1110}\nC3 = {0010, 1101}",
];

#[test]
fn every_form_gives_the_same_seed_in_every_encoding() {
    for form in FORMS {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = form.replace('\n', line_end);
            let marked = format!("\u{feff}{text}");
            let mut files = vec![text.clone().into_bytes(), marked.clone().into_bytes()];
            for text in [&text, &marked] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            }
            if let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(&text) {
                files.push(bytes.into_owned());
            }
            for file in files {
                assert_eq!(
                    read(&file, Hints::default()).map_err(|e| e.to_string()),
                    Ok(expected()),
                    "{form}"
                );
            }
        }
    }
}

const READ: &str = include_str!("../../../tests/fixtures/notations/read.txt");
const REFUSED: &str = include_str!("../../../tests/fixtures/notations/refused.txt");

/// What is expected of each text in a file of cases, and the text.
fn cases(file: &str) -> Vec<(&str, &str)> {
    let cases = file.split("\n@@ ").skip(1);
    cases.map(|case| case.split_once('\n').unwrap()).collect()
}

fn outcome(text: &str) -> std::result::Result<Seed, String> {
    read(text.as_bytes(), Hints::default()).map_err(|error| error.to_string())
}

/// Every text that must be read, with its seed.
fn valid_texts() -> Vec<(&'static str, Seed)> {
    let mut texts = Vec::from_iter(FORMS.iter().map(|&form| (form, expected())));
    for (reading, text) in cases(READ) {
        let (dimension, users) = reading.split_once(' ').unwrap();
        let code = Code {
            dimension: dimension.parse().unwrap(),
            users: serde_json::from_str(users).unwrap(),
        };
        texts.push((text, code.into()));
    }
    texts
}

#[test]
fn every_notation_gives_its_seed() {
    let mut faults = String::new();
    for (text, seed) in valid_texts() {
        if outcome(text) != Ok(seed) {
            faults += &format!("{text:?}\n    {:?}\n", outcome(text));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

fn assert_refused(cases: &[(&str, &str)]) {
    let mut faults = String::new();
    for (text, cause) in cases {
        if !outcome(text).is_err_and(|message| message.contains(cause)) {
            faults += &format!("{text:?} should give {cause}\n    {:?}\n", outcome(text));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn other_notations_are_refused_by_name() {
    let cases = cases(REFUSED).into_iter();
    assert_refused(&Vec::from_iter(cases.map(|(cause, text)| (text, cause))));
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        (
            "d = 3\nC1 = {0, 4}\nC2 = {8}",
            "line 3: the word `8` is out of range",
        ),
        (
            "{\"dimension\": 2,\n\"codes\": [[1],\n[2, 4]]}",
            "line 3: the word `4` is out of range",
        ),
        ("2 3\n5 7 5", "line 2: the word `5` is repeated in user 2"),
        ("C1 = {2}\nC2 = {}", "line 2: user 2 is empty"),
        ("C1 = 2 3\nC2 =", "line 2: `C2` has no words"),
        (
            "{\"dimension\": 2, \"distributions\":\n[[\"0\", \"3\", \"1\"]]}",
            "line 2: user 1 counts more words of weight 1",
        ),
        (
            "{\"dimension\": 2, \"distributions\": [[0, 1]]}",
            "has 2 counts",
        ),
        (
            "{\"dimension\": 2, \"codes\": [[1]],\n\"codes\": [[2]]}",
            "line 2: the field `codes` is given twice",
        ),
        (
            "{\"dimension\": 2, \"codes\": [[1.5]]}",
            "expected a whole number",
        ),
        (
            "{\"dimension\": 129, \"codes\": [[1]]}",
            "past the limit of 128",
        ),
        (
            "{\"dimension\": 2,\n \"codes\": [[1]",
            "line 2: malformed JSON",
        ),
        (
            "10 11\n1 0",
            "might be a decimal or a bit string; state the",
        ),
        ("0011 0101\n011 1111", "line 2: `011` might be a decimal"),
        ("0011 0101\n0121 1111", "line 2: `0121` is not a bit string"),
        ("O 4 11\n1 14", "line 1: `O` is not understood"),
        (
            "first user 0 4 11\n1 14",
            "line 1: `0` is not understood in `first user 0 4 11`",
        ),
        ("0 4 11\nthird 7", "line 2: `third` is not understood"),
        ("C1 = {0, 4}\n1, 14\nC2 = {2}", "line 2: `1` stands outside"),
        ("C1 = {0, 4}\nC2 = {a, b}", "line 2: `a` is not a codeword"),
        ("C1 = {0, 4}\nC2 = 1, 14}", "line 2"),
        (
            "C1 = {0, 4}\nC3 = {2}",
            "line 2: user 3 is given, but user 2 is missing",
        ),
        ("C1 = {0, 4}\nC1 = {2}", "line 2: user 1 is given twice"),
        ("C1 = {0, 4\nC2 = {2}", "line 2: `C2` is not a codeword"),
        ("C1 = {0, -4}", "`-` is a sign"),
        ("C1 = \\{0, \\ldots, 7\\}", "`\\ldots` is not a codeword"),
        ("T = 3\n0 4\n2 3", "line 1: 3 users are announced"),
        ("d = 3\nd = 4\n0 4", "line 2: `d = 4` contradicts line 1"),
        ("1,024;5\n2;3", "line 1: `5` is in a row that mixes"),
        ("2,,5\n2,3", "line 1: a word is missing"),
        ("2,#N/A,5\n2,3", "line 1: `#N/A` is not a codeword"),
        ("#N/A,2,5\n2,3", "line 1: `#N/A` is not a codeword"),
        (",2,5\n2,3", "line 1: a word is missing at the start"),
        ("user,a,b\n1,0,4\n2,3,5", "line 1: `user` suggests a column"),
        ("[[2,3],[4]]\n[[2],[5]]", "a file holds one seed"),
        ("[[[[[[[[[[[[[[[[[[[[1", "nested past the limit"),
        ("A title\n\u{0}\u{1}\u{2}", "line 2: this is a binary file"),
        (
            "Code from [3, 7]\n{1,2,3}\n{0,3}",
            "line 1: `Code` starts a sentence",
        ),
        (
            "C1 = {1,2,3}\nC2 = {0,3}\nWe thank the authors of [4, 8].",
            "line 3: `We` starts a sentence",
        ),
        (
            "Words are in {0,1}\n[[1,2,3],[0,3]]",
            "line 1: `Words` starts a sentence",
        ),
        ("Alice 0011\n0000 0101", "line 1: `Alice` is not"),
        ("Alice 7\n0 3", "line 1: `Alice` is not"),
        ("Alice 1999 2000 2047\n0 3", "line 1: `Alice` is not"),
        ("{0,1}^2\n{0,4}", "line 1: `^` is not"),
        ("(1,2,3)\n(0,3)\n(4)", "line 3: `(` might open a user"),
        ("Alice [4]\nBob [1,2,3]", "line 1: `Alice` is not"),
        (
            "User 1,User 2\n1,0\n2,3",
            "line 1: this header gives each user a column",
        ),
        ("1\t\t3\n0\t3\t", "line 1: a word is missing in the middle"),
        (
            "\t0\t1\n0\t1\t2\n1\t0\t3",
            "line 2: `0` seems to number the row",
        ),
        (
            "C1 = {3, 27,\n\n9\n\n32, 36}",
            "line 5: `32` is in a list that has commas",
        ),
        ("1, 2,\n 4, 8\n0, 15", "line 2: `4` seems to continue"),
        ("[[0..99999999999]]", "line 1: the length of a range"),
        ("", "no codewords"),
    ];
    assert_refused(&cases);
}

#[test]
fn hints_settle_what_the_text_leaves_open() {
    let code = |dimension, users: [[u128; 2]; 2]| {
        Seed::from(Code {
            dimension,
            users: users.map(Vec::from).into(),
        })
    };
    let with = |dimension, notation| {
        read(
            b"10 11\n1 0",
            Hints {
                dimension,
                notation,
            },
        )
        .unwrap()
    };
    assert_eq!(with(None, Some(Notation::Bits)), code(2, [[2, 3], [1, 0]]));
    assert_eq!(
        with(None, Some(Notation::Decimal)),
        code(4, [[10, 11], [1, 0]])
    );
    assert_eq!(with(Some(6), None), code(6, [[10, 11], [1, 0]]));
    assert_eq!(
        read(
            b"d = 2\n2 3\n0 9",
            Hints {
                dimension: Some(5),
                notation: None
            }
        )
        .unwrap()
        .dimension(),
        5
    );
    assert!(seed("2 3", &Hints::default()).unwrap().inferred_dimension);
    assert!(
        !seed("d=2\n2 3", &Hints::default())
            .unwrap()
            .inferred_dimension
    );
}

/// Each of these would take minutes if a token's cost grew with its place in the text.
#[test]
fn very_long_lines_are_read_through() {
    let commas = ",".repeat(200_000);
    let text = format!("{{0, 4, 11}}{commas}\n{{1, 14}}\n{{2, 13}}");
    assert_eq!(outcome(&text), Ok(expected()));
    let message = outcome(&"#N/A,".repeat(100_000)).unwrap_err();
    assert!(message.contains("`#N/A` is not a codeword"), "{message}");
}

/// These are no cases for foreign tokens, which would truly change what is a comment.
#[test]
fn comments_start_and_end_where_they_should() {
    let texts = [
        "User #1: 0 4 11\nUser #2: 1 14 # small\nUser #3: 2 13",
        "%{\n0 7\n%}\n0 4 11\n1 14\n2 13",
        "#=\n0 7\n=#\n0 4 11\n1 14\n2 13",
        "0 4 11\n1 14\n2 13\n\\begin{comment}\n0 7\n\\end{comment}",
    ];
    for text in texts {
        assert_eq!(outcome(text), Ok(expected()), "{text}");
    }
}

#[test]
fn a_range_from_gap_is_written_out() {
    assert_eq!(
        Seed::parse("[ [ 1 .. 3 ], [ 0, 3 ] ]").unwrap(),
        Seed::parse("[[1,2,3],[0,3]]").unwrap()
    );
}

#[test]
fn words_of_128_bits_survive_json() {
    let seed = Seed::from(Code {
        dimension: 128,
        users: vec![vec![u128::MAX, (1 << 53) + 1, 5]],
    });
    assert_eq!(
        Seed::parse(&serde_json::to_string(&seed).unwrap()).unwrap(),
        seed
    );
    let bare = format!(
        r#"{{"dimension": 128, "codes": [[{}, 9007199254740993, 5]]}}"#,
        u128::MAX
    );
    assert_eq!(Seed::parse(&bare).unwrap(), seed);
}

/// Tokens of notations that the grammar does not have.
const FOREIGN: &[&str] = &[
    "∪", "∖", "×", "⊕", "…", "...", "^", "!", "?", "@", "|", "+", "/", "<", "±", "½", "x", "foo",
    "Union", "\\cup", "\\bar", "0o7", "1e3", "2.5",
];

/// The places in a text that are not inside a number, a name or a command of LaTeX.
fn boundaries(text: &str) -> Vec<usize> {
    let joins = |c: char| c.is_alphanumeric() || "\\_.".contains(c);
    let is_inside = |at: usize| {
        text[..at].ends_with('\\') || (text[..at].ends_with(joins) && text[at..].starts_with(joins))
    };
    (0..=text.len())
        .filter(|&at| text.is_char_boundary(at) && !is_inside(at))
        .collect()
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
        assert!(outcome(text).is_ok(), "{text}");
        // At the very start it may be a title.
        for &place in &boundaries(text)[1..] {
            for token in FOREIGN {
                let (before, after) = text.split_at(place);
                let text = format!("{before} {token} {after}");
                assert_refused(&[(&text, &format!("`{token}`"))]);
            }
        }
    }
}

/// Whatever is read must be a seed that can be saved and read again.
fn read_or_refuse(bytes: &[u8]) {
    if let Ok(seed) = read(bytes, Hints::default()) {
        assert_eq!(
            Seed::parse(&serde_json::to_string(&seed).unwrap()).unwrap(),
            seed
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_foreign_token_is_refused_or_changes_no_word(
        (text, seed) in prop::sample::select(valid_texts()),
        token in prop::sample::select(FOREIGN),
        place in any::<prop::sample::Index>(),
    ) {
        let (before, after) = text.split_at(*place.get(&boundaries(text)));
        let text = format!("{before} {token} {after}");
        if let Ok(read) = outcome(&text) {
            prop_assert_eq!(&read.parts().unwrap()[0].users, &seed.parts().unwrap()[0].users, "{}", text);
        }
    }

    #[test]
    fn no_bytes_cause_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..64)) {
        read_or_refuse(&bytes);
    }

    #[test]
    fn no_damage_to_a_good_file_causes_a_panic(
        (form, _) in prop::sample::select(valid_texts()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..3usize, r#"[\[\]{}()0-9,;=:"'\\_#%.\n CdTé₁-]{0,3}"#), 1..5),
    ) {
        let mut text: Vec<char> = form.chars().collect();
        for (at, removed, inserted) in edits {
            let at = at.index(text.len() + 1);
            text.splice(at..(at + removed).min(text.len()), inserted.chars());
        }
        read_or_refuse(String::from_iter(text).as_bytes());
    }
}
