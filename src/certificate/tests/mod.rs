//! Both checkers and the codec, against tiny glued codes that are built word by word.

mod interruption;
mod linear;
mod mutation;
mod per_word;
mod resources;
mod spelled;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use spelled::confirm;

use super::Certificate;
use crate::ErrorKind;

/// What a checker says of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum CheckOutcome {
    True,
    False,
    Declined,
}

fn shipped(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn fixture(name: &str) -> String {
    std::fs::read_to_string(shipped(&format!("tests/fixtures/{name}.json"))).unwrap()
}

fn rust_verdict(file: &[u8]) -> CheckOutcome {
    match Certificate::from_bytes(file).and_then(|certificate| certificate.check()) {
        Ok(()) => CheckOutcome::True,
        Err(error) if error.kind() == ErrorKind::Negative => CheckOutcome::False,
        Err(_) => CheckOutcome::Declined,
    }
}

/// The Python checker's verdicts, from one process.
fn python_verdicts(files: &[Vec<u8>]) -> Vec<CheckOutcome> {
    const DRIVER: &str = "
import sys, check
statuses = [check.main([f'{sys.argv[1]}/{k}']) for k in range(int(sys.argv[2]))]
print(*statuses)";
    let folder = tempfile::tempdir().unwrap();
    for (k, file) in files.iter().enumerate() {
        std::fs::write(folder.path().join(k.to_string()), file).unwrap();
    }
    let output = Command::new("python3")
        .args(["-B", "-c", DRIVER])
        .arg(folder.path())
        .arg(files.len().to_string())
        .env("PYTHONPATH", shipped("checker"))
        .output()
        .expect("python3 is needed");
    let errors = String::from_utf8_lossy(&output.stderr);
    let traceback = errors.split("Traceback").nth(1);
    assert!(output.status.success(), "{traceback:?}");
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut verdicts = Vec::new();
    for status in printed.lines().last().unwrap().split(' ') {
        let by_status = [
            CheckOutcome::True,
            CheckOutcome::False,
            CheckOutcome::Declined,
        ];
        verdicts.push(by_status[status.parse::<usize>().unwrap()]);
    }
    assert_eq!(verdicts.len(), files.len());
    verdicts
}

/// Requires one verdict from both checkers on each file, and returns the verdicts.
fn agreed_verdicts(files: &[Vec<u8>]) -> Vec<CheckOutcome> {
    let verdicts = python_verdicts(files);
    for (file, &python) in files.iter().zip(&verdicts) {
        let text = String::from_utf8_lossy(file);
        assert_eq!(rust_verdict(file), python, "Rust, then Python, on {text:?}");
    }
    verdicts
}
