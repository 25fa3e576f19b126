//! From a seed to the tasks that the search for scores proposes, screened.

use std::sync::Arc;

use super::explore::{Brief, Explorer};
use super::find::Find;
use super::gain::excess;
use super::premise::Premise;
use super::{admit, linear_scores};
use crate::advice;
use crate::certificate::{Base, Blocks, Certificate, PerWord};
use crate::code::{Code, Distribution, Word};
use crate::engine::{Engine, Event, log2};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::account::{Choices, Coverage, SpanEnd, Windows};
use crate::glue::decide::{certify, decide};
use crate::glue::found::Found;
use crate::glue::keeper::{Keeper, Recipe};
use crate::glue::linear;
use crate::glue::options::{Method, Options};
use crate::glue::screen::Screen;
use crate::glue::survey::Survey;
use crate::glue::task::{Shortlist, Task};

/// The finds that are screened at effort 1, if they have this share of the best gain.
const FINALISTS: f64 = 24.0;
const NEAR_BEST: f64 = 0.95;

/// A task, and what it is expected to gain in nats a block.
struct Finalist {
    task: Task,
    gain: f64,
}

pub fn survey(
    engine: &Engine,
    base: &Base,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Survey> {
    let code = admit(base)?;
    engine.report(Event::Stage("checking the seed"));
    base.seed().refuse_collision()?;
    let linear = best_linear(engine, base, options, keeper)?;

    engine.report(Event::Stage("listing shared sums"));
    let brief = Brief {
        users: 0..if options.as_given {
            1
        } else {
            code.users.len()
        },
        blocks: options.n.clone(),
        effort: options.effort,
        memory: engine.memory,
        stop: &engine.stop,
    };
    let mut explorer = Explorer::new(code, brief)?;
    if let Some(found) = &linear {
        let gluing = &found.certificate.gluing;
        explorer.start_from(&gluing.score, gluing.glued, gluing.n);
    }
    engine.report(Event::Stage("searching for scores"));
    while explorer.progress() < 1.0 {
        let before = explorer.progress();
        explorer.round()?;
        engine.report(Event::Advanced(explorer.progress() - before));
        if let (Some(keeper), Some(&(premise, find))) = (keeper, explorer.finds().first()) {
            keeper.offer(find.gain, || recipe(premise, find));
        }
    }

    let tasks = finalists(
        &explorer,
        linear.map(|found| restated(code, found)),
        options.effort,
    );
    let choices = Choices::PerWord {
        scorings: explorer.appraised,
    };
    if tasks.is_empty() {
        let (first, last) = options.n.clone().into_inner();
        let blocks = if first == last {
            format!("at n = {first}")
        } else {
            format!("for n from {first} to {last}")
        };
        return Err(Error::negative(format!(
            "no gain {blocks} with the linear and the per-word scores that were tried"
        ))
        .advising(advice::RAISE_EFFORT));
    }
    screened(engine, tasks, choices, options)
}

/// Screens the scores of a version 2 certificate alone.
pub fn survey_of(engine: &Engine, certificate: &Certificate, options: &Options) -> Result<Survey> {
    let gluing = &certificate.gluing;
    let blocks = gluing.blocks_within(&certificate.base, &engine.watch())?;
    let per_word = gluing.per_word.clone();
    let task = Task::of_blocks(blocks, gluing.glued, gluing.score.clone(), per_word);
    screened(
        engine,
        vec![task],
        Choices::PerWord { scorings: 1 },
        options,
    )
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
        Err(error) if error.kind() == ErrorKind::Negative => Ok(None),
        found => found.map(Some),
    }
}

fn restated(code: &Code, found: Found) -> Finalist {
    let Found {
        certificate,
        mut task,
        ..
    } = found;
    task.per_word = Some(Arc::new(linear_scores(code, task.glued)));
    let bits = log2(&certificate.volume()) / certificate.gluing.n as f64;
    let gain = (bits - log2(&task.profile.volume())) * std::f64::consts::LN_2;
    Finalist { task, gain }
}

