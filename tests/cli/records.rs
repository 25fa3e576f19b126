//! The shipped records, and the documents that quote them.

use serde_json::Value;

use crate::{Desk, rate, shipped};

/// For 2 to 12 users, the rates that a record must reach: of any version, and of version 1.
const FLOORS: [[&str; 2]; 11] = [
    ["1.319442923", "1.318647921"],
    ["1.550557005", "1.549130069"],
    ["1.751420077", "1.751348427"],
    ["1.902360347", "1.899599099"],
    ["2.035096246", "2.024341294"],
    ["2.124187418", "2.120708920"],
    ["2.201549491", "2.201038514"],
    ["2.291305538", "2.287354964"],
    ["2.378950354", "2.375608949"],
    ["2.489110243", "2.489018130"],
    ["2.524921480", "2.502658205"],
];

/// Holds each record that a command lists to its file, to both checkers and to its floor.
fn confirm(command: &str, folder: &str, floors: [&str; 11]) -> Vec<Value> {
    let desk = Desk::new();
    let records: Vec<Value> = serde_json::from_value(desk.json(command)).unwrap();
    assert_eq!(records.len(), floors.len());
    for ((users, record), floor) in (2..).zip(&records).zip(floors) {
        desk.text(&format!("{command} --users {users} -o record"));
        assert_eq!(
            desk.read("record"),
            std::fs::read_to_string(shipped(&format!("{folder}/t{users}.json"))).unwrap()
        );
        assert_eq!(desk.both_checkers("record"), [0, 0], "T = {users}");
        assert_eq!(record["sizes"].as_array().unwrap().len(), users);
        assert!(record["conditional"] == false && record["found"].is_string());
        assert!(rate(record) >= floor, "T = {users}");
    }
    records
}

#[test]
fn every_record_passes_both_checkers_and_its_floor() {
    let best = confirm("records", "records", FLOORS.map(|floors| floors[0]));
    let weighted = confirm(
        "records --method weighted",
        "records/weighted",
        FLOORS.map(|floors| floors[1]),
    );
    for (best, weighted) in best.iter().zip(&weighted) {
        assert!(weighted["version"] == 1 && rate(best) >= rate(weighted));
    }
}

#[test]
fn the_readme_has_the_table_of_records() {
    let table = Desk::new().text("records --format markdown");
    assert!(
        std::fs::read_to_string(shipped("README.md"))
            .unwrap()
            .contains(&table),
        "the README should hold:\n{table}"
    );
}
