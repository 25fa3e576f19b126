//! Times some jobs on each back end, beside what the cost model expects. `cosidon bench` prints it.

use std::time::Instant;

use num_bigint::BigUint;
use serde::Serialize;

use crate::code::Seed;
use crate::engine::cpu::{self, Cpu};
use crate::engine::gpu::{Description, Gpu, GpuCost, Kernel, KernelTallies, Speed};
use crate::engine::{Backend, Engine, Job, Query, Tick, log2, reference};
use crate::error::{Error, Result};
use crate::glue::{self, Options};

/// A back end sits out a job that would take it longer than this many seconds.
const PATIENCE: f64 = 8.0;
/// Each count is of this many coefficients, just below the middle.
const WINDOW: usize = 40;
/// A score for the paper's two-user seed whose distributions are wide, so that the screen is long.
const WIDE_SCORE: [i64; 6] = [41, 40, 40, 40, 40, 39];

/// Counts in the powers of a polynomial with nearly equal coefficients.
struct Counting {
    name: &'static str,
    degree: usize,
    coefficient_bits: u32,
    n: std::ops::RangeInclusive<usize>,
}

const fn counting(
    name: &'static str,
    degree: usize,
    coefficient_bits: u32,
    n: std::ops::RangeInclusive<usize>,
) -> Counting {
    Counting {
        name,
        degree,
        coefficient_bits,
        n,
    }
}

const COUNTINGS: [Counting; 6] = [
    counting("small", 4, 2, 200..=200),
    counting("short, many n", 4, 2, 1..=1000),
    counting("short, one large n", 4, 2, 30_000..=30_000),
    counting("medium", 64, 36, 600..=600),
    counting("long", 1000, 500, 64..=64),
    counting("long, larger", 1000, 1000, 160..=160),
];

pub struct Report {
    pub adapter: Option<Description>,
    pub speed: Option<Speed>,
    pub jobs: Vec<Timing>,
    pub kernels: Vec<KernelRate>,
}

/// The seconds of one job, where it was run.
#[derive(Default, Serialize)]
pub struct Timing {
    job: &'static str,
    reference: Option<f64>,
    cpu: f64,
    cpu_model: Option<f64>,
    gpu: Option<f64>,
    gpu_model: Option<f64>,
    /// From another run on the GPU, in which host and device take turns.
    host: Option<f64>,
    device: Option<f64>,
    /// `cpu` over `host`.
    ceiling: Option<f64>,
    /// What `auto` would pick once the GPU is open.
    auto: Option<&'static str>,
}

#[derive(Serialize)]
pub struct KernelRate {
    backend: &'static str,
    kernel: &'static str,
    billions_a_second: f64,
    share_of_limit: f64,
}

/// Runs a job on an engine, and returns the integers that it found.
type Work<'a> = &'a dyn Fn(&Engine) -> Result<Vec<BigUint>>;

struct Bench {
    cpu: Engine,
    gpu: Option<Engine>,
    /// What each kernel has done in all jobs so far.
    profile: KernelTallies,
}

/// The seconds that some work takes, which must find what the CPU found.
fn timed(engine: &Engine, work: Work, expected: &[BigUint]) -> Result<f64> {
    let start = Instant::now();
    if work(engine)? != expected {
        let name = engine.name();
        return Err(Error::device(format!("{name} and cpu disagree on a job")));
    }
    Ok(start.elapsed().as_secs_f64())
}

impl Bench {
    fn device(&self) -> Option<&Gpu> {
        self.gpu.as_ref()?.gpu()
    }

    /// Times a job on the CPU, on the GPU if `on_gpu`, and on the reference if `on_reference`.
    fn time(&mut self, work: Work, on_gpu: bool, on_reference: bool) -> Result<Timing> {
        let start = Instant::now();
        let expected = work(&self.cpu)?;
        let mut timing = Timing {
            cpu: start.elapsed().as_secs_f64(),
            ..Timing::default()
        };
        if on_reference {
            let reference = Engine::new(Backend::Reference)?;
            timing.reference = Some(timed(&reference, work, &expected)?);
        }
        let (Some(engine), Some(gpu), true) = (&self.gpu, self.device(), on_gpu) else {
            return Ok(timing);
        };
        timing.gpu = Some(timed(engine, work, &expected)?);
        let (in_turns, profile) = gpu.profiled(|| timed(engine, work, &expected));
        let device: f64 = profile.iter().map(|tally| tally.seconds).sum();
        let host = in_turns? - device;
        timing.host = Some(host);
        timing.device = Some(device);
        timing.ceiling = Some(timing.cpu / host);
        for (total, tally) in self.profile.iter_mut().zip(profile) {
            total.work += tally.work;
            total.seconds += tally.seconds;
        }
        Ok(timing)
    }

