//! Both checkers on true and tampered certificates, and the codes behind them.

use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::{Desk, shipped};

fn fixture(name: &str) -> Value {
    let path = shipped(&format!("tests/fixtures/v1/{name}.json"));
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn certificates_of_format_1_stay_valid() {
    let desk = Desk::new();
    for name in ["codes", "parts", "distributions", "nested"] {
        let text = format!("\u{feff}{:#}", fixture(name)).replace('\n', "\r\n");
        desk.write("utf8", &text);
        desk.write(
            "utf16",
            Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)),
        );
        assert_eq!(
            [desk.both_checkers("utf8"), desk.both_checkers("utf16")],
            [[0, 0]; 2],
            "{name}"
        );
        assert_eq!(
            desk.json("check utf8")["conditional"],
            name == "distributions"
        );
        // Nothing is lost in reading and writing.
        let reread = cosidon::Certificate::parse(&text).unwrap().to_json();
        assert_eq!(
            serde_json::from_str::<Value>(&reread).unwrap(),
            fixture(name)
        );
    }
}

#[test]
fn a_certificate_that_no_search_would_write_is_accepted() {
    // A common factor in the score, a threshold beyond all scores, and a rate of two decimals.
    let certificate = json!({
        "format": "cosidon-certificate", "version": 1, "seed": {"dimension": 2, "codes": [[1, 2, 3], [0, 3]]},
        "n": 2, "score": [-7, 7], "glued_user": 1, "low_max": 14, "high_min": 1000, "windows": [null, [-3, 5]],
        "sizes": [9, "4"], "dimension": 4, "rate": "1.29",
    });
    let desk = Desk::new();
    desk.write("mine", certificate.to_string());
    assert_eq!(desk.both_checkers("mine"), [0, 0]);
    // A polynomial of three terms and degree 199,999, in JSON with an escape.
    let sparse = json!({
        "format": "cosidon-certificate", "version": 1, "seed": {"dimension": 2, "codes": [[1, 2, 3], [0, 3]]},
        "n": 1, "score": [100_000, -99_999], "glued_user": 1, "low_max": 100_000, "high_min": 200_000,
        "windows": [null, [0, 1]], "sizes": ["3", "2"], "dimension": 2, "rate": "1.29",
    });
    desk.write("sparse", sparse.to_string().replacen('-', "\\u002d", 1));
    assert_eq!(desk.both_checkers("sparse"), [0, 0]);
}

/// Changes that make a true certificate false. Each line has a fixture, a JSON pointer into it,
/// the value to put there, and a part of the reason that `check` then gives.
const FALSIFYING: &str = r#"
    codes | /seed/codes/2/1 | 3 | not uniquely decodable
    codes | /low_max | 1 | separation
    codes | /windows/4/1 | 19 | separation
    codes | /windows/4 | [30, 18] | window of user 5 is empty
    codes | /windows/4 | [17, 17] | size of user 5
    codes | /windows/0 | [0, 0] | must be null
    codes | /sizes/0 | "137438953473" | size of user 1 is smaller
    codes | /sizes | ["137438953472"] | 1 sizes for 6 users
    codes | /n | 19 | size of user 1
    codes | /n | 0 | n is 0
    codes | /score/1 | 1 | size of user 1
    codes | /score | [1] | score has 1 entries
    codes | /glued_user | 0 | glued user
    codes | /glued_user | 2 | must be null
    codes | /dimension | 71 | dimension is 72
    codes | /rate | "2.008867842326" | rate is 2.008867842325
    codes | /rate | "2.008867842324" | rate is 2.008867842325
    codes | /rate | "2.009" | rate is 2.008
    codes | /high_min | -9223372036854775808 | separation
    codes | /windows/1 | [-9223372036854775808, 9223372036854775807] | separation
    parts | /seed/parts/1/codes/1/1 | 1 | in part 2
    distributions | /score/0 | 2 | must be [1] or [-1]
    nested | /parent/sizes/1 | "5" | in the parent: the size of user 2
    nested | /parent/rate | "9.0" | in the parent: the rate
"#;

