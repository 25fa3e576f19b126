//! Times some jobs on each back end, beside what the cost model expects. `cosidon bench` prints it.

use std::ops::RangeInclusive;
use std::time::Instant;

use num_bigint::BigUint;
use serde::Serialize;

use crate::code::Seed;
use crate::engine::cpu::speed::KernelSpeed;
use crate::engine::cpu::{self, Cpu};
use crate::engine::gpu::{Description, Gpu, GpuCost, Kernel, KernelTallies, Speed};
use crate::engine::{Backend, Engine, Job, Query, log2, reference};
use crate::error::{Error, Result};
use crate::glue::{self, Options};

/// A back end sits out a job that would take it longer than this many seconds.
const PATIENCE: f64 = 8.0;
/// Each count is of this many coefficients, just below the middle.
const WINDOW: usize = 40;
/// A score for the paper's two-user seed whose distributions are wide, so that the screen is long.
const WIDE_SCORE: [i64; 6] = [41, 40, 40, 40, 40, 39];

/// Counts in the powers of a polynomial with nearly equal coefficients.
struct CountJob {
    name: &'static str,
    degree: usize,
    coefficient_bits: u32,
    n: RangeInclusive<usize>,
}

const COUNT_JOBS: [CountJob; 6] = [
    CountJob {
        name: "small",
        degree: 4,
        coefficient_bits: 2,
        n: 200..=200,
    },
    CountJob {
        name: "short, many n",
        degree: 4,
        coefficient_bits: 2,
        n: 1..=1000,
    },
    CountJob {
        name: "short, one large n",
        degree: 4,
        coefficient_bits: 2,
        n: 30_000..=30_000,
    },
    CountJob {
        name: "medium",
        degree: 64,
        coefficient_bits: 36,
        n: 600..=600,
    },
    CountJob {
        name: "long",
        degree: 1000,
        coefficient_bits: 500,
        n: 64..=64,
    },
    CountJob {
        name: "long, larger",
        degree: 1000,
        coefficient_bits: 1000,
        n: 160..=160,
    },
];

impl CountJob {
    fn poly(&self) -> Vec<BigUint> {
        let largest = BigUint::from(1u8) << self.coefficient_bits;
        (0..=self.degree).map(|i| &largest - i * i % 3).collect()
    }

    fn queries(&self) -> Vec<Query> {
        let mut queries = Vec::new();
        for n in self.n.clone() {
            let middle = n * self.degree / 2;
            queries.push(Query::range(n, middle.saturating_sub(WINDOW)..middle));
        }
        queries
    }
}

pub struct BenchReport {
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

/// The operations a second of one kernel, beside the most that its processor can make.
#[derive(Serialize)]
pub struct KernelRate {
    backend: &'static str,
    kernel: &'static str,
    billions_a_second: f64,
    share_of_limit: f64,
}

impl KernelRate {
    fn new(backend: &'static str, kernel: &'static str, per_second: f64, limit: f64) -> Self {
        Self {
            backend,
            kernel,
            billions_a_second: per_second / 1e9,
            share_of_limit: per_second / limit,
        }
    }
}

/// The back ends that are timed beside the CPU.
struct Rivals {
    reference: bool,
    gpu: bool,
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

/// The answers to all queries of a job, in one list.
fn all_sums(engine: &Engine, job: Job) -> Result<Vec<BigUint>> {
    let mut answers = Vec::new();
    engine.sums(job.poly, job.queries, &mut |sums| {
        answers.extend(sums);
        Ok(())
    })?;
    Ok(answers)
}

/// An estimate of the seconds that the reference takes, if each query is for one range.
fn reference_seconds(job: Job) -> f64 {
    let bits = log2(&job.poly.iter().sum());
    let mut work = 0.0;
    for query in job.queries {
        work += reference::work(bits, job.poly.len(), query.n, query.cuts[1]);
    }
    work * cpu::WORD_OP
}

impl Bench {
    fn device(&self) -> Option<&Gpu> {
        self.gpu.as_ref()?.gpu()
    }

