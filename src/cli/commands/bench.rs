//! `cosidon bench`

use serde::Serialize;
use serde_json::{Value, json};

use crate::benchmark::{self, Report};
use crate::cli::context::Context;
use crate::engine::cpu::Cpu;
use crate::engine::gpu::Gpu;
use crate::engine::{Backend, Event, START_UP_SECONDS};
use crate::error::{Error, Result};
use crate::report::{Cell, Format, Table};

pub fn run(context: &Context) -> Result<()> {
    let gpu = match context.global.backend {
        Backend::Gpu => Some(Gpu::open(&context.adapter())?),
        Backend::Auto => Gpu::try_open(&context.adapter()).unwrap_or_else(|error| {
            context.warn(&format!("{error}; timing only the CPU"));
            None
        }),
        Backend::Cpu | Backend::Reference => None,
    };
    context.progress.observe(Event::Stage("timing"));
    let tick = |share| context.progress.observe(Event::Advanced(share));
    let Report {
        adapter,
        speed,
        jobs,
        kernels,
    } = benchmark::run(gpu, &tick)?;

    let processor = processor();
    let part = |part: &str, description: String| json!({"part": part, "description": description});
    let mut machine = vec![
        part(
            "program",
            concat!("cosidon ", env!("CARGO_PKG_VERSION")).into(),
        ),
        part("cpu", processor.clone()),
        part(
            "gpu",
            adapter.as_ref().map_or("none".into(), ToString::to_string),
        ),
    ];
    if let Some(speed) = speed {
        let (all, one) = (speed.products / 1e9, speed.chain / 1e6);
        let round_trip = speed.round_trip * 1e3;
        machine.push(part(
            "probe",
            format!("{all:.1} billion products a second, {one:.0} million in one invocation; {round_trip:.2} ms a round trip"),
        ));
    }
    machine.push(part(
        "times",
        format!("seconds, blank if skipped; starting a GPU takes about {START_UP_SECONDS} more"),
    ));
    machine.push(part(
        "ceiling",
        "cpu over host: the most that any GPU could gain".into(),
    ));
    let format = context.global.format;
    let tables = [
        table(format, &machine)?,
        table(format, &jobs)?,
        table(format, &kernels)?,
    ];
    let json = json!({
        "processor": processor, "adapter": adapter, "speed": speed, "jobs": jobs, "kernels": kernels,
    });
    context.json_or(&json, || tables.join("\n"))
}

fn processor() -> String {
    let only_names = sysinfo::RefreshKind::nothing().with_cpu(sysinfo::CpuRefreshKind::nothing());
    let system = sysinfo::System::new_with_specifics(only_names).ok();
    let first = system.as_ref().and_then(|system| system.cpus().first());
    let brand = first.map_or("unknown", |cpu| cpu.brand().trim());
    let vectors = Cpu::best().level_name();
    let threads = rayon::current_num_threads();
    format!("{brand}, {vectors}, {threads} threads")
}

/// A table with a column for each field of some records.
fn table(format: Format, records: &[impl Serialize]) -> Result<String> {
    let mut headers = Vec::new();
    let mut rows = Vec::new();
    for record in records {
        if let Value::Object(fields) = serde_json::to_value(record).map_err(Error::input)? {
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
