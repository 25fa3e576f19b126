//! The shipped records, and the documents that quote them.

use crate::{Desk, rate, shipped};

#[test]
fn every_record_passes_both_checkers_and_its_floor() {
    let floors = [
        "1.318629555",
        "1.540750921",
        "1.751348427",
        "1.897946772",
        "2.015989535",
        "2.099747553",
        "2.171891235",
    ];
    let desk = Desk::new();
    let records = desk.json("records");
    assert_eq!(records.as_array().unwrap().len(), 11);
    for (users, record) in (2..).zip(records.as_array().unwrap()) {
        desk.text(&format!("records --users {users} -o record"));
        assert_eq!(
            desk.read("record"),
            std::fs::read_to_string(shipped(&format!("records/t{users}.json"))).unwrap()
        );
        assert_eq!(desk.both_checkers("record"), [0, 0], "T = {users}");
        assert_eq!(record["sizes"].as_array().unwrap().len(), users);
        assert!(record["conditional"] == false && record["found"].is_string());
        assert!(
            floors
                .get(users - 2)
                .is_none_or(|&floor| rate(record) >= floor)
        );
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
