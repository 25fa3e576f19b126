//! `cosidon bench`

use std::time::Instant;

use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::engine::cpu::{self, Cpu};
use crate::engine::gpu::{self, Accept, Cost, Gpu};
use crate::engine::{Backend, Engine, Event, Job, Query, Rate, log2, reference};
use crate::error::{Error, Result};
use crate::report::{Cell, Format, Table};

/// A back end sits out a job that would take it longer than this many seconds.
const PATIENCE: f64 = 8.0;

/// Name, degree, bits of a coefficient, and the first and last n.
const JOBS: [(&str, usize, u32, usize, usize); 6] = [
    ("small", 4, 2, 200, 200),
    ("short, many n", 4, 2, 1, 1000),
    ("short, one large n", 4, 2, 10_000, 10_000),
    ("medium", 64, 36, 300, 300),
    ("long", 1000, 500, 32, 32),
    ("long, larger", 1000, 1000, 160, 160),
];

fn timed(engine: &Engine, job: Job) -> Result<(f64, Vec<BigUint>)> {
    let (start, mut answers) = (Instant::now(), Vec::new());
    engine.sums(job.poly, job.queries, &mut |sums| {
        answers.extend(sums);
        Ok(())
    })?;
    Ok((start.elapsed().as_secs_f64(), answers))
}

/// Times one job on the CPU and on each other back end that can finish it, which must agree.
fn measure(name: &str, job: Job, gpu: Option<&Engine>) -> Result<Value> {
    let (cpu_model, cost) = (Cpu::best().seconds(job), Cost::of(job));
    let (cpu_seconds, expected) = timed(&Engine::new(Backend::Cpu)?, job)?;
    let other = |engine: &Engine| match timed(engine, job)? {
        (seconds, answers) if answers == expected => Ok(seconds),
        _ => Err(Error::device(format!(
            "{} and cpu disagree on the job \"{name}\"",
            engine.name()
        ))),
    };
    let bits = log2(&job.poly.iter().sum());
    let work: f64 = job
        .queries
        .iter()
        .map(|query| reference::work(bits, job.poly.len(), query.n, query.cuts[1]))
        .sum();
    let reference = (work * cpu::WORD_OP < PATIENCE)
        .then(|| other(&Engine::new(Backend::Reference)?))
        .transpose()?;
    let device = gpu.and_then(Engine::gpu);
    let rate = device.map(Gpu::product_rate).transpose()?;
    let gpu_model = rate.map(|rate| cost.seconds(rate));
    let gpu_seconds = gpu
        .filter(|_| gpu_model.is_some_and(|seconds| seconds < PATIENCE))
        .map(other)
        .transpose()?;
    let on_gpu = device.is_some_and(|gpu| !gpu.description.software)
        && rate.is_some_and(|rate| cost.beats(cpu_model, rate));
    Ok(json!({
        "job": name, "reference": reference, "cpu": cpu_seconds, "cpu_model": cpu_model,
        "gpu": gpu_seconds, "gpu_model": gpu_model, "auto": if on_gpu { "gpu" } else { "cpu" },
    }))
}

pub fn run(context: &Context) -> Result<()> {
    let gpu = match context.global.backend {
        Backend::Gpu => Some(Gpu::open(Accept::Any)?),
        Backend::Auto => Gpu::open(Accept::Any).ok(),
        Backend::Cpu | Backend::Reference => None,
    };
    context.progress.observe(Event::Stage("timing"));
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .map_err(Error::limit)?;
    let mut rates = vec![(
        "cpu, one thread",
        one_thread.install(|| cpu::rates::measure(&Cpu::best())),
    )];
    rates.extend(
        gpu.as_ref()
            .map(gpu::rates::measure)
            .transpose()?
            .map(|rates| ("gpu", rates)),
    );
    let adapter = gpu.as_ref().map(|gpu| gpu.description.clone());
    let gpu = gpu.map(|gpu| Engine::assemble(Backend::Gpu, Some(gpu)));
    let mut jobs = Vec::new();
    for (name, degree, bits, first, last) in JOBS {
        let poly: Vec<BigUint> = (0..=degree)
            .map(|i| (BigUint::from(1u8) << bits) - (i * i) % 3)
            .collect();
        let queries: Vec<Query> = (first..=last)
            .map(|n| Query::range(n, (n * degree / 2).saturating_sub(40)..n * degree / 2))
            .collect();
        jobs.push(measure(
            name,
            Job {
                poly: &poly,
                queries: &queries,
            },
            gpu.as_ref(),
        )?);
        context
            .progress
            .observe(Event::Advanced(1.0 / JOBS.len() as f64));
    }
    let kernel = |backend: &str, rate: &Rate, limit: &Rate| json!({"backend": backend, "kernel": rate.kernel, "billions_a_second": rate.per_second / 1e9, "share_of_limit": rate.per_second / limit.per_second});
    let kernels: Vec<Value> = rates
        .iter()
        .flat_map(|(backend, rates)| rates.iter().map(|rate| kernel(backend, rate, &rates[0])))
        .collect();
    let system = sysinfo::System::new_with_specifics(
        sysinfo::RefreshKind::nothing().with_cpu(sysinfo::CpuRefreshKind::nothing()),
    );
    let brand = system
        .as_ref()
        .ok()
        .and_then(|system| system.cpus().first())
        .map_or("unknown", |cpu| cpu.brand().trim());
    let processor = format!(
        "{brand}, {}, {} threads",
        Cpu::best().level_name(),
        rayon::current_num_threads()
    );
    let machine = [
        json!({"part": "program", "description": concat!("cosidon ", env!("CARGO_PKG_VERSION"))}),
        json!({"part": "cpu", "description": processor}),
        json!({"part": "gpu", "description": adapter.as_ref().map_or("none".into(), ToString::to_string)}),
        json!({"part": "times", "description": format!("seconds; auto adds {} for starting a GPU; blank if skipped", gpu::START_UP_SECONDS)}),
    ];
    let text = || {
        [&machine[..], &jobs, &kernels]
            .map(|rows| table(context.global.format, rows))
            .join("\n")
    };
    context.json_or(
        &json!({"processor": processor, "adapter": adapter, "jobs": jobs, "kernels": kernels}),
        text,
    )
}

/// A table with a column for each field of some JSON objects.
fn table(format: Format, objects: &[Value]) -> String {
    let objects: Vec<_> = objects.iter().filter_map(Value::as_object).collect();
    let headers: Vec<String> = objects
        .iter()
        .take(1)
        .flat_map(|first| first.keys())
        .map(|name| name.replace('_', " "))
        .collect();
    let cell = |value: &Value| {
        value.as_str().map_or_else(
            || Cell::optional(value.as_f64().map(|number| format!("{number:.3}"))),
            Cell::text,
        )
    };
    let rows: Vec<Vec<Cell>> = objects
        .iter()
        .map(|object| object.values().map(cell).collect())
        .collect();
    Table::render(
        format,
        &Vec::from_iter(headers.iter().map(String::as_str)),
        &rows,
    )
}
