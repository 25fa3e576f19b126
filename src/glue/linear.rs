//! The paper's method and the weighted one, whose scores are linear.

use super::found::{Found, conclude};
use super::keeper::Keeper;
use super::options::Options;
use super::scores::first_tasks::FirstTasks;
use super::survey::survey;
use crate::certificate::Base;
use crate::engine::Engine;
use crate::error::{Advice, Result};

/// The best gluing under valid options. `other_method` is advised if the search finds no gain.
pub fn find(
    engine: &Engine,
    base: Base,
    options: &Options,
    keeper: Option<&Keeper>,
    other_method: Option<Advice>,
) -> Result<Found> {
    let first_tasks = FirstTasks::new(engine, &base, options)?;
    let lack_of_bias = first_tasks.lack_of_bias;
    let survey = survey(engine, &base, first_tasks, options, keeper)?;
    if let Some(keeper) = keeper {
        keeper.pause();
    }
    conclude(engine, base, options, survey, lack_of_bias, other_method)
}
