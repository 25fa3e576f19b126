//! The per-word method, through every command that takes it.

use serde_json::Value;

use crate::{Desk, rate};

const EXAMPLE: &str = "[[1,2,3],[0,3]]";
const EXAMPLE_RATE: &str = "1.304720695374";
const BALANCED: &str = "[[5,6,9,10],[2,3,5,8,12,15]]";
const QUICK: &str = "--method per-word --effort 0.02";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("example", EXAMPLE);
    desk.write("balanced", BALANCED);
    desk
}

#[test]
fn improve_writes_version_2_and_says_what_is_proved() {
    let desk = desk();
    let text = desk.text(&format!("improve example {QUICK} -o found"));
    let claim = "proved for these word scores and this high code, over all n and all windows; \
                 not over all scores or high codes";
    assert!(text.contains(claim), "{text}");
    let found: Value = serde_json::from_str(&desk.read("found")).unwrap();
    assert_eq!(rate(&found), EXAMPLE_RATE);
    assert!(found["version"] == 2 && found["method"] == "per-word" && found["n"] == 16);
    assert_eq!(desk.both_checkers("found"), [0, 0]);
}

#[test]
fn the_options_narrow_the_search() {
    let desk = desk();
    let at = |options: &str| desk.json(&format!("improve example {QUICK} {options}"));
    let capped = at("--n 20..30");
    assert!((20..=30).contains(&capped["n"].as_u64().unwrap()));
    assert!(capped["n_optimal"] == false && rate(&capped) < EXAMPLE_RATE);
    assert_eq!(rate(&at("--n 16")), EXAMPLE_RATE);
    assert_eq!(rate(&at("--score 1,0")), EXAMPLE_RATE);
    // So far past the optimum, nearly one whole bit is gained: log2(6) / 2 + 1 / 10000.
    assert_eq!(rate(&at("--n 5000")), "1.292581250360");

    desk.write("swapped", "[[0,3],[1,2,3]]");
    assert_eq!(
        desk.json(&format!("improve swapped {QUICK}"))["glued_user"],
        2
    );
    desk.refuses(
        1,
        &format!("improve swapped {QUICK} --as-given --n 9..50"),
        "no gain for n from 9 to 50",
    );
    desk.refuses(
        2,
        &format!("improve example {QUICK} --g 3"),
        "paper's method",
    );
    desk.refuses(
        2,
        &format!("improve example {QUICK} --score 1"),
        "dimension is 2",
    );
}

#[test]
fn a_seed_that_it_cannot_take_is_told_why() {
    let desk = desk();
    let refuses = |status, input: &str, cause| {
        desk.refuses(status, &format!("improve {input} {QUICK}"), cause);
    };
    desk.text("concat example example -o parts");
    refuses(2, "parts", "by parts");
    refuses(2, "@records/weighted/t2.json", "a certificate's code");
    desk.write("counts", r#"{"distributions": [[0, 2, 1], [1, 0, 1]]}"#);
    refuses(2, "counts", "only weight distributions");
    let users: Vec<[u32; 2]> = (0..23).map(|j| [0, 1 << j]).collect();
    desk.write("large", serde_json::json!(users).to_string());
    refuses(2, "large", "8388608, past the limit of 4194304");
    desk.write("colliding", "[[0,1],[0,1]]");
    refuses(1, "colliding", "not uniquely decodable");
}

#[test]
fn the_default_method_points_to_it_where_it_applies() {
    let desk = desk();
    let pointer = "--method per-word";
    assert!(desk.text("improve example --effort 0.02").contains(pointer));
    desk.refuses(1, "improve example --effort 0.02 --n 1..2", pointer);
    desk.write("counts", r#"{"distributions": [[0, 2, 1], [1, 0, 1]]}"#);
    for arguments in ["improve counts", "improve example --method paper"] {
        assert!(!desk.text(arguments).contains(pointer), "{arguments}");
    }
}

#[test]
fn a_larger_high_code_is_pointed_out() {
    let desk = desk();
    desk.write("short", "d = 2, C1 = {1, 2}, C2 = {0, 3}");
    let text = desk.text(&format!("improve short {QUICK} --as-given -o found"));
    assert!(
        text.contains("the high code has 3 words and user 1 only 2"),
        "{text}"
    );
    assert_eq!(desk.both_checkers("found"), [0, 0]);
}

#[test]
fn curves_and_figures_take_it() {
    let desk = desk();
    let curve = desk.json(&format!("curve example {QUICK}"));
    let peak = curve
        .as_array()
        .unwrap()
        .iter()
        .max_by_key(|point| rate(point));
    assert_eq!(
        (rate(peak.unwrap()), &peak.unwrap()["n"]),
        (EXAMPLE_RATE, &16.into())
    );
    desk.text(&format!("improve example {QUICK} -o found"));
    let figure = desk.text("plot rate found");
    assert!(figure.contains(&format!("optimum, {EXAMPLE_RATE} at n = 16")));
    assert_eq!(desk.text(&format!("plot rate example {QUICK}")), figure);
    assert!(
        desk.text(&format!("plot rate balanced {QUICK}"))
            .contains("1.292481250360")
    );
}

#[test]
fn a_sweep_in_shards_merges_and_yields_its_best() {
    let desk = desk();
    let counts = r#"{"distributions": [[0, 2, 1], [1, 0, 1]]}"#;
    desk.write("seeds", [BALANCED, counts, EXAMPLE].join("\n"));
    for shard in 0..2 {
        desk.text(&format!(
            "sweep seeds {QUICK} --shard {shard}/2 --out part{shard}"
        ));
    }
    desk.text("merge part0 part1 --out all");
    assert!(desk.read("all").contains("only weight distributions"));
    let summary = desk.json("summary all -o best");
    assert_eq!(summary["improved"], 2);
    assert_eq!(rate(&summary["best"][0]["certificate"]), EXAMPLE_RATE);
    assert_eq!(desk.both_checkers("best"), [0, 0]);
    desk.refuses(
        2,
        "sweep seeds --effort 0.02 --shard 0/2 --out part0",
        "other options",
    );
}
