//! This machine's processor and GPU adapters, and their speed.

use serde::Serialize;

use crate::benchmark::{self, KernelRate, Timing};
use crate::engine::cpu::Cpu;
use crate::engine::gpu::{self, AdapterFilter, Description, Gpu, Speed};
use crate::engine::{Backend, Event};
use crate::error::Result;

#[derive(Serialize)]
pub struct Devices {
    pub cpu: Processor,
    pub adapters: Vec<Description>,
}

#[derive(Serialize)]
pub struct Processor {
    /// The widest vector instructions that the kernels use here.
    pub vectors: &'static str,
    pub threads: usize,
}

pub fn devices() -> Devices {
    Devices {
        cpu: Processor::here(),
        adapters: gpu::describe_all(),
    }
}

impl Processor {
    fn here() -> Self {
        Self {
            vectors: Cpu::best().level_name(),
            threads: rayon::current_num_threads(),
        }
    }
}

#[derive(Serialize)]
pub struct Measurements {
    /// The processor's name, its vector instructions and the number of threads.
    pub processor: String,
    pub adapter: Option<Description>,
    pub speed: Option<Speed>,
    pub jobs: Vec<Timing>,
    pub kernels: Vec<KernelRate>,
}

/// Times the CPU, and a GPU if the back end allows one. Having none is an error only under `Gpu`.
pub fn measure(
    backend: Backend,
    adapter: &AdapterFilter,
    observe: &(dyn Fn(Event) + Sync),
) -> Result<Measurements> {
    let gpu = match backend {
        Backend::Gpu => Some(Gpu::open(adapter)?),
        Backend::Auto => Gpu::try_open(adapter).unwrap_or_else(|error| {
            observe(Event::Warning(&format!("{error}; timing only the CPU")));
            None
        }),
        Backend::Cpu | Backend::Reference => None,
    };
    observe(Event::Stage("timing"));
    let report = benchmark::run(gpu, &|share| observe(Event::Advanced(share)))?;

    let Processor { vectors, threads } = Processor::here();
    let name = processor_name().unwrap_or("unknown".into());
    Ok(Measurements {
        processor: format!("{name}, {vectors}, {threads} threads"),
        adapter: report.adapter,
        speed: report.speed,
        jobs: report.jobs,
        kernels: report.kernels,
    })
}

fn processor_name() -> Option<String> {
    let only_names = sysinfo::RefreshKind::nothing().with_cpu(sysinfo::CpuRefreshKind::nothing());
    let system = sysinfo::System::new_with_specifics(only_names).ok()?;
    Some(system.cpus().first()?.brand().trim().into())
}
