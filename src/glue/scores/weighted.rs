//! The weighted method's search for a score and a glued user.
//!
//! It is a heuristic, but a deterministic one: its budgets count operations, never seconds.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_integer::Integer;
use rayon::prelude::*;

use crate::code::{Code, Profile};
use crate::engine::Event;
use crate::error::Result;
use crate::glue::cost;
use crate::glue::options::Options;
use crate::glue::scores::few_blocks;
use crate::glue::scores::model::Model;
use crate::glue::screen::Screen;
use crate::glue::task::{Rule, Task};
use crate::stop::Stop;

/// Above this dimension only the scores of Step 1 are tried.
const MOST_DIMENSION: usize = 256;

// What each stage may spend at effort 1. Together they take about a second on the paper's seeds.
const ENUMERATION_WORK: f64 = 1.5e8;
const MODELLED: f64 = 24_000.0;
const CLIMBING_WORK: f64 = 3e8;
const SCREENING_WORK: f64 = 1.2e8;

/// Each of the searches before a long one has this many times the effort of the one before.
const EFFORT_STEP: f64 = 10.0;
/// The long one has at least this many times the effort of the last, so they add little to its time.
const LEAST_LAST_STEP: f64 = 4.0;

/// A score is worth screening if the model promises this share of what it does for the best.
const PROMISING: f64 = 0.7;
/// The same share, for the leaders among scores with small entries.
const LEAST_PROMISING: f64 = 0.4;
/// Bytes of the lists that rank the scores, for each score that goes on to the model.
const BYTES_A_MODELLED: f64 = 300.0;

#[derive(Clone)]
struct Candidate {
    score: Vec<i64>,
    glued: usize,
    promise: f64,
}

impl Candidate {
    fn new(model: &Model, glued: usize, mut score: Vec<i64>) -> Self {
        let factor = score
            .iter()
            .fold(0, |gcd: i64, entry| gcd.gcd(entry))
            .max(1);
        score.iter_mut().for_each(|entry| *entry /= factor);
        Self {
            promise: model.gain(glued, &score),
            score,
            glued,
        }
    }

    fn largest(&self) -> i64 {
        self.score
            .iter()
            .map(|entry| entry.abs())
            .max()
            .unwrap_or(0)
    }

    /// The scores that differ by 1 in one entry, or in two if `pairs`.
    fn neighbours(&self, model: &Model, pairs: bool) -> Vec<Self> {
        let moves: Vec<(usize, i64)> = (0..self.score.len())
            .flat_map(|j| [(j, -1), (j, 1)])
            .collect();
        let mut found = Vec::new();
        for (index, &first) in moves.iter().enumerate() {
            let seconds = moves[index..]
                .iter()
                .filter(|second| pairs && second.0 != first.0)
                .copied();
            for second in std::iter::once((0, 0)).chain(seconds) {
                let mut score = self.score.clone();
                score[first.0] += first.1;
                score[second.0] += second.1;
                found.push(Self::new(model, self.glued, score));
            }
        }
        found
    }
}

