//! What every command is handed: the global flags, the engine and standard output.

use std::io::{ErrorKind as IoErrorKind, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::Serialize;

use super::advice::explain;
use super::ignored::{self, Given};
use super::options::Global;
use super::progress::Progress;
use super::signals::Signals;
use crate::certificate::Watch;
use crate::engine::gpu::Choice;
use crate::engine::{Backend, Engine, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::MemoryBudget;
use crate::report::{self, Cell, Format, Table};
use crate::stop::Stop;

pub struct Context {
    pub global: Global,
    pub progress: Arc<Progress>,
    pub signals: Signals,
    given: Given,
    printed: AtomicBool,
    closed: AtomicBool,
}

impl Context {
    pub fn new(global: Global, given: Given) -> Self {
        Self {
            progress: Arc::new(Progress::new(global.quiet)),
            global,
            given,
            signals: Signals::default(),
            printed: false.into(),
            closed: false.into(),
        }
    }

    pub fn start_threads(&self) -> Result<()> {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.global.threads.unwrap_or(0).into());
        pool.build_global()
            .map_err(|error| Error::limit(format!("the threads could not be started: {error}")))
    }

    pub fn memory(&self) -> MemoryBudget {
        MemoryBudget::new(self.global.max_memory)
    }

    /// The adapters that the flags allow.
    pub fn adapter(&self) -> Choice {
        Choice {
            adapter: self.global.adapter.clone(),
            physical_only: false,
        }
    }

    /// The budget and the progress line, for checking a certificate.
    pub fn watch(&self) -> Watch<'_> {
        Watch::new(self.memory(), |step| self.progress.observe(step.into()))
    }

    /// For a command that saves what it has: a flag that SIGINT and SIGTERM set from now on.
    ///
    /// Once the command returns, the process ends with that signal's status.
    pub fn stop_on_signal(&self) -> Result<Stop> {
        let stop = Stop::default();
        self.signals.turn_into(stop.clone())?;
        Ok(stop)
    }

    /// The engine that the flags ask for, reporting its progress.
    pub fn engine(&self) -> Result<Engine> {
        let engine = self.silent_engine(self.global.backend)?;
        let progress = self.progress.clone();
        Ok(engine.with_observer(move |event| progress.observe(event)))
    }

    /// An engine that reports only warnings, for a command that tracks progress itself.
    pub fn silent_engine(&self, backend: Backend) -> Result<Engine> {
        let mut engine = Engine::on_adapter(backend, self.adapter())?;
        if let Some(bytes) = self.global.max_memory {
            engine = engine.with_memory_limit(bytes);
        }
        let progress = self.progress.clone();
        Ok(engine.with_observer(move |event| {
            if let Event::Warning(_) = event {
                progress.observe(event);
            }
        }))
    }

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

    pub fn note_ignored_globals(&self) {
        let command = &self.given.command;
        let reason = format!("`{command}` has no use for that");
        let mut unused = ignored::global_options(command).to_vec();
        if unused.contains(&"backend") && command != "devices" {
            unused.push("adapter");
        } else if matches!(self.global.backend, Backend::Cpu | Backend::Reference) {
            self.note_ignored(&["adapter"], "this back end uses no GPU");
        }
        self.note_ignored(&unused, &reason);
        if self.global.json {
            self.note_ignored(&["format"], "--json prints no table");
        }
    }

    /// Writes to standard output. A reader that has gone away is not an error.
    pub fn print(&self, text: &str) -> Result<()> {
        let mut out = std::io::stdout().lock();
        let is_terminal = out.is_terminal();
        let mut write = || out.write_all(text.as_bytes()).and_then(|()| out.flush());
        let written = if is_terminal {
            self.progress.suspend(write)
        } else {
            write()
        };
        self.printed.store(true, Relaxed);
        match written {
            Err(error) if error.kind() == IoErrorKind::BrokenPipe => {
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
        if !self.global.json && self.global.format != Format::Text {
            self.note(
                "this command prints no table, so --format changes nothing; --json is for programs",
            );
        }
        self.json_or(json, text)
    }

    /// Prints an answer as JSON under `--json`, and otherwise as this text.
    pub fn json_or(&self, json: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        match self.global.json {
            true => self.print(&(serde_json::to_string(json).map_err(Error::input)? + "\n")),
            false => self.print(&text()),
        }
    }

    /// Prints an answer that is a table. Only a person gets the remarks under it.
    pub fn table(
        &self,
        json: &impl Serialize,
        headers: &[&str],
        rows: &[Vec<Cell>],
        remarks: &str,
    ) -> Result<()> {
        let format = self.global.format;
        let remarks = if format == Format::Text && !remarks.is_empty() {
            format!("\n{remarks}\n")
        } else {
            String::new()
        };
        self.json_or(json, || Table::render(format, headers, rows) + &remarks)
    }

    /// A huge integer as the flags want it. Exports are never shortened.
    pub fn integer(&self, value: &impl ToString) -> String {
        report::shortened(
            value.to_string(),
            self.global.full || !self.is_for_a_person(),
        )
    }

    pub fn is_for_a_person(&self) -> bool {
        !self.global.json && self.global.format == Format::Text
    }

    /// Says why the command did not succeed. Under `--json`, a no is always one JSON value too.
    pub fn report(&self, error: &Error) {
        let is_no = matches!(error.kind(), ErrorKind::Negative | ErrorKind::Interrupted);
        if is_no && self.global.json && !self.printed.load(Relaxed) {
            let _ = self.answer(&serde_json::json!({"reason": explain(error)}), String::new);
        }
        self.progress.say(&format!(
            "{}{}",
            if is_no { "" } else { "error: " },
            explain(error)
        ));
    }
}
