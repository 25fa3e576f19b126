//! SIGINT and SIGTERM lose no work.

use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::{Desk, rate};

/// It runs for a day, and streams its first seeds at once.
const ENDLESS_SEARCH: &str =
    "search --users 3 --dimension 4 --seconds 86400 --stream stream --json";

pub fn start(desk: &Desk, arguments: &str) -> Child {
    let mut command = desk.command(arguments);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn send(child: &Child, signal: i32) {
    let kill = format!("kill -{signal} {}", child.id());
    let sent = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(sent.success());
}

/// Sends the signal, and requires the command to end with its status.
pub fn end(mut child: Child, signal: i32) -> Output {
    // A minute in all. This only keeps a command that ignores the signal from hanging the tests.
    const POLLS: usize = 6000;
    send(&child, signal);
    for _ in 0..POLLS {
        if child.try_wait().unwrap().is_some() {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(signal), "{output:?}");
    output
}

/// Returns once the search has found a seed.
fn start_search(desk: &Desk) -> Child {
    let mut child = start(desk, &format!("{ENDLESS_SEARCH} -o best"));
    while std::fs::read(desk.path("stream"))
        .unwrap_or_default()
        .is_empty()
    {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

fn interrupt_search(desk: &Desk, signal: i32) -> Value {
    serde_json::from_slice(&end(start_search(desk), signal).stdout).unwrap()
}

#[test]
fn an_interrupted_search_saves_and_prints_its_best() {
    for signal in [SIGINT, SIGTERM] {
        let desk = Desk::new();
        let printed = interrupt_search(&desk, signal);
        assert_eq!(printed["search"]["interrupted"], true);
        assert_eq!(desk.read("best").trim(), printed.to_string());
        assert_eq!(desk.json("verify best")["rate"], printed["rate"]);
    }
}

#[test]
fn an_interrupted_run_leaves_a_better_file_alone() {
    let desk = Desk::new();
    desk.text("records --users 3 -o best");
    let record = desk.read("best");
    let printed = interrupt_search(&desk, SIGTERM);
    assert_eq!(desk.read("best"), record);
    assert_eq!(desk.read("best.interrupted").trim(), printed.to_string());
}

#[test]
fn a_second_signal_ends_a_run_that_cannot_save() {
    let desk = Desk::new();
    // Writing to a pipe that nobody reads waits for ever.
    let made = Command::new("mkfifo").arg(desk.path("best")).status();
    assert!(made.unwrap().success());
    let mut child = start_search(&desk);
    send(&child, SIGTERM);
    std::thread::sleep(Duration::from_secs(2));
    assert_eq!(child.try_wait().unwrap(), None);
    end(child, SIGINT);
}

/// How far a job gets depends on the machine, so it is given longer until it has something to show.
fn interrupt_improve(desk: &Desk, job: &str) -> String {
    for seconds in [1, 4, 16] {
        let child = start(desk, &format!("improve {job} -o best"));
        std::thread::sleep(Duration::from_secs(seconds));
        let output = end(child, SIGTERM);
        if desk.path("best").exists() {
            return String::from_utf8(output.stdout).unwrap();
        }
    }
    panic!("{job} saved nothing");
}

#[test]
fn an_interrupted_improve_saves_and_prints_a_true_certificate() {
    let desk = Desk::new();
    let text = interrupt_improve(&desk, "paper-3 --effort 100 --threads 1");
    let saved: Value = serde_json::from_str(&desk.read("best")).unwrap();
    assert!(text.contains(rate(&saved)) && text.contains("was interrupted"));
    assert!(saved["interrupted"] == true && saved["n_optimal"] == false);
    assert!(rate(&saved) > rate(&desk.json("verify paper-3")));
    assert_eq!(desk.both_checkers("best"), [0, 0]);
}

#[test]
fn an_exact_count_does_not_hold_up_a_signal() {
    // On the reference back end, each of these would take hours.
    for job in [
        "improve paper-2 --n 1000000 --g 3000 -o old",
        "count paper-2 --user 1 --n 1000000 --within 3000",
    ] {
        let desk = Desk::new();
        desk.write("old", "precious");
        let child = start(&desk, &format!("{job} --backend reference"));
        std::thread::sleep(Duration::from_millis(300));
        end(child, SIGTERM);
        assert_eq!(desk.read("old"), "precious");
    }
}
