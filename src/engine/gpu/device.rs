//! One open device: its limits, its pipelines, and its ways of failing.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

#[cfg(test)]
use super::fault::Fault;
use super::kernels::Kernel;
use crate::error::{Error, Result};

/// A short submission that has not finished by now never will.
const PATIENCE: Duration = Duration::from_secs(120);

/// The limits that work is cut to.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Words in one buffer.
    pub words: usize,
    /// Workgroups along one side of a dispatch.
    pub groups: usize,
    /// Passes through the main loop of one invocation. Mesa silently ends loops after 65,535.
    pub iterations: usize,
    /// Modular products, or their like, in one submission. Windows resets a device after 2 s.
    pub submission: f64,
}

impl Budget {
    pub const DEFAULT: Self = Self {
        words: 1 << 23,
        groups: 65_535,
        iterations: 4096,
        submission: 5e8,
    };
    /// So small that even a test's jobs are cut in every way.
    pub const TINY: Self = Self {
        words: 1 << 13,
        groups: 3,
        iterations: 64,
        submission: 1e5,
    };
}

pub struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub budget: Budget,
    pipelines: [OnceLock<wgpu::ComputePipeline>; Kernel::ALL.len()],
    /// The first failure that wgpu reported.
    pub failure: Arc<OnceLock<String>>,
    /// GL has a single context, so threads take turns.
    pub turn: Mutex<()>,
    /// When set, every dispatch is waited for, and its kernel's work and seconds are added up.
    pub profile: Mutex<Option<[(f64, f64); Kernel::ALL.len()]>>,
    /// The fault to provoke, and how many batches of work to let pass first.
    #[cfg(test)]
    pub fault: Mutex<Option<(Fault, usize)>>,
}

pub fn describe(error: &wgpu::Error) -> String {
    match error {
        wgpu::Error::OutOfMemory { .. } => "the GPU ran out of memory".into(),
        other => format!(
            "the GPU driver reported an error: {}",
            other
                .to_string()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
        ),
    }
}

impl Device {
    pub fn open(adapter: &wgpu::Adapter, software: bool) -> Result<Self> {
        let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits.clone(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::device(format!("the GPU could not be opened: {error}")))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(describe(&error)))));
        device.set_device_lost_callback(move |_, detail| {
            drop(on_loss.set(format!("the GPU device was lost {detail}").trim().into()))
        });
        let budget = Budget {
            words: Budget::DEFAULT.words.min(
                (limits
                    .max_storage_buffer_binding_size
                    .min(limits.max_buffer_size)
                    / 4) as usize,
            ),
            groups: Budget::DEFAULT
                .groups
                .min(limits.max_compute_workgroups_per_dimension as usize),
            submission: Budget::DEFAULT.submission / if software { 4.0 } else { 1.0 },
            ..Budget::DEFAULT
        };
        Ok(Self {
            device,
            queue,
            budget,
            pipelines: Default::default(),
            failure,
            turn: Mutex::new(()),
            profile: Mutex::new(None),
            #[cfg(test)]
            fault: Mutex::new(None),
        })
    }

    pub fn pipeline(&self, kernel: Kernel) -> &wgpu::ComputePipeline {
        self.pipelines[kernel as usize].get_or_init(|| {
            let (label, source) = (
                Some(kernel.name()),
                wgpu::ShaderSource::Wgsl(kernel.source().into()),
            );
            self.device
                .create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label,
                    layout: None,
                    module: &self
                        .device
                        .create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                    entry_point: Some("main"),
                    // Every kernel writes its tiles before it reads them, and GL compiles the zeroing very slowly.
                    compilation_options: wgpu::PipelineCompilationOptions {
                        zero_initialize_workgroup_memory: false,
                        ..Default::default()
                    },
                    cache: None,
                })
        })
    }

    /// Waits for all submitted work, and reports anything that has gone wrong.
    pub fn wait(&self) -> Result<()> {
        let polled = self.device.poll(wgpu::PollType::Wait {
            submission_index: None,
            timeout: Some(PATIENCE),
        });
        match (self.failure.get(), polled) {
            (Some(failure), _) => Err(Error::device(failure)),
            (None, Err(error)) => Err(Error::device(format!("the GPU stopped answering: {error}"))),
            (None, Ok(_)) => Ok(()),
        }
    }
}
