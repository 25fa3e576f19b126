//! Odd files get one verdict from both checkers.

use serde_json::{Value, json};

use super::{CheckOutcome, agreed_verdicts, fixture};

/// Values that are of the wrong type, oddly spelled, or at the edge of a limit.
const ODD_VALUES: &str = r#"[
    null, true, false, {}, [], [[]], [null], [0], [1], [-1], [0, 0], [[1], [2]], [3, 1], [1, 2, 3],
    0, 1, 2, 3, -1, -2, 7, 129, 4097, 1.0, 2.5, 1e30, 1000001, -1000001, 4294967297,
    9223372036854775807, 9223372036854775808, -9223372036854775808, 18446744073709551615,
    "", " ", "0", "1", "2", "+2", "-0", "+0", "02", "-01", "+-1", "2 ", " 2", "2\n", "1_0", "0x2",
    "2.0", "1e1", "٢", "²", "-", "+", "18446744073709551616", "-9223372036854775809",
    "1.2", "1.", ".5", "01.2", "+1.2", "1.3", "cosidon-certificate",
    {"dimension": 2}, {"dimension": 0, "codes": [[0]]}, {"dimension": 1, "codes": [[0, 1], [0]]},
    [{"dimension": 2, "codes": [[1, 2, 3], [0, 3]]}], [[0, 2, 1], [1, 0, 1]]
]"#;

const NAMES: &str = "format version seed parent n score glued_user low_max high_min windows sizes \
    dimension rate conditional word_scores high_code high_word_scores codes parts distributions note";

/// Bytes that mean something to a decoder or to a reader of JSON.
const ODD_BYTES: &[&[u8]] = &[
    b" ",
    b"\t",
    b"\r",
    b"\n",
    b"\x0b",
    b"\x0c",
    b"\x1a",
    b"\0",
    b"\x7f",
    b"\x81",
    b"\xa0",
    b"\xef\xbb\xbf",
    b"\xff\xfe",
    b"\xfe\xff",
    b"\"",
    b"\\",
    b",",
    b"-",
    b"+",
    b"0",
    b".",
    b"e",
    b"[",
    b"]",
    b"}",
    b"\\u0031",
    b"\\ud800",
    b"NaN",
    b"null",
    b"\"n\":2,",
    b"\"x\":NaN,",
    b"\"\\udc00\":1,",
    b"\"x\":1e999,",
    b"\"\x80\":1,\"\\u20ac\":2,",
    b"//",
];

/// Small true certificates of every form.
fn originals() -> Vec<Value> {
    let inner = json!({
        "format": "cosidon-certificate", "version": 1,
        "seed": {"dimension": 2, "codes": [[1, 2, 3], [0, 3]]},
        "n": 2, "score": [-1, 1], "glued_user": 1, "low_max": 2, "high_min": 3,
        "windows": [null, [0, 0]], "sizes": ["9", "4"], "dimension": 4, "rate": "1.292481250360",
    });
    let nested = json!({
        "format": "cosidon-certificate", "version": 1, "parent": inner,
        "n": 2, "score": [-1], "glued_user": 1, "low_max": 2, "high_min": 3,
        "windows": [null, [0, 0]], "sizes": ["81", "16"], "dimension": 8, "rate": "1.29",
    });
    let mut originals = vec![inner, nested];
    for name in [
        "v1/parts",
        "v1/distributions",
        "v2/short",
        "v2/larger-high-code",
    ] {
        originals.push(serde_json::from_str(&fixture(name)).unwrap());
    }
    originals
}

/// The JSON pointer of every value within `value`.
fn pointers(value: &Value, here: &str, all: &mut Vec<String>) {
    all.push(here.into());
    for (name, member) in value.as_object().into_iter().flatten() {
        pointers(member, &format!("{here}/{name}"), all);
    }
    for (place, item) in value.as_array().into_iter().flatten().enumerate() {
        pointers(item, &format!("{here}/{place}"), all);
    }
}

