//! Buffers, dispatches that are cut to a device's limits, and reading results back.
//!
//! A dispatch runs one kernel on many workgroups, and a submission hands some dispatches to the
//! device. One dispatch serves many tasks, each of which has some items, an invocation for each.
//! A long loop is cut into rounds, a dispatch each.

use std::ops::Range;
use std::time::Instant;

use bytemuck::Pod;
use parking_lot::MutexGuard;
use wgpu::{Buffer, BufferUsages};

use super::device::Device;
use super::kernels::{Kernel, WORKGROUP};
use super::mirrors::{Dispatch, GroupPlace, WORD_BYTES};
use crate::error::{Error, Result};

/// Dispatches in one submission, however little work they hold.
const MOST_DISPATCHES: usize = 256;
/// Buffers are padded to this many words, so that each holds one of any struct of the shaders.
const PADDING: usize = 32;

/// Told of the work in each submission. An error ends the batch.
pub type OnSubmit<'a> = &'a dyn Fn(f64) -> Result<()>;

/// What one task asks of a dispatch.
pub struct Launch {
    pub task: usize,
    pub items: usize,
    /// The work of one invocation.
    pub work: f64,
}

/// The workgroups of some tasks, on the device, and how they are cut into dispatches.
pub struct WorkgroupGrid {
    places: Buffer,
    slices: Vec<Slice>,
}

/// The workgroups of one dispatch.
struct Slice {
    groups: Range<usize>,
    work: f64,
}

/// Which part of a long loop a dispatch makes.
#[derive(Clone, Copy)]
pub struct Round {
    pub number: usize,
    pub iterations: usize,
}

impl Round {
    /// For a kernel whose loops are never cut.
    pub const ONLY: Self = Self {
        number: 0,
        iterations: 0,
    };

    /// The rounds that a loop of `length` passes takes.
    pub fn covering(length: usize, iterations: usize) -> impl Iterator<Item = Self> {
        (0..length.div_ceil(iterations)).map(move |number| Self { number, iterations })
    }

    /// The passes of a loop of `length` that fall in this round.
    pub fn share_of(self, length: usize) -> usize {
        let left = length.saturating_sub(self.number * self.iterations);
        left.min(self.iterations)
    }
}

/// Results that are on their way back.
pub struct ReadBack {
    staging: Buffer,
    words: usize,
    submission: wgpu::SubmissionIndex,
}

/// One thread's turn on the device. Commands are submitted whenever enough work has gathered.
pub struct Batch<'a> {
    pub device: &'a Device,
    on_submit: OnSubmit<'a>,
    encoder: Option<wgpu::CommandEncoder>,
    work: f64,
    dispatches: usize,
    latest: Option<wgpu::SubmissionIndex>,
    _turn: MutexGuard<'a, ()>,
}

impl<'a> Batch<'a> {
    /// Starts a batch of work. Other threads wait until it is dropped.
    pub fn new(device: &'a Device, on_submit: OnSubmit<'a>) -> Self {
        Self {
            _turn: device.turn.lock(),
            device,
            on_submit,
            encoder: None,
            work: 0.0,
            dispatches: 0,
            latest: None,
        }
    }

