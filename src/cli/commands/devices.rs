//! `cosidon devices`

use serde_json::json;

use crate::cli::context::Context;
use crate::engine::cpu::Cpu;
use crate::engine::gpu;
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
    let adapters = gpu::describe_all();
    let vectors = Cpu::best().level_name();
    let threads = rayon::current_num_threads();
    let cpu = ["cpu", &format!("{threads} threads"), vectors, "", "yes", ""];
    let mut rows = vec![cpu.map(Cell::text).into()];
    for adapter in &adapters {
        let used = if !context.adapter().names(adapter) {
            "no: not chosen"
        } else if adapter.software {
            "no: software"
        } else {
            "for large jobs"
        };
        let number = adapter.number.to_string();
        let row = [
            "gpu",
            &adapter.name,
            &adapter.api,
            &adapter.driver,
            used,
            &number,
        ];
        rows.push(row.map(Cell::text).into());
    }
    let remarks = if adapters.is_empty() {
        "No GPU adapter was found."
    } else {
        "The first adapter that opens is used. --adapter takes a number, or a part of a name."
    };
    let json = json!({"cpu": {"vectors": vectors, "threads": threads}, "adapters": adapters});
    context.table(&json, &HEADERS, &rows, remarks)
}
