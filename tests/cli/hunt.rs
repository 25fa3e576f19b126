//! `hunt`, from nothing and from what a folder holds.

use std::collections::{HashMap, HashSet};
use std::fs;

use serde_json::Value;

use crate::{Desk, rate, shipped};

const SMALL: &str = "hunt --users 3 --dimension 2..4 --dir d --rng-seed 1 --backend cpu";

/// The whole lines of the journal, without its header.
fn journal(desk: &Desk) -> Vec<Value> {
    let text = fs::read_to_string(desk.path("d/classes.jsonl")).unwrap_or_default();
    let whole = text
        .split_inclusive('\n')
        .filter(|line| line.ends_with('\n'));
    let lines = whole
        .skip(1)
        .map(|line| serde_json::from_str(line).unwrap());
    lines.collect()
}

/// The number of gluings that the journal has results of. None may have been made twice.
fn gluings(desk: &Desk) -> usize {
    let mut done = HashSet::new();
    let mut taken_at = HashMap::new();
    for line in journal(desk) {
        let class = format!("{} {}", line["dimension"], line["class"]);
        let level = line["level"].as_u64().unwrap_or(0);
        if line.get("run").is_some() {
            assert!(!done.contains(&(class.clone(), level + 1)), "{line}");
            assert_eq!(taken_at.insert(class, level), None, "{line}");
        } else if taken_at.remove(&class).is_some_and(|before| level > before) {
            assert!(done.insert((class, level)), "{line}");
        }
    }
    done.len()
}

fn saved(desk: &Desk) -> Value {
    assert_eq!(desk.both_checkers("d/best.cert.json"), [0, 0]);
    serde_json::from_str(&desk.read("d/best.cert.json")).unwrap()
}

#[test]
fn five_users_reach_the_rate_of_the_papers_seed_from_nothing() {
    let desk = Desk::new();
    let found = desk.json(
        "hunt --users 5 --dimension 4 --dir d --steps 400 --until 1.902360347 --rng-seed 1 --threads 1",
    );
    assert!(rate(&found["best"]) >= "1.902360347");
    assert_eq!(found["best"], saved(&desk));
    let record = &desk.json("records --users 5")[0];
    assert_eq!(found["record"], record["rate"]);
    assert_eq!(found["beats_record"], rate(&found["best"]) > rate(record));
    let classes = journal(&desk)
        .into_iter()
        .map(|line| line["class"].to_string());
    assert_eq!(found["seeds"], classes.collect::<HashSet<_>>().len());
}

#[test]
fn a_hunt_is_repeatable_and_goes_on_from_its_folder() {
    let (desk, twin) = (Desk::new(), Desk::new());
    let arguments = format!("{SMALL} --steps 6 --threads 1");
    let first = desk.json(&arguments);
    assert_eq!(first, twin.json(&arguments));
    let before = gluings(&desk);
    let second = desk.json(&arguments);
    assert!(gluings(&desk) > before);
    assert!(rate(&second["best"]) >= rate(&first["best"]));

    fs::remove_file(desk.path("d/best.cert.json")).unwrap();
    let text = desk.text(&format!("{SMALL} --steps 0"));
    assert_eq!(rate(&saved(&desk)), rate(&second["best"]));
    assert!(text.contains(rate(&second["best"])) && text.contains("shipped record"));
}

#[test]
fn starts_are_used_only_when_asked_for() {
    let desk = Desk::new();
    let hunt = "hunt --users 2 --dimension 2";
    let plain = desk.json(&format!("{hunt} --dir a --steps 2"));
    assert!(rate(&plain["best"]) < "1.317");
    let record = desk.json(&format!("{hunt} --dir b --steps 0 --from-records"));
    assert_eq!(record["best"]["rate"], record["record"]);
    assert_eq!(record["beats_record"], false);
    let certificate = desk.json(&format!("{hunt} --dir c --steps 0 --from @records/t2.json"));
    assert_eq!(certificate["best"], record["best"]);

    let seed = r#"{"dimension": 2, "codes": [[1, 2, 3], [0, 3]]}"#;
    let twin = r#"{"dimension": 2, "codes": [[0, 3], [0, 1, 2]]}"#;
    desk.write("seeds", format!("{seed}\n{twin}\n"));
    let from = "--from seeds --from paper-2 --from paper-3";
    let seeds = desk.json(&format!("{hunt} --dir d --steps 1 {from}"));
    assert_eq!(seeds["glued"], 2);
    assert!(rate(&seeds["best"]) > "1.3184");
}

