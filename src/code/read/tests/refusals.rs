//! What must be refused, and in which words.

use super::assert_refused;
use super::samples::foreign_texts;

#[test]
fn other_notations_are_refused_by_name() {
    assert_refused(&foreign_texts());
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
fn a_row_with_a_damaged_cell_is_not_passed_over() {
    assert_refused(&[
        (
            "w1,w2\ninf,2047\n1025,3000",
            "line 2: `2047` has a cell to itself",
        ),
        (
            "about 0\t2047\n0\t3\n1\t5",
            "line 1: `2047` has a cell to itself",
        ),
        ("not known;7\n0;3\n1;5", "line 1: `7` has a cell to itself"),
        (
            "0,3\n1,5\n7,not known here yet",
            "line 3: `7` has a cell to itself",
        ),
        (
            "T = 3\ninf,2047\n0,3\n1,5",
            "3 users are announced, and 2 are given",
        ),
    ]);
}
