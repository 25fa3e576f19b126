//! Version 2 certificates at the command line, and what the trusted path promises.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{Desk, shipped};

fn read(path: &str) -> String {
    std::fs::read_to_string(shipped(path)).unwrap()
}

fn fixture(name: &str) -> Value {
    serde_json::from_str(&read(&format!("tests/fixtures/{name}.json"))).unwrap()
}

/// The example compiles only if these files use no others.
#[test]
fn the_docs_list_exactly_the_files_that_a_checker_is_built_from() {
    let example = read("examples/trusted_path.rs");
    let mut compiled = BTreeSet::new();
    let mut path = "";
    for line in example.lines() {
        if let Some(rest) = line.strip_prefix("#[path = \"../") {
            path = rest.trim_end_matches("\"]");
            compiled.extend(path.ends_with(".rs").then(|| path.to_string()));
        } else if let Some(name) = line.strip_prefix("    pub mod ") {
            compiled.insert(format!("{path}/{}.rs", name.trim_end_matches(';')));
        }
    }
    assert!(
        !example.contains("cosidon::"),
        "it must not use the library"
    );

    let page = read("docs/internals/architecture.md");
    let section = page.split("## The trusted path").nth(1).unwrap();
    let mut listed = BTreeSet::new();
    for row in section.split("\n## ").next().unwrap().lines() {
        if row.starts_with('|') {
            let quoted = row.split('`').filter(|text| text.starts_with("src/"));
            listed.extend(quoted.map(String::from));
        }
    }
    assert_eq!(listed, compiled);
    for file in compiled {
        let source = read(&file);
        for way_out in ["cosidon::", "#[path", "include!", "include_str!"] {
            let mut code = source
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            assert!(
                !code.any(|line| line.contains(way_out)),
                "{file}: {way_out}"
            );
        }
    }
}

#[test]
fn certificates_of_format_2_stay_valid() {
    let desk = Desk::new();
    for name in ["v2/short", "v2/two-users", "v2/larger-high-code"] {
        let mut certificate = fixture(name);
        desk.write("true", certificate.to_string());
        assert_eq!(desk.both_checkers("true"), [0, 0], "{name}");
        assert_eq!(desk.json("check true")["rate"], certificate["rate"]);

        let reread = cosidon::Certificate::parse(&certificate.to_string()).unwrap();
        certificate["conditional"] = false.into();
        let written: Value = serde_json::from_str(&reread.to_json()).unwrap();
        assert_eq!(written, certificate);

        let figure = desk.text("plot windows true");
        let high_half = format!("high half, from {}", certificate["high_min"]);
        assert!(figure.contains(&high_half), "{name}");
    }
}

#[test]
fn both_checkers_refuse_false_certificates_whose_counts_are_right() {
    let cases = [
        ("high-code", "the high code is not uniquely decodable"),
        ("shared-sum", "[0, 3] with the high code scores 2"),
        ("separation", "the separation fails"),
    ];
    let desk = Desk::new();
    for (name, cause) in cases {
        desk.write("false", fixture(&format!("v2/false/{name}")).to_string());
        assert_eq!(desk.both_checkers("false"), [1, 1], "{name}");
        let verdict = desk.json_with(1, "check false");
        assert!(
            verdict["reason"].as_str().unwrap().contains(cause),
            "{verdict}"
        );
        desk.refuses(1, "encode false --user 1 --message 0", cause);
    }
}

/// Two users on separate coordinates, and the seed again as its own high seed: every sum is shared.
fn all_sums_shared(bits: u32) -> Value {
    let size = 1u64 << bits;
    let first = Vec::from_iter(0..size);
    let second = Vec::from_iter(first.iter().map(|word| word << bits));
    let zeros = vec![0; size as usize];
    json!({
        "format": "cosidon-certificate", "version": 2,
        "seed": {"dimension": 2 * bits, "codes": [first, second]},
        "n": 1, "score": vec![0; 2 * bits as usize], "word_scores": [zeros, zeros], "glued_user": 1,
        "high_code": first, "high_word_scores": zeros,
        "low_max": 0, "high_min": 1, "windows": [null, [0, 0]],
        "sizes": [size, size], "dimension": 2 * bits, "rate": "1.0",
    })
}

