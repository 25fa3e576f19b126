//! Buffers, dispatches that are cut to a device's limits, and read-back.

use std::time::Instant;

use bytemuck::Pod;
use parking_lot::MutexGuard;
use wgpu::{Buffer, BufferUsages};

use super::device::Device;
use super::kernels::{Kernel, Piece};
use crate::error::{Error, Result};

/// Dispatches in one submission, however little work they hold.
const MOST_DISPATCHES: usize = 256;

/// Commands on their way to the device, submitted whenever enough work has gathered.
pub struct Batch<'a> {
    _turn: MutexGuard<'a, ()>,
    gpu: &'a Device,
    encoder: Option<wgpu::CommandEncoder>,
    pending: f64,
    dispatches: usize,
}

impl<'a> Batch<'a> {
    /// Starts a batch of work. Other threads wait until it is dropped.
    pub fn new(gpu: &'a Device) -> Self {
        Self {
            _turn: gpu.turn.lock(),
            gpu,
            encoder: None,
            pending: 0.0,
            dispatches: 0,
        }
    }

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
        self.gpu
            .queue
            .write_buffer(buffer, 4 * first_word as u64, bytemuck::cast_slice(data));
    }

    pub fn upload<T: Pod>(&self, data: &[T]) -> Result<Buffer> {
        self.zeros(size_of_val(data) / 4)
            .inspect(|buffer| self.write(buffer, 0, data))
    }

    fn uniform<T: Pod>(&self, value: T) -> Result<Buffer> {
        self.buffer(size_of::<T>() / 4, BufferUsages::UNIFORM)
            .inspect(|buffer| self.write(buffer, 0, &[value]))
    }

    fn encoder(&mut self) -> &mut wgpu::CommandEncoder {
        self.encoder
            .get_or_insert_with(|| self.gpu.device.create_command_encoder(&Default::default()))
    }

    /// Submits what has gathered, after the submission before it has finished.
    fn submit(&mut self) -> Result<()> {
        self.gpu.wait()?;
        self.gpu
            .queue
            .submit(self.encoder.take().map(wgpu::CommandEncoder::finish));
        (self.pending, self.dispatches) = (0.0, 0);
        Ok(())
    }

    /// Adds one dispatch to the commands, with the buffers bound in order.
    fn record(&mut self, kernel: Kernel, buffers: &[&Buffer], [across, down]: [usize; 2]) {
        let pipeline = self.gpu.pipeline(kernel);
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        let bindings = self
            .gpu
            .device
            .create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries,
            });
        let mut pass = self.encoder().begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(across as u32, down as u32, 1);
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
        let (gpu, params) = (self.gpu, self.uniform(params)?);

        let affordable = (gpu.budget.submission / work) as usize;
        let across = width.min(gpu.budget.groups).min(affordable).max(1);
        let down = height
            .min(gpu.budget.groups)
            .min(affordable / across)
            .max(1);
        for (x, y) in (0..height)
            .step_by(down)
            .flat_map(|y| (0..width).step_by(across).map(move |x| (x, y)))
        {
            let (across, down) = (across.min(width - x), down.min(height - y));
            let work = work * (across * down) as f64;
            if self.pending + work > gpu.budget.submission || self.dispatches >= MOST_DISPATCHES {
                self.submit()?;
            }
            let piece = self.uniform(Piece {
                x: x as u32,
                y: y as u32,
            })?;
            self.record(
                kernel,
                &[&[&piece, &params], buffers].concat(),
                [across, down],
            );
            (self.pending, self.dispatches) = (self.pending + work, self.dispatches + 1);
            if let Some(profile) = gpu.profile.lock().as_mut() {
                let start = Instant::now();
                self.submit().and_then(|()| gpu.wait())?;
                let (all_work, seconds) = &mut profile[kernel as usize];
                (*all_work, *seconds) =
                    (*all_work + work, *seconds + start.elapsed().as_secs_f64());
            }
        }
        Ok(())
    }

    /// Finishes the batch and returns the first words of a buffer.
    pub fn read(mut self, buffer: &Buffer, words: usize) -> Result<Vec<u32>> {
        #[cfg(test)]
        let fault = super::fault::provoke(self.gpu);
        let staging = self.buffer(words, BufferUsages::MAP_READ)?;
        self.encoder()
            .copy_buffer_to_buffer(buffer, 0, &staging, 0, 4 * words as u64);
        self.submit()?;
        // If mapping fails, so does asking for the range below.
        staging.map_async(wgpu::MapMode::Read, .., drop);
        self.gpu.wait()?;
        let view = staging.get_mapped_range(..).map_err(|error| {
            Error::device(format!("the GPU's result could not be read: {error}"))
        })?;
        let result = bytemuck::pod_collect_to_vec(&view[..4 * words]);
        #[cfg(test)]
        let result = super::fault::damage(result, fault);
        Ok(result)
    }
}
