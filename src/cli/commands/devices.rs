//! `cosidon devices` lists the processor and the GPU adapters.

use crate::answers::machine::{self, Processor};
use crate::cli::context::Context;
use crate::engine::gpu::{AdapterFilter, Description};
use crate::error::Result;
use crate::report::Cell;

const HEADERS: [&str; 6] = [
    "back end",
    "device",
    "interface",
    "driver",
    "used by auto",
    "adapter",
];

pub fn run(context: &Context) -> Result<()> {
    let devices = machine::devices();

    let mut rows = vec![processor_cells(&devices.cpu)];
    for adapter in &devices.adapters {
        rows.push(adapter_cells(adapter, &context.adapter()));
    }
    let remarks = if devices.adapters.is_empty() {
        "No GPU adapter was found."
    } else {
        "The first adapter that opens is used. --adapter takes a number, or a part of a name."
    };
    context.table(&devices, &HEADERS, &rows, remarks)
}

fn processor_cells(processor: &Processor) -> Vec<Cell> {
    let threads = format!("{} threads", processor.threads);
    let row = ["cpu", &threads, processor.vectors, "", "yes", ""];
    row.map(Cell::text).into()
}

fn adapter_cells(adapter: &Description, filter: &AdapterFilter) -> Vec<Cell> {
    let used = if !filter.names(adapter) {
        "no: not chosen"
    } else if adapter.software {
        "no: software"
    } else {
        "for large jobs"
    };
    vec![
        Cell::text("gpu"),
        Cell::text(&adapter.name),
        Cell::text(&adapter.api),
        Cell::text(&adapter.driver),
        Cell::text(used),
        Cell::text(adapter.number),
    ]
}
