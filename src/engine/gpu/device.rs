//! One open device: buffers, dispatches cut to its limits, read-back, and its ways of failing.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::kernels::{Kernel, Piece};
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
    pub const DEFAULT: Self = Self { words: 1 << 23, groups: 65_535, iterations: 4096, submission: 5e8 };
    /// So small that even a test's jobs are cut in every way.
    pub const TINY: Self = Self { words: 1 << 13, groups: 3, iterations: 64, submission: 1e5 };
}

/// A failure that a test provokes.
#[cfg(test)]
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Loss,
    Memory,
    /// One word of a read-back is changed.
    Corruption,
    /// A read-back is all zeros, as when work is dropped in silence.
    Silence,
}

pub struct Device {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub budget: Budget,
    pipelines: [OnceLock<wgpu::ComputePipeline>; Kernel::ALL.len()],
    /// The first failure that wgpu reported.
    failure: Arc<OnceLock<String>>,
    /// GL has a single context, so threads take turns.
    turn: Mutex<()>,
    /// When set, every dispatch is waited for, and its kernel's work and seconds are added up.
    pub profile: Mutex<Option<[(f64, f64); Kernel::ALL.len()]>>,
    /// The fault to provoke, and how many batches of work to let pass first.
    #[cfg(test)]
    pub fault: Mutex<Option<(Fault, usize)>>,
}