    fn buffer(&self, words: usize, usage: BufferUsages) -> Result<Buffer> {
        let words = words.max(1);
        let limit = self.device.largest_buffer;
        if words > limit {
            return Err(Error::device(format!(
                "the job needs a GPU buffer of {words} words, and the limit is {limit}"
            )));
        }
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size: (WORD_BYTES * words.next_multiple_of(PADDING)) as u64,
            usage: usage | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        };
        self.device
            .guarded(|| self.device.handle.create_buffer(&descriptor))
    }

    fn filled<T: Pod>(&self, data: &[T], usage: BufferUsages) -> Result<Buffer> {
        let buffer = self.buffer(size_of_val(data) / WORD_BYTES, usage)?;
        let bytes = bytemuck::cast_slice(data);
        self.device
            .guarded(|| self.device.queue().write_buffer(&buffer, 0, bytes))?;
        Ok(buffer)
    }

    /// A storage buffer full of zeros.
    pub fn zeros(&self, words: usize) -> Result<Buffer> {
        self.buffer(words, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    pub fn upload<T: Pod>(&self, data: &[T]) -> Result<Buffer> {
        self.filled(data, BufferUsages::STORAGE | BufferUsages::COPY_SRC)
    }

    /// Lays out the workgroups of some tasks. An idle invocation counts as much as a busy one,
    /// since it holds a lane of the device just as long.
    pub fn grid(&self, launches: impl IntoIterator<Item = Launch>) -> Result<WorkgroupGrid> {
        let limits = self.device.limits;
        let mut places = Vec::new();
        let mut slices: Vec<Slice> = Vec::new();
        for launch in launches.into_iter().filter(|launch| launch.work > 0.0) {
            let work = launch.work * WORKGROUP as f64;
            for first_item in (0..launch.items).step_by(WORKGROUP) {
                match slices.last_mut() {
                    Some(slice)
                        if slice.groups.len() < limits.groups
                            && slice.work + work <= limits.submission =>
                    {
                        slice.groups.end += 1;
                        slice.work += work;
                    }
                    _ => slices.push(Slice {
                        groups: places.len()..places.len() + 1,
                        work,
                    }),
                }
                places.push(GroupPlace {
                    task: launch.task as u32,
                    first_item: first_item as u32,
                });
            }
        }
        let places = self.upload(&places)?;
        Ok(WorkgroupGrid { places, slices })
    }

    /// Runs one round of a kernel. The buffers are bound in order, after the two of `grid.wgsl`.
    pub fn dispatch(
        &mut self,
        kernel: Kernel,
        grid: &WorkgroupGrid,
        round: Round,
        buffers: &[&Buffer],
    ) -> Result<()> {
        for slice in &grid.slices {
            let is_full = self.work + slice.work > self.device.limits.submission;
            if self.dispatches >= MOST_DISPATCHES || (is_full && self.dispatches > 0) {
                self.submit()?;
            }
            let parameters = Dispatch {
                first_group: slice.groups.start as u32,
                round: round.number as u32,
                iterations: round.iterations as u32,
            };
            let parameters = self.filled(&[parameters], BufferUsages::UNIFORM)?;
            let buffers = [&[&parameters, &grid.places], buffers].concat();
            let device = self.device;
            device.guarded(|| self.record(kernel, &buffers, slice.groups.len()))?;
            self.work += slice.work;
            self.dispatches += 1;
            if let Some(profile) = device.profile.lock().as_mut() {
                let submission = self.submit()?;
                let start = Instant::now();
                device.wait(submission)?;
                profile[kernel as usize].work += slice.work;
                profile[kernel as usize].seconds += start.elapsed().as_secs_f64();
            }
        }
        Ok(())
    }

    fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        let new = || {
            self.device
                .handle
                .create_command_encoder(&Default::default())
        };
        self.encoder.get_or_insert_with(new)
    }

    fn record(&mut self, kernel: Kernel, buffers: &[&Buffer], groups: usize) {
        let pipeline = self.device.pipeline(kernel);
        let mut entries = Vec::new();
        for (binding, buffer) in (0..).zip(buffers) {
            let resource = buffer.as_entire_binding();
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        let descriptor = wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &entries,
        };
        let bindings = self.device.handle.create_bind_group(&descriptor);
        #[cfg(test)]
        let device = self.device;
        let mut pass = self.encoder().begin_compute_pass(&Default::default());
        #[cfg(test)]
        device
            .sabotage
            .bind_counters(&device.handle, pipeline, &mut pass);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(groups as u32, 1, 1);
    }

    /// Submits what has gathered, and then waits for the submission before it. So the device has
    /// work while the host prepares more, and never has more than two submissions.
    fn submit(&mut self) -> Result<wgpu::SubmissionIndex> {
        let encoder = self.encoder.take();
        let send = || {
            self.device
                .queue()
                .submit(encoder.map(wgpu::CommandEncoder::finish))
        };
        let submission = self.device.guarded(send)?;
        let submission = submission.ok_or_else(|| Error::device("the GPU refused its work"))?;
        if let Some(earlier) = self.latest.replace(submission.clone()) {
            self.device.wait(earlier)?;
        }
        self.dispatches = 0;
        (self.on_submit)(std::mem::take(&mut self.work))?;
        Ok(submission)
    }

    /// Asks for the first words of a buffer as the commands so far leave them, without waiting.
    pub fn request(&mut self, buffer: &Buffer, words: usize) -> Result<ReadBack> {
        let staging = self.buffer(words, BufferUsages::MAP_READ)?;
        let device = self.device;
        let bytes = (WORD_BYTES * words) as u64;
        device.guarded(|| {
            self.encoder()
                .copy_buffer_to_buffer(buffer, 0, &staging, 0, bytes)
        })?;
        let submission = self.submit()?;
        // If mapping fails, so does asking for the range in `collect`.
        device.guarded(|| staging.map_async(wgpu::MapMode::Read, .., drop))?;
        Ok(ReadBack {
            staging,
            words,
            submission,
        })
    }

    /// Waits for the words that were asked for.
    pub fn collect(&self, reading: ReadBack) -> Result<Vec<u32>> {
        self.device.wait(reading.submission)?;
        let view = reading.staging.get_mapped_range(..).map_err(|error| {
            Error::device(format!("the GPU's result could not be read: {error}"))
        })?;
        let words = bytemuck::pod_collect_to_vec(&view[..WORD_BYTES * reading.words]);
        #[cfg(test)]
        let words = self.device.sabotage.damage(words);
        Ok(words)
    }

    /// Asks for the first words of a buffer, and waits for them.
    pub fn read(&mut self, buffer: &Buffer, words: usize) -> Result<Vec<u32>> {
        let reading = self.request(buffer, words)?;
        self.collect(reading)
    }
}
