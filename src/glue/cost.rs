//! What the screen will take, in memory and in work, estimated before any of it is spent.

use num_bigint::BigUint;

use super::task::{Rule, Task};
use crate::code::{Distribution, Profile};
use crate::engine::{Engine, Shape};
use crate::error::Result;
use crate::limits::{self, at_most};

/// Bytes for each score of a power that is being solved: its mass, the product that makes it, the
/// tails on both sides, the two knobs, and the points of the min-plus convolution.
const BYTES_A_SCORE: f64 = 96.0;
/// Multiplications of a convolution that count as one of `work`'s operations.
const PRODUCTS_AN_OPERATION: f64 = 60.0;
/// A power with fewer scores than this is not worth a closer estimate.
const FEW_SCORES: f64 = 2048.0;

/// Bytes of one copy of a profile.
pub fn profile_bytes(profile: &Profile) -> f64 {
    let counts = profile.users.iter().flat_map(|user| &user.counts);
    let bytes = |count: &BigUint| size_of::<BigUint>() as u64 + count.bits() / 8;
    counts.map(bytes).sum::<u64>() as f64
}

/// The scores that the shape of the n-th power keeps, by a normal approximation of its tails.
fn kept_scores(block: &Distribution, n: usize, floor: f64) -> f64 {
    let all = n as f64 * block.degree() as f64 + 1.0;
    if all < FEW_SCORES {
        return all;
    }
    let (_, variance) = Shape::new(&block.counts, Shape::COARSE).moments();
    let each_side = (-2.0 * floor.ln() * variance * n as f64).sqrt();
    all.min(2.0 * each_side + block.degree() as f64)
}

/// The cost of going straight to the n-th powers of some blocks, and solving them there.
#[derive(Default)]
pub struct Jump {
    pub bytes: f64,
    pub work: f64,
}

impl Jump {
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
    let (mut held, mut dearest) = (0.0, 0.0f64);
    for &(task, n) in tasks {
        Engine::admit(task.degree(), n)?;
        let jump = Jump::new(task.distributions(), n, Shape::FINE);
        admit_work(jump.work)?;
        held += profile_bytes(&task.profile);
        dearest = dearest.max(jump.bytes + threshold_bytes(task, n));
    }
    engine.require_memory(held + together * dearest)
}

/// Refuses a scan of a task that cannot end before `last`, if it is past the limit.
pub fn admit_scan(task: &Task, first: usize, last: f64) -> Result<()> {
    admit_work(work(task, last) - work(task, first as f64))
}

fn admit_work(work: f64) -> Result<()> {
    at_most(
        "the estimated number of operations in the screen",
        work.ceil(),
        limits::SCREEN_WORK,
    )
    .map_err(|error| error.at("the scores spread too widely, or n is too large"))
}

/// The operations that screening a task up to `horizon` takes, roughly.
pub fn work(task: &Task, horizon: f64) -> f64 {
    let of_user = |user: &Distribution| {
        let deviation = Shape::new(&user.counts, Shape::COARSE).moments().1.sqrt();
        let width = (11.0 * deviation * horizon.sqrt()).min(horizon * user.degree() as f64 / 2.0);
        horizon * (60.0 + width * (1.0 + user.degree() as f64 / 60.0))
    };
    3e3 + task.profile.users.iter().map(of_user).sum::<f64>()
}
