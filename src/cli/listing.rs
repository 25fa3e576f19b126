//! Prints the counts of `weights` and `count` as they come, in any format.
//!
//! The whole list may be too long to hold as text, so even its JSON is written piece by piece.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::context::Context;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::report::{Cell, Table};

/// Integers that are converted to decimal together, on all threads.
const CHUNK: usize = 128;

#[derive(Clone, Copy)]
pub enum ListOf {
    /// Counts by weight: `{"counts": [..]}`.
    Weights,
    /// Counts by n: `[{"n": .., "count": ..}, ..]`.
    Counts,
}

struct Entry {
    /// The weight, or the n.
    label: usize,
    count: BigUint,
}

impl ListOf {
    fn label_header(self) -> &'static str {
        match self {
            Self::Weights => "weight",
            Self::Counts => "n",
        }
    }

    fn json_opening(self) -> &'static str {
        match self {
            Self::Weights => r#"{"counts":["#,
            Self::Counts => "[",
        }
    }

    fn json_item(self, Entry { label, count }: &Entry, backend: &str) -> String {
        match self {
            Self::Weights => format!(r#""{count}""#),
            Self::Counts => format!(r#"{{"n":{label},"count":"{count}","backend":"{backend}"}}"#),
        }
    }

    fn json_closing(self, backend: &str) -> String {
        match self {
            Self::Weights => format!(r#"],"backend":"{backend}"}}"#),
            Self::Counts => "]".into(),
        }
    }
}

pub struct Listing<'a> {
    context: &'a Context,
    engine: &'a Engine,
    list_of: ListOf,
    table: Table,
    /// The entries that are not printed yet.
    pending: Vec<Entry>,
    /// Whether the opening of the list has been printed.
    started: bool,
}

impl<'a> Listing<'a> {
    /// `last` is the last weight or n, which sets the width of the first column.
    pub fn new(context: &'a Context, engine: &'a Engine, list_of: ListOf, last: usize) -> Self {
        let headers = [list_of.label_header(), "count"];
        let widest_row = vec![Cell::number(last), Cell::text("")];
        let table = Table::fitting(context.global.format, &headers, &[widest_row]);
        Self {
            context,
            engine,
            list_of,
            table,
            pending: Vec::new(),
            started: false,
        }
    }

    /// Fails once nobody is reading, so that the work stops.
    pub fn push(&mut self, label: usize, count: BigUint) -> Result<()> {
        self.pending.push(Entry { label, count });
        if self.pending.len() == CHUNK {
            self.flush()?;
        }
        if self.context.is_closed() {
            Err(Error::input("standard output is closed"))
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let text = if self.context.global.json {
            self.pending_as_json()
        } else {
            self.pending_as_rows()
        };
        self.pending.clear();
        self.started = true;
        self.context.print(&text)
    }

    fn pending_as_json(&self) -> String {
        let list_of = self.list_of;
        let backend = self.engine.name();
        let as_json = |entry: &Entry| list_of.json_item(entry, backend);
        let items: Vec<String> = self.pending.par_iter().map(as_json).collect();
        let before = if self.started {
            ","
        } else {
            list_of.json_opening()
        };
        format!("{before}{}", items.join(","))
    }

    fn pending_as_rows(&self) -> String {
        let context = self.context;
        let as_row = |entry: &Entry| {
            let count = context.integer(&entry.count);
            vec![Cell::number(entry.label), Cell::number(count)]
        };
        let rows: Vec<_> = self.pending.par_iter().map(as_row).collect();
        let head = if self.started {
            String::new()
        } else {
            self.table.head()
        };
        head + &self.table.rows(&rows)
    }

    /// Ends the list, given how the work that filled it ended.
    pub fn finish(mut self, outcome: Result<()>) -> Result<()> {
        if self.context.is_closed() {
            return Ok(());
        }
        outcome?;
        self.flush()?;
        self.context.print(&self.closing())
    }

    fn closing(&self) -> String {
        let backend = self.engine.name();
        if self.context.global.json {
            self.list_of.json_closing(backend) + "\n"
        } else if self.context.is_for_a_person() {
            format!("\nBack end: {backend}\n")
        } else {
            String::new()
        }
    }
}
