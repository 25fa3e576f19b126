//! `cosidon table` reproduces Table 1 of Balogh et al.

use crate::answers::paper_table::{self, PaperRow};
use crate::cli::context::Context;
use crate::error::Result;
use crate::report::{Cell, join};

const HEADERS: [&str; 8] = [
    "T",
    "old d",
    "old rate",
    "new d",
    "new rate",
    "upper bound",
    "n",
    "g",
];

pub fn run(context: &Context) -> Result<()> {
    let engine = context.silent_engine(context.global.backend)?;
    let table = paper_table::rows(&engine)?;

    let rows = table.iter().map(cells).collect::<Result<Vec<_>>>()?;
    context.table(&table, &HEADERS, &rows, &remarks(&table, engine.name()))
}

fn cells(row: &PaperRow) -> Result<Vec<Cell>> {
    let certificate = &row.certificate;
    Ok(vec![
        Cell::number(row.users()),
        Cell::number(certificate.base.dimension()),
        Cell::number(row.seed_rate()),
        Cell::number(certificate.dimension),
        Cell::number(row.glued_rate()),
        Cell::number(row.upper_bound()?),
        Cell::number(certificate.gluing.n),
        Cell::text(join(row.half_widths(), ",")),
    ])
}

fn remarks(table: &[PaperRow], backend: &str) -> String {
    let mut text = String::from("Lower bounds are rounded down and upper bounds up.\n");
    if table.iter().all(PaperRow::is_optimal) {
        text += "Each row is proved optimal over all n and all g, for the seed as given.\n";
    }
    for row in table {
        if let Some(printed) = row.misprinted_dimension() {
            text += &format!(
                "For T = {} the paper prints dimension {printed}, a slip: its n = {} makes it {}.\n",
                row.users(),
                row.certificate.gluing.n,
                row.certificate.dimension
            );
        }
    }
    text + "Back end: " + backend
}
