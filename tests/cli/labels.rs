//! No label or message claims more than was searched.

use serde_json::json;

use crate::{Desk, rate, shipped, stderr};

const LATE_OPTIMUM: &str = "@tests/fixtures/labels/late-optimum.json";
const OTHER_USER: &str = "@tests/fixtures/labels/other-user-gains.json";
const IMPOSSIBLE: &str = "@tests/fixtures/labels/impossible-distributions.json";

/// The text of one of the named lines that a command prints.
fn line(desk: &Desk, arguments: &str, name: &str) -> String {
    let text = desk.text(arguments);
    let found = text.lines().find_map(|line| line.strip_prefix(name));
    found.expect(&text).trim().into()
}

#[test]
fn the_seed_as_given_is_not_the_papers_method() {
    let desk = Desk::new();
    let whole = "improve paper-7 --method paper";
    let as_given = &format!("{whole} --as-given");
    assert_eq!(desk.json(as_given)["all_ties"], false);
    assert!(rate(&desk.json(as_given)) < rate(&desk.json(whole)));
    assert_eq!(
        line(&desk, as_given, "optimal"),
        "proved for the seed as given, over all n and all windows; Step 1 was left out, and may give more"
    );
    assert_eq!(
        line(&desk, whole, "optimal"),
        "proved for the paper's method, over all n and all windows"
    );
    assert_eq!(
        line(&desk, "improve paper-2 --g 20", "optimal"),
        "proved for the ties of Step 1, over all n and the g given"
    );
}

#[test]
fn the_cap_is_blamed_only_if_it_was_hit() {
    let desk = Desk::new();
    assert_eq!(
        line(&desk, "improve paper-6 --n 2..20000", "optimal"),
        "proved for this score, over all windows and every n from 2 on, but no smaller n; not over all scores"
    );
    let capped = "improve paper-2 --method paper --n 1..100";
    assert!(line(&desk, capped, "optimal").contains("from 1 to 100 only: the cap on n was hit"));
    assert_eq!(desk.json(capped)["n_searched"], json!([1, 100]));
    assert!(
        desk.text("curve paper-6 --method paper --n 1..20")
            .contains("(capped: n from 1 to 20 only)")
    );
}

#[test]
fn bounds_calls_exact_only_what_is_proved() {
    let desk = Desk::new();
    assert_eq!(
        line(&desk, &format!("bounds {LATE_OPTIMUM}"), "exact optimum"),
        "0.814976447185 at n = 30551, by the paper's method"
    );
    let capped = desk.text("bounds paper-2 --n 1..100");
    assert!(!capped.contains("optimum") && capped.contains("the cap on n was hit"));
    assert!(line(&desk, "bounds paper-2 --n 1..5", "best found").contains("for n from 1 to 5"));
}

#[test]
fn a_summary_shows_which_results_were_capped() {
    let desk = Desk::new();
    let seed = |users| std::fs::read_to_string(shipped(&format!("seeds/t{users}.json"))).unwrap();
    desk.write("seeds", seed(2) + &seed(6));
    desk.text("sweep seeds --method paper --n 1..100 --out out");
    let summary = desk.json("summary out");
    let capped = |row: usize| &summary["best"][row]["capped"];
    assert_eq!(
        json!([summary["capped"], capped(0), capped(1)]),
        json!([1, true, false])
    );
    assert!(desk.text("summary out").contains("capped: n from 1 to 100"));
}

#[test]
fn a_user_without_a_bias_is_tried_before_no_gain_is_declared() {
    let desk = Desk::new();
    let job = format!("improve {OTHER_USER} --score 0,1,-2,-1");
    for range in ["1..10", "2", "2..150"] {
        let found = desk.json(&format!("{job} --n {range}"));
        assert_eq!(
            json!([found["glued_user"], found["n"], found["rate"]]),
            json!([2, 2, "1.084053167746"])
        );
    }
    desk.write("skewed", "[[5,6,9,10],[2,3,5,8,12,15]]");
    assert_eq!(desk.json("improve skewed -o found")["n"], 1);
    assert_eq!(desk.both_checkers("found"), [0, 0]);
    desk.refuses(1, "improve skewed --method paper", "nothing was searched");
    desk.write("symmetric", "[[0,3],[1,2]]");
    desk.refuses(1, "improve symmetric", "no gain for n from 1 to 100 with");
}

#[test]
fn a_conditional_result_exceeds_and_outranks_nothing() {
    const REASON: &str = "no uniquely decodable code can have these distributions";
    let desk = Desk::new();
    for job in [
        format!("improve {IMPOSSIBLE} -o found"),
        format!("bounds {IMPOSSIBLE}"),
        "check found".into(),
    ] {
        let text = desk.text(&job);
        assert!(text.contains(REASON) && !text.contains("exceeds"), "{text}");
        assert!(desk.json(&job)["impossible"].is_string());
    }
    let verdict = desk.json_with(1, &format!("verify {IMPOSSIBLE}"));
    assert_eq!(verdict["uniquely_decodable"], false);
    for job in ["curve", "plot rate", "plot windows", "improve --json"] {
        desk.refuses(0, &format!("{job} {IMPOSSIBLE}"), REASON);
    }
    let possible = desk.text("improve @seeds/large-d66.json --n 1000");
    assert!(possible.contains("conditional") && !possible.contains(REASON));

    let impossible = std::fs::read_to_string(shipped(&IMPOSSIBLE[1..])).unwrap();
    desk.write("seeds", impossible + "[[1,2,3],[0,3]]");
    desk.text("sweep seeds --effort 0.03 --out out");
    let best = &desk.json("summary out -o best")["best"];
    assert_eq!(json!([best[0]["index"], best[1]["index"]]), json!([1, 0]));
    assert_eq!(desk.json("check best")["conditional"], false);
}

#[test]
fn an_ignored_option_gets_a_note_and_a_used_one_none() {
    let desk = Desk::new();
    let search = "search --users 2 --dimension 2 --steps 99";
    let certificate = "@tests/fixtures/v1/codes.json";
    for (job, ignored) in [
        (format!("{search} --backend gpu"), "--backend changes"),
        (format!("--backend cpu {search}"), "--backend changes"),
        (format!("{search} --keep-going"), "--keep-going changes"),
        (
            "plot records --n 5 --effort 2".into(),
            "--n, --effort change",
        ),
        (format!("plot windows {certificate} --n 5"), "--n changes"),
        (
            format!("plot rate {certificate} --effort 2"),
            "--effort changes",
        ),
        (
            format!("plot windows {certificate} --words bits"),
            "--words changes",
        ),
        (
            format!("check {certificate} --backend cpu"),
            "--backend changes",
        ),
        (
            "improve paper-6 --method paper --effort 2".into(),
            "--effort changes",
        ),
        ("bounds --dimension 3".into(), "--dimension changes"),
        ("records --json --format csv".into(), "--format changes"),
    ] {
        desk.refuses(0, &job, &format!("note: {ignored} nothing"));
    }
    for job in [
        "improve paper-6 --effort 0.01 --backend cpu --full --max-memory 1G --threads 1",
        "plot rate paper-6 --method paper --n 1..30",
        &format!("{search} --backend gpu --quiet"),
    ] {
        assert_eq!(stderr(&desk.run(job).success()), "");
    }
}
