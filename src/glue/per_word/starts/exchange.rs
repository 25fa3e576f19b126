//! Looks for a high code that does better under the real scores of a relaxation.
//!
//! With the scores of the low code and the other users fixed, each word of the conflict graph has a
//! greatest score that the premise allows it: its *weight*. The heaviest high code has the widest
//! margin. That is an independent set of greatest weight, and a short annealing looks for it.

use fastrand::Rng;

use super::relaxation::{FINE_MARGIN, Relaxation};
use crate::glue::per_word::prepare::{Among, HighCode, HighCodes};
use crate::glue::per_word::scoring::Tightener;

/// Another high code is worth solving for if it widens the margin by this share.
const LEAST_WIDENING: f64 = 0.01;
/// The steps of the annealing, for each word of the code.
const STEPS_PER_WORD: usize = 60;
/// The loss of weight that the first step may accept, in margins. It falls evenly to 0.
const FIRST_TOLERANCE: f64 = 1.0;

/// A high code of the same size as the relaxation's that scores more, if one is found.
pub fn better_high_code(
    relaxation: &Relaxation,
    tightener: &mut Tightener,
    rng: &mut Rng,
) -> Option<HighCode> {
    let high = &tightener.premise.high;
    if high.known.len() < 2 {
        return None;
    }
    let scoring = relaxation.finely_rounded();
    // A word far above the rest adds more to the deviation than it does to the margin.
    let ceiling = scoring.ceiling() + FINE_MARGIN as i32;
    let mut weights = Vec::new();
    for score in tightener.best_high_scores(&scoring, ceiling) {
        weights.push(f64::from(score) / FINE_MARGIN);
    }

    let present = &scoring.high_code;
    let size = present.len();
    let steps = STEPS_PER_WORD * size;
    let start = heaviest_known(high, present, &weights);
    let heaviest = anneal(high, start.to_vec(), &weights, steps, rng);
    tightener.work += (size * high.known.len()) as u64 + steps as u64 * HighCodes::swap_work(size);

    let added_weight = weight_of(&heaviest, &weights) - weight_of(present, &weights);
    (added_weight / size as f64 > LEAST_WIDENING).then_some(heaviest)
}

fn weight_of(code: &[usize], weights: &[f64]) -> f64 {
    code.iter().map(|&word| weights[word]).sum()
}

/// The heaviest of the `present` code and the known ones, each cut down to its size.
fn heaviest_known<'a>(high: &'a HighCodes, present: &'a [usize], weights: &[f64]) -> &'a [usize] {
    let mut heaviest = present;
    let mut most_weight = weight_of(present, weights);
    for known in &high.known {
        let code = &known[..present.len()];
        let weight = weight_of(code, weights);
        if weight > most_weight {
            heaviest = code;
            most_weight = weight;
        }
    }
    heaviest
}

/// The heaviest code met in some swaps that keep the size.
fn anneal(
    high: &HighCodes,
    mut code: HighCode,
    weights: &[f64],
    steps: usize,
    rng: &mut Rng,
) -> HighCode {
    let size = code.len();
    let mut weight = weight_of(&code, weights);
    let mut heaviest = code.clone();
    let mut most_weight = weight;
    let mut next = HighCode::new();
    for step in 0..steps {
        next.clone_from(&code);
        if !high.swap_in(&mut next, Among::WordsOfKnownCodes, size, rng) {
            continue;
        }
        let steps_left = 1.0 - step as f64 / steps as f64;
        let tolerance = FIRST_TOLERANCE * rng.f64() * steps_left;
        if next.len() == size && weight_of(&next, weights) >= weight - tolerance {
            std::mem::swap(&mut code, &mut next);
            weight = weight_of(&code, weights);
            if weight > most_weight {
                heaviest.clone_from(&code);
                most_weight = weight;
            }
        }
    }
    heaviest
}