/// Every score with entries up to the largest bound that is affordable. Within each largest entry,
/// those with the best ratio of bias to deviations go on to the model.
fn enumerate(model: &Model, effort: f64, stop: &Stop) -> Vec<Candidate> {
    let d = model.dimension;
    let affordable = |bound: &i64| {
        ((2 * bound + 1) as f64).powi(d as i32) / 2.0 * model.work() <= ENUMERATION_WORK * effort
    };
    let Some(bound) = (1..=9).take_while(affordable).last() else {
        return Vec::new();
    };
    let (base, quota) = (
        2 * bound as usize + 1,
        (MODELLED * effort / bound as f64) as usize + 1,
    );
    let spell = move |index: usize| {
        std::iter::successors(Some(index), move |rest| Some(rest / base))
            .take(d)
            .map(move |rest| (rest % base) as i64 - bound)
    };
    let best_of = |mut ranked: Vec<(f64, usize, usize)>| {
        if ranked.len() > quota {
            ranked.select_nth_unstable_by(quota, |a, b| {
                b.0.total_cmp(&a.0).then((a.1, a.2).cmp(&(b.1, b.2)))
            });
            ranked.truncate(quota);
        }
        ranked
    };
    let empty = || vec![Vec::new(); bound as usize];
    // The second half of the indices are the negatives of the first.
    let indices = (0..base.pow(d as u32) / 2).into_par_iter();
    let classes = indices.take_any_while(|_| !stop.is_requested()).fold(
        || (empty(), Vec::new()),
        |(mut classes, mut score), index| {
            score.clear();
            score.extend(spell(index).map(|entry| entry as f64));
            let (spread, largest) = (
                model.deviations(&score).sum::<f64>() + 1e-3,
                score
                    .iter()
                    .fold(0.0, |most: f64, entry| most.max(entry.abs())),
            );
            let class: &mut Vec<_> = &mut classes[largest as usize - 1];
            let ratios = (0..model.biases.len())
                .map(|user| (model.bias(user, &score).abs() / spread, index, user));
            class.extend(ratios.filter(|ranked| ranked.0 > 1e-9));
            if class.len() > 4 * quota {
                *class = best_of(std::mem::take(class));
            }
            (classes, score)
        },
    );
    let merge = |a: Vec<Vec<_>>, b: Vec<Vec<_>>| {
        a.into_iter()
            .zip(b)
            .map(|(a, b)| best_of([a, b].concat()))
            .collect()
    };
    let ranked = classes
        .map(|(classes, _)| classes)
        .reduce(empty, merge)
        .into_iter()
        .flat_map(best_of)
        .collect::<Vec<_>>();
    let candidate = |(_, index, user)| {
        let sign = model
            .bias(
                user,
                &Vec::from_iter(spell(index).map(|entry| entry as f64)),
            )
            .signum() as i64;
        Candidate::new(
            model,
            user,
            spell(index).map(|entry| entry * sign).collect(),
        )
    };
    // Most would be dropped later anyway, so they are not held. Promises are ordered as their bits are.
    let best = AtomicU64::new(0);
    let may_be_screened = |candidate: &Candidate| {
        let best = best.fetch_max(candidate.promise.abs().to_bits(), Relaxed);
        candidate.promise >= LEAST_PROMISING * f64::from_bits(best)
    };
    let ranked = ranked
        .into_par_iter()
        .take_any_while(|_| !stop.is_requested());
    ranked.map(candidate).filter(may_be_screened).collect()
}

/// Rounds each promising user's continuous optimum at many scales, and climbs from there on the model.
fn round_and_climb(model: &Model, effort: f64, stop: &Stop) -> Vec<Candidate> {
    let optima: Vec<_> = (0..model.biases.len())
        .into_par_iter()
        .filter_map(|user| Some((user, model.continuous_optimum(user)?)))
        .collect();
    let best = optima
        .iter()
        .fold(0.0, |most: f64, (_, (_, ratio))| most.max(*ratio));
    let scales = Vec::from_iter(
        (0..(20.0 * effort.sqrt()) as u32 + 4).map(|step| 0.6 + 0.4 * f64::from(step)),
    );
    let starts: Vec<_> = optima
        .iter()
        .filter(|(_, (_, ratio))| *ratio >= 0.6 * best)
        .flat_map(|start| scales.iter().map(move |scale| (start, scale)))
        .collect();
    let step_work =
        2.0 * model.dimension as f64 * (model.work() + 500.0 * model.biases.len() as f64);
    let steps = (CLIMBING_WORK * effort / step_work / starts.len() as f64).min(200.0) as usize;
    let climb = |((user, (optimum, _)), scale): (&(usize, (Vec<f64>, f64)), &f64)| {
        let mut trail = vec![Candidate::new(
            model,
            *user,
            optimum
                .iter()
                .map(|entry| (entry * scale).round() as i64)
                .collect(),
        )];
        for _ in (0..steps).take_while(|_| !stop.is_requested()) {
            let here = &trail[trail.len() - 1];
            let next = here
                .neighbours(model, false)
                .into_iter()
                .max_by(|a, b| a.promise.total_cmp(&b.promise));
            let Some(next) = next.filter(|next| next.promise > here.promise * (1.0 + 1e-9)) else {
                break;
            };
            trail.push(next);
        }
        trail
    };
    starts.into_par_iter().flat_map_iter(climb).collect()
}

