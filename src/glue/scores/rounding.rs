//! Candidates from rounding the best real score. This is the source that works at a large dimension.
//!
//! The real score of each promising user is rounded at many scales. From each rounding, a *climb*
//! changes one entry at a time, for as long as that raises the expected gain.

use rayon::prelude::*;

use super::candidate::{SAME_GAIN, ScoreCandidate};
use super::moments::{RealOptimum, SeedMoments};
use crate::stop::Stop;

/// Operations spent on all climbs at effort 1.
const WORK: f64 = 3e8;
/// Operations that the normal approximation takes for each user.
const WORK_A_USER: f64 = 500.0;
/// The most steps of one climb, however cheap they are.
const MOST_STEPS: f64 = 200.0;
/// A user is promising if its ratio is this share of the best. The gain goes with the ratio's square.
const PROMISING_RATIO: f64 = 0.6;

/// The least scale, which is just enough to round the largest entry to 1.
const FIRST_SCALE: f64 = 0.6;
/// Less than 1/2, so that each largest entry is met at two scales or more.
const SCALE_STEP: f64 = 0.4;
/// The number of scales at any effort.
const LEAST_SCALES: u32 = 4;
/// The further ones at effort 1. They grow with the root of the effort, and so do their climbs.
const FURTHER_SCALES: f64 = 20.0;

/// Every score that a climb passes through.
pub fn candidates(moments: &SeedMoments, effort: f64, stop: &Stop) -> Vec<ScoreCandidate> {
    let scales = LEAST_SCALES + (FURTHER_SCALES * effort.sqrt()) as u32;
    let optima = promising_optima(moments);
    let mut starts = Vec::new();
    for optimum in &optima {
        for step in 0..scales {
            starts.push((optimum, FIRST_SCALE + SCALE_STEP * f64::from(step)));
        }
    }
    let neighbours = 2.0 * moments.dimension as f64;
    let work_a_step = neighbours * (moments.work() + WORK_A_USER * moments.users() as f64);
    let steps = (WORK * effort / work_a_step / starts.len() as f64).min(MOST_STEPS) as usize;
    let climb_from =
        |(optimum, scale)| climb(moments, rounded(moments, optimum, scale), steps, stop);
    starts.into_par_iter().flat_map_iter(climb_from).collect()
}

fn promising_optima(moments: &SeedMoments) -> Vec<RealOptimum> {
    let users = (0..moments.users()).into_par_iter();
    let mut optima: Vec<_> = users
        .filter_map(|user| moments.real_optimum(user))
        .collect();
    let ratios = optima.iter().map(|optimum| optimum.ratio);
    let best = ratios.fold(0.0, f64::max);
    optima.retain(|optimum| optimum.ratio >= PROMISING_RATIO * best);
    optima
}

fn rounded(moments: &SeedMoments, optimum: &RealOptimum, scale: f64) -> ScoreCandidate {
    let round = |entry: &f64| (entry * scale).round() as i64;
    let score = optimum.score.iter().map(round).collect();
    ScoreCandidate::new(moments, optimum.glued, score)
}

/// The start, and each best neighbour after it.
fn climb(
    moments: &SeedMoments,
    start: ScoreCandidate,
    steps: usize,
    stop: &Stop,
) -> Vec<ScoreCandidate> {
    let mut trail = vec![start];
    while trail.len() <= steps && !stop.is_requested() {
        let here = &trail[trail.len() - 1];
        let to_beat = here.expected_gain * (1.0 + SAME_GAIN);
        let neighbours = here.neighbours(moments, false).into_iter();
        match neighbours.max_by(|a, b| a.expected_gain.total_cmp(&b.expected_gain)) {
            Some(next) if next.expected_gain > to_beat => trail.push(next),
            _ => break,
        }
    }
    trail
}
