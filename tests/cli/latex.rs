//! LaTeX that a reader can recompute, and that fits the page.

use std::process::Command;

use serde_json::{Value, json};

use crate::{Desk, shipped};

const CERTIFICATES: [&str; 7] = [
    "@tests/fixtures/v1/codes.json",
    "@tests/fixtures/v1/distributions.json",
    "@tests/fixtures/v1/nested.json",
    "@tests/fixtures/v1/parts.json",
    "@tests/fixtures/v2/larger-high-code.json",
    "@tests/fixtures/v2/short.json",
    "@tests/fixtures/v2/two-users.json",
];

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    let (_, rest) = text.split_once(start).expect(start);
    rest.split_once(end).expect(end).0
}

fn integers(text: &str) -> Vec<i64> {
    let words = text.split(|c: char| c != '-' && !c.is_ascii_digit());
    words.filter_map(|word| word.parse().ok()).collect()
}

/// The certificate that a reader would put together from a theorem on one seed of codewords.
fn read_back(latex: &str) -> Value {
    let number = |start| integers(between(latex, start, "$"))[0];
    let set = |name: &str| integers(between(latex, &format!("${name} =$"), "\\}"));
    let list = |name: &str| integers(between(latex, &format!("${name} =$"), ")"));
    let (mut windows, mut sizes) = (Vec::new(), Vec::<String>::new());
    for row in latex.split("\\hline\n").nth(2).unwrap().lines() {
        let cells: Vec<&str> = row.trim_end_matches('\\').split('&').collect();
        if !cells[0].trim().is_empty() {
            let window = integers(&cells[1..3].join(" "));
            windows.push((!window.is_empty()).then_some(window));
            sizes.push(String::new());
        }
        *sizes.last_mut().unwrap() += cells[3].trim();
    }
    let users = || (1..=sizes.len()).map(|user| format!("C_{{{user}}}"));
    let dimension = number("$d = ");
    let mut certificate = json!({
        "format": "cosidon-certificate",
        "version": 1,
        "seed": {"dimension": dimension, "codes": Vec::from_iter(users().map(|user| set(&user)))},
        "n": number("$n = "),
        "glued_user": number("$u = "),
        "low_max": number("$a = "),
        "high_min": number("$b = "),
        "windows": windows,
        "sizes": sizes,
        "dimension": number("with length $"),
        "rate": between(latex, "at least $", "$"),
    });
    if latex.contains("$H =$") {
        certificate["version"] = 2.into();
        certificate["score"] = vec![0; dimension as usize].into();
        certificate["word_scores"] = users().map(|user| list(&format!("s({user})"))).collect();
        certificate["high_code"] = set("H").into();
        certificate["high_word_scores"] = list("s(H)").into();
    } else {
        certificate["score"] = list("(w_0, w_1, \\ldots)").into();
    }
    certificate
}

#[test]
fn a_theorem_holds_all_that_the_checkers_need() {
    let desk = Desk::new();
    for job in [
        "check @tests/fixtures/v1/codes.json",
        "check @tests/fixtures/v2/larger-high-code.json",
        "check @tests/fixtures/v2/two-users.json",
        "improve paper-2 --method paper --n 142 --g 24",
    ] {
        let latex = desk.text(&format!("{job} --format latex --full"));
        let certificate = read_back(&latex);
        assert_eq!(certificate["rate"], desk.json(job)["rate"]);
        desk.write("read", certificate.to_string());
        assert_eq!(desk.both_checkers("read"), [0, 0], "{latex}");
    }
}

#[test]
fn a_theorem_states_its_parent_its_parts_and_its_condition() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 3] = [
        ("nested", &["$n = 38$", "Step 2", "$d = 228$", "$n = 21$"]),
        ("parts", &["$C_{2}^{(2)} =$ \\{0, 3\\}", "($-1$, $-1$, "]),
        (
            "distributions",
            &["If a uniquely", "$A_{1} =$ (0, 2, 1)", "minus its Hamming"],
        ),
    ];
    for (name, phrases) in cases {
        let latex = desk.text(&format!(
            "check @tests/fixtures/v1/{name}.json --format latex"
        ));
        for phrase in phrases {
            assert!(latex.contains(phrase), "{phrase} is not in {latex}");
        }
        assert!(!latex.contains("record"), "{latex}");
    }
}

#[test]
fn a_false_certificate_gives_no_theorem() {
    let desk = Desk::new();
    let output = desk.run("check @tests/fixtures/v2/false/high-code.json --format latex");
    let latex = crate::stdout(&output.code(1));
    assert!(latex.starts_with("% not valid") && latex.lines().count() == 1);
}