    fn count(&mut self, counting: &Counting) -> Result<Timing> {
        let coefficient = |i: usize| (BigUint::from(1u8) << counting.coefficient_bits) - i * i % 3;
        let poly: Vec<BigUint> = (0..=counting.degree).map(coefficient).collect();
        let query = |n: usize| {
            let middle = n * counting.degree / 2;
            Query::range(n, middle.saturating_sub(WINDOW)..middle)
        };
        let queries: Vec<Query> = counting.n.clone().map(query).collect();
        let work = |engine: &Engine| {
            let mut answers = Vec::new();
            engine.sums(&poly, &queries, &mut |sums| {
                answers.extend(sums);
                Ok(())
            })?;
            Ok(answers)
        };
        let job = Job {
            poly: &poly,
            queries: &queries,
        };
        let cpu_model = Cpu::best().seconds(job);
        let speed = self.device().map(Gpu::speed).transpose()?;
        let gpu_model = speed.map(|speed| GpuCost::of_sums(job).seconds(speed));
        let bits = log2(&poly.iter().sum());
        let words = |query: &Query| reference::work(bits, poly.len(), query.n, query.cuts[1]);
        let reference_model = queries.iter().map(words).sum::<f64>() * cpu::WORD_OP;
        let on_gpu = gpu_model.is_some_and(|seconds| seconds < PATIENCE);
        let timing = self.time(&work, on_gpu, reference_model < PATIENCE)?;
        let is_physical = self.device().is_some_and(|gpu| !gpu.description.software);
        let gpu_wins = is_physical && gpu_model.is_some_and(|seconds| seconds < cpu_model);
        Ok(Timing {
            job: counting.name,
            cpu_model: Some(cpu_model),
            gpu_model,
            auto: Some(if gpu_wins { "gpu" } else { "cpu" }),
            ..timing
        })
    }

    /// A whole search, whose batches `auto` places one by one.
    fn screen(&mut self) -> Result<Timing> {
        let seed = Seed::paper(2)?;
        let options = Options {
            as_given: true,
            score: Some(WIDE_SCORE.into()),
            ..Options::default()
        };
        let work = |engine: &Engine| Ok(glue::improve(engine, &seed, &options)?.sizes);
        Ok(Timing {
            job: "screen and count",
            ..self.time(&work, true, false)?
        })
    }

    fn kernels(&self, speed: Option<Speed>) -> Result<Vec<KernelRate>> {
        let rate = |backend, kernel, per_second: f64, limit: f64| KernelRate {
            backend,
            kernel,
            billions_a_second: per_second / 1e9,
            share_of_limit: per_second / limit,
        };
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
        let on_cpu =
            (one_thread.map_err(Error::limit)?).install(|| cpu::rates::measure(&Cpu::best()));
        let mut rates = Vec::new();
        for one in &on_cpu {
            let limit = on_cpu[0].per_second;
            rates.push(rate("cpu, one thread", one.kernel, one.per_second, limit));
        }
        if let Some(Speed { products, .. }) = speed {
            rates.push(rate("gpu", Kernel::Products.name(), products, products));
            for (kernel, tally) in Kernel::ALL.into_iter().zip(self.profile) {
                if tally.seconds > 0.0 {
                    rates.push(rate(
                        "gpu",
                        kernel.name(),
                        tally.work / tally.seconds,
                        products,
                    ));
                }
            }
        }
        Ok(rates)
    }
}

pub fn run(mut gpu: Option<Gpu>, tick: Tick) -> Result<Report> {
    let adapter = gpu.as_ref().map(|gpu| gpu.description.clone());
    let speed = gpu.as_ref().map(Gpu::speed).transpose()?;
    if let Some(gpu) = &mut gpu {
        gpu.warm_up()?;
    }
    let mut bench = Bench {
        cpu: Engine::new(Backend::Cpu)?,
        gpu: gpu.map(|gpu| Engine::on_gpu(Backend::Gpu, gpu)),
        profile: KernelTallies::default(),
    };
    let mut jobs = Vec::new();
    for counting in &COUNTINGS {
        jobs.push(bench.count(counting)?);
        tick(1.0 / (COUNTINGS.len() + 1) as f64);
    }
    jobs.push(bench.screen()?);
    Ok(Report {
        adapter,
        speed,
        jobs,
        kernels: bench.kernels(speed)?,
    })
}