/// Best first, except that the leaders of each largest entry come early: the model is least sure
/// about coarse lattices.
fn in_order(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|a, b| {
        b.promise
            .total_cmp(&a.promise)
            .then_with(|| (a.largest(), a.glued, &b.score).cmp(&(b.largest(), b.glued, &a.score)))
    });
    let best = candidates.first().map_or(0.0, |best| best.promise);
    let mut leaders = BTreeMap::<i64, Vec<f64>>::new();
    let (early, late): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .filter(|candidate| candidate.promise > 0.0)
        .partition(|candidate| {
            let class = leaders.entry(candidate.largest()).or_default();
            let quota = [12, 8, 4]
                .get(candidate.largest() as usize - 1)
                .copied()
                .unwrap_or(0);
            // Equal promises mostly come from the seed's symmetries, and count once.
            if class
                .last()
                .is_none_or(|last| candidate.promise < last * (1.0 - 1e-9))
            {
                class.push(candidate.promise);
            }
            candidate.promise >= best
                || (class.len() <= quota && candidate.promise >= LEAST_PROMISING * best)
        });
    early
        .into_iter()
        .chain(
            late.into_iter()
                .filter(|candidate| candidate.promise >= PROMISING * best),
        )
        .collect()
}

/// Screens promising scores, and then the neighbours of the best one for as long as that helps.
///
/// The tasks of Step 1 are always among them, so that the paper's method is never better.
pub fn explore(
    screen: &mut Screen,
    parts: &[Code],
    step1: Vec<Task>,
    options: &Options,
) -> Result<()> {
    let dimension: usize = parts.iter().map(|part| part.dimension).sum();
    if dimension > MOST_DIMENSION {
        return screen.add(step1);
    }
    // No entry of an enumerated score is above 9, and its negative is not listed.
    let pairs = 19f64.powi(dimension as i32) / 2.0 * parts[0].users.len() as f64;
    let modelled = pairs.min(MODELLED * options.effort);
    screen.engine.require_memory(modelled * BYTES_A_MODELLED)?;
    // A long search starts with shorter ones, so that it soon has a good result to show.
    let mut effort = 1.0;
    while effort <= options.effort / LEAST_LAST_STEP {
        explore_at(screen, parts, step1.clone(), effort)?;
        effort *= EFFORT_STEP;
    }
    explore_at(screen, parts, step1, options.effort)
}

fn explore_at(
    screen: &mut Screen,
    parts: &[Code],
    mut step1: Vec<Task>,
    effort: f64,
) -> Result<()> {
    let (engine, most_n) = (screen.engine, *screen.range.end());
    let task = |score: Vec<i64>, glued| {
        let profile = Profile::of_parts(parts, &score);
        Task::linear(score, profile, glued, Rule::Free)
    };
    engine.report(Event::Stage("trying small scores"));
    if let Some(find) = few_blocks::find(parts, &screen.range, effort, &engine.stop) {
        screen.floor = screen.floor.max(find.gain * (1.0 - 1e-6));
        screen.add(vec![task(find.score, find.glued)])?;
    }
    if step1.is_empty() {
        // The seed is balanced, so the model would promise nothing.
        return engine.stop.check();
    }
    engine.report(Event::Stage("ranking scores"));
    let model = Model::new(parts);
    let mut seen = HashSet::new();
    let mut offer = |screen: &mut Screen, candidates: Vec<Candidate>, mut allowance: f64| {
        let candidates = in_order(candidates);
        let promised = candidates
            .first()
            .map_or(f64::INFINITY, |best| std::f64::consts::LN_2 / best.promise);
        let horizon = (screen.horizon().min(most_n) as f64).min(1.3 * promised);
        let mut tasks = Vec::new();
        for Candidate { score, glued, .. } in candidates {
            let task = task(score, glued);
            allowance -= 200.0 * (model.dimension * parts.len()) as f64;
            if task.is_biased() && seen.insert(task.key()) {
                allowance -= cost::work(&task, horizon);
                tasks.push(task);
            }
            if allowance < 0.0 {
                break;
            }
        }
        // They come last, when the floor is high and their scans are short.
        tasks.extend(step1.drain(..).filter(|task| seen.insert(task.key())));
        screen.add(tasks)
    };
    offer(
        screen,
        [
            enumerate(&model, effort, &engine.stop),
            round_and_climb(&model, effort, &engine.stop),
        ]
        .concat(),
        SCREENING_WORK * effort * 0.7,
    )?;
    let mut visited = Vec::new();
    while let Some(best) = screen
        .favourite()
        .filter(|best| visited.len() < 6 && !visited.contains(&best.score))
    {
        visited.push(best.score.clone());
        let neighbours = Candidate::new(&model, best.glued, best.score.clone())
            .neighbours(&model, model.dimension <= 32);
        offer(screen, neighbours, SCREENING_WORK * effort * 0.15)?;
    }
    engine.stop.check()
}