    /// Times some work on the CPU, and on its rivals.
    fn time(&mut self, work: Work, rivals: Rivals) -> Result<Timing> {
        let start = Instant::now();
        let expected = work(&self.cpu)?;
        let mut timing = Timing {
            cpu: start.elapsed().as_secs_f64(),
            ..Timing::default()
        };
        if rivals.reference {
            let reference = Engine::new(Backend::Reference)?;
            timing.reference = Some(timed(&reference, work, &expected)?);
        }
        if rivals.gpu {
            self.time_on_gpu(work, &expected, &mut timing)?;
        }
        Ok(timing)
    }

    /// Runs the work twice on the GPU, if there is one: as usual, and with host and device in turns.
    fn time_on_gpu(&mut self, work: Work, expected: &[BigUint], timing: &mut Timing) -> Result<()> {
        let (Some(engine), Some(gpu)) = (&self.gpu, self.device()) else {
            return Ok(());
        };
        timing.gpu = Some(timed(engine, work, expected)?);

        let (in_turns, profile) = gpu.profiled(|| timed(engine, work, expected));
        let device: f64 = profile.iter().map(|tally| tally.seconds).sum();
        let host = in_turns? - device;
        timing.host = Some(host);
        timing.device = Some(device);
        timing.ceiling = Some(timing.cpu / host);
        for (total, tally) in self.profile.iter_mut().zip(profile) {
            total.work += tally.work;
            total.seconds += tally.seconds;
        }
        Ok(())
    }

    fn count(&mut self, counts: &CountJob) -> Result<Timing> {
        let job = Job {
            poly: &counts.poly(),
            queries: &counts.queries(),
        };
        let cpu_model = Cpu::best().seconds(job);
        let speed = self.device().map(Gpu::speed).transpose()?;
        let gpu_model = speed.map(|speed| GpuCost::of_sums(job).seconds(speed));
        let rivals = Rivals {
            reference: reference_seconds(job) < PATIENCE,
            gpu: gpu_model.is_some_and(|seconds| seconds < PATIENCE),
        };
        let timing = self.time(&|engine| all_sums(engine, job), rivals)?;

        let is_physical = self.device().is_some_and(|gpu| !gpu.description.software);
        let gpu_wins = is_physical && gpu_model.is_some_and(|seconds| seconds < cpu_model);
        Ok(Timing {
            job: counts.name,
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
        let rivals = Rivals {
            reference: false,
            gpu: true,
        };
        Ok(Timing {
            job: "screen and count",
            ..self.time(&work, rivals)?
        })
    }

    /// The speed of each GPU kernel that has run. The limit is that of bare modular products.
    fn gpu_kernels(&self, speed: Speed) -> Vec<KernelRate> {
        let limit = speed.products;
        let mut rates = vec![KernelRate::new(
            "gpu",
            Kernel::Products.name(),
            limit,
            limit,
        )];
        for (kernel, tally) in Kernel::ALL.into_iter().zip(self.profile) {
            if tally.seconds > 0.0 {
                let per_second = tally.work / tally.seconds;
                rates.push(KernelRate::new("gpu", kernel.name(), per_second, limit));
            }
        }
        rates
    }
}

/// The speed of each CPU kernel. The limit is that of the first, bare multiply-adds.
fn cpu_kernels() -> Result<Vec<KernelRate>> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    let one_thread = one_thread.map_err(Error::limit)?;
    let speeds = one_thread.install(|| cpu::speed::measure(&Cpu::best()))?;
    let limit = speeds[0].per_second;
    let mut rates = Vec::new();
    for KernelSpeed { kernel, per_second } in speeds {
        rates.push(KernelRate::new(
            "cpu, one thread",
            kernel,
            per_second,
            limit,
        ));
    }
    Ok(rates)
}

/// Runs all jobs, on the GPU too if one is given. `tick` is told of each fraction that is done.
pub fn run(mut gpu: Option<Gpu>, tick: &dyn Fn(f64)) -> Result<BenchReport> {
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
    for counts in &COUNT_JOBS {
        jobs.push(bench.count(counts)?);
        tick(1.0 / (COUNT_JOBS.len() + 1) as f64);
    }
    jobs.push(bench.screen()?);

    let mut kernels = cpu_kernels()?;
    if let Some(speed) = speed {
        kernels.extend(bench.gpu_kernels(speed));
    }
    Ok(BenchReport {
        adapter,
        speed,
        jobs,
        kernels,
    })
}
