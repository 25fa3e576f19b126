//! Both checkers on true and tampered certificates, and the codes behind them.

use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::{Desk, shipped};

fn fixture(name: &str) -> Value {
    serde_json::from_slice(
        &std::fs::read(shipped(&format!("tests/fixtures/v1/{name}.json"))).unwrap(),
    )
    .unwrap()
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
fn a_certificate_written_by_hand_is_accepted() {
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

#[test]
fn both_checkers_reject_every_tampering() {
    let cases = [
        (
            "codes",
            "/seed/codes/2/1",
            json!(3),
            1,
            "not uniquely decodable",
        ),
        ("codes", "/low_max", json!(1), 1, "separation"),
        ("codes", "/windows/4/1", json!(19), 1, "separation"),
        (
            "codes",
            "/windows/4",
            json!([30, 18]),
            1,
            "window of user 5 is empty",
        ),
        ("codes", "/windows/4", json!([17, 17]), 1, "size of user 5"),
        ("codes", "/windows/0", json!([0, 0]), 1, "must be null"),
        (
            "codes",
            "/sizes/0",
            json!("137438953473"),
            1,
            "size of user 1 is smaller",
        ),
        (
            "codes",
            "/sizes",
            json!(["137438953472"]),
            1,
            "1 sizes for 6 users",
        ),
        ("codes", "/n", json!(19), 1, "size of user 1"),
        ("codes", "/n", json!(0), 1, "n is 0"),
        ("codes", "/score/1", json!(1), 1, "size of user 1"),
        ("codes", "/score", json!([1]), 1, "score has 1 entries"),
        ("codes", "/glued_user", json!(0), 1, "glued user"),
        ("codes", "/glued_user", json!(2), 1, "must be null"),
        ("codes", "/dimension", json!(71), 1, "dimension is 72"),
        (
            "codes",
            "/rate",
            json!("2.008867842326"),
            1,
            "rate is 2.008867842325",
        ),
        (
            "codes",
            "/rate",
            json!("2.008867842324"),
            1,
            "rate is 2.008867842325",
        ),
        ("codes", "/rate", json!("2.009"), 1, "rate is 2.008"),
        ("codes", "/high_min", json!(i64::MIN), 1, "separation"),
        (
            "codes",
            "/windows/1",
            json!([i64::MIN, i64::MAX]),
            1,
            "separation",
        ),
        ("parts", "/seed/parts/1/codes/1/1", json!(1), 1, "in part 2"),
        (
            "distributions",
            "/score/0",
            json!(2),
            1,
            "must be [1] or [-1]",
        ),
        (
            "nested",
            "/parent/sizes/1",
            json!("5"),
            1,
            "in the parent: the size of user 2",
        ),
        (
            "nested",
            "/parent/rate",
            json!("9.0"),
            1,
            "in the parent: the rate",
        ),
        ("codes", "/version", json!(3), 2, "unknown format version 3"),
        (
            "nested",
            "/parent/version",
            json!(0),
            2,
            "unknown format version 0",
        ),
        ("codes", "/format", json!("other"), 2, "not a certificate"),
        ("codes", "/n", json!(1_000_000_000), 2, "past the limit"),
        ("codes", "/n", json!(-1), 2, "whole number"),
        ("codes", "/sizes", json!("94"), 2, "expected a list"),
        ("codes", "/sizes/1", json!("-4"), 2, "whole number"),
        ("codes", "/windows/4", json!("18"), 2, "expected a list"),
        ("codes", "/seed/codes/2", json!("03"), 2, "expected a list"),
        ("codes", "/seed/codes/2", json!([]), 2, "is empty"),
        ("codes", "/seed/codes/2/1", json!(0), 2, "is repeated"),
        ("codes", "/seed/codes/2/1", json!(16), 2, "out of range"),
        (
            "codes",
            "/rate",
            json!("02.008867842325"),
            2,
            "must be a decimal",
        ),
        ("codes", "/n", json!(18.5), 2, "whole number"),
        (
            "codes",
            "/rate",
            json!(2.0),
            2,
            "must be a decimal in a string",
        ),
        ("distributions", "/n", json!(1_000_000), 2, "past the limit"),
    ];
    let desk = Desk::new();
    for (name, pointer, value, status, cause) in cases {
        let mut certificate = fixture(name);
        *certificate.pointer_mut(pointer).unwrap() = value;
        desk.write("tampered", certificate.to_string());
        assert_eq!(
            desk.both_checkers("tampered"),
            [status; 2],
            "{name}{pointer}"
        );
        if status == 1 {
            let verdict = desk.json_with(1, "check tampered");
            assert!(
                verdict["valid"] == false && verdict["reason"].as_str().unwrap().contains(cause),
                "{pointer}: {verdict}"
            );
            desk.refuses(1, "improve tampered", cause);
        } else {
            desk.refuses(2, "check tampered", cause);
        }
    }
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
        let sizes: Vec<BigUint> = certificate["sizes"]
            .as_array()
            .unwrap()
            .iter()
            .map(|size| size.as_str().unwrap().parse().unwrap())
            .collect();
        for numerator in [0u8, 3, 7] {
            let messages: Vec<String> = sizes
                .iter()
                .map(|size| ((size - 1u8) * numerator / 7u8).to_string())
                .collect();
            let mut sum = vec![0; certificate["dimension"].as_u64().unwrap() as usize];
            for (user, message) in (1..).zip(&messages) {
                let word = desk.json(&format!("encode code --user {user} --message {message}"));
                sum.iter_mut()
                    .zip(word["word"].as_array().unwrap())
                    .for_each(|(entry, bit)| *entry += bit.as_u64().unwrap());
            }
            assert_eq!(
                desk.json(&format!("decode code --sum {}", json!(sum)))["messages"],
                json!(messages)
            );
            desk.refuses(
                1,
                &format!("decode code --sum {}", json!(vec![0; sum.len()])),
                "no choice of codewords",
            );
        }
        desk.refuses(
            2,
            &format!("encode code --user 1 --message {}", sizes[0]),
            "out of range",
        );
        desk.refuses(2, "decode code --sum 1,2", "the sum has 2 entries");
    }
    desk.refuses(
        2,
        "encode @tests/fixtures/v1/distributions.json --user 1 --message 0",
        "no codewords",
    );
}
