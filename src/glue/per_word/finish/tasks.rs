//! A candidate as a task for the screen, or as a recipe for the keeper.

use crate::certificate::{Base, Blocks, Certificate, PerWord};
use crate::code::{Distribution, Word};
use crate::engine::Engine;
use crate::error::Result;
use crate::glue::decide::{certify, decide};
use crate::glue::keeper::Recipe;
use crate::glue::per_word::estimate::{Candidate, gain_by_size};
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::scoring::Scoring;
use crate::glue::task::{Shortlist, Task};

/// The task has a linear score of 0, and the whole of each word's score is the word's own.
pub fn task_of(premise: &Premise, scoring: &Scoring) -> Task {
    let per_word = as_in_certificate(premise, scoring);
    let users = per_word.word_scores.iter();
    let blocks = Blocks {
        dimension: premise.dimension as u64,
        users: users.map(|scores| distribution(scores)).collect(),
        high: distribution(&per_word.high_word_scores),
    };
    let linear_score = vec![0; premise.dimension];
    Task::of_blocks(blocks, premise.glued, linear_score, Some(per_word))
}

/// The users are in the seed's order, and the high words in ascending order.
fn as_in_certificate(premise: &Premise, scoring: &Scoring) -> PerWord {
    let mut word_scores: Vec<Vec<i64>> = scoring.other_users(premise).map(widened).collect();
    word_scores.insert(premise.glued, widened(&scoring.low));

    let high_words = premise.high.words_of(&scoring.high_code);
    let mut scored_words: Vec<(Word, i64)> = high_words.zip(widened(&scoring.high)).collect();
    scored_words.sort_unstable();
    let (high_code, high_word_scores) = scored_words.into_iter().unzip();
    PerWord {
        word_scores,
        high_code,
        high_word_scores,
    }
}

fn widened(scores: &[i32]) -> Vec<i64> {
    scores.iter().copied().map(i64::from).collect()
}

fn distribution(scores: &[i64]) -> Distribution {
    Distribution::new(scores.iter().map(|&score| (score, 1u8)))
}

/// How the keeper counts a candidate exactly.
pub fn recipe(premise: &Premise, candidate: &Candidate) -> Recipe {
    let task = task_of(premise, &candidate.scoring);
    let n = candidate.n;
    let gains_by_gluing = candidate.gain > gain_by_size(&candidate.scoring);
    if gains_by_gluing {
        Box::new(move |engine, base| certify(engine, base, &task, n, 0.0))
    } else {
        Box::new(move |engine, base| certify_high_code_alone(engine, base, &task, n))
    }
}

fn certify_high_code_alone(
    engine: &Engine,
    base: &Base,
    task: &Task,
    n: usize,
) -> Result<Option<Certificate>> {
    let shortlist = Shortlist::high_code_alone(task, n);
    let Some(counted) = decide(engine, task, &[shortlist])?.pop().flatten() else {
        return Ok(None);
    };
    Ok(Some(counted.into_certificate(base.clone(), task)))
}
