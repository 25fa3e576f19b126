//! One open device: its limits, its pipelines, and its ways of failing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use super::adapter::Adapter;
use super::kernels::Kernel;
use super::limits::DeviceLimits;
use super::mirrors::WORD_BYTES;
use super::panics::contain;
#[cfg(test)]
use super::tests::Sabotage;
use crate::error::{Error, Result};

/// A short submission that has not finished by now never will.
const PATIENCE: Duration = Duration::from_secs(120);

/// What one kernel has done while the device was profiled.
#[derive(Clone, Copy, Default)]
pub struct KernelTally {
    pub work: f64,
    pub seconds: f64,
}

/// A tally for each kernel.
pub type KernelTallies = [KernelTally; Kernel::ALL.len()];

pub struct Device {
    pub handle: wgpu::Device,
    /// Always present, until the device is dropped.
    queue: Option<wgpu::Queue>,
    pub limits: DeviceLimits,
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
        let opened = match contain(request) {
            Ok(outcome) => outcome.map_err(|error| error.to_string()),
            Err(panic_message) => Err(panic_message),
        };
        let (device, queue) = opened.map_err(|report| {
            let name = &adapter.description;
            Error::device(format!("{name} could not be opened: {}", describe(report)))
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
        let largest_buffer = largest_bytes.min(limits.max_buffer_size) as usize / WORD_BYTES;
        let mut work_limits = if adapter.description.software {
            DeviceLimits::SOFTWARE
        } else {
            DeviceLimits::DEFAULT
        };
        let most_groups = limits.max_compute_workgroups_per_dimension as usize;
        work_limits.words = work_limits.words.min(largest_buffer);
        work_limits.groups = work_limits.groups.min(most_groups);
        Ok(Self {
            handle: device,
            queue: Some(queue),
            limits: work_limits,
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
                module: &self.handle.create_shader_module(module),
                entry_point: Some("main"),
                // Every kernel writes workgroup memory before it reads it, and GL compiles the
                // zeroing very slowly.
                compilation_options: wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                },
                cache: None,
            };
            self.handle.create_compute_pipeline(&descriptor)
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
        if let Err(error) = self.guarded(|| self.handle.poll(wait))? {
            self.is_stuck.store(true, Relaxed);
            self.failure
                .get_or_init(|| format!("the GPU stopped answering: {error}"));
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
