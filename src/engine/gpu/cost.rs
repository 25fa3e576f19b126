//! The model by which `auto` weighs a GPU against the CPU. `cosidon bench` sets it beside
//! measurements, and the constants here come from that command.

use super::exact::count::CountPlanner;
use super::exact::estimate::GpuAlgorithm;
use super::exact::{self, check};
use super::limits::DeviceLimits;
use super::mirrors::{Finding, WORD_BYTES};
use super::screen;
use super::speed::Speed;
use crate::engine::{Job, ScreenSize};

// Seconds of one thread of the host.
/// Finding one prime of the transform, and its roots.
const TRANSFORM_PRIME: f64 = 4e-6;
/// Turning one residue into a term of the Chinese remainder theorem.
const TERM: f64 = 0.6e-6;
/// One prime at one level of a product tree.
const TREE_LEVEL: f64 = 0.1e-6;
/// Recording one dispatch.
const DISPATCH: f64 = 40e-6;
/// Making one probe of the screen, and checking its finding.
const PROBE: f64 = 0.3e-6;
/// The share of the CPU's screen that stays on the host: the ends of the stretches, and the n that
/// the device cannot rule out. Narrow rows leave more, since their bounds are weaker.
const SCREEN_SHARE: f64 = 0.15;
/// Beside that share, the host's work on a row is worth about so many of its cells.
const NARROW_CELLS: f64 = 200.0;

/// A batch of counts reads back its residues and then its cofactors.
const TRIPS_A_BATCH: f64 = 2.0;
/// Bytes that the host holds for each prime of a count, and for each of its residues.
const PRIME_BYTES: f64 = 400.0;
const RESIDUE_BYTES: f64 = 40.0;
/// The host prepares or finishes one batch while the device has another.
const BATCHES_AT_ONCE: f64 = 2.0;
/// So the host's work is shared by at most this many threads.
const HOST_THREADS: usize = 2;
/// No kernel writes more than a word for this many products.
const PRODUCTS_A_WORD: f64 = 10.0;
/// The large buffers of a count: residues, sums and results.
const LARGE_BUFFERS: f64 = 3.0;
/// A stretch has its input on the host, and two rows both on their way and on the device.
const CELL_COPIES: f64 = 5.0;
/// The memory of a probe and its finding, with all their copies, is that of so many findings.
const FINDINGS_A_PROBE: f64 = 8.0;
/// A row is convolved, and then probed.
const DISPATCHES_A_ROW: f64 = 2.0;

/// What a job would take on a GPU.
#[derive(Clone, Copy, Debug)]
pub struct GpuCost {
    /// The device's work, in modular products, with idle invocations counted.
    work: f64,
    /// The part of it that must be done one product after another.
    depth: f64,
    round_trips: f64,
    pub host_seconds: f64,
    /// The device's buffers count too, since many adapters share the host's memory.
    pub host_bytes: f64,
}

impl GpuCost {
    pub fn of_sums(job: Job) -> Self {
        let limits = DeviceLimits::DEFAULT;
        let planner = CountPlanner::new(job.poly, limits, None);
        let mut work = 0.0;
        let mut depth: f64 = 0.0;
        let mut host_seconds = check::seconds(job);
        let mut residues = 0.0;
        let mut bytes = 0.0;
        let mut largest_bytes: f64 = 0.0;
        for query in job.queries {
            let estimate = planner.estimate(query);
            let primes = estimate.primes;
            let cuts = query.cuts.len() as f64;
            work += estimate.total_work();
            depth = depth.max(estimate.depth);
            host_seconds += primes * cuts * (TERM + TREE_LEVEL * (primes + 1.0).log2());
            if estimate.algorithm == GpuAlgorithm::Transform {
                host_seconds += primes * TRANSFORM_PRIME;
            }
            residues += primes * cuts;
            let own_bytes = primes * (PRIME_BYTES + cuts * RESIDUE_BYTES);
            bytes += own_bytes;
            largest_bytes = largest_bytes.max(own_bytes);
        }

        let room = exact::batch_residues(limits) as f64;
        let batches = (residues / room).ceil().min(job.queries.len() as f64);
        let buffer_words = (work / PRODUCTS_A_WORD).min(LARGE_BUFFERS * limits.words as f64);
        let buffer_bytes = WORD_BYTES as f64 * buffer_words;
        let full_batches = BATCHES_AT_ONCE * room * (PRIME_BYTES + RESIDUE_BYTES);
        let batch_bytes = bytes.min(largest_bytes + full_batches);
        Self {
            work,
            depth: depth * batches,
            round_trips: TRIPS_A_BATCH * batches,
            host_seconds: host_seconds / rayon::current_num_threads().min(HOST_THREADS) as f64,
            host_bytes: buffer_bytes + batch_bytes,
        }
    }

    /// The cost of a screen that would take the CPU `cpu_seconds`.
    pub fn of_screen(size: &ScreenSize, cpu_seconds: f64) -> Self {
        let rows = size.rows as f64;
        let mut work = 0.0;
        let mut depth: f64 = 0.0;
        let mut cells = 0.0;
        for one in &size.distributions {
            work += rows * screen::row_work(one.cells, one.taps, ScreenSize::PROBES_A_ROW);
            depth = depth.max(screen::row_depth(one.cells, one.taps));
            cells += one.cells;
        }
        let count = size.distributions.len() as f64;
        let probes = rows * count * ScreenSize::PROBES_A_ROW;
        let stretch = size.stretch as f64;
        let share = (SCREEN_SHARE + NARROW_CELLS * count / cells).min(1.0);
        let cell_bytes = CELL_COPIES * WORD_BYTES as f64 * cells * (rows / stretch + 1.0);
        Self {
            work,
            depth: depth * stretch,
            round_trips: 1.0,
            host_seconds: share * cpu_seconds
                + probes * PROBE
                + DISPATCHES_A_ROW * stretch * DISPATCH,
            host_bytes: cell_bytes + FINDINGS_A_PROBE * probes * size_of::<Finding>() as f64,
        }
    }

    /// The time for which the job holds a device.
    pub fn device_seconds(&self, speed: Speed) -> f64 {
        let computing = (self.work / speed.products).max(self.depth / speed.chain);
        computing + self.round_trips * speed.round_trip
    }

    /// The time of the whole job. It leaves out that host and device partly work at once.
    pub fn seconds(&self, speed: Speed) -> f64 {
        self.host_seconds + self.device_seconds(speed)
    }
}
