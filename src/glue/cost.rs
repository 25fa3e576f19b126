//! What the screen will take, in memory and in work, estimated before any of it is spent.
//!
//! Work is counted in *operations*, of which a core does about 10^8 a second. Estimates decide what
//! is searched, so they must not depend on the machine.

use num_bigint::BigUint;

use super::task::{Rule, Task};
use crate::code::{Distribution, Profile};
use crate::engine::{Engine, FloatPoly};
use crate::error::Result;
use crate::limits::{self, at_most};

/// Operations from which a scan is long: a few seconds' worth.
pub const LONG_SCAN: f64 = 5e8;

/// Operations that any scan takes, to set up its task.
const WORK_A_SCAN: f64 = 3e3;
/// Operations that a user takes at each n, besides one for each score of its power.
const WORK_A_USER: f64 = 60.0;
/// Multiplications of a convolution that count as one operation, since they are done in SIMD.
const PRODUCTS_AN_OPERATION: f64 = 60.0;
/// A scan's last power spans 17 deviations, and the mean of all its powers two thirds of that.
const MEAN_DEVIATIONS: f64 = 11.0;

/// Bytes for each score of a power that is being solved: its mass, the product that makes it, the
/// tails on both sides, the two cutoffs, and the points of the frontiers.
const BYTES_A_SCORE: f64 = 96.0;
/// A power with fewer scores than this is not worth a closer estimate.
const FEW_SCORES: f64 = 2048.0;

/// The variance of one block's score, in strides squared.
pub fn variance_of_index(block: &Distribution) -> f64 {
    let (_, variance) = FloatPoly::new(&block.counts, FloatPoly::COARSE).moments();
    variance
}

/// Bytes of one copy of a profile.
pub fn profile_bytes(profile: &Profile) -> f64 {
    let counts = profile.users.iter().flat_map(|user| &user.counts);
    let bytes = |count: &BigUint| size_of::<BigUint>() as u64 + count.bits() / 8;
    counts.map(bytes).sum::<u64>() as f64
}

/// The operations that scanning a task from n = 1 to `last` takes, roughly.
pub fn scan_work(task: &Task, last: f64) -> f64 {
    let mut work = 0.0;
    for user in &task.profile.users {
        let degree = user.degree() as f64;
        let trimmed = MEAN_DEVIATIONS * variance_of_index(user).sqrt() * last.sqrt();
        let mean_scores = trimmed.min(last * degree / 2.0);
        let work_a_score = 1.0 + degree / PRODUCTS_AN_OPERATION;
        work += last * (WORK_A_USER + mean_scores * work_a_score);
    }
    WORK_A_SCAN + work
}

/// The cost of going straight to the n-th powers of some blocks, and solving them there.
#[derive(Default)]
pub struct Jump {
    bytes: f64,
    work: f64,
}

impl Jump {
    /// Each product may drop the share `floor` from either end.
    pub fn new<'a>(blocks: impl Iterator<Item = &'a Distribution>, n: usize, floor: f64) -> Self {
        let mut jump = Self::default();
        for block in blocks {
            let scores = kept_scores(block, n, floor);
            jump.bytes += scores * BYTES_A_SCORE;
            if n > 1 {
                // The last squaring outweighs the others. Each of its factors is about half as long.
                jump.work += scores * scores / 2.0 / PRODUCTS_AN_OPERATION;
            }
        }
        jump
    }

    /// Refuses it if it is over the budget or past the limit.
    pub fn admit(&self, engine: &Engine) -> Result<()> {
        engine.require_memory(self.bytes)?;
        admit_work(self.work)
    }
}

/// The scores that the n-th power keeps, by a normal approximation of its tails.
fn kept_scores(block: &Distribution, n: usize, floor: f64) -> f64 {
    let all = n as f64 * block.degree() as f64 + 1.0;
    if all < FEW_SCORES {
        return all;
    }
    let each_side = (-2.0 * floor.ln() * variance_of_index(block) * n as f64).sqrt();
    all.min(2.0 * each_side + block.degree() as f64)
}

/// The paper's thresholds take every score from the least to the middle, however few have words.
fn threshold_bytes(task: &Task, n: usize) -> f64 {
    if task.rule != Rule::Symmetric {
        return 0.0;
    }
    let below_middle = task.profile.total / 2 - task.profile.users[task.glued].least;
    below_middle.max(0) as f64 * n as f64 * size_of::<f64>() as f64
}

/// Refuses to solve some tasks in double precision, each up to its n, on all threads at once.
pub fn admit_solving(engine: &Engine, tasks: &[(&Task, usize)]) -> Result<()> {
    let together = tasks.len().min(rayon::current_num_threads()) as f64;
    let mut held = 0.0;
    let mut dearest = 0.0f64;
    for &(task, n) in tasks {
        Engine::admit(task.degree(), n)?;
        let jump = Jump::new(task.distributions(), n, FloatPoly::FINE);
        admit_work(jump.work)?;
        held += profile_bytes(&task.profile);
        dearest = dearest.max(jump.bytes + threshold_bytes(task, n));
    }
    engine.require_memory(held + together * dearest)
}

/// Refuses a scan of a task that cannot end before `last`, if it is past the limit.
pub fn admit_scan(task: &Task, first: usize, last: f64) -> Result<()> {
    admit_work(scan_work(task, last) - scan_work(task, first as f64))
}

fn admit_work(work: f64) -> Result<()> {
    at_most(
        "the estimated number of operations in the screen",
        work.ceil(),
        limits::SCREEN_WORK,
    )
    .map_err(|error| error.at("the scores spread too widely, or n is too large"))
}