fn describe(error: &wgpu::Error) -> String {
    match error {
        wgpu::Error::OutOfMemory { .. } => "the GPU ran out of memory".into(),
        other => format!(
            "the GPU driver reported an error: {}",
            other.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
        ),
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Device {
    pub fn open(adapter: &wgpu::Adapter, software: bool) -> Result<Self> {
        let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor { required_limits: limits.clone(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::device(format!("the GPU could not be opened: {error}")))?;
        let failure = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (failure.clone(), failure.clone());
        device.on_uncaptured_error(Arc::new(move |error| drop(on_error.set(describe(&error)))));
        device.set_device_lost_callback(move |_, detail| {
            drop(on_loss.set(format!("the GPU device was lost {detail}").trim().into()))
        });
        let budget = Budget {
            words: Budget::DEFAULT
                .words
                .min((limits.max_storage_buffer_binding_size.min(limits.max_buffer_size) / 4) as usize),
            groups: Budget::DEFAULT.groups.min(limits.max_compute_workgroups_per_dimension as usize),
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

    /// Starts a batch of work. Other threads wait until it is dropped.
    pub fn batch(&self) -> Batch<'_> {
        Batch { _turn: lock(&self.turn), gpu: self, encoder: None, pending: 0.0, dispatches: 0 }
    }

    fn pipeline(&self, kernel: Kernel) -> &wgpu::ComputePipeline {
        self.pipelines[kernel as usize].get_or_init(|| {
            let (label, source) = (Some(kernel.name()), wgpu::ShaderSource::Wgsl(kernel.source().into()));
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label,
                layout: None,
                module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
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
    fn wait(&self) -> Result<()> {
        let polled =
            self.device.poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(PATIENCE) });
        match (self.failure.get(), polled) {
            (Some(failure), _) => Err(Error::device(failure)),
            (None, Err(error)) => Err(Error::device(format!("the GPU stopped answering: {error}"))),
            (None, Ok(_)) => Ok(()),
        }
    }
}

/// Commands on their way to the device, submitted whenever enough work has gathered.
pub struct Batch<'a> {
    _turn: MutexGuard<'a, ()>,
    gpu: &'a Device,
    encoder: Option<wgpu::CommandEncoder>,
    pending: f64,
    dispatches: usize,
}

impl Batch<'_> {
    fn buffer(&self, words: usize, usage: BufferUsages) -> Result<Buffer> {
        if words > self.gpu.budget.words {
            return Err(Error::device(format!(
                "the job needs a GPU buffer of {words} words, and the limit is {}",
                self.gpu.budget.words
            )));
        }
        let size = 4 * words.next_multiple_of(4).max(4) as u64;
        Ok(self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        }))
    }

    /// A storage buffer full of zeros.
    pub fn zeros(&self, words: usize) -> Result<Buffer> {
        self.buffer(words, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    /// Sets words of a buffer before any command of this batch that is not yet submitted.
    pub fn write<T: Pod>(&self, buffer: &Buffer, first_word: usize, data: &[T]) {
        self.gpu.queue.write_buffer(buffer, 4 * first_word as u64, bytemuck::cast_slice(data));
    }

    pub fn upload<T: Pod>(&self, data: &[T]) -> Result<Buffer> {
        self.zeros(size_of_val(data) / 4).inspect(|buffer| self.write(buffer, 0, data))
    }

    fn uniform<T: Pod>(&self, value: T) -> Result<Buffer> {
        self.buffer(size_of::<T>() / 4, BufferUsages::UNIFORM)
            .inspect(|buffer| self.write(buffer, 0, &[value]))
    }

    fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.encoder.get_or_insert_with(|| self.gpu.device.create_command_encoder(&Default::default()))
    }

    /// Submits what has gathered, after the submission before it has finished.
    fn submit(&mut self) -> Result<()> {
        self.gpu.wait()?;
        self.gpu.queue.submit(self.encoder.take().map(wgpu::CommandEncoder::finish));
        (self.pending, self.dispatches) = (0.0, 0);
        Ok(())
    }

    /// Runs a kernel on a grid of workgroups that each do `work` products, in as many pieces as it takes.
    pub fn dispatch<P: Pod>(
        &mut self,
        kernel: Kernel,
        params: P,
        buffers: &[&Buffer],
        [width, height]: [usize; 2],
        work: f64,
    ) -> Result<()> {
        const MOST_DISPATCHES: usize = 256;
        let (gpu, params) = (self.gpu, self.uniform(params)?);
        let pipeline = gpu.pipeline(kernel);
        let affordable = (gpu.budget.submission / work) as usize;
        let across = width.min(gpu.budget.groups).min(affordable).max(1);
        let down = height.min(gpu.budget.groups).min(affordable / across).max(1);
        for (x, y) in (0..height).step_by(down).flat_map(|y| (0..width).step_by(across).map(move |x| (x, y)))
        {
            let (across, down) = (across.min(width - x), down.min(height - y));
            let work = work * (across * down) as f64;
            if self.pending + work > gpu.budget.submission || self.dispatches >= MOST_DISPATCHES {
                self.submit()?;
            }
            let piece = self.uniform(Piece { x: x as u32, y: y as u32 })?;
            let bound = [&piece, &params].into_iter().chain(buffers.iter().copied());
            let entries: Vec<_> = (0..)
                .zip(bound)
                .map(|(binding, buffer)| wgpu::BindGroupEntry {
                    binding,
                    resource: buffer.as_entire_binding(),
                })
                .collect();
            let bindings = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries,
            });
            let mut pass = self.encoder().begin_compute_pass(&Default::default());
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, &bindings, &[]);
            pass.dispatch_workgroups(across as u32, down as u32, 1);
            drop(pass);
            (self.pending, self.dispatches) = (self.pending + work, self.dispatches + 1);
            if let Some(profile) = lock(&gpu.profile).as_mut() {
                let start = Instant::now();
                self.submit().and_then(|()| gpu.wait())?;
                let (all_work, seconds) = &mut profile[kernel as usize];
                (*all_work, *seconds) = (*all_work + work, *seconds + start.elapsed().as_secs_f64());
            }
        }
        Ok(())
    }

    /// Finishes the batch and returns the first words of a buffer.
    pub fn read(mut self, buffer: &Buffer, words: usize) -> Result<Vec<u32>> {
        #[cfg(test)]
        let fault = self.provoke();
        let staging = self.buffer(words, BufferUsages::MAP_READ)?;
        self.encoder().copy_buffer_to_buffer(buffer, 0, &staging, 0, 4 * words as u64);
        self.submit()?;
        // If mapping fails, so does asking for the range below.
        staging.map_async(wgpu::MapMode::Read, .., drop);
        self.gpu.wait()?;
        let view = staging
            .get_mapped_range(..)
            .map_err(|error| Error::device(format!("the GPU's result could not be read: {error}")))?;
        let result = bytemuck::pod_collect_to_vec(&view[..4 * words]);
        #[cfg(test)]
        let result = Self::damage(result, fault);
        Ok(result)
    }
}

#[cfg(test)]
impl Batch<'_> {
    fn provoke(&self) -> Option<Fault> {
        let mut planned = lock(&self.gpu.fault);
        let (fault, delay) = planned.take()?;
        match (fault, delay) {
            (_, 1..) => *planned = Some((fault, delay - 1)),
            (Fault::Loss, _) => self.gpu.device.destroy(),
            (Fault::Memory, _) => {
                drop(self.gpu.failure.set(describe(&wgpu::Error::OutOfMemory { source: "injected".into() })))
            }
            _ => return Some(fault),
        }
        None
    }

    fn damage(mut words: Vec<u32>, fault: Option<Fault>) -> Vec<u32> {
        match fault {
            Some(Fault::Silence) => words.fill(0),
            Some(_) => {
                let middle = words.len() / 2;
                words[middle] ^= 1 << 26;
            }
            None => {}
        }
        words
    }
}
