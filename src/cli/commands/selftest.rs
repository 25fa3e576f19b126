//! `cosidon selftest` checks this machine against known answers.

use serde::Serialize;

use crate::cli::context::Context;
use crate::error::{Error, Result};
use crate::report::Cell;
use crate::selftest::{self, TestOutcome};

#[derive(Serialize)]
struct SelftestJson<'a> {
    passed: bool,
    results: &'a [TestOutcome],
    skipped: &'a [String],
    remarks: &'a str,
}

pub fn run(context: &Context) -> Result<()> {
    let report = selftest::run(context.global.backend, &context.adapter())?;

    let passed = report.results.iter().filter(|test| test.passed).count();
    let failed = report.results.len() - passed;
    if context.is_for_a_person() {
        context.print(&format!("{passed} passed, {failed} failed\n\n"))?;
    }
    let mut remarks = report.remarks;
    for test in &report.skipped {
        remarks += &format!("\nSkipped, since the algorithm does not apply: {test}");
    }
    let json = SelftestJson {
        passed: failed == 0,
        results: &report.results,
        skipped: &report.skipped,
        remarks: remarks.trim_start(),
    };
    let rows: Vec<_> = report.results.iter().map(cells).collect();
    context.table(&json, &["back end", "test", "result"], &rows, json.remarks)?;

    if failed > 0 {
        return Err(Error::device(
            "this machine failed some tests; do not trust the back ends that did",
        ));
    }
    Ok(())
}

fn cells(result: &TestOutcome) -> Vec<Cell> {
    let verdict = match &result.reason {
        Some(reason) => format!("FAILED: {reason}"),
        None => "ok".into(),
    };
    vec![
        Cell::text(&result.backend),
        Cell::text(result.test),
        Cell::text(verdict),
    ]
}
