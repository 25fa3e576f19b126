//! Plans exact work for the device, in segments.
//!
//! A segment starts from an anchor: the coefficients of one power that its queries depend on, found
//! by transforms. If it has queries on later powers, it steps that band forward one n at a time.
//! Everything is held in numbered cells, each with one residue a prime.

use std::ops::Range;

use super::device::Budget;
use super::kernels::BLOCK;
use crate::engine::cpu::power_products;
use crate::engine::{Job, Query};

/// Coefficients `first..first + length` of one power, and the cell at which they start.
#[derive(Clone, Copy)]
pub struct Band {
    pub first: usize,
    pub length: usize,
    pub cell: usize,
}

pub struct Segment {
    /// Queries, or for one with too many cuts a part of it.
    pub queries: Vec<Query>,
    /// Whether the next segment has more sums for this one's last query.
    pub continued: bool,
    /// Row i of the anchor is the sum of the blocks from `marks[i]` up to `marks[i + 1]`.
    pub marks: Vec<usize>,
    /// The anchor's band and then one for each further power.
    pub bands: Vec<Band>,
    pub cosets: usize,
}

/// The products that the transform kernel does for each point.
pub fn products_per_point(terms: usize, n: usize) -> f64 {
    let evaluation = if terms <= 8 {
        terms + 1
    } else {
        terms.div_ceil(BLOCK) + 6
    };
    16.5 + evaluation as f64 + power_products(n)
}

impl Segment {
    fn new(queries: Vec<Query>, continued: bool, degree: usize) -> Self {
        let (anchor, last) = (queries[0].n, queries[queries.len() - 1].n);
        // Working backwards, each power must hold its own queries and what the next one is made from.
        let mut needs: Vec<Range<usize>> = Vec::new();
        let mut waiting = queries.iter().rev().peekable();
        for n in (anchor..=last).rev() {
            let carried = needs.last().map(|next| {
                (
                    next.start.saturating_sub(degree),
                    next.end.min(n * degree + 1),
                )
            });
            let (mut start, mut end) = carried.unwrap_or((usize::MAX, 0));
            while let Some(query) = waiting.next_if(|query| query.n == n) {
                (start, end) = (start.min(query.first()), end.max(query.last()));
            }
            needs.push(start..end);
        }
        let need = needs.pop().unwrap_or_default();
        let mut marks: Vec<usize> = match needs.len() {
            // Without steps, whole blocks between two cuts can share a row.
            0 => queries
                .iter()
                .flat_map(|query| &query.cuts)
                .flat_map(|cut| [cut / BLOCK, cut / BLOCK + 1])
                .collect(),
            _ => (need.start / BLOCK..=need.end / BLOCK + 1).collect(),
        };
        marks.sort_unstable();
        marks.dedup();
        let mut bands = vec![Band {
            first: marks[0] * BLOCK,
            length: (marks.len() - 1) * BLOCK,
            cell: 0,
        }];
        for need in needs.iter().rev() {
            let before = bands[bands.len() - 1];
            bands.push(Band {
                first: need.start,
                length: need.len().max(1).next_multiple_of(4),
                cell: before.cell + before.length,
            });
        }
        Self {
            queries,
            continued,
            marks,
            bands,
            cosets: (anchor * degree + 1).div_ceil(BLOCK),
        }
    }

    pub fn anchor(&self) -> usize {
        self.queries[0].n
    }

    pub fn last_n(&self) -> usize {
        self.anchor() + self.bands.len() - 1
    }

    pub fn rows(&self) -> usize {
        self.marks.len() - 1
    }

    pub fn cells(&self) -> usize {
        self.bands.last().map_or(0, |band| band.cell + band.length)
    }

    /// The cells that each sum covers, query after query.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let cell = |n: usize, cut: usize| match n - self.anchor() {
            0 => self.marks.partition_point(|&mark| mark < cut / BLOCK) * BLOCK + cut % BLOCK,
            later => self.bands[later].cell + cut - self.bands[later].first,
        };
        self.queries.iter().flat_map(move |query| {
            query
                .cuts
                .windows(2)
                .map(move |cut| cell(query.n, cut[0])..cell(query.n, cut[1]))
        })
    }

    /// The products that the device does for each prime.
    pub fn products(&self, terms: usize) -> f64 {
        let anchor = (self.cosets * BLOCK) as f64
            * (products_per_point(terms, self.anchor()) + self.rows() as f64);
        anchor + ((self.cells() - self.bands[0].length) * terms) as f64
    }
}

/// Cuts a job into segments that fit the budget for at least one prime.
pub fn plan(job: Job, budget: &Budget) -> Vec<Segment> {
    let (degree, room) = (job.degree(), budget.words / 4);
    let mut segments = Vec::new();
    let mut rest = job.queries;
    while let Some(anchor) = rest.first() {
        // Stepping costs more with each n, as the band to be carried widens. It is time for a new
        // anchor when the steps have cost as much as one.
        let anchor_cost =
            (anchor.n * degree + BLOCK) as f64 * products_per_point(degree + 1, anchor.n);
        let (mut lowest, mut highest, mut sums) = (i64::MAX, 0, 0);
        let fits = |query: &&Query| {
            let steps = query.n - anchor.n;
            lowest = lowest.min(query.first() as i64 - (steps * degree) as i64);
            (highest, sums) = (highest.max(query.last()), sums + query.cuts.len());
            let width = highest - lowest.max(0) as usize + 4;
            let cells = width.saturating_mul(steps + 1);
            cells + 2 * BLOCK <= 2 * room
                && 2 * sums <= room
                && (cells / 2 * (degree + 1)) as f64 <= anchor_cost
        };
        let count = rest.iter().take_while(fits).count();
        if count > 1 {
            segments.push(Segment::new(rest[..count].to_vec(), false, degree));
        } else {
            split(anchor, degree, room, &mut segments);
        }
        rest = &rest[count.max(1)..];
    }
    segments
}

/// Gives one query as many segments as its cuts need.
fn split(query: &Query, degree: usize, room: usize, segments: &mut Vec<Segment>) {
    let mut cuts = &query.cuts[..];
    while cuts.len() > 1 {
        let mut rows = 1;
        let fits = |pair: &&[usize]| {
            rows += (pair[1] / BLOCK - pair[0] / BLOCK).min(2);
            rows * BLOCK <= 2 * room
        };
        let sums = cuts
            .windows(2)
            .take(room / 2)
            .take_while(fits)
            .count()
            .max(1);
        segments.push(Segment::new(
            vec![Query {
                n: query.n,
                cuts: cuts[..=sums].to_vec(),
            }],
            sums + 1 < cuts.len(),
            degree,
        ));
        cuts = &cuts[sums..];
    }
}
