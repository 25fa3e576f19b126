//! Known answers on every back end of this machine. `cosidon selftest` prints the results.

use num_bigint::BigUint;

use crate::answers::paper_table;
use crate::code::PAPER_USERS;
use crate::engine::cpu::{Algorithm, Cpu};
use crate::engine::gpu::{self, AdapterFilter, Gpu};
use crate::engine::{Backend, Engine, Query};
use crate::error::{ErrorKind, Result};

/// Whether an engine gave the right answers.
type EngineTest = fn(&Engine) -> Result<bool>;

/// From simple to involved, so that the first failure is the most telling.
const TESTS: [(&str, EngineTest); 4] = [
    ("binomial row", binomial_row),
    ("many n", many_n),
    ("long polynomial", long_polynomial),
    ("the paper's table", table),
];

#[derive(Default)]
pub struct SelftestReport {
    pub results: Vec<TestOutcome>,
    /// The tests that a forced algorithm cannot take.
    pub skipped: Vec<String>,
    /// Which GPU was tested, or why none was.
    pub remarks: String,
}

/// How one test went on one back end.
#[derive(serde::Serialize)]
pub struct TestOutcome {
    pub backend: String,
    pub test: &'static str,
    pub passed: bool,
    pub reason: Option<String>,
}

/// The coefficients of (1 + x)^n.
fn binomials(n: usize) -> Vec<BigUint> {
    let mut row = vec![BigUint::from(1u8)];
    for k in 0..n {
        row.push(&row[k] * (n - k) / (k + 1));
    }
    row
}

/// Powers of (1 + x)^degree, whose coefficients are known without any convolution.
fn counts_binomials(engine: &Engine, degree: usize, queries: &[Query]) -> Result<bool> {
    let mut answers = Vec::new();
    engine.sums(&binomials(degree), queries, &mut |sums| {
        answers.push(sums);
        Ok(())
    })?;
    let known = |query: &Query| query.sums_of(&binomials(degree * query.n));
    Ok(queries.iter().map(known).eq(answers))
}

fn binomial_row(engine: &Engine) -> Result<bool> {
    counts_binomials(engine, 1, &[Query::all(300, 1)])
}

fn many_n(engine: &Engine) -> Result<bool> {
    let queries: Vec<Query> = (1..=60).map(|n| Query::range(n, n..2 * n)).collect();
    counts_binomials(engine, 3, &queries)
}

fn long_polynomial(engine: &Engine) -> Result<bool> {
    counts_binomials(engine, 200, &[Query::range(12, 1100..1300)])
}

fn table(engine: &Engine) -> Result<bool> {
    for users in PAPER_USERS {
        if !paper_table::row(engine, users)?.has_the_published_rate() {
            return Ok(false);
        }
    }
    Ok(true)
}

impl SelftestReport {
    fn note(&mut self, backend: &str, test: &'static str, outcome: Result<bool>) {
        let reason = match outcome {
            Ok(true) => None,
            Ok(false) => Some("wrong answer".into()),
            Err(error) => Some(error.to_string()),
        };
        self.results.push(TestOutcome {
            backend: backend.into(),
            test,
            passed: reason.is_none(),
            reason,
        });
    }

    fn test(&mut self, backend: &str, engine: &Engine) {
        for (name, test) in TESTS {
            match test(engine) {
                Err(error) if error.kind() == ErrorKind::Limit && engine.cpu.prefer.is_some() => {
                    self.skipped.push(format!("{backend}: {name}"));
                }
                outcome => self.note(backend, name, outcome),
            }
        }
    }

    fn test_cpu(&mut self, level: Cpu) -> Result<()> {
        let name = format!("cpu, {}", level.level_name());
        let mut engine = Engine::new(Backend::Cpu)?;
        for algorithm in [
            Algorithm::Recurrence,
            Algorithm::Splitting,
            Algorithm::Transform,
        ] {
            engine.cpu = level.preferring(algorithm);
            let algorithm = format!("{algorithm:?}").to_lowercase();
            self.test(&format!("{name}, {algorithm}"), &engine);
        }
        engine.cpu = level;
        self.test(&name, &engine);
        Ok(())
    }

    fn test_gpu(&mut self, mut gpu: Gpu) {
        self.remarks = format!("GPU: {}", gpu.description);
        for (name, test) in gpu::selftest::TESTS {
            self.note("gpu", name, test(&mut gpu));
        }
        self.test("gpu", &Engine::on_gpu(Backend::Gpu, gpu));
    }
}

/// Tests one back end, or under `Auto` all of them. Having no GPU is an error only under `Gpu`.
pub fn run(backend: Backend, adapter: &AdapterFilter) -> Result<SelftestReport> {
    let is_wanted = |candidate| backend == candidate || backend == Backend::Auto;
    let mut report = SelftestReport::default();
    if is_wanted(Backend::Reference) {
        report.test("reference", &Engine::new(Backend::Reference)?);
    }
    if is_wanted(Backend::Cpu) {
        for level in Cpu::levels() {
            report.test_cpu(level)?;
        }
    }
    if is_wanted(Backend::Gpu) {
        match Gpu::open(adapter) {
            Ok(gpu) => report.test_gpu(gpu),
            Err(error) if backend == Backend::Gpu => return Err(error),
            Err(error) => report.remarks = format!("The GPU tests were skipped: {error}"),
        }
    }
    Ok(report)
}
