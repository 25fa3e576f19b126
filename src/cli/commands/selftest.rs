//! `cosidon selftest`

use num_bigint::BigUint;
use serde_json::json;

use crate::certificate::records;
use crate::cli::context::Context;
use crate::engine::cpu::{Algorithm, Cpu};
use crate::engine::gpu::{Accept, Budget, Gpu};
use crate::engine::{Backend, Engine, Query};
use crate::error::{Error, ErrorKind, Result};
use crate::report::Cell;

type Test = fn(&Engine) -> Result<bool>;

/// From simple to involved, so that the first failure is the most telling.
const TESTS: [(&str, Test); 4] = [
    ("binomial row", |engine| {
        binomials(engine, 1, &[Query::all(300, 1)])
    }),
    ("many n", |engine| {
        binomials(
            engine,
            3,
            &Vec::from_iter((1..=60).map(|n| Query::range(n, n..2 * n))),
        )
    }),
    ("long polynomial", |engine| {
        binomials(engine, 200, &[Query::range(12, 1100..1300)])
    }),
    ("the paper's table", table),
];

fn binomial_row(n: usize) -> Vec<BigUint> {
    (0..n).fold(vec![1u8.into()], |mut row: Vec<BigUint>, k| {
        row.push(&row[k] * (n - k) / (k + 1));
        row
    })
}

/// Powers of (1 + x)^degree, whose coefficients are known without any convolution.
fn binomials(engine: &Engine, degree: usize, queries: &[Query]) -> Result<bool> {
    let mut answers = Vec::new();
    engine.sums(&binomial_row(degree), queries, &mut |sums| {
        answers.push(sums);
        Ok(())
    })?;
    let known = |query: &Query| {
        let row = binomial_row(degree * query.n);
        Vec::from_iter(
            query
                .cuts
                .windows(2)
                .map(|cut| row[cut[0]..cut[1]].iter().sum::<BigUint>()),
        )
    };
    Ok(queries.iter().map(known).eq(answers))
}

fn table(engine: &Engine) -> Result<bool> {
    let matches = |found: &crate::Certificate| {
        records::published(found.sizes.len()).is_some_and(|(_, rate)| found.rate.starts_with(rate))
    };
    Ok(super::table::compute(engine)?.iter().all(matches))
}

pub fn run(context: &Context) -> Result<()> {
    let backend = context.global.backend;
    let wanted = |candidate| backend == candidate || backend == Backend::Auto;
    // Each engine with its name, and the number of tests that it takes.
    let mut engines: Vec<(String, Engine, usize)> = Vec::new();
    if wanted(Backend::Reference) {
        engines.push((
            "reference".into(),
            Engine::new(Backend::Reference)?,
            TESTS.len(),
        ));
    }
    for cpu in Cpu::levels().into_iter().filter(|_| wanted(Backend::Cpu)) {
        for prefer in [
            Some(Algorithm::Recurrence),
            Some(Algorithm::Transform),
            None,
        ] {
            let mut engine = Engine::new(Backend::Cpu)?;
            (engine.cpu, engine.cpu.prefer) = (cpu, prefer);
            let algorithm = prefer.map_or(String::new(), |algorithm| {
                format!(", {algorithm:?}").to_lowercase()
            });
            engines.push((
                format!("cpu, {}{algorithm}", cpu.level_name()),
                engine,
                TESTS.len(),
            ));
        }
    }
    let mut remarks = String::new();
    match wanted(Backend::Gpu).then(|| Gpu::open(Accept::Any)) {
        Some(Ok(gpu)) => {
            remarks = format!("GPU: {}", gpu.description);
            engines.push((
                "gpu".into(),
                Engine::assemble(Backend::Gpu, Some(gpu)),
                TESTS.len(),
            ));
            let cramped = Gpu::open(Accept::Any)?.with_budget(Budget::TINY);
            engines.push((
                "gpu, small limits".into(),
                Engine::assemble(Backend::Gpu, Some(cramped)),
                TESTS.len() - 1,
            ));
        }
        Some(Err(error)) if backend == Backend::Gpu => return Err(error),
        Some(Err(error)) => remarks = format!("The GPU tests were skipped: {error}"),
        None => {}
    }
    let (mut rows, mut results, mut failures) = (Vec::new(), Vec::new(), 0);
    let mut skipped = Vec::new();
    for (name, engine, count) in &engines {
        for (test, run) in &TESTS[..*count] {
            let outcome = run(engine);
            let is_refused = matches!(&outcome, Err(error) if error.kind() == ErrorKind::Limit);
            if is_refused && engine.cpu.prefer.is_some() {
                skipped.push(format!("{name}: {test}"));
                continue;
            }
            let fault = outcome.map_or_else(
                |error| Some(error.to_string()),
                |right| (!right).then(|| "wrong answer".into()),
            );
            failures += usize::from(fault.is_some());
            rows.push(
                [
                    name,
                    *test,
                    &fault
                        .as_ref()
                        .map_or("ok".into(), |fault| format!("FAILED: {fault}")),
                ]
                .map(Cell::text)
                .into(),
            );
            results.push(
                json!({"backend": name, "test": test, "passed": fault.is_none(), "reason": fault}),
            );
        }
    }
    for test in &skipped {
        remarks += &format!("\nSkipped, since the algorithm does not apply: {test}");
    }
    let remarks = remarks.trim_start();
    if context.is_for_a_person() {
        context.print(&format!(
            "{} passed, {failures} failed\n\n",
            rows.len() - failures
        ))?;
    }
    context.table(
        &json!({"passed": failures == 0, "results": results, "skipped": skipped, "remarks": remarks}),
        &["back end", "test", "result"],
        &rows,
        remarks,
    )?;
    if failures == 0 {
        Ok(())
    } else {
        Err(Error::device(
            "this machine gave wrong answers; do not trust the back ends that failed",
        ))
    }
}