/// The best finds, and the linear winner whatever it gains. The best comes first.
fn finalists(explorer: &Explorer, linear: Option<Finalist>, effort: f64) -> Vec<Task> {
    let finds = explorer.finds();
    let best = finds.first().map_or(0.0, |(_, find)| find.gain);
    let most = (FINALISTS * effort.sqrt()).ceil() as usize;
    let mut finalists = Vec::from_iter(linear);
    for (premise, find) in finds.into_iter().take(most) {
        if find.gain >= NEAR_BEST * best {
            finalists.push(Finalist {
                task: task_of(premise, find),
                gain: find.gain,
            });
        }
    }
    finalists.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    finalists
        .into_iter()
        .map(|finalist| finalist.task)
        .collect()
}

fn task_of(premise: &Premise, find: &Find) -> Task {
    let scoring = &find.scoring;
    let widened = |scores: &[i32]| Vec::from_iter(scores.iter().map(|&score| i64::from(score)));
    let mut word_scores: Vec<Vec<i64>> = scoring.windows(premise).map(widened).collect();
    word_scores.insert(premise.glued, widened(&scoring.low));
    let high_words = scoring
        .high_code
        .iter()
        .map(|&place| premise.high.words[place]);
    let mut high: Vec<(Word, i64)> = high_words.zip(widened(&scoring.high)).collect();
    high.sort_unstable();
    let (high_code, high_word_scores): (_, Vec<i64>) = high.into_iter().unzip();

    let counted = |scores: &Vec<i64>| Distribution::new(scores.iter().map(|&score| (score, 1u8)));
    let blocks = Blocks {
        dimension: premise.dimension as u64,
        users: word_scores.iter().map(counted).collect(),
        high: counted(&high_word_scores),
    };
    let per_word = PerWord {
        word_scores,
        high_code,
        high_word_scores,
    };
    Task::of_blocks(
        blocks,
        premise.glued,
        vec![0; premise.dimension],
        Some(per_word),
    )
}

/// How the keeper counts a find exactly.
fn recipe(premise: &Premise, find: &Find) -> Recipe {
    let (task, n) = (task_of(premise, find), find.n);
    if find.gain > excess(&find.scoring) {
        return Box::new(move |engine, base| certify(engine, base, &task, n, 0.0));
    }
    Box::new(move |engine, base| {
        let counted = decide(engine, &task, &[Shortlist::high_code_alone(&task, n)])?.pop();
        Ok(counted
            .flatten()
            .map(|best| Certificate::new(base.clone(), task.gluing(n, &best.settings), best.sizes)))
    })
}

/// A screen measures gains against the larger of a task's two seeds. So tasks whose larger seeds
/// differ are screened apart, and only the exact decision compares them.
fn screened(
    engine: &Engine,
    mut tasks: Vec<Task>,
    choices: Choices,
    options: &Options,
) -> Result<Survey> {
    tasks.sort_by_cached_key(Task::larger_volume);
    let mut all = Vec::new();
    let mut shortlists = Vec::new();
    let mut spans = Vec::new();
    for group in tasks.chunk_by(|a, b| a.larger_volume() == b.larger_volume()) {
        let mut screen = Screen::new(engine, options.n.clone(), 0.0);
        let is_enlarged = group[0].larger_volume() > group[0].profile.volume();
        if is_enlarged {
            // The high code gains by itself, and gluing may well add nothing at any n.
            screen.preview(group.to_vec())?;
            screen.finish_previews()?;
            shortlists.push((
                all.len(),
                Shortlist::high_code_alone(&group[0], *options.n.start()),
            ));
            all.push(group[0].clone());
        } else {
            screen.add(group.to_vec())?;
        }
        for (index, list) in screen.shortlists() {
            shortlists.push((all.len() + index, list));
        }
        spans.push(screen.span());
        all.extend(screen.tasks);
    }
    let is_complete = shortlists.iter().all(|(_, list)| list.complete);
    // The account must hold for whichever task wins, so it is the narrowest of any screen.
    let narrowest = spans
        .into_iter()
        .min_by_key(|span| (span.end == SpanEnd::Bound, span.last));
    let coverage = Coverage {
        method: Method::PerWord,
        choices,
        span: narrowest.expect("there is a task"),
        windows: if is_complete {
            Windows::All
        } else {
            Windows::TooClose
        },
    };
    Ok(Survey {
        tasks: all,
        shortlists,
        coverage,
    })
}
