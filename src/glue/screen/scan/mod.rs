//! Carries the powers of some tasks from one n to the next, and notes each n that might win.
//!
//! The n are taken in batches. `host` solves every n of a batch. `sieve` has a GPU rule most of them
//! out, by the bound that `probes` writes in the engine's terms. Both add to one `state`.

mod host;
mod probes;
mod sieve;
mod state;

use std::ops::RangeInclusive;

pub use self::state::{Scan, Survivor};
use crate::engine::{Event, FloatPoly};
use crate::error::Result;
use crate::glue::task::stopping_bound;
use crate::glue::windows::Powers;

/// The n in one batch on the host. A task's powers at all of them are held at once.
const HOST_BATCH: usize = 32;
/// The work of a scan up to n grows like this power of n.
const WORK_EXPONENT: f64 = 1.5;

/// Scans a range of n, or up to the stopping bound if that comes first.
pub fn run(scan: &mut Scan, range: RangeInclusive<usize>, share_of_stage: f64) -> Result<()> {
    let engine = scan.engine;
    let (first, last) = range.into_inner();
    if first == last {
        // There is no other n to rule this one out.
        scan.keep_all_at(first);
        return Ok(());
    }
    let mut powers = Vec::new();
    for task in scan.tasks() {
        let mut own = Powers::new(task, FloatPoly::COARSE);
        own.jump(engine, first - 1)?;
        powers.push(own);
    }
    let mut end = last.min(stopping_bound(scan.to_beat));
    let mut reported = 0.0;
    while powers[0].n < end {
        let last_on_gpu = sieve::end_of_batch(&powers, end, scan.to_beat);
        let count_on_host = HOST_BATCH.min(end - powers[0].n);
        if engine.screens_on_gpu(|| sieve::size(&powers, last_on_gpu), count_on_host)? {
            sieve::sift(scan, &mut powers, last_on_gpu)?;
        } else {
            host::solve_each(scan, &mut powers, count_on_host)?;
        }
        end = last.min(stopping_bound(scan.to_beat));

        let done = powers[0].n as f64 / end as f64;
        let progress = done.min(1.0).powf(WORK_EXPONENT).max(reported);
        engine.report(Event::Advanced((progress - reported) * share_of_stage));
        reported = progress;
    }
    Ok(())
}
