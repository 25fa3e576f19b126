//! `cosidon selftest`

use serde_json::json;

use crate::cli::context::Context;
use crate::error::{Error, Result};
use crate::report::Cell;
use crate::selftest::{self, Report};

pub fn run(context: &Context) -> Result<()> {
    let Report {
        results,
        skipped,
        mut remarks,
    } = selftest::run(context.global.backend, &context.adapter())?;
    let mut rows = Vec::new();
    for result in &results {
        let verdict = match &result.reason {
            Some(reason) => format!("FAILED: {reason}"),
            None => "ok".into(),
        };
        rows.push(
            [&result.backend, result.test, &verdict]
                .map(Cell::text)
                .into(),
        );
    }
    let passed = results.iter().filter(|result| result.passed).count();
    let failed = results.len() - passed;
    if context.is_for_a_person() {
        context.print(&format!("{passed} passed, {failed} failed\n\n"))?;
    }
    for test in &skipped {
        remarks += &format!("\nSkipped, since the algorithm does not apply: {test}");
    }
    let remarks = remarks.trim_start();
    let json =
        json!({"passed": failed == 0, "results": results, "skipped": skipped, "remarks": remarks});
    context.table(&json, &["back end", "test", "result"], &rows, remarks)?;
    match failed {
        0 => Ok(()),
        _ => Err(Error::device(
            "this machine failed some tests; do not trust the back ends that did",
        )),
    }
}
