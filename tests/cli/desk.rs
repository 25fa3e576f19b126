//! Bad input, files, pipes and pictures.

use std::io::Read;
use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;

use crate::Desk;

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let desk = Desk::new();
    desk.write("range.txt", "d = 2\nC1 = {0, 1}\nC2 = {4}");
    desk.write("image.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    std::fs::File::create(desk.path("huge"))
        .unwrap()
        .set_len(1 << 29)
        .unwrap();
    for (arguments, cause) in [
        (
            "verify range.txt",
            "range.txt: line 3: the word `4` is out of range",
        ),
        (
            "improve image.png",
            "image.png: line 2: this is a binary file",
        ),
        ("verify huge", "past the limit of 268435456"),
        ("verify missing", "missing: "),
        ("verify paper-9", "2 to 8 users"),
        ("check @seeds/t2.json", "not a certificate"),
        (
            "count paper-2 --user 1 --n 5..4 --within 1",
            "the range is empty",
        ),
        ("count paper-2 --user 3 --n 5 --within 1", "no user 3"),
        (
            "count paper-2 --user 1 --n 1..99999999999 --within 1",
            "past the limit",
        ),
        (
            "weights paper-2 --user 1 --n 1000000 --max-memory 8G",
            "needs about",
        ),
        (
            "count paper-2 --user 1 --n 30000 --within 1 --max-memory 100K",
            "the budget is 100",
        ),
        ("improve paper-2 --n 2000000", "past the limit"),
        ("improve paper-2 --g 1,2", "g has 2 entries"),
        ("improve paper-2 --score 1,2", "the score has 2 entries"),
        (
            "improve paper-2 --score 1,1,1,1,1,-9223372036854775808",
            "past the limit",
        ),
        (
            "improve paper-2 --method paper --score 1,1,1,1,1,1",
            "belongs to the weighted method",
        ),
        ("improve paper-2 --effort nan", "effort"),
        ("improve paper-2 -o nowhere/out.json", "cannot write there"),
        ("sweep range.txt --out out --shard 2/2", "K from 0 to N - 1"),
        ("search --users 2 --dimension 40", "past the limit"),
        (
            "search --users 2 --dimension 2 --stream -",
            "not a regular file",
        ),
        ("plot records -o figure.png", "SVG only"),
        ("table --threads 0", "--threads"),
    ] {
        desk.refuses(2, arguments, cause);
    }
}

#[test]
fn a_closed_pipe_is_not_a_crash() {
    let desk = Desk::new();
    let mut child = desk
        .command("count paper-2 --user 1 --n 1..5000 --within 9 --json")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    child
        .wait_with_output()
        .unwrap()
        .assert()
        .success()
        .stderr("");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("old", "precious");
    desk.run_on_full_disk("improve paper-2 --n 3000 --g 200 -o old")
        .code(2);
    desk.run_on_full_disk("plot records -o old").code(2);
    desk.run("improve paper-2 --method paper --n 2 -o old")
        .code(1);
    assert_eq!(
        (desk.read("old"), desk.0.path().read_dir().unwrap().count()),
        ("precious".into(), 1)
    );
    desk.write("seed", "[[1,2,3],[0,3]]");
    desk.refuses(2, "improve seed -o ./seed", "overwrite the input");
    desk.refuses(
        2,
        "search --users 2 --dimension 2 --steps 9 --from seed -o seed",
        "overwrite the input",
    );
}

#[test]
fn huge_integers_are_shortened_only_for_a_person() {
    let desk = Desk::new();
    let job = "count paper-2 --user 2 --n 100 --within 600";
    let whole = (num_bigint::BigUint::from(1u8) << 400u32).to_string();
    assert!(
        desk.text(job)
            .contains("258224987808...493376 (121 digits)")
    );
    assert!(desk.text(&format!("{job} --full")).contains(&whole));
    assert_eq!(
        desk.text(&format!("{job} --format csv")),
        format!("n,count\n100,{whole}\n")
    );
}

#[test]
fn figures_are_well_formed_and_a_title_stays_text() {
    let (desk, title) = (Desk::new(), "</text><script>&\"]]>");
    for (figure, label) in [
        (
            "rate paper-6 --method paper",
            "optimum, 2.005264438715 at n = 26",
        ),
        (
            "rate paper-6 --method paper --n 40..60",
            "best here, 2.004793953878 at n = 40",
        ),
        (
            "rate @tests/fixtures/v1/distributions.json",
            "best rate at n, if the seed exists",
        ),
        (
            "rate @tests/fixtures/v1/codes.json",
            "optimum, 2.008867842325 at n = 18",
        ),
        (
            "windows @tests/fixtures/v1/codes.json",
            "high half, from 36",
        ),
        ("windows paper-2 --method paper", "window 402 to 450"),
        ("records", "Balogh et al."),
    ] {
        desk.text(&format!("plot {figure} --title {title} -o figure.svg"));
        let svg = desk.read("figure.svg");
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<&str> = document
            .descendants()
            .filter_map(|node| node.text())
            .map(str::trim)
            .collect();
        assert!(
            texts.contains(&title) && texts.contains(&label),
            "{figure}: {texts:?}"
        );
    }
}

