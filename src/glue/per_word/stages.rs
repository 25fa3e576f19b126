//! Takes a seed through the stages of the per-word method, up to the exact count.

use super::admit::admit;
use super::finish::{finalists, recipe, screen_finalists};
use super::trials::{ScoreSearch, SearchScope};
use crate::advice;
use crate::certificate::{Base, Certificate};
use crate::engine::{Engine, Event};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::found::Found;
use crate::glue::keeper::Keeper;
use crate::glue::linear;
use crate::glue::options::{Method, Options};
use crate::glue::survey::Survey;
use crate::glue::task::Task;

/// Searches for scores and screens the best. The keeper hears of the best after each round.
pub fn survey(
    engine: &Engine,
    base: &Base,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Survey> {
    let code = admit(base)?;
    base.seed().refuse_collision_within(&engine.watch())?;
    let linear_winner = best_linear(engine, base, options, keeper)?;

    engine.report(Event::Stage("listing shared sums"));
    let users = code.users.len();
    let request = SearchScope {
        users: if options.as_given { 1 } else { users },
        allowed_n: options.n.clone(),
        effort: options.effort,
        memory: engine.memory,
        stop: &engine.stop,
    };
    let mut search = ScoreSearch::new(code, request)?;
    if let Some(winner) = &linear_winner {
        let gluing = &winner.certificate.gluing;
        search.add_linear(&gluing.score, gluing.glued, gluing.n);
    }

    engine.report(Event::Stage("searching for scores"));
    while search.progress() < 1.0 {
        let before = search.progress();
        search.next_round()?;
        engine.report(Event::Advanced(search.progress() - before));
        if let Some(keeper) = keeper
            && let Some(&(premise, best)) = search.candidates().first()
        {
            keeper.offer(best.gain, || recipe(premise, best));
        }
    }

    let tasks = finalists(code, &search, linear_winner, options.effort);
    if tasks.is_empty() {
        return Err(no_gain(options));
    }
    screen_finalists(engine, tasks, search.appraised, options)
}

/// Screens the scores of a version 2 certificate alone.
pub fn survey_of(engine: &Engine, certificate: &Certificate, options: &Options) -> Result<Survey> {
    let gluing = &certificate.gluing;
    let blocks = gluing.blocks_within(&certificate.base, &engine.watch())?;
    let per_word = gluing.per_word.clone();
    let task = Task::of_blocks(blocks, gluing.glued, gluing.score.clone(), per_word);
    screen_finalists(engine, vec![task], 1, options)
}

/// The weighted method's winner, if it has one.
fn best_linear(
    engine: &Engine,
    base: &Base,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Option<Found>> {
    let weighted = Options {
        method: Method::Weighted,
        ..options.clone()
    };
    match linear::find(engine, base.clone(), &weighted, keeper, None) {
        Ok(found) => Ok(Some(found)),
        Err(error) if error.kind() == ErrorKind::Negative => Ok(None),
        Err(error) => Err(error),
    }
}

fn no_gain(options: &Options) -> Error {
    let (first, last) = options.n.clone().into_inner();
    let blocks = if first == last {
        format!("at n = {first}")
    } else {
        format!("for n from {first} to {last}")
    };
    let message =
        format!("no gain {blocks} with the linear and the per-word scores that were tried");
    Error::negative(message).advising(advice::RAISE_EFFORT)
}
