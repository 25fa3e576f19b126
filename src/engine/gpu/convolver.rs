//! Log-domain convolution on the device, many runs and many n a submission.
//!
//! Runs that several threads ask for at about the same time share one batch. That is how the many
//! small seeds of a sweep fill a device.

use std::collections::VecDeque;
use std::sync::mpsc;

use parking_lot::Mutex;

use super::batch::Batch;
use super::device::Device;
use super::kernels::{Kernel, LogParams, LogRun};
use crate::engine::Run;
use crate::error::{Error, Result};

/// The shader's stand-in for the logarithm of 0.
const NOTHING: f32 = -1000.0;
/// The outputs of one workgroup, and the taps of one tile.
const TILE: usize = 64;

/// A run as the shader takes it.
struct Input {
    /// The binary logarithms of the taps, and then of the first row.
    logarithms: Vec<f32>,
    taps: usize,
    rows: usize,
    cells: usize,
}

/// For each run, the logarithms of its rows, one row after another.
type Outputs = Vec<Vec<f32>>;

struct Request {
    inputs: Vec<Input>,
    reply: mpsc::Sender<Result<Outputs>>,
}

#[derive(Default)]
pub struct Convolver {
    waiting: Mutex<VecDeque<Request>>,
}

/// The words that a run takes for its taps, its input and its rows. It is never less than the
/// words of a `LogRun`, so the list of runs fits wherever their cells do.
pub fn cells(run: &Run) -> usize {
    let (taps, count) = (run.step.mass.len(), run.count);
    let cells = taps + (count + 1) * run.from.mass.len() + (taps - 1) * count * (count + 1) / 2;
    cells.max(size_of::<LogRun>() / 4)
}

impl Input {
    fn new(run: &Run) -> Self {
        let masses = run.step.mass.iter().chain(&run.from.mass);
        let logarithms = masses
            .map(|mass| (mass.log2() as f32).max(NOTHING))
            .collect();
        Self {
            logarithms,
            taps: run.step.mass.len(),
            rows: run.count,
            cells: cells(run),
        }
    }

    fn row_length(&self, row: usize) -> usize {
        self.logarithms.len() - self.taps + row.min(self.rows) * (self.taps - 1)
    }
}

impl Convolver {
    /// Carries out runs that together fit in one buffer.
    pub fn convolve(&self, device: &Device, runs: &[Run]) -> Result<Outputs> {
        let (reply, answer) = mpsc::channel();
        self.waiting.lock().push_back(Request {
            inputs: runs.iter().map(Input::new).collect(),
            reply,
        });
        // Whoever has the device serves those who wait, until one of them has served us.
        loop {
            let batch = Batch::new(device);
            if let Ok(outputs) = answer.try_recv() {
                return outputs;
            }
            let requests = self.take(device.budget.words);
            if requests.is_empty() {
                break;
            }
            let inputs: Vec<&Input> = requests
                .iter()
                .flat_map(|request| &request.inputs)
                .collect();
            let mut outputs = dispatch(batch, device, &inputs).map(Vec::into_iter);
            for Request { inputs, reply } in requests {
                let own = outputs
                    .as_mut()
                    .map(|outputs| outputs.take(inputs.len()).collect());
                drop(reply.send(own.map_err(|error| error.clone())));
            }
        }
        answer
            .recv()
            .map_err(|_| Error::device("the thread that held the GPU has failed"))?
    }

    /// The oldest requests, as many as fit in `room` words, but at least one.
    fn take(&self, room: usize) -> Vec<Request> {
        let (mut waiting, mut used) = (self.waiting.lock(), 0);
        let fits = |request: &&Request| {
            used += request
                .inputs
                .iter()
                .map(|input| input.cells)
                .sum::<usize>();
            used <= room
        };
        let count = waiting
            .iter()
            .take_while(fits)
            .count()
            .max(1)
            .min(waiting.len());
        waiting.drain(..count).collect()
    }

    #[cfg(test)]
    pub fn requests_waiting(&self) -> usize {
        self.waiting.lock().len()
    }
}

fn dispatch(mut batch: Batch, device: &Device, inputs: &[&Input]) -> Result<Outputs> {
    let total = inputs.iter().map(|input| input.cells).sum();
    let buffer = batch.zeros(total)?;
    let (mut places, mut start) = (Vec::new(), 0);
    for input in inputs {
        batch.write(&buffer, start, &input.logarithms);
        places.push(LogRun {
            first_tap: start as u32,
            taps: input.taps as u32,
            first_cell: (start + input.taps) as u32,
            first_length: input.row_length(0) as u32,
            rows: input.rows as u32,
        });
        start += input.cells;
    }
    let uploaded = batch.upload(&places)?;
    let most =
        |of: &dyn Fn(&Input) -> usize| inputs.iter().map(|input| of(input)).max().unwrap_or(0);
    let (taps, stride) = (
        most(&|input| input.taps),
        device.budget.iterations.next_multiple_of(TILE),
    );
    for row in 1..=most(&|input| input.rows) {
        let grid = [
            most(&|input| input.row_length(row)).div_ceil(TILE),
            inputs.len(),
        ];
        for first_tap in (0..taps).step_by(stride) {
            let end_tap = taps.min(first_tap + stride);
            let params = LogParams {
                row: row as u32,
                first_tap: first_tap as u32,
                end_tap: end_tap as u32,
            };
            let work = (TILE * (end_tap - first_tap)) as f64;
            batch.dispatch(
                Kernel::LogConvolve,
                params,
                &[&uploaded, &buffer],
                grid,
                work,
            )?;
        }
    }
    let words = batch.read(&buffer, total)?;
    let rows = |(input, place): (&&Input, LogRun)| {
        let cells = &words[place.first_tap as usize..][..input.cells];
        bytemuck::cast_slice(&cells[input.logarithms.len()..]).to_vec()
    };
    Ok(inputs.iter().zip(places).map(rows).collect())
}
