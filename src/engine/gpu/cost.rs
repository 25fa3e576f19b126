//! The model by which `auto` weighs a GPU against the CPU. `cosidon bench` sets it beside measurements.

use super::device::Budget;
use super::kernels::BLOCK;
use super::segment::{self, Segment};
use crate::engine::Job;

/// Opening a device and compiling the shaders.
pub const START_UP_SECONDS: f64 = 0.3;
/// The share of a device's pure product rate that the kernels reach together on a software adapter.
const EFFICIENCY: f64 = 0.2;
/// Seconds for one modular product on the host.
const HOST_PRODUCT: f64 = 4e-9;

pub struct Cost {
    /// Modular products on the device.
    pub products: f64,
    /// Tables, reconstruction and the cross-check.
    host_seconds: f64,
    pub host_bytes: f64,
}

impl Cost {
    pub fn of(job: Job) -> Self {
        Self::of_segments(job, &segment::plan(job, &Budget::DEFAULT))
    }

    pub(super) fn of_segments(job: Job, segments: &[Segment]) -> Self {
        let (bits, terms, threads) = (
            job.bits_per_factor(),
            job.poly.len() as f64,
            rayon::current_num_threads() as f64,
        );
        let mut cost = Self {
            products: 0.0,
            host_seconds: 0.0,
            host_bytes: 0.0,
        };
        for segment in segments {
            let (primes, cosets) = (
                (segment.last_n() as f64 * bits / 31.0).ceil(),
                segment.cosets as f64,
            );
            let sums: f64 = segment
                .queries
                .iter()
                .map(|query| query.cuts.len() as f64)
                .sum();
            let tables =
                primes * (30.0 * cosets + 3.0 * BLOCK as f64 + terms * (bits / 32.0 + 2.0));
            // The cross-check takes about 25 products' time for each point of a half-length transform.
            let points: f64 = segment
                .queries
                .iter()
                .map(|query| (query.n * job.degree() / 2) as f64)
                .sum();
            let check = 25.0 * points * threads / threads.min(segment.queries.len() as f64);
            let products = primes * segment.products(job.poly.len());
            cost.products += products;
            cost.host_seconds +=
                (tables + check + sums * primes * (60.0 + primes / 4.0)) * HOST_PRODUCT / threads;
            // The buffers count too, since many adapters share the host's memory.
            let buffers = 4.0
                * 4.0
                * (primes * (segment.cells() as f64 + cosets * BLOCK as f64))
                    .min(Budget::DEFAULT.words as f64);
            let tables = 2.0
                * (4.0 * primes * (BLOCK as f64 + terms + 7.0 * cosets))
                    .min(16.0 * Budget::DEFAULT.words as f64);
            cost.host_bytes = cost.host_bytes.max(buffers + tables + 12.0 * sums * primes);
        }
        cost
    }

    /// The time on an open device that does `product_rate` modular products a second.
    pub fn seconds(&self, product_rate: f64) -> f64 {
        self.host_seconds + self.products / (EFFICIENCY * product_rate)
    }

    /// Whether such a device, start-up included, is faster than the CPU.
    pub fn beats(&self, cpu_seconds: f64, product_rate: f64) -> bool {
        START_UP_SECONDS + self.seconds(product_rate) < cpu_seconds
    }
}