#[test]
fn what_is_not_this_hunt_is_refused_and_left_alone() {
    let desk = Desk::new();
    let hunt = format!("{SMALL} --steps 2");
    desk.write("false", "[[0,1],[0,1],[0]]");
    desk.refuses(1, &format!("{hunt} --from false"), "not uniquely decodable");
    desk.refuses(2, "hunt --users 1 --dir d", "at least two users");
    desk.refuses(2, "hunt --users 17 --dir d", "limit of 16");
    desk.refuses(2, "hunt --users 3 --dir d --dimension 11", "limit of 10");
    desk.refuses(2, "hunt --users 3 --dir d --max-memory 1K", "--max-memory");
    desk.refuses(2, "hunt --users 3 --dir false", "not a folder");
    assert!(!desk.path("d").exists());

    desk.text(&hunt);
    desk.refuses(2, "hunt --users 4 --dir d", "for 3 users, not 4");
    let journal = desk.read("d/classes.jsonl");
    let mut boast = saved(&desk);
    boast["rate"] = "1.8".into();
    let later = journal.replace("\"version\":1", "\"version\":2");
    for (name, content, cause) in [
        ("d/classes.jsonl", "my notes".into(), "not the journal"),
        ("d/classes.jsonl", later, "version 2"),
        (
            "d/classes.jsonl",
            journal.replacen("\"class\"", "\"c\"", 1),
            "line 2",
        ),
        ("d/best.cert.json", boast.to_string(), "move it away"),
    ] {
        let before = desk.read(name);
        desk.write(name, &content);
        desk.refuses(2, &hunt, cause);
        assert_eq!(desk.read(name), content);
        desk.write(name, before);
    }
}

#[test]
fn a_folder_of_version_1_opens_whole() {
    let desk = Desk::new();
    fs::create_dir(desk.path("d")).unwrap();
    for name in ["classes.jsonl", "best.cert.json"] {
        let fixture = shipped("tests/fixtures/hunt-v1").join(name);
        fs::copy(fixture, desk.path("d").join(name)).unwrap();
    }
    let best = saved(&desk);
    let lines = journal(&desk);
    let classes: HashSet<_> = lines
        .iter()
        .filter_map(|line| line["class"].as_str())
        .collect();
    let found = desk.json(&format!("{SMALL} --steps 0"));
    assert_eq!(found["best"], best);
    assert_eq!(found["seeds"], classes.len());

    // Its seeds are still known for the classes that they are.
    let seeds = lines.iter().filter_map(|line| line.get("seed"));
    desk.write(
        "seeds",
        seeds.map(|seed| format!("{seed}\n")).collect::<String>(),
    );
    let again = desk.json(&format!("{SMALL} --steps 1 --from seeds"));
    assert_eq!(again["seeds"], classes.len());
    assert!(gluings(&desk) > 0);
}

#[test]
fn runs_share_a_folder() {
    let desk = Desk::new();
    let start = |_| {
        let mut command = desk.command(&format!("{SMALL} --steps 8 --json"));
        command
            .stdout(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    };
    let mut glued = 0;
    let mut rates = Vec::new();
    for run in [0, 1, 2].map(start) {
        let output = run.wait_with_output().unwrap();
        assert!(output.status.success());
        let found: Value = serde_json::from_slice(&output.stdout).unwrap();
        glued += found["glued"].as_u64().unwrap();
        rates.push(rate(&found["best"]).to_string());
    }
    assert!(gluings(&desk) > 0);
    assert_eq!(rate(&saved(&desk)), rates.iter().max().unwrap());
    let all = desk.json(&format!("{SMALL} --steps 0"));
    let dimensions = all["dimensions"].as_array().unwrap().iter();
    let held: u64 = dimensions.map(|own| own["glued"].as_u64().unwrap()).sum();
    assert_eq!(glued, held);
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing() {
    let desk = Desk::new();
    let hunt = format!("{SMALL} --steps 40 --threads 1");
    let full = desk.run_on_full_disk(&format!("{hunt} --json")).code(2);
    assert!(crate::stderr(&full).contains("classes.jsonl"));
    let printed: Value = serde_json::from_str(&crate::stdout(&full)).unwrap();
    assert_eq!(printed["best"], saved(&desk));
    let before = gluings(&desk);
    desk.text(&hunt);
    assert!(gluings(&desk) > before);
}

#[cfg(unix)]
#[test]
fn a_hunt_goes_on_after_any_signal() {
    use signal_hook::consts::{SIGINT, SIGKILL, SIGTERM};

    use crate::signals::{end, start};

    let desk = Desk::new();
    for signal in [SIGKILL, SIGINT, SIGKILL, SIGTERM] {
        let before = gluings(&desk);
        let mut run = start(&desk, "hunt --users 3 --dimension 4..6 --dir d --json");
        while gluings(&desk) == before {
            assert_eq!(run.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        let output = end(run, signal);
        let best = saved(&desk);
        if signal != SIGKILL {
            let printed: Value = serde_json::from_slice(&output.stdout).unwrap();
            assert_eq!(
                (&printed["best"], &printed["interrupted"]),
                (&best, &true.into())
            );
        }
    }
}
