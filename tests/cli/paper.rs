//! The paper's figures, and those that go beyond it from its seeds.

use serde_json::{Value, json};

use crate::{Desk, rate};

/// n, g and the rate, from Section 3 of Balogh et al.
const TABLE: [(u32, &[u32], &str); 7] = [
    (142, &[24], "1.318446971"),
    (72, &[21, 11], "1.539572454"),
    (245, &[20, 20, 0], "1.750590009"),
    (224, &[30, 30, 30, 30], "1.897008675"),
    (26, &[8, 12, 0, 0, 0], "2.005264438"),
    (16, &[10, 16, 0, 0, 0, 0], "2.077479836"),
    (69, &[17, 39, 17, 17, 0, 0, 0], "2.168328140"),
];

pub fn assert_is_the_table(found: &Value, backend: &str) {
    assert_eq!(found.as_array().unwrap().len(), TABLE.len());
    for (row, (n, g, published)) in found.as_array().unwrap().iter().zip(TABLE) {
        assert_eq!(
            json!([
                row["n"],
                row["g"],
                rate(row)[..11],
                row["n_optimal"],
                row["backend"]
            ]),
            json!([n, g, published, true, backend])
        );
    }
}

#[test]
fn the_table_is_found_by_search() {
    let desk = Desk::new();
    assert_is_the_table(&desk.json("table"), "cpu");
    assert_is_the_table(
        &desk.json("--backend reference --threads 1 table"),
        "reference",
    );
    assert!(desk.text("table").contains("prints dimension 384"));
    assert!(
        desk.text("table --format csv")
            .ends_with("8,6,2.1666,414,2.168328140,2.5442,69,\"17,39,17,17,0,0,0\"\n")
    );
}

#[test]
fn the_ties_of_step_1_improve_only_seven_users() {
    for (users, (n, _, published)) in (2..).zip(TABLE) {
        let found = Desk::new().json(&format!("improve @seeds/t{users}.json --method paper"));
        let expected = if users == 7 {
            (13, "2.078384751")
        } else {
            (n, published)
        };
        assert_eq!(
            json!([found["n"], rate(&found)[..11], found["all_ties"]]),
            json!([expected.0, expected.1, true])
        );
    }
}

#[test]
fn the_weighted_method_exceeds_every_bound() {
    let reached = [
        "1.318647921",
        "1.540750921",
        "1.751348427",
        "1.897946772",
        "2.008867842",
        "2.080811737",
        "2.169654180",
    ];
    let desk = Desk::new();
    for (users, reached) in (2..).zip(reached) {
        assert!(rate(&desk.json(&format!("improve paper-{users} -o found.json"))) >= reached);
        assert_eq!(desk.both_checkers("found.json"), [0, 0]);
    }
    let fixed = desk.json("improve paper-4 --score 2,-1,0,1");
    assert_eq!(
        json!([fixed["n"], fixed["score"], rate(&fixed)[..11]]),
        json!([110, [2, -1, 0, 1], "1.751348427"])
    );
    assert!(desk.text("improve paper-6").contains("not over all scores"));
}

#[test]
fn the_iteration_that_the_paper_calls_infeasible() {
    let desk = Desk::new();
    desk.text("improve paper-8 --method paper -o t8.json");
    let found = desk.json("improve t8.json --method paper -o t8.json");
    assert_eq!(
        json!([
            found["n"],
            found["dimension"],
            found["glued_user"],
            rate(&found)[..11]
        ]),
        json!([9, 3726, 2, "2.168477653"])
    );
    assert_eq!(desk.both_checkers("t8.json"), [0, 0]);
}

#[test]
fn neighbouring_n_closer_than_single_precision_are_told_apart() {
    let found = Desk::new().json("improve @seeds/large-d66.json --method paper --as-given");
    assert_eq!(
        json!([found["n"], found["g"], found["rate"], found["conditional"]]),
        json!([1148, [174], "1.317821559376", true])
    );
}

#[test]
fn caps_choices_and_dead_ends_are_told_apart() {
    let desk = Desk::new();
    assert!(
        desk.text("improve paper-2 --method paper --n 1..100")
            .contains("the cap on n was hit")
    );
    assert_eq!(
        rate(&desk.json("improve paper-2 --n 142 --g 24")),
        "1.318446971988"
    );
    assert!(rate(&desk.json("improve paper-2 --n 3 --g 1 -o poor.json")) < "1.3178");
    assert_eq!(desk.both_checkers("poor.json"), [0, 0]);
    desk.refuses(1, "improve paper-2 --n 1..5", "no gain for n from 1 to 5");
    desk.refuses(
        1,
        "improve paper-2 --n 2 --g 4000000000",
        "would hold no word",
    );
    desk.write("balanced", "[[0,3],[1,2]]");
    assert!(
        desk.json_with(1, "improve balanced")["reason"]
            .as_str()
            .unwrap()
            .contains("half of each user's words")
    );
    desk.write("colliding", "[[0,1,2],[0,1]]");
    desk.refuses(1, "improve colliding", "not uniquely decodable");
}

#[test]
fn a_scan_that_cannot_reach_a_gain_says_where_one_lies() {
    let desk = Desk::new();
    desk.text("improve paper-2 --method paper -o t2.json");
    desk.refuses(
        1,
        "improve t2.json --method paper",
        "no gain for n from 1 to 100",
    );
    let reason =
        desk.json_with(1, "improve paper-2 --method paper --n 1..20")["reason"].to_string();
    let (_, rest) = reason.split_once("near n = ").unwrap();
    let (number, advice) = rest.split_once("; ").unwrap();
    assert!(advice.starts_with("--n allows it"), "{reason}");
    let expected: f64 = number.parse().unwrap();
    let curve = desk.json("curve paper-2 --method paper");
    let first = curve
        .as_array()
        .unwrap()
        .iter()
        .find(|point| point["gains"] == true)
        .unwrap();
    approx::assert_relative_eq!(expected, first["n"].as_f64().unwrap(), max_relative = 0.3);
}

#[test]
fn counts_are_those_of_listing_the_words() {
    let desk = Desk::new();
    // User 1 of the five-user seed has weights 0, 1 and 3, so its mean is 4/3.
    let square = ["1", "2", "1", "2", "2", "0", "1", "0", "0"];
    assert_eq!(
        desk.json("weights paper-5 --user 1 --n 2")["counts"],
        json!(square)
    );
    let counts = |within| {
        Vec::from_iter(
            desk.json(&format!(
                "count paper-5 --user 1 --n 1..3 --within {within}"
            ))
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| json!([entry["n"], entry["count"]])),
        )
    };
    assert_eq!(json!(counts(0)), json!([[1, "0"], [2, "0"], [3, "6"]]));
    assert_eq!(json!(counts(1)), json!([[1, "1"], [2, "3"], [3, "13"]]));
    assert_eq!(
        json!(counts(u64::MAX)),
        json!([[1, "3"], [2, "9"], [3, "27"]])
    );
}

#[test]
fn bounds_put_theorem_2_below_the_exact_optimum() {
    let desk = Desk::new();
    let bounds = desk.json("bounds paper-2");
    assert_eq!(bounds["moments"][0]["mean"], "41/15");
    assert!(
        bounds["seed_rate"].as_str().unwrap() < rate(&bounds["guarantee"]["best"])
            && rate(&bounds["guarantee"]["best"]) < rate(&bounds["optimum"])
    );
    assert_eq!(
        desk.json("bounds --users 3"),
        json!([{"users": 3, "upper_bound": "1.811278124460"}])
    );
}
