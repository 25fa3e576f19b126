//! The gain of a scoring at one n, with its best windows, in single precision.
//!
//! The annealing asks for millions of these, on a few thousand different distributions, so all is
//! remembered. It carries no error bound: it guides the search, and the screen judges what it finds.

use std::rc::Rc;

use super::premise::Premise;
use super::scoring::{Scoring, extent, span};
use super::sums::{Memo, mix};
use super::table::{Table, USEFUL_SHARES, greater};

/// Growth of the volume that is below this may be rounding.
const LEAST_GROWTH: f32 = 1.0 + 2e-5;
/// The work of making and storing a table, apart from its arithmetic.
const TABLE_WORK: u64 = 120;
/// The widths between those at which the halves are first tried, to bound the rest.
const COARSE_STEP: usize = 8;

/// The two halves at one n, as cumulative distributions.
struct Halves {
    low: Rc<Table>,
    high: Rc<Table>,
    /// Each one's words over the larger one's.
    sizes: [f32; 2],
    /// How far the high table's first score is above the low table's.
    lead: i64,
}

impl Halves {
    /// The most that the halves keep together beside windows of this total width.
    /// It may be too low where it is at most 1.
    fn kept(&self, width: i64, work: &mut u64) -> f32 {
        let (low, high) = (&self.low.values, &self.high.values);
        let (low_stride, high_stride) = (self.low.stride as i64, self.high.stride as i64);
        // With `low_max` at the low table's place k, the high half loses its scores up to
        // `offset + k * low_stride`. Of the places at which it loses none, the last is best.
        let offset = width - self.lead;
        let first = (-offset - 1)
            .div_euclid(low_stride)
            .clamp(0, low.len() as i64 - 2);
        let mut lost_to = offset + first * low_stride;
        let mut cut = (lost_to.div_euclid(high_stride) + 1).max(0);
        let mut kept = 0.0;
        for below in &low[first as usize + 1..] {
            while cut * high_stride <= lost_to {
                cut += 1;
            }
            let Some(lost) = high.get(cut as usize) else {
                break;
            };
            kept = greater(kept, self.sizes[0] * below + self.sizes[1] * (1.0 - lost));
            lost_to += low_stride;
            *work += 2;
        }
        *work += 10;
        kept
    }

    /// The greatest volume over that of the larger seed, or 1 if that is more.
    fn growth(&self, windows: &Table, work: &mut u64) -> f32 {
        // Shares rise with the width and halves shrink, so a first coarse pass rules out most widths.
        let mut best = 1.0;
        for step in [COARSE_STEP, 1] {
            let (mut kept, mut last_share) = (2.0, 0.0);
            for (width, &share) in (windows.first..).zip(&windows.values).step_by(step) {
                if share > last_share && kept * share > best {
                    kept = self.kept(width, work);
                    best = greater(best, kept * share);
                    last_share = share;
                }
            }
        }
        *work += windows.values.len() as u64;
        best
    }
}

/// Some scores as a multiset, up to a shift.
struct Block<'a> {
    scores: &'a [i32],
    least: i32,
    key: u64,
}

impl<'a> Block<'a> {
    fn new(scores: &'a [i32], n: usize) -> Self {
        let least = *extent(scores).start();
        let mut key = mix(!(n as u64));
        for score in scores {
            let hash = mix((score - least) as u64);
            key = key.wrapping_add(hash.wrapping_mul(hash));
        }
        Self {
            scores,
            least,
            key: mix(key),
        }
    }

    fn cumulative(&self, n: usize, work: &mut u64) -> Table {
        *work += TABLE_WORK;
        Table::of_scores(self.scores).power(n, work).cumulative()
    }
}

/// The keys that one scoring at one n is remembered by.
struct Keys<'a> {
    windows: u64,
    halves: [Block<'a>; 2],
    all: u64,
}

impl<'a> Keys<'a> {
    fn new(premise: &Premise, scoring: &'a Scoring, n: usize) -> Self {
        let keys = scoring.windows(premise).map(|user| Block::new(user, n).key);
        let windows = keys.fold(0, u64::wrapping_add);
        let halves = [&scoring.low, &scoring.high].map(|scores| Block::new(scores, n));
        let lead = (halves[1].least - halves[0].least) as u64;
        let parts = [halves[0].key, halves[1].key, lead];
        let all = parts.iter().fold(windows, |all, part| mix(all) ^ part);
        Self {
            windows,
            halves,
            all: mix(all),
        }
    }
}

/// What the high code alone gains over the low one.
pub fn excess(scoring: &Scoring) -> f64 {
    let (low, high) = (scoring.low.len(), scoring.high.len());
    if high > low {
        libm::log(high as f64 / low as f64)
    } else {
        0.0
    }
}

#[derive(Default)]
pub struct Gains {
    gains: Memo<f64>,
    /// By total width, the share kept: of one user, and of all users that are not glued.
    windows: Memo<Table>,
    joint_windows: Memo<Rc<Table>>,
    halves: Memo<Rc<Table>>,
    pub work: u64,
}

impl Gains {
    /// The logarithm of what the volume of one block grows by. It is never below the `excess`.
    pub fn at(&mut self, premise: &Premise, scoring: &Scoring, n: usize) -> f64 {
        self.work += 40 + 3 * scoring.words() as u64;
        let keys = Keys::new(premise, scoring, n);
        if let Some(&gain) = self.gains.get(&keys.all) {
            return gain;
        }
        let windows = self.joint_windows(premise, scoring, n, keys.windows);
        let growth = self
            .halves(&keys.halves, n)
            .growth(&windows, &mut self.work);
        let mut gain = excess(scoring);
        if growth >= LEAST_GROWTH {
            gain += libm::log(growth.into()) / n as f64;
        }
        self.gains.insert(keys.all, gain);
        gain
    }

    fn joint_windows(
        &mut self,
        premise: &Premise,
        scoring: &Scoring,
        n: usize,
        key: u64,
    ) -> Rc<Table> {
        let work = &mut self.work;
        let join = || {
            *work += TABLE_WORK;
            let mut joint = Table::one();
            for user in scoring.windows(premise).filter(|user| span(user) > 0) {
                let block = Block::new(user, n);
                let own = self.windows.entry(block.key);
                let own = own.or_insert_with(|| block.cumulative(n, work).windows(work));
                joint = own
                    .convolved(&joint, work, greater)
                    .starting_at(USEFUL_SHARES[0]);
            }
            Rc::new(joint)
        };
        self.joint_windows.entry(key).or_insert_with(join).clone()
    }

    fn halves(&mut self, blocks: &[Block; 2], n: usize) -> Halves {
        self.work += TABLE_WORK;
        let [low, high] = blocks.each_ref().map(|block| {
            let table = || Rc::new(block.cumulative(n, &mut self.work));
            self.halves.entry(block.key).or_insert_with(table).clone()
        });
        let larger = blocks[0].scores.len().max(blocks[1].scores.len());
        let sizes = blocks.each_ref().map(|block| match block.scores.len() {
            size if size == larger => 1.0,
            size => libm::pow(size as f64 / larger as f64, n as f64) as f32,
        });
        let lead = i64::from(blocks[1].least - blocks[0].least) * n as i64 + high.first - low.first;
        Halves {
            low,
            high,
            sizes,
            lead,
        }
    }
}
