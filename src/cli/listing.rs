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
        let (context, backend) = (self.context, self.engine.name());
        let item = |(position, (label, count)): (usize, &(usize, BigUint))| {
            let first = position == 0 && !self.started;
            match (context.global.json, self.layout) {
                (true, Layout::Weights) => {
                    format!("{}\"{count}\"", if first { "{\"counts\":[" } else { "," })
                }
                (true, Layout::Counts) => format!(
                    "{}{{\"n\":{label},\"count\":\"{count}\",\"backend\":\"{backend}\"}}",
                    if first { "[" } else { "," }
                ),
                (false, _) => {
                    (if first {
                        self.table.head()
                    } else {
                        String::new()
                    }) + &self
                        .table
                        .row(&[Cell::number(label), Cell::number(context.integer(count))])
                }
            }
        };
        let text: String = self.pending.par_iter().enumerate().map(item).collect();
        self.pending.clear();
        self.started = true;
        context.print(&text)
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
                _ => self.table.foot().into(),
            })
    }
}