/// Compiles the outputs of the jobs, at each size of `article`.
fn require_fit(desk: &Desk, jobs: &[String]) {
    let mut body = String::new();
    for job in jobs {
        body += &desk.text(&format!("{job} --format latex"));
        body += "\n\\clearpage\n";
    }
    for size in ["10pt", "11pt", "12pt"] {
        desk.write(
            "paper.tex",
            format!(
                "\\documentclass[{size}]{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
            ),
        );
        let output = Command::new("pdflatex")
            .args(["-interaction=nonstopmode", "-halt-on-error", "paper.tex"])
            .current_dir(desk.path(""))
            .output()
            .expect("pdflatex is needed");
        let log = std::fs::read(desk.path("paper.log")).unwrap();
        let log = String::from_utf8_lossy(&log);
        let is_clean = !log.contains("Overfull") && !log.contains("Missing character");
        assert!(output.status.success() && is_clean, "at {size}: {log}");
    }
}

#[test]
#[ignore = "needs pdflatex; scripts/test-latex.sh runs it"]
fn pdflatex_fits_every_theorem() {
    let desk = Desk::new();
    let long_words: Vec<String> = (0..3000).map(|k| (u128::MAX - k).to_string()).collect();
    let long = json!({"dimension": 128, "codes": [long_words]});
    desk.write("long", long.to_string());
    let mut jobs = vec![
        "seed long".into(),
        "improve paper-2 --method paper --n 5000 --g 150 --full".into(),
        "seed @seeds/large-d66.json".into(),
        "improve @tests/fixtures/labels/impossible-distributions.json".into(),
        "seed @seeds/dense-d1024.json".into(),
    ];
    for certificate in CERTIFICATES {
        jobs.push(format!("check {certificate}"));
        jobs.push(format!("check {certificate} --full"));
    }
    for users in 2..=12 {
        jobs.push(format!("check @records/t{users}.json"));
    }
    require_fit(&desk, &jobs);
}

#[cfg(unix)]
#[test]
#[ignore = "needs pdflatex; scripts/test-latex.sh runs it"]
fn pdflatex_fits_every_table_whatever_the_file_names() {
    let desk = Desk::new();
    let mut jobs = Vec::from_iter(
        [
            "table",
            "records",
            "devices",
            "selftest --backend cpu",
            "bounds --users 2..100",
            "bounds paper-6",
            "hunt --users 2 --dir hunted --dimension 2 --steps 3 --threads 1 --rng-seed 1",
            "curve paper-6 --method paper --n 1..200",
            "weights paper-2 --user 1 --n 70",
            "count paper-2 --user 1 --n 1..150 --within 9",
            "count paper-2 --user 1 --n 9000 --within 40",
        ]
        .map(String::from),
    );
    let codes = CERTIFICATES[0];
    let sizes = std::fs::read(shipped(&codes[1..])).unwrap();
    let sizes = serde_json::from_slice::<Value>(&sizes).unwrap()["sizes"].take();
    let mut sum = Vec::new();
    for (user, size) in (1..).zip(sizes.as_array().unwrap()) {
        let message = size.as_str().unwrap().parse::<u128>().unwrap() - 1;
        let word = desk.text(&format!("encode {codes} --user {user} --message {message}"));
        let bits: Vec<u32> = word.chars().filter_map(|c| c.to_digit(2)).collect();
        sum.resize(bits.len(), 0);
        for (entry, bit) in sum.iter_mut().zip(bits) {
            *entry += bit;
        }
    }
    jobs.push(format!("decode {codes} --sum {}", json!(sum)));

    let results = std::fs::read(shipped("tests/fixtures/v1/sweep.jsonl")).unwrap();
    let mut names = vec![
        "[*\\input{x}%#$&~^_\"<>|--''!`\n\t".to_string(),
        "résumé-Łódź-ðþą«-данные-結果-🙂-e\u{301}".into(),
        "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿßćčěğıłńňőřśşšůűźżž".into(),
        "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝĆČĚĞŁŃŇŐŘŚŞŠŮŰŹŻŽ".into(),
    ];
    for c in ('!'..='~').filter(|&c| c != '/') {
        names.push(format!("f{}", c.to_string().repeat(60)));
    }
    names.push("W".repeat(250));
    for name in names {
        desk.write(&name, &results);
        jobs.push(format!("summary ./{name} --top 2"));
    }
    require_fit(&desk, &jobs);
}

#[test]
#[ignore = "needs pdflatex; scripts/test-latex.sh runs it"]
fn pdflatex_fits_the_benchmark() {
    require_fit(&Desk::new(), &["bench --backend cpu".into()]);
}
