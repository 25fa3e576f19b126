//! Texts that must be read, and texts that must be refused.

use crate::code::{Code, Seed};

const READ: &str = include_str!("../../../../tests/fixtures/notations/read.txt");
const REFUSED: &str = include_str!("../../../../tests/fixtures/notations/refused.txt");

/// The seed that each of the `FORMS` writes in its own way.
pub fn three_users() -> Seed {
    Seed::from(Code {
        dimension: 4,
        users: vec![vec![0, 4, 11], vec![1, 14], vec![2, 13]],
    })
}

pub const FORMS: &[&str] = &[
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

/// Every text that must be read, with its seed.
pub fn valid_texts() -> Vec<(&'static str, Seed)> {
    let mut texts = Vec::new();
    for &form in FORMS {
        texts.push((form, three_users()));
    }
    for (text, heading) in cases(READ) {
        let (dimension, users) = heading.split_once(' ').unwrap();
        let code = Code {
            dimension: dimension.parse().unwrap(),
            users: serde_json::from_str(users).unwrap(),
        };
        texts.push((text, code.into()));
    }
    texts
}

/// Texts in notations that are not read, each with a part of the message that refuses it.
pub fn foreign_texts() -> Vec<(&'static str, &'static str)> {
    cases(REFUSED)
}

/// Each text in a file of cases, with its heading. A heading follows `@@`, and says what is expected.
fn cases(file: &str) -> Vec<(&str, &str)> {
    let mut cases = Vec::new();
    for case in file.split("\n@@ ").skip(1) {
        let (heading, text) = case.split_once('\n').unwrap();
        cases.push((text, heading));
    }
    cases
}
