//! `cosidon bench` times the back ends.

use serde::Serialize;
use serde_json::Value;

use crate::answers::machine::{self, Measurements};
use crate::cli::context::Context;
use crate::engine::gpu::Speed;
use crate::engine::{Event, START_UP_SECONDS};
use crate::error::{Error, Result};
use crate::report::{Cell, Format, Table};

pub fn run(context: &Context) -> Result<()> {
    let observe = |event: Event| context.progress.observe(event);
    let measured = machine::measure(context.global.backend, &context.adapter(), &observe)?;

    let format = context.global.format;
    let tables = [
        overview(format, &measured),
        table_of_fields(format, &measured.jobs)?,
        table_of_fields(format, &measured.kernels)?,
    ];
    context.json_or(&measured, || tables.join("\n"))
}

/// What was measured, and how to read the tables that follow.
fn overview(format: Format, measured: &Measurements) -> String {
    let row = |part: &str, description: &str| vec![Cell::text(part), Cell::text(description)];
    let gpu = match &measured.adapter {
        Some(adapter) => adapter.to_string(),
        None => "none".into(),
    };
    let mut rows = vec![
        row("program", concat!("cosidon ", env!("CARGO_PKG_VERSION"))),
        row("cpu", &measured.processor),
        row("gpu", &gpu),
    ];
    if let Some(speed) = &measured.speed {
        rows.push(row("probe", &speed_in_words(speed)));
    }
    let times =
        format!("seconds, blank if skipped; starting a GPU takes about {START_UP_SECONDS} more");
    rows.push(row("times", &times));
    let ceiling = "cpu over host: the most that any GPU could gain";
    rows.push(row("ceiling", ceiling));
    Table::render(format, &["part", "description"], &rows)
}

fn speed_in_words(speed: &Speed) -> String {
    let billions = speed.products / 1e9;
    let millions = speed.chain / 1e6;
    let milliseconds = speed.round_trip * 1e3;
    format!(
        "{billions:.1} billion products a second, {millions:.0} million in one invocation; \
         {milliseconds:.2} ms a round trip"
    )
}

/// A table with a row for each item, and a column for each field of its JSON.
fn table_of_fields(format: Format, items: &[impl Serialize]) -> Result<String> {
    let mut headers = Vec::new();
    let mut rows = Vec::new();
    for item in items {
        if let Value::Object(fields) = serde_json::to_value(item).map_err(Error::input)? {
            headers = fields.keys().map(|name| name.replace('_', " ")).collect();
            rows.push(fields.values().map(cell).collect());
        }
    }
    let headers: Vec<&str> = headers.iter().map(String::as_str).collect();
    Ok(Table::render(format, &headers, &rows))
}

fn cell(value: &Value) -> Cell {
    match value {
        Value::String(text) => Cell::text(text),
        _ => Cell::optional(value.as_f64().map(|number| format!("{number:.3}"))),
    }
}
