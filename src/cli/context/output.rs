//! Printing. An answer goes to standard output, as JSON, as an exported table or for a person.
//! Notes, warnings and errors go to standard error, so that the answer can be piped.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::Ordering::Relaxed;

use serde::Serialize;

use super::Context;
use crate::cli::advice::explain;
use crate::cli::ignored;
use crate::engine::{Backend, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::report::{self, Cell, Format, Table};

impl Context {
    pub fn note(&self, text: &str) {
        if !self.global.quiet {
            self.progress.say(&format!("note: {text}"));
        }
    }

    /// Unlike a note, a warning is given even under `--quiet`.
    pub fn warn(&self, text: &str) {
        self.progress.observe(Event::Warning(text));
    }

    /// Notes those of the options that were given, since they change nothing for this reason.
    pub fn note_ignored(&self, options: &[&str], reason: &str) {
        if let Some(note) = self.given.note(options, reason) {
            self.note(&note);
        }
    }

    /// Notes the global options that change nothing, whatever the command's input.
    pub fn note_ignored_globals(&self) {
        let command = &self.given.command;
        let reason = format!("`{command}` has no use for that");
        self.note_ignored(ignored::global_options(command), &reason);
        if matches!(self.global.backend, Backend::Cpu | Backend::Reference) {
            self.note_ignored(&["adapter"], "this back end uses no GPU");
        }
        if self.global.json {
            self.note_ignored(&["format"], "--json prints no table");
        }
    }

    /// After the work, notes an `--adapter` for which the back end `auto` has had no job.
    pub fn note_unused_adapter(&self) {
        let engine = self.auto_engine.lock().take();
        if engine.is_some_and(|engine| engine.name() == "cpu") {
            let reason = "--backend auto did this work on the CPU; --backend gpu insists on a GPU";
            self.note_ignored(&["adapter"], reason);
        }
    }

    /// Writes to standard output. A reader that has gone away is not an error.
    pub fn print(&self, text: &str) -> Result<()> {
        let mut out = io::stdout().lock();
        let is_terminal = out.is_terminal();
        let mut write = || out.write_all(text.as_bytes()).and_then(|()| out.flush());
        let written = if is_terminal {
            self.progress.suspend(write)
        } else {
            write()
        };
        self.printed.store(true, Relaxed);
        match written {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.closed.store(true, Relaxed)
            }
            outcome => outcome.map_err(|error| Error::input(error).at("standard output"))?,
        }
        Ok(())
    }

    /// Whether nobody reads standard output any more.
    pub fn is_closed(&self) -> bool {
        self.closed.load(Relaxed)
    }

    /// Prints an answer that has no table: as JSON, or for a person.
    pub fn answer(&self, json: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        if self.is_exported() {
            self.note(
                "this command prints no table, so --format changes nothing; --json is for programs",
            );
        }
        self.json_or(json, text)
    }

    /// Prints an answer as JSON under `--json`, and otherwise as this text.
    pub fn json_or(&self, json: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        if self.global.json {
            self.print_json(json)
        } else {
            self.print(&text())
        }
    }

    pub fn print_json(&self, json: &impl Serialize) -> Result<()> {
        self.print(&(serde_json::to_string(json).map_err(Error::input)? + "\n"))
    }

    /// Prints an answer that is a table. Only a person gets the remarks under it.
    pub fn table(
        &self,
        json: &impl Serialize,
        headers: &[&str],
        rows: &[Vec<Cell>],
        remarks: &str,
    ) -> Result<()> {
        self.json_or(json, || {
            let mut text = Table::render(self.global.format, headers, rows);
            if self.is_for_a_person() && !remarks.is_empty() {
                text += &format!("\n{remarks}\n");
            }
            text
        })
    }

    /// A huge integer as the flags want it. Exports are never shortened.
    pub fn integer(&self, value: &impl ToString) -> String {
        let in_full = self.global.full || !self.is_for_a_person();
        report::shortened(value.to_string(), in_full)
    }

    pub fn integers(&self, values: &[impl ToString]) -> Vec<String> {
        values.iter().map(|value| self.integer(value)).collect()
    }

    /// Whether the answer is plain text, and neither JSON nor an exported table.
    pub fn is_for_a_person(&self) -> bool {
        !self.global.json && self.global.format == Format::Text
    }

    /// Whether the answer is a table in CSV, Markdown or LaTeX.
    pub fn is_exported(&self) -> bool {
        !self.global.json && self.global.format != Format::Text
    }

    pub fn wants_latex(&self) -> bool {
        !self.global.json && self.global.format == Format::Latex
    }

    /// Says why the command did not succeed. Under `--json`, a no is always one JSON value too.
    pub fn report(&self, error: &Error) {
        let is_no = matches!(error.kind(), ErrorKind::Negative | ErrorKind::Interrupted);
        let reason = explain(error);
        if !is_no {
            self.progress.say(&format!("error: {reason}"));
            return;
        }
        if self.global.json && !self.printed.load(Relaxed) {
            // If this fails, the reason still reaches standard error.
            let _ = self.print_json(&serde_json::json!({"reason": reason}));
        }
        self.progress.say(&reason);
    }
}
