//! `cosidon devices`

use serde_json::json;

use crate::cli::context::Context;
use crate::engine::cpu::Cpu;
use crate::engine::gpu;
use crate::error::Result;
use crate::report::Cell;

pub fn run(context: &Context) -> Result<()> {
    let (adapters, level, threads) = (
        gpu::describe_all(),
        Cpu::best().level_name(),
        rayon::current_num_threads(),
    );
    let mut rows = vec![
        ["cpu", &format!("{threads} threads"), level, "", "yes"]
            .map(Cell::text)
            .into(),
    ];
    let row = |adapter: &gpu::Description| {
        [
            "gpu",
            &adapter.name,
            &adapter.api,
            &adapter.driver,
            if adapter.software {
                "no: software"
            } else {
                "for large jobs"
            },
        ]
        .map(Cell::text)
        .into()
    };
    rows.extend(adapters.iter().map(row));
    let remarks = if adapters.is_empty() {
        "No GPU adapter was found."
    } else {
        "--backend gpu takes the first adapter; WGPU_BACKEND restricts the choice."
    };
    let json = json!({"cpu": {"vectors": level, "threads": threads}, "adapters": adapters});
    context.table(
        &json,
        &["back end", "device", "interface", "driver", "used by auto"],
        &rows,
        remarks,
    )
}
