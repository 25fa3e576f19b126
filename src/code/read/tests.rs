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
        ("C1 = 2 3\nC2 =", "line 2: user 2 is empty"),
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
        ("10 11\n1 0", "`--words decimal` or `--words bits`"),
        ("0011 0101\n011 1111", "line 2: cannot tell whether `011`"),
        ("0011 0101\n0121 1111", "line 2: `0121` is not a bit string"),
        ("O 4 11\n1 14", "line 1: `O 4 11` might hold codewords"),
        (
            "first user 0 4 11\n1 14",
            "line 1: `first user 0 4 11` might hold",
        ),
        ("0 4 11\nthird 7", "line 2: `third 7` might hold"),
        ("C1 = {0, 4}\n1, 14\nC2 = {2}", "line 2: `1, 14` might hold"),
        (
            "C1 = {0, 4}\nC2 = {a, b}",
            "line 2: `C2 = {a, b}` might hold",
        ),
        ("C1 = {0, 4}\nC2 = 1, 14}", "line 2"),
        (
            "C1 = {0, 4}\nC3 = {2}",
            "line 2: user 3 is given, but user 2 is missing",
        ),
        ("C1 = {0, 4}\nC1 = {2}", "line 2: user 1 is given twice"),
        ("C1 = {0, 4\nC2 = {2}", "line 2: `C2` is not a codeword"),
        ("C1 = {0, -4}", "`-4` is not a codeword"),
        ("C1 = \\{0, \\ldots, 7\\}", "`...` is not a codeword"),
        ("T = 3\n0 4\n2 3", "line 1: 3 users are announced"),
        ("d = 3\nd = 4\n0 4", "line 2: `d = 4` contradicts line 1"),
        ("1,024;5\n2;3", "line 1: `1,024` is not a codeword"),
        ("2,,5\n2,3", "line 1: a word is missing"),
        ("2,#N/A,5\n2,3", "line 1: `#N/A` is not a codeword"),
        ("#N/A,2,5\n2,3", "line 1: `#N/A,2,5` might hold"),
        (",2,5\n2,3", "line 1: a word is missing at the start"),
        ("user,a,b\n1,0,4\n2,3,5", "line 1: this header suggests"),
        ("[[2,3],[4]]\n[[2],[5]]", "line 2: here is another list"),
        ("[[[[[[[[[[[[[[[[[[[[1", "nested past the limit"),
        ("A title\n\u{0}\u{1}\u{2}", "line 2: this is a binary file"),
        (
            "Code from [3, 7]\n{1,2,3}\n{0,3}",
            "line 1: `Code from [3, 7]` might hold",
        ),
        (
            "C1 = {1,2,3}\nC2 = {0,3}\nWe thank the authors of [4, 8].",
            "line 3: `We thank",
        ),
        (
            "Words are in {0,1}\n[[1,2,3],[0,3]]",
            "line 1: `Words are in {0,1}` might hold",
        ),
        ("Alice 0011\n0000 0101", "line 1: `Alice 0011` might hold"),
        ("Alice 7\n0 3", "line 1: `Alice 7` might hold"),
        (
            "Alice 1999 2000 2047\n0 3",
            "line 1: `Alice 1999 2000 2047` might hold",
        ),
        ("{0,1}^2\n{0,4}", "line 1: `^2` might hold"),
        ("(1,2,3)\n(0,3)\n(4)", "line 3: `(4)` might hold"),
        ("Alice [4]\nBob [1,2,3]", "line 1: `Alice [4]` might hold"),
        (
            "User 1,User 2\n1,0\n2,3",
            "line 1: this header gives each user a column",
        ),
        ("1\t\t3\n0\t3\t", "line 1: a word is missing in the middle"),
        (
            "\t0\t1\n0\t1\t2\n1\t0\t3",
            "line 1: a word is missing at the start",
        ),
        (
            "C1 = {3, 27,\n\n9\n\n32, 36}",
            "line 1: in this list some words have a comma",
        ),
        ("1, 2,\n 4, 8\n0, 15", "line 2: this row seems to continue"),
        ("[[0..99999999999]]", "line 1: the length of a range"),
        ("", "no codewords"),
    ];
    for (text, cause) in cases {
        let outcome = read(text.as_bytes(), Hints::default()).map_err(|error| error.to_string());
        assert!(
            outcome
                .as_ref()
                .is_err_and(|message| message.contains(cause)),
            "{text:?}: {outcome:?}"
        );
    }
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
    fn no_bytes_cause_a_panic(bytes in prop::collection::vec(any::<u8>(), 0..64)) {
        read_or_refuse(&bytes);
    }

    #[test]
    fn no_damage_to_a_good_file_causes_a_panic(
        form in prop::sample::select(FORMS),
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