#[test]
fn version_2_takes_four_million_sums_and_says_why_it_has_a_limit() {
    let desk = Desk::new();
    desk.write("large", all_sums_shared(11).to_string());
    assert_eq!(desk.both_checkers("large"), [0, 0]);

    desk.write("too-large", all_sums_shared(13).to_string());
    assert_eq!(desk.both_checkers("too-large"), [2, 2]);
    desk.refuses(2, "check too-large", "past the limit of 2^24");

    for name in ["v1/parts", "v1/distributions"] {
        let mut certificate = fixture("v2/short");
        certificate["seed"] = fixture(name)["seed"].clone();
        desk.write("unlisted", certificate.to_string());
        assert_eq!(desk.both_checkers("unlisted"), [2, 2]);
        desk.refuses(2, "check unlisted", "needs a seed by `codes`");
    }
}

/// The digests are of what version 0.1.0 printed, and for version 2 of the first encoder's words.
#[test]
fn messages_keep_their_words() {
    let cases = [
        ("v1/codes", 1, "5db93623c4c08dff"),
        ("v1/codes", 2, "966ff68c9331ea90"),
        ("v1/parts", 1, "1a4c65166b029bac"),
        ("v1/parts", 2, "07064f4e4757ca41"),
        ("v1/nested", 1, "cc6ab72bb420e75a"),
        ("v1/nested", 2, "ee6d843f9cda1063"),
        ("v2/two-users", 1, "80cd139e675ffb9e"),
        ("v2/larger-high-code", 2, "2e7cc2dee9bb62fd"),
    ];
    let desk = Desk::new();
    for (name, user, expected) in cases {
        let size = fixture(name)["sizes"][user - 1].clone();
        let size: num_bigint::BigUint = size.as_str().unwrap().parse().unwrap();
        let mut digest = Sha256::new();
        for sevenths in [0u8, 2, 5, 7] {
            let message = (&size - 1u8) * sevenths / 7u8;
            digest.update(desk.text(&format!(
                "encode @tests/fixtures/{name}.json --user {user} --message {message}"
            )));
        }
        let head = u64::from_be_bytes(digest.finalize()[..8].try_into().unwrap());
        assert_eq!(format!("{head:016x}"), expected, "{name}, user {user}");
    }
}

/// A few hundred bytes whose distributions have four million places each.
fn spread_scores() -> Value {
    let mut windows = vec![json!([0, 0]); 8];
    windows[0] = Value::Null;
    json!({
        "format": "cosidon-certificate", "version": 1,
        "seed": {"dimension": 5, "codes": vec![[0, 1, 30]; 8]},
        "n": 1, "score": [1, 1_000_000, 1_000_000, 1_000_000, 1_000_000], "glued_user": 1,
        "low_max": 0, "high_min": 1, "windows": windows,
        "sizes": vec!["1"; 8], "dimension": 5, "rate": "0.0",
    })
}

#[test]
fn whatever_checks_a_certificate_obeys_the_memory_budget() {
    let desk = Desk::new();
    let parent = spread_scores();
    let mut child = parent.clone();
    child["seed"] = Value::Null;
    child["parent"] = parent.clone();
    child["score"] = json!([1]);
    for certificate in [parent, child] {
        desk.write("spread", certificate.to_string());
        for command in [
            "check spread",
            "encode spread --user 1 --message 0",
            "decode spread --sum 0,0,0,0,0",
            "improve spread",
            "curve spread",
            "plot windows spread",
        ] {
            desk.refuses(2, &format!("{command} --max-memory 50M"), "--max-memory");
        }
    }
    // The check of this one fits, and the tables for its words do not.
    let nested = "@tests/fixtures/v1/nested.json --max-memory 1M";
    desk.text(&format!("check {nested}"));
    desk.refuses(
        2,
        &format!("encode {nested} --user 1 --message 0"),
        "--max-memory",
    );
}
