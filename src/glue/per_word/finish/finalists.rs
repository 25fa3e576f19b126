//! Chooses the candidates that are worth screening.

use std::f64::consts::LN_2;
use std::sync::Arc;

use super::tasks::task_of;
use crate::code::Code;
use crate::engine::log2;
use crate::glue::found::Found;
use crate::glue::per_word::restate::linear_as_per_word;
use crate::glue::per_word::trials::ScoreSearch;
use crate::glue::task::Task;

/// The most candidates that are screened at effort 1. It grows with the square root of the effort.
const MOST_FINALISTS: f64 = 24.0;
/// An estimated gain below this share of the best is not likely to win the exact count.
const NEAR_BEST: f64 = 0.95;

struct Finalist {
    task: Task,
    gain: f64,
}

/// The best candidates, and the weighted method's winner whatever it gains. The best comes first.
pub fn finalists(
    code: &Code,
    search: &ScoreSearch,
    linear_winner: Option<Found>,
    effort: f64,
) -> Vec<Task> {
    let mut finalists = Vec::new();
    if let Some(winner) = linear_winner {
        finalists.push(linear_finalist(code, winner));
    }
    let most = (MOST_FINALISTS * effort.sqrt()).ceil() as usize;
    let least_gain = NEAR_BEST * search.best_gain();
    for (premise, candidate) in search.candidates().into_iter().take(most) {
        if candidate.gain >= least_gain {
            finalists.push(Finalist {
                task: task_of(premise, &candidate.scoring),
                gain: candidate.gain,
            });
        }
    }
    finalists.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    finalists.into_iter().map(|each| each.task).collect()
}

fn linear_finalist(code: &Code, winner: Found) -> Finalist {
    let certificate = winner.certificate;
    let mut task = winner.task;
    task.per_word = Some(Arc::new(linear_as_per_word(code, task.glued)));
    let bits_per_block = log2(&certificate.volume()) / certificate.gluing.n as f64;
    let gain = (bits_per_block - log2(&task.profile.volume())) * LN_2;
    Finalist { task, gain }
}
