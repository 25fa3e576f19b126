//! No certificate, however damaged, makes any command panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::{Desk, shipped};

/// Every command that reads a certificate, from the file `cert` or within the file `results`.
const COMMANDS: [&str; 17] = [
    "check cert",
    "check cert --format latex",
    "seed cert",
    "seed cert --format latex",
    "encode cert --user 1 --message 0",
    "decode cert --sum 1,0",
    "improve cert --n 1..3",
    "improve cert --method paper --n 2",
    "curve cert --n 1..3",
    "plot rate cert --n 1..3 --effort 0.01",
    "plot windows cert",
    "verify cert",
    "search --users 2 --dimension 2 --steps 1 --from cert",
    "hunt --users 2 --dir hunted --dimension 2 --steps 0 --from cert",
    "sweep cert --n 1..3 --out swept",
    "summary results",
    "summary results -o best",
];

/// True certificates. Some keep everything, so that they stay true under many changes.
fn originals() -> Vec<Value> {
    let plain = |codes: Value, windows: Value, sizes: Value, rate: &str| {
        json!({
            "format": "cosidon-certificate", "version": 1,
            "seed": {"dimension": 2, "codes": codes},
            "n": 1, "score": [1, 1], "glued_user": 1, "low_max": 2, "high_min": i64::MAX,
            "windows": windows, "sizes": sizes, "dimension": 2, "rate": rate,
        })
    };
    let mut all = vec![
        plain(
            json!([[1, 2, 3], [0, 3]]),
            json!([null, [0, 2]]),
            json!(["3", "2"]),
            "1.2",
        ),
        plain(json!([[0]]), json!([null]), json!(["1"]), "0.0"),
    ];
    for name in [
        "v1/codes",
        "v1/distributions",
        "v1/parts",
        "v1/nested",
        "v2/short",
    ] {
        let text = std::fs::read(shipped(&format!("tests/fixtures/{name}.json"))).unwrap();
        all.push(serde_json::from_slice(&text).unwrap());
    }
    all
}

fn replacements() -> Vec<Value> {
    let numbers = [0, 1, 2, -1, 1_000_000, i64::MAX, i64::MIN].map(Value::from);
    let others = [json!("0"), json!("1"), json!(null), json!([]), json!([0])];
    [&numbers[..], &others[..]].concat()
}

/// The JSON pointer of every value below this one.
fn places(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(k, v)| (k.clone(), v)).collect(),
        Value::Array(items) => (0..).zip(items).map(|(k, v)| (k.to_string(), v)).collect(),
        _ => Vec::new(),
    };
    let mut all = Vec::new();
    for (key, child) in children {
        all.push(format!("/{key}"));
        all.extend(places(child).iter().map(|rest| format!("/{key}{rest}")));
    }
    all
}

/// Runs every command on the certificate, and returns the exit status of `check`.
fn survives(certificate: &Value) -> i32 {
    let desk = Desk::new();
    let stamp = json!({"version": 1, "input": "", "seeds": 1, "options": "", "shard": "0/1"});
    let line = json!({"index": 0, "certificate": certificate, "sweep": stamp});
    desk.write("cert", certificate.to_string());
    desk.write("results", format!("{line}\n"));
    let statuses = COMMANDS.map(|command| {
        let arguments = format!("{command} --max-memory 20M --threads 1");
        let output = desk.command(&arguments).output().unwrap();
        let status = output.status.code().filter(|status| *status <= 2);
        status.unwrap_or_else(|| panic!("{command} on {certificate}: {output:?}"))
    });
    statuses[0]
}

#[test]
fn a_dimension_or_a_size_of_0_is_refused_by_every_command() {
    for original in originals() {
        assert_eq!(survives(&original), 0, "{original}");
        for (place, zero) in [("/dimension", json!(0)), ("/sizes/0", json!("0"))] {
            let mut certificate = original.clone();
            *certificate.pointer_mut(place).unwrap() = zero;
            assert_ne!(survives(&certificate), 0, "{certificate}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn no_damage_to_a_certificate_causes_a_panic(
        mut certificate in select(originals()),
        changes in prop::collection::vec((any::<Index>(), select(replacements())), 1..3),
    ) {
        for (place, replacement) in changes {
            let place = place.get(&places(&certificate)).clone();
            *certificate.pointer_mut(&place).unwrap() = replacement;
        }
        survives(&certificate);
    }
}
