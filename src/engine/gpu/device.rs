//! One open device: its limits, its pipelines, and its ways of failing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use super::adapter::Adapter;
use super::kernels::Kernel;
use super::panics::contain;
#[cfg(test)]
use super::tests::Sabotage;
use crate::error::{Error, Result};

/// A short submission that has not finished by now never will.
const PATIENCE: Duration = Duration::from_secs(120);

/// The limits that work is cut to. Work is counted in modular products, or what takes as long.
#[derive(Clone, Copy, Debug)]
pub struct DeviceLimits {
    /// Words in one buffer of intermediate values.
    pub words: usize,
    /// Workgroups in one dispatch.
    pub groups: usize,
    /// Passes through the main loop of one invocation. Mesa silently ends loops after 65,535.
    pub iterations: usize,
    /// The work of one submission. Windows resets a device after 2 s.
    pub submission: f64,
}

impl DeviceLimits {
    pub const DEFAULT: Self = Self {
        words: 1 << 23,
        groups: 65_535,
        iterations: 4096,
        submission: 1e9,
    };
    /// A software adapter has few threads to fill, and its buffers are the host's memory.
    const SOFTWARE_WORDS: usize = 1 << 21;
    /// So small that even a test's jobs are cut in every way.
    pub const TINY: Self = Self {
        words: 1 << 12,
        groups: 3,
        iterations: 8,
        submission: 1e5,
    };
}

/// What one kernel has done while the device was profiled.
#[derive(Clone, Copy, Default)]
pub struct KernelTally {
    pub work: f64,
    pub seconds: f64,
}

/// A tally for each kernel.
pub type KernelTallies = [KernelTally; Kernel::ALL.len()];

pub struct Device {
    pub device: wgpu::Device,
    /// Always present, until the device is dropped.
    queue: Option<wgpu::Queue>,
    pub budget: DeviceLimits,
    /// The most words that the device allows in a buffer.
    pub largest_buffer: usize,
    pipelines: [OnceLock<wgpu::ComputePipeline>; Kernel::ALL.len()],
    /// The first failure that wgpu reported.
    failure: Arc<OnceLock<String>>,
    is_stuck: AtomicBool,
    /// GL has a single context, so threads take turns.
    pub turn: Mutex<()>,
    /// When set, nothing overlaps: every dispatch is waited for, and is tallied here.
    pub profile: Mutex<Option<KernelTallies>>,
    #[cfg(test)]
    pub sabotage: Sabotage,
}

fn one_line(text: impl ToString) -> String {
    let text = text.to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// wgpu reports a lost device and exhausted memory in many ways, but always in these words.
fn describe(report: impl ToString) -> String {
    let report = one_line(report);
    let lower_case = report.to_lowercase();
    if lower_case.contains("out of memory") || lower_case.contains("not enough memory") {
        "the GPU ran out of memory".into()
    } else if lower_case.contains("lost") {
        "the GPU device was lost".into()
    } else {
        format!("the GPU driver reported an error: {report}")
    }
}

impl Device {
    pub(super) fn open(adapter: &Adapter) -> Result<Self> {
        let limits = wgpu::Limits::default().or_worse_values_from(&adapter.handle.limits());
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits.clone(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let request = || pollster::block_on(adapter.handle.request_device(&descriptor));
        let (device, queue) = contain(request)
            .and_then(|opened| opened.map_err(|error| error.to_string()))
            .map_err(|report| {
                let (name, cause) = (&adapter.description, describe(report));
                Error::device(format!("{name} could not be opened: {cause}"))
            })?;

        let failure = Arc::new(OnceLock::new());
        let on_error = failure.clone();
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| describe(error));
        }));
        let on_loss = failure.clone();
        device.set_device_lost_callback(move |_, detail| {
            on_loss.get_or_init(|| describe(format!("lost: {detail}")));
        });

        let largest_bytes = limits.max_storage_buffer_binding_size;
        let largest_buffer = largest_bytes.min(limits.max_buffer_size) as usize / 4;
        let mut budget = DeviceLimits::DEFAULT;
        if adapter.description.software {
            budget.words = DeviceLimits::SOFTWARE_WORDS;
        }
        budget.words = budget.words.min(largest_buffer);
        budget.groups = (budget.groups).min(limits.max_compute_workgroups_per_dimension as usize);
        Ok(Self {
            device,
            queue: Some(queue),
            budget,
            largest_buffer,
            pipelines: Default::default(),
            failure,
            is_stuck: false.into(),
            turn: Mutex::new(()),
            profile: Mutex::new(None),
            #[cfg(test)]
            sabotage: Sabotage::default(),
        })
    }

    pub fn queue(&self) -> &wgpu::Queue {
        self.queue.as_ref().expect("only `drop` takes the queue")
    }

    /// A kernel's pipeline, compiled when it is first wanted.
    pub fn pipeline(&self, kernel: Kernel) -> &wgpu::ComputePipeline {
        self.pipelines[kernel as usize].get_or_init(|| {
            let source = kernel.source();
            #[cfg(test)]
            let source = self.sabotage.source(kernel).unwrap_or(source);
            let label = Some(kernel.name());
            let module = wgpu::ShaderModuleDescriptor {
                label,
                source: wgpu::ShaderSource::Wgsl(source.into()),
            };
            let descriptor = wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &self.device.create_shader_module(module),
                entry_point: Some("main"),
                // Every kernel writes workgroup memory before it reads it, and GL compiles the
                // zeroing very slowly.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            };
            self.device.create_compute_pipeline(&descriptor)
        })
    }

    /// Fails if anything has gone wrong so far.
    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            Some(failure) => Err(Error::device(failure)),
            None => Ok(()),
        }
    }

    /// Makes a call into wgpu that can meet a failing driver.
    pub fn guarded<T>(&self, call: impl FnOnce() -> T) -> Result<T> {
        self.check()?;
        let outcome = contain(call)
            .map_err(|report| Error::device(self.failure.get_or_init(|| describe(report))));
        self.check().and(outcome)
    }

    /// Waits until a submission has finished.
    pub fn wait(&self, submission: wgpu::SubmissionIndex) -> Result<()> {
        let wait = wgpu::PollType::Wait {
            submission_index: Some(submission),
            timeout: Some(PATIENCE),
        };
        if let Err(error) = self.guarded(|| self.device.poll(wait))? {
            self.is_stuck.store(true, Relaxed);
            (self.failure).get_or_init(|| format!("the GPU stopped answering: {error}"));
        }
        self.check()
    }
}

impl Drop for Device {
    /// Dropping a queue waits for it without a time limit, and can panic if its device is lost.
    fn drop(&mut self) {
        let queue = self.queue.take();
        if self.is_stuck.load(Relaxed) {
            std::mem::forget(queue);
        } else {
            let _ = contain(|| drop(queue));
        }
    }
}
