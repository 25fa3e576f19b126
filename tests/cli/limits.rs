//! Limits and the memory budget refuse a job before it starts.

use crate::{Desk, stderr};

#[test]
fn a_common_factor_of_a_score_changes_nothing() {
    let desk = Desk::new();
    assert_eq!(
        desk.json("improve paper-2 --score 1000000,1000000,1000000,1000000,1000000,1000000"),
        desk.json("improve paper-2 --score 1,1,1,1,1,1")
    );
}

#[test]
fn a_screen_that_would_take_days_is_refused() {
    let desk = Desk::new();
    let spread = "paper-2 --score 1,100000,100000,100000,100000,100000";
    for job in ["improve", "improve --n 300", "curve", "plot windows"] {
        desk.refuses(2, &format!("{job} {spread}"), "operations in the screen");
    }
}

#[test]
fn every_large_job_asks_the_budget_first() {
    let desk = Desk::new();
    // Three users on disjoint coordinates, with 2^30 sums.
    let user = |shift| Vec::from_iter((0..1024u32).map(|word| word << shift));
    desk.write("many-sums", format!("{:?}", [0, 10, 20].map(user)));
    desk.write("one-user", format!("{:?}", [user(0)]));
    for job in [
        "verify many-sums",
        "bounds many-sums",
        "improve many-sums",
        "concat many-sums",
        "concat one-user one-user --expand",
        "improve paper-3 --effort 1000",
        "improve paper-2 --score 1,100000,100000,100000,100000,100000",
        "improve paper-2 --score 1,300,300,300,300,300 --n 20000",
        "curve paper-6 --method paper --n 1..1000000",
        "plot rate paper-6 --method paper --n 1..1000000",
        "count paper-2 --user 1 --n 1..1000000 --within 3",
        "search --users 2 --dimension 10",
    ] {
        let refusal = desk.run(&format!("{job} --max-memory 15M")).code(2);
        let message = stderr(&refusal);
        assert!(message.contains("the budget is 15"), "{job}: {message}");
    }
}

#[test]
fn a_limit_is_no_verdict_on_a_certificate() {
    let desk = Desk::new();
    for job in ["plot windows", "plot rate", "encode --user 1 --message 0"] {
        let job = format!("{job} @tests/fixtures/v1/nested.json --max-memory 1K");
        let message = stderr(&desk.run(&job).code(2));
        assert!(message.contains("budget") && !message.contains("does not hold"));
    }
}