#[test]
fn the_curve_exports_as_csv() {
    let csv = Desk::new().text("curve paper-6 --method paper --n 1..30 --format csv");
    assert!(
        csv.starts_with("n,dimension,rate,gains\n1,4,2.000000000000,no\n")
            && csv.contains("\n26,104,2.005264438715,yes\n")
    );
    assert_eq!(csv.lines().count(), 31);
    let without_gain = Desk::new().text("curve paper-6 --method paper --n 1..6 --format csv");
    assert!(csv.starts_with(&without_gain) && without_gain.lines().count() == 7);
}

#[test]
fn completions_and_plain_help_are_printed() {
    let desk = Desk::new();
    assert!(["bash", "zsh", "fish"].iter().all(|shell| {
        desk.text(&format!("completions {shell}"))
            .contains("max-memory")
    }));
    let help = desk
        .command("improve --help")
        .env("NO_COLOR", "1")
        .output()
        .unwrap()
        .stdout;
    assert!(!help.contains(&0x1b) && String::from_utf8(help).unwrap().contains("Example:"));
}

#[test]
fn every_way_of_asking_for_help_groups_the_commands() {
    let desk = Desk::new();
    let help = desk.text("--help");
    assert!(help.contains("\nImprove a code:\n  verify  ") && help.contains("--max-memory"));
    assert!(!help.contains("shaders"));
    assert_eq!(desk.text("-h"), help);
    assert_eq!(desk.text("help"), help);
    let bare = std::process::Command::new(env!("CARGO_BIN_EXE_cosidon")).assert();
    bare.code(2).stderr(help);
    assert!(!desk.text("help improve").contains("Improve a code:"));
}

#[test]
fn standard_input_is_called_so_in_a_note() {
    let desk = Desk::new();
    let mut verify = assert_cmd::Command::from_std(desk.command("verify -"));
    let run = verify.write_stdin("[[1,2,3],[0,3]]").assert().success();
    assert!(crate::stderr(&run).starts_with("note: standard input: no dimension"));
}

#[test]
fn standard_input_is_called_so_in_an_error() {
    let desk = Desk::new();
    for job in [
        "search --users 2 --dimension 2 --steps 1 --from -",
        "hunt --users 2 --dir t2 --steps 1 --from -",
        "check -",
    ] {
        let mut command = assert_cmd::Command::from_std(desk.command(job));
        let run = command.write_stdin("[[0,1],[0,1]]").assert().failure();
        assert!(crate::stderr(&run).contains("standard input: "), "{job}");
    }
}

#[test]
fn the_saved_certificate_is_the_printed_one() {
    let desk = Desk::new();
    let printed = desk.text("improve paper-6 --method paper --json -o saved");
    assert_eq!(desk.read("saved"), printed);
}

#[test]
fn an_adapter_that_does_no_work_gets_one_note() {
    let desk = Desk::new();
    desk.write("seeds", "d = 2, C1 = {1, 2, 3}, C2 = {0, 3}");
    for job in [
        "improve seeds",
        "improve seeds --backend cpu",
        "count seeds --user 1 --n 3 --within 1",
        "sweep seeds --out results",
        "verify seeds",
    ] {
        let notes = crate::stderr(&desk.run(&format!("{job} --adapter 9")).success());
        assert!(
            notes.starts_with("note: --adapter changes nothing"),
            "{job}"
        );
        assert_eq!(notes.lines().count(), 1, "{job}");
        desk.run(job).success().stderr("");
    }
}

#[test]
fn an_option_that_changes_the_answer_is_not_said_to_change_nothing() {
    let desk = Desk::new();
    let certificate = desk.json("improve paper-2 --method paper -o t2");
    let message = format!("1{}", "0".repeat(60));
    let mut sum = vec![0; certificate["dimension"].as_u64().unwrap() as usize];
    for user in [1, 2] {
        let encoded = desk.json(&format!("encode t2 --user {user} --message {message}"));
        for (entry, bit) in sum.iter_mut().zip(encoded["word"].as_array().unwrap()) {
            *entry += bit.as_u64().unwrap();
        }
    }
    let sum = serde_json::to_string(&sum).unwrap();
    let decode = format!("decode t2 --sum {sum}");
    assert!(!desk.text(&decode).contains(&message));
    let in_full = desk.run(&format!("{decode} --full")).success().stderr("");
    assert_eq!(crate::stdout(&in_full).matches(&message).count(), 2);

    let script = desk.run("completions bash --json").success().stderr("");
    assert!(crate::stdout(&script).starts_with(r#"{"script":"#));
}

#[test]
fn only_a_certificate_that_is_glued_again_may_be_replaced_by_its_result() {
    let desk = Desk::new();
    let parent = desk.json("improve paper-8 --method paper -o linear");
    let child = desk.json("improve linear -o linear");
    assert_eq!(child["parent"], parent);
    assert_eq!(desk.json("check linear")["rate"], child["rate"]);

    desk.text("records --users 2 -o per-word");
    for job in ["improve per-word", "seed per-word", "plot windows per-word"] {
        desk.refuses(2, &format!("{job} -o per-word"), "overwrite the input");
    }
    desk.refuses(2, "improve paper-2 -o -", "error: -o takes a file");

    // A file that is no input is replaced, whatever it holds.
    let poorer = desk.text("improve paper-2 --method paper --json -o per-word");
    assert_eq!(desk.read("per-word"), poorer);
}
