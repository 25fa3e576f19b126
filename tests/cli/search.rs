//! What `search` starts from, and how large it may be.

use serde_json::json;

use super::Desk;

#[test]
fn starts_may_be_many_and_shorter() {
    let desk = Desk::new();
    desk.write("bits", "C1 = {01, 10, 11}, C2 = {00, 11}");
    desk.write("numbers", "C1 = {1, 2, 3}, C2 = {0, 3}");
    // After one step the best seed is the best start, with all words in the new coordinates.
    let search = "search --users 2 --dimension 7 --steps 1 --threads 1 --rng-seed 1";
    let product = |starts: &str| {
        let found = desk.json(&format!("{search} {starts}"));
        let size = |user: usize| found["codes"][user].as_array().unwrap().len();
        size(0) * size(1)
    };
    assert_eq!(product("--from bits"), 6 << 5);
    assert_eq!(product("--from numbers"), 6 << 5);
    assert_eq!(
        product("--from bits --from paper-2 --from numbers"),
        240 << 1
    );

    desk.refuses(
        2,
        &format!("{search} --from paper-2 --from bits -o bits"),
        "overwrite",
    );
    desk.write("colliding", "C1 = {0, 1}, C2 = {0, 1}");
    let bad = format!("{search} --from bits --from colliding");
    desk.refuses(2, &bad, "colliding: seed 1 to start from");
}

#[test]
fn fourteen_coins_are_weighed_in_dimension_8() {
    let desk = Desk::new();
    let sizes = ["2"; 14];
    desk.text(&format!(
        "search --users 14 --dimension 8 --sizes {} --steps 1000000 --threads 1 --rng-seed 1 -o coins",
        sizes.join(",")
    ));
    assert_eq!(desk.json("verify coins")["sizes"], json!(sizes));
}