fn mutate_value(certificate: &mut Value, odd_values: &[Value], rng: &mut fastrand::Rng) {
    let mut all = Vec::new();
    pointers(certificate, "", &mut all);
    let mut is_object = all.clone();
    is_object.retain(|pointer| certificate.pointer(pointer).unwrap().is_object());
    // Objects are few, and their fields matter most.
    let prefers_object = rng.u8(..4) == 0 && !is_object.is_empty();
    let pointer = rng
        .choice(if prefers_object { is_object } else { all })
        .unwrap();
    let odd = rng.choice(odd_values).unwrap().clone();
    let name = rng.choice(Vec::from_iter(NAMES.split(' '))).unwrap();
    let value = certificate.pointer_mut(&pointer).unwrap();
    match (&mut *value, rng.u8(..4)) {
        (Value::Object(members), 0) => drop(members.remove(name)),
        (Value::Object(members), 1) => drop(members.insert(name.into(), Value::Null)),
        (Value::Object(members), 2) => drop(members.insert(name.into(), odd)),
        (Value::Array(items), 0) => drop(items.pop()),
        (Value::Array(items), 1) => items.push(items.first().cloned().unwrap_or(odd)),
        (Value::Array(items), 2) => rng.shuffle(items),
        (Value::Number(number), 0) => {
            let prefix = rng.choice(["", "+", "0", "-"]).unwrap();
            *value = format!("{prefix}{number}").into();
        }
        (Value::Number(number), 1 | 2) => {
            let old = number.as_i64().unwrap_or(0);
            *value = old.saturating_add(rng.i64(-2..=2)).into();
        }
        (Value::String(text), 0) => drop(text.pop()),
        (Value::String(text), 1) => text.insert(0, '0'),
        _ => *value = odd,
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn mutate_bytes(text: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let places = [0, 1, bytes.len(), rng.usize(..bytes.len())];
    let place = rng.choice(places).unwrap();
    let odd = rng.choice(ODD_BYTES).unwrap();
    let replaced = usize::from(place < bytes.len() && rng.u8(..4) == 0);
    bytes.splice(place..place + replaced, odd.iter().copied());
    let text = String::from_utf8_lossy(&bytes).into_owned();
    match rng.u8(..8) {
        0 => utf16(&text, u16::to_le_bytes),
        1 => utf16(&text, u16::to_be_bytes),
        2 => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        3 => ["\u{feff}".as_bytes(), &bytes].concat(),
        _ => bytes,
    }
}

#[test]
fn mutated_certificates_get_one_verdict() {
    let mut rng = fastrand::Rng::with_seed(3);
    let odd_values: Vec<Value> = serde_json::from_str(ODD_VALUES).unwrap();
    let mut files = Vec::new();
    for original in originals() {
        assert_eq!(
            agreed_verdicts(&[original.to_string().into()]),
            [CheckOutcome::True]
        );
        for _ in 0..800 {
            let mut mutant = original.clone();
            for _ in 0..rng.choice([1, 1, 2, 3]).unwrap() {
                mutate_value(&mut mutant, &odd_values, &mut rng);
            }
            files.push(mutant.to_string().into_bytes());
        }
        for _ in 0..300 {
            files.push(mutate_bytes(&original.to_string(), &mut rng));
        }
    }
    let verdicts = agreed_verdicts(&files);
    for verdict in [
        CheckOutcome::True,
        CheckOutcome::False,
        CheckOutcome::Declined,
    ] {
        let count = verdicts.iter().filter(|&&other| other == verdict).count();
        assert!(count > 500, "{count} times {verdict:?}");
    }
}

/// Version 0.1.0 accepted each of these, so they must stay accepted.
#[test]
fn odd_spellings_of_a_true_certificate_are_accepted() {
    let [plain, nested] = [0, 1].map(|k| originals()[k].to_string());
    let deep_note = format!("{{\"x\":{}{},", "[".repeat(200), "]".repeat(200));
    let edits = [
        ("\"low_max\":2", "\"low_max\":\"+2\""),
        ("\"low_max\":2", "\"low_max\":\"002\""),
        ("[0,0]", "[-0,\"-00\"]"),
        ("\"version\":1", "\"version\":\"01\""),
        ("\"n\":2", "\"\\u006e\":\"2\""),
        ("[\"9\",\"4\"]", "[9,\"004\"]"),
        ("[0,3]", "[\"00\",\"03\"]"),
        (
            "\"codes\"",
            "\"parts\":null,\"distributions\":null,\"format\":1,\"codes\"",
        ),
        (
            "\"codes\":[[1,2,3],[0,3]]",
            "\"parts\":[{\"dimension\":\"2\",\"parts\":7,\"codes\":[[1,2,3],[0,3]]}]",
        ),
        ("{", "{\"parent\":null,\"conditional\":\"yes\","),
        ("{", "{\"high_code\":7,\"word_scores\":[[9]],"),
        (
            "{",
            "{\"x\":{\"a\":1,\"a\":2},\"y\":1e999,\"z\":\"\\ud800\",",
        ),
        ("{", &deep_note),
        ("{", "\u{feff}\u{feff}\r\x0b\x0c{"),
        ("360\"}", "360\"}\r\n\x1a\x1a"),
    ];
    let mut texts = vec![nested.replacen('{', "{\"seed\":null,", 1)];
    for (old, new) in edits {
        assert!(plain.contains(old), "{old}");
        texts.push(plain.replacen(old, new, 1));
    }
    let mut files = vec![[b"{\"by\":\"\xd6sterg\xe5rd\x81\",", &plain.as_bytes()[1..]].concat()];
    for text in texts {
        for text in [format!("\u{feff}{text}"), text] {
            files.push(utf16(&text, u16::to_le_bytes));
            files.push(utf16(&text, u16::to_be_bytes));
            files.push(text.into_bytes());
        }
    }
    assert_eq!(
        agreed_verdicts(&files),
        vec![CheckOutcome::True; files.len()]
    );
}

#[test]
fn what_is_not_quite_a_certificate_is_declined() {
    let [plain, nested] = [0, 1].map(|k| originals()[k].to_string());
    let texts = [
        nested.replacen('{', "{\"seed\":{},", 1),
        plain.replacen("\"dimension\":2", "\"dimension\":0", 1),
        plain.replacen('{', "{\"n\":null,", 1),
        plain.replacen('{', "{\"x\":NaN,", 1),
        plain.replacen("\"n\":2", "\"n\":\"+2\"", 1),
        plain.replacen("\"n\":2", "\"n\":2.0", 1),
        plain.replacen("\"version\":1", "\"version\":2", 1),
        plain.repeat(2),
    ];
    let files = texts.map(String::into_bytes);
    assert_eq!(
        agreed_verdicts(&files),
        vec![CheckOutcome::Declined; files.len()]
    );
}
