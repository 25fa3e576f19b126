//! The device's two exact algorithms, and what a query would cost by each.

use super::cofactors;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GpuAlgorithm {
    Recurrence,
    Transform,
}

/// What a query would cost by one algorithm.
#[derive(Clone, Copy)]
pub struct GpuEstimate {
    pub algorithm: GpuAlgorithm,
    pub primes: f64,
    /// Modular products for each prime.
    pub work: f64,
    /// Those of them that one invocation makes, one after another.
    pub depth: f64,
}

impl GpuEstimate {
    /// The device's work for all primes, with their cofactors. It is positive.
    pub fn total_work(&self) -> f64 {
        1.0 + self.primes * (self.work + cofactors::work(self.primes))
    }
}
