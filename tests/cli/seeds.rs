//! Verifying, finding and combining seeds.

use serde_json::{Value, json};

use crate::{Desk, rate, stderr, stdout};

#[test]
fn verify_reports_sizes_or_a_collision() {
    let desk = Desk::new();
    let expected = json!({
        "uniquely_decodable": true, "conditional": false, "dimension": 6, "sizes": ["15", "16"], "mean_weights": ["41/15", "3"],
        "rate": "1.317815099268", "upper_bound": "1.500000000000", "collision": null,
    });
    assert_eq!(desk.json("verify paper-2"), expected);
    desk.write("bad", "d = 3\n0 1 4\n2 3");
    assert_eq!(
        desk.json_with(1, "verify bad")["collision"],
        json!([[0, 3], [1, 2]])
    );
    assert_eq!(
        desk.json("verify @seeds/large-d66.json")["uniquely_decodable"],
        Value::Null
    );
}

#[test]
fn verify_shows_the_users_as_it_read_them() {
    let desk = Desk::new();
    let users = |name: &str| {
        let text = desk.text(&format!("verify {name}"));
        let lines = text.lines().filter(|line| line.starts_with(['C', '.']));
        Vec::from_iter(lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")))
    };
    desk.write("long", "[range(64), [0, 64]]");
    assert_eq!(
        users("long"),
        [
            "C1 {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, ..., 63}",
            "C2 {0, 64} = {0000000, 1000000}"
        ]
    );
    desk.write("small", "01\n10\n11\n\n00\n11");
    desk.text("concat small small small -o three");
    assert_eq!(users("three")[1], "C2 {0, 3} x ... x {0, 3}");
    desk.write("many", "0 3\n".to_string() + &"1\n".repeat(19));
    assert_eq!(
        users("many")[15..],
        ["C16 {1} = {01}", "... and so on, to C20"]
    );
}

#[test]
fn a_missing_dimension_is_inferred_aloud_and_can_be_overridden() {
    let desk = Desk::new();
    desk.write("pasted.json", "C1 = {1, 2, 3}\nC2 = {0, 3}");
    assert!(stderr(&desk.run("verify pasted.json").success()).contains("d = 2 is inferred"));
    desk.run("verify pasted.json --quiet").success().stderr("");
    assert_eq!(
        desk.json("verify pasted.json --dimension 5")["dimension"],
        5
    );
    let piped = assert_cmd::Command::from_std(desk.command("verify - --words bits"))
        .write_stdin("1 10 11\n0 11")
        .assert()
        .success();
    assert!(stdout(&piped).contains("1.292481250360"));
}

#[test]
fn search_is_repeatable_and_its_output_reads_back() {
    let desk = Desk::new();
    let search = "search --users 3 --dimension 5 --steps 30000 --rng-seed 5 --threads 1";
    desk.write("found", desk.text(search));
    assert_eq!(desk.read("found"), desk.text(search));
    assert_eq!(desk.json("verify found")["rate"], desk.json(search)["rate"]);
    desk.text(
        "search --users 3 --dimension 6 --sizes 4,15,10 --steps 100000000 --rng-seed 1 -o sized",
    );
    assert_eq!(desk.json("verify sized")["sizes"], json!(["4", "15", "10"]));
    let nothing = desk.json_with(1, "search --users 2 --dimension 2 --sizes 3,3 --steps 500");
    assert!(nothing["colliding_pairs"].as_u64().unwrap() > 0);
}

#[test]
fn a_stream_holds_each_class_once_across_runs() {
    let desk = Desk::new();
    let search = "search --users 4 --dimension 4 --sizes 2,4,4,4 --keep-going --steps 300000 --threads 1 --stream";
    desk.text(&format!("{search} finds --rng-seed 1"));
    let first = desk.read("finds");
    desk.write("finds", first.clone() + "{\"dimension\":4,\"cod");
    desk.text(&format!("{search} finds --rng-seed 2"));
    assert_eq!(
        (desk.read("finds"), first.lines().count()),
        (first.clone(), 2)
    );
    let classes = first.lines().map(|line| {
        desk.write("one", line);
        desk.json("canonical one")
    });
    assert_eq!(
        classes
            .filter(|class| *class == desk.json("canonical paper-4"))
            .count(),
        1
    );
    let resaved = first.replace('\n', "\r");
    desk.write("finds", &resaved);
    desk.text(&format!("{search} finds --rng-seed 1"));
    assert_eq!(desk.read("finds"), resaved);
    desk.write("notes", "my notes");
    desk.refuses(2, &format!("{search} notes"), "not a seed");
    assert_eq!(desk.read("notes"), "my notes");
}

#[test]
fn a_concatenation_of_dimension_32_glues_as_well_as_its_part() {
    let desk = Desk::new();
    desk.text(&format!("concat{} -o d32", " paper-4".repeat(8)));
    assert_eq!(desk.json("verify d32")["rate"], "1.750000000000");
    assert!(rate(&desk.json("improve d32 -o glued")) > "1.75134");
    assert_eq!(desk.both_checkers("glued"), [0, 0]);
    desk.text("concat d32 --expand -o listed");
    desk.refuses(2, "verify listed", "2^56.0 sums, past the limit");
    desk.refuses(2, "concat paper-2 paper-3", "2 users and another 3");
}
