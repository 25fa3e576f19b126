//! The command line, as a user meets it.

mod certificates;
mod damage;
mod desk;
mod figures;
mod gpu;
mod hunt;
mod labels;
mod latex;
mod limits;
mod paper;
mod per_word;
mod records;
mod search;
mod seeds;
#[cfg(unix)]
mod signals;
mod standing;
mod sweep;
mod trusted;

use std::path::{Path, PathBuf};
use std::process::Command;

use assert_cmd::assert::{Assert, OutputAssertExt};
use serde_json::Value;

/// A scratch folder to run commands in.
struct Desk(tempfile::TempDir);

/// A file of the project.
fn shipped(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn stdout(assert: &Assert) -> String {
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

fn stderr(assert: &Assert) -> String {
    String::from_utf8(assert.get_output().stderr.clone()).unwrap()
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are split at spaces, and `@` starts the path of a file of the project.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cosidon"));
        command.args(
            arguments
                .split(' ')
                .map(|word| word.strip_prefix('@').map_or(word.into(), shipped)),
        );
        command.current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Assert {
        self.command(arguments)
            .assert()
            .append_context("arguments", arguments.to_string())
    }

    fn text(&self, arguments: &str) -> String {
        stdout(&self.run(arguments).success())
    }

    fn json(&self, arguments: &str) -> Value {
        self.json_with(0, arguments)
    }

    fn json_with(&self, status: i32, arguments: &str) -> Value {
        serde_json::from_str(&stdout(
            &self.run(&format!("{arguments} --json")).code(status),
        ))
        .unwrap()
    }

    /// Requires this exit status and a message that holds `cause`.
    fn refuses(&self, status: i32, arguments: &str, cause: &str) {
        let message = stderr(&self.run(arguments).code(status));
        assert!(message.contains(cause), "{arguments}: {message}");
    }

    /// Runs a command that may write no file longer than 2 KiB, as if the disk were then full.
    #[cfg(unix)]
    fn run_on_full_disk(&self, arguments: &str) -> Assert {
        let command = self.command(arguments);
        let mut shell = Command::new("sh");
        shell
            .args(["-c", "trap '' XFSZ; ulimit -f 4; exec \"$@\"", "sh"])
            .arg(command.get_program())
            .args(command.get_args());
        shell.current_dir(self.0.path()).assert()
    }

    /// The exit statuses of the Rust checker and of the Python one.
    fn both_checkers(&self, name: &str) -> [i32; 2] {
        let python = Command::new("python3")
            .arg(shipped("checker/check.py"))
            .arg(self.path(name))
            .output()
            .expect("python3 is needed");
        assert!(
            !String::from_utf8_lossy(&python.stderr).contains("Traceback"),
            "{python:?}"
        );
        [
            self.command(&format!("check {name}")).output().unwrap(),
            python,
        ]
        .map(|output| output.status.code().unwrap())
    }
}

fn rate(certificate: &Value) -> &str {
    certificate["rate"].as_str().unwrap()
}