/// In the same form, changes that leave it malformed or past a limit.
const SPOILING: &str = r#"
    codes | /version | 3 | unknown format version 3
    nested | /parent/version | 0 | unknown format version 0
    codes | /format | "other" | not a certificate
    codes | /n | 1000000000 | past the limit
    codes | /n | -1 | whole number
    codes | /sizes | "94" | expected a list
    codes | /sizes/1 | "-4" | whole number
    codes | /windows/4 | "18" | expected a list
    codes | /seed/codes/2 | "03" | expected a list
    codes | /seed/codes/2 | [] | is empty
    codes | /seed/codes/2/1 | 0 | is repeated
    codes | /seed/codes/2/1 | 16 | out of range
    codes | /rate | "02.008867842325" | must be a decimal
    codes | /n | 18.5 | whole number
    codes | /rate | 2.0 | must be a decimal in a string
    distributions | /n | 1000000 | past the limit
"#;

/// Makes the change on a line of one of those tables, in the file `tampered`. Returns the reason.
fn tamper<'a>(desk: &Desk, line: &'a str) -> &'a str {
    let cells = Vec::from_iter(line.trim().split(" | "));
    let [name, pointer, value, reason] = cells[..] else {
        panic!("a line has four cells: {line}");
    };
    let mut certificate = fixture(name);
    *certificate.pointer_mut(pointer).unwrap() = serde_json::from_str(value).unwrap();
    desk.write("tampered", certificate.to_string());
    reason
}

#[test]
fn both_checkers_refute_every_false_claim() {
    let desk = Desk::new();
    for line in FALSIFYING.trim().lines() {
        let reason = tamper(&desk, line);
        assert_eq!(desk.both_checkers("tampered"), [1, 1], "{line}");
        let verdict = desk.json_with(1, "check tampered");
        assert_eq!(verdict["valid"], false, "{line}");
        let given = verdict["reason"].as_str().unwrap();
        assert!(given.contains(reason), "{line}: {given}");
        desk.refuses(1, "improve tampered", reason);
    }
}

#[test]
fn both_checkers_decline_every_spoiled_certificate() {
    let desk = Desk::new();
    for line in SPOILING.trim().lines() {
        let reason = tamper(&desk, line);
        assert_eq!(desk.both_checkers("tampered"), [2, 2], "{line}");
        desk.refuses(2, "check tampered", reason);
    }
}

/// The sum of the words that the certificate in the file `code` gives to these messages.
fn transmit(desk: &Desk, messages: &[String]) -> Vec<u64> {
    let mut sum = Vec::new();
    for (user, message) in (1..).zip(messages) {
        let encoded = desk.json(&format!("encode code --user {user} --message {message}"));
        let word = encoded["word"].as_array().unwrap();
        sum.resize(word.len(), 0);
        for (entry, bit) in sum.iter_mut().zip(word) {
            *entry += bit.as_u64().unwrap();
        }
    }
    sum
}

#[test]
fn messages_survive_the_channel() {
    let desk = Desk::new();
    for certificate in [
        desk.json("improve paper-2 --method paper"),
        fixture("nested"),
        serde_json::from_str(include_str!("../fixtures/v2/two-users.json")).unwrap(),
    ] {
        desk.write("code", certificate.to_string());
        let mut sizes: Vec<BigUint> = Vec::new();
        for size in certificate["sizes"].as_array().unwrap() {
            sizes.push(size.as_str().unwrap().parse().unwrap());
        }
        for sevenths in [0u8, 3, 7] {
            let message = |size: &BigUint| ((size - 1u8) * sevenths / 7u8).to_string();
            let messages = Vec::from_iter(sizes.iter().map(message));
            let sum = json!(transmit(&desk, &messages));
            let decoded = desk.json(&format!("decode code --sum {sum}"));
            assert_eq!(decoded["messages"], json!(messages));
        }

        let dimension = certificate["dimension"].as_u64().unwrap() as usize;
        let decode_zeros = format!("decode code --sum {}", json!(vec![0; dimension]));
        desk.refuses(1, &decode_zeros, "no choice of codewords");
        let encode_size = format!("encode code --user 1 --message {}", sizes[0]);
        desk.refuses(2, &encode_size, "out of range");
        desk.refuses(2, "decode code --sum 1,2", "the sum has 2 entries");
    }
    let encode = "encode @tests/fixtures/v1/distributions.json --user 1 --message 0";
    desk.refuses(2, encode, "no codewords");
}
