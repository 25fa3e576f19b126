//! Prints a long list of huge integers as they come, in any format.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::context::Context;
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::report::{Cell, Table};

/// Integers that are converted to decimal together, on all threads.
const CHUNK: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// Counts by weight: `{"counts": [..]}`.
    Weights,
    /// Counts by n: `[{"n": .., "count": ..}, ..]`.
    Counts,
}

pub struct Listing<'a> {
    context: &'a Context,
    engine: &'a Engine,
    layout: Layout,
    table: Table,
    pending: Vec<(usize, BigUint)>,
    started: bool,
}

impl<'a> Listing<'a> {
    /// `last` is the last weight or n, which sets the width of the first column.
    pub fn new(context: &'a Context, engine: &'a Engine, layout: Layout, last: usize) -> Self {
        let headers = [
            if layout == Layout::Weights {
                "weight"
            } else {
                "n"
            },
            "count",
        ];
        let table = Table::fitting(
            context.global.format,
            &headers,
            &[vec![Cell::number(last), Cell::text("")]],
        );
        Self {
            context,
            engine,
            layout,
            table,
            pending: Vec::new(),
            started: false,
        }
    }

    /// Fails once nobody is reading, so that the work stops.
    pub fn push(&mut self, label: usize, count: BigUint) -> Result<()> {
        self.pending.push((label, count));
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
        let (layout, backend) = (self.layout, self.engine.name());
        let item = |(label, count): &(usize, BigUint)| match layout {
            Layout::Weights => format!("\"{count}\""),
            Layout::Counts => {
                format!("{{\"n\":{label},\"count\":\"{count}\",\"backend\":\"{backend}\"}}")
            }
        };
        let opening = match layout {
            _ if self.started => ",",
            Layout::Weights => "{\"counts\":[",
            Layout::Counts => "[",
        };
        let items: Vec<String> = self.pending.par_iter().map(item).collect();
        format!("{opening}{}", items.join(","))
    }

    fn pending_as_rows(&self) -> String {
        let context = self.context;
        let row = |(label, count): &(usize, BigUint)| {
            vec![Cell::number(label), Cell::number(context.integer(count))]
        };
        let rows: Vec<_> = self.pending.par_iter().map(row).collect();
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
        outcome.and_then(|()| self.flush())?;
        let backend = self.engine.name();
        self.context
            .print(&match (self.context.global.json, self.layout) {
                (true, Layout::Weights) => format!("],\"backend\":\"{backend}\"}}\n"),
                (true, Layout::Counts) => "]\n".into(),
                _ if self.context.is_for_a_person() => format!("\nBack end: {backend}\n"),
                _ => String::new(),
            })
    }
}
