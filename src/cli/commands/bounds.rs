//! `cosidon bounds`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde_json::json;

use crate::certificate::{Base, rate};
use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::options::{Reading, range};
use crate::cli::{files, ignored};
use crate::code::Seed;
use crate::error::{ErrorKind, Result};
use crate::glue::theory::{self, Moments};
use crate::glue::{self, Found, Method, Options, feasible};
use crate::limits::at_most;
use crate::report::{CONDITION, Cell, fields};

/// Rows in a table of upper bounds.
const MOST_ROWS: usize = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// A file, - for standard input, or one of paper-2 to paper-8
    seed: Option<PathBuf>,
    /// The numbers of users, where there is no seed
    #[arg(long, value_name = "T|A..B", value_parser = range, default_value = "2..8", conflicts_with = "seed")]
    users: RangeInclusive<usize>,
    /// The numbers of blocks to try for the optimum [default: until no n can win, if that is quick]
    #[arg(long, value_name = "N|A..B", value_parser = range, requires = "seed")]
    n: Option<RangeInclusive<usize>>,
    #[command(flatten)]
    reading: Reading,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    if let Some(path) = &args.seed {
        return of_seed(context, &files::seed(context, path, &args.reading)?, args.n);
    }
    context.note_ignored(ignored::READING, "there is no seed to read");
    context.note_ignored(
        &["backend", "threads", "max_memory"],
        "there is no seed to glue",
    );
    at_most(
        "the number of rows",
        args.users.end() - args.users.start() + 1,
        MOST_ROWS,
    )?;
    let (mut rows, mut json) = (Vec::new(), Vec::new());
    for users in args.users {
        let bound = theory::upper_bound(users, rate::DECIMALS)?;
        json.push(json!({"users": users, "upper_bound": bound}));
        rows.push(vec![Cell::number(users), Cell::number(bound)]);
    }
    context.table(&json, &["T", "upper bound"], &rows, "")
}

/// The best gluing by the paper's method. The default range grows to the stopping bound, if it is near.
fn best_gluing(context: &Context, seed: &Seed, n: Option<RangeInclusive<usize>>) -> Result<Found> {
    let engine = context.engine()?;
    let find = |n| {
        let options = Options {
            method: Method::Paper,
            n,
            ..Default::default()
        };
        glue::find(&engine, Base::Seed(seed.clone()), &options)
    };
    let is_default = n.is_none();
    let found = find(n.unwrap_or(Options::default().n))?;
    match found.affordable_bound() {
        Some(bound) if is_default => find(1..=bound),
        _ if found.gains => Ok(found),
        _ => Err(found.no_gain()),
    }
}

/// The name and the text of the line on the best gluing.
fn gluing_line(best: &Result<Found>) -> (&'static str, String) {
    let found = match best {
        Ok(found) => found,
        Err(reason) => return ("best found", explain(reason)),
    };
    let point = format!(
        "{} at n = {}",
        found.certificate.rate, found.certificate.gluing.n
    );
    if found.coverage.is_papers_optimum() {
        ("exact optimum", format!("{point}, by the paper's method"))
    } else {
        ("best found", format!("{point}; {}", found.coverage.label()))
    }
}

fn of_seed(context: &Context, seed: &Seed, n: Option<RangeInclusive<usize>>) -> Result<()> {
    seed.refuse_collision_within(&context.watch())?;
    let best = match best_gluing(context, seed, n) {
        Err(error) if error.kind() != ErrorKind::Negative => return Err(error),
        best => best,
    };
    let optimum = best.as_ref().ok().map(|found| &found.certificate);
    let impossible = optimum.map_or_else(|| feasible::seed_obstacle(seed), feasible::obstacle);
    let (guarantee, upper_bound) = (
        theory::guarantee(seed),
        theory::upper_bound(seed.users(), rate::DECIMALS)?,
    );
    let (moments, seed_rate) = (
        Vec::from_iter(seed.weights().users.iter().map(Moments::of)),
        Base::Seed(seed.clone()).rate(),
    );
    // The estimate is a float, so its last digit is lowered by more than its error.
    let floor = |rate: f64| {
        format!(
            "{:.12}",
            ((rate * 1e12 - 0.01).floor() / 1e12).max(seed_rate.parse().unwrap_or(0.0))
        )
    };
    let point = |(n, rate): (u64, f64)| json!({"n": n, "rate": floor(rate)});
    let json = json!({
        "upper_bound": upper_bound,
        "seed_rate": seed_rate,
        "conditional": seed.parts().is_none(),
        "moments": Vec::from_iter(moments.iter().map(|user| json!({"mean": user.mean.text, "variance": user.variance.text, "third_moment": user.third}))),
        "guarantee": guarantee.as_ref().map(|found| json!({"glued_user": found.glued + 1, "negated": found.negated, "first": point(found.first), "best": point(found.best)})),
        "optimum": optimum.map(|best| json!({
            "n": best.gluing.n,
            "rate": best.rate,
            "n_optimal": best.claims("n_optimal"),
            "all_ties": best.claims("all_ties"),
        })),
        "reason": best.as_ref().err().map(explain),
        "impossible": impossible,
    });
    let mut lines = vec![("upper bound", upper_bound), gluing_line(&best)];
    match guarantee {
        Some(theory::Guarantee {
            glued,
            negated,
            first,
            best,
        }) => lines.extend([
            (
                "Theorem 2 at its best",
                format!("{} at n = {}", floor(best.1), best.0),
            ),
            (
                "Theorem 2 first gains",
                format!(
                    "{} at n = {}, gluing user {}{}",
                    floor(first.1),
                    first.0,
                    glued + 1,
                    if negated { " after Step 1" } else { "" }
                ),
            ),
        ]),
        None => lines.push((
            "Theorem 2",
            "guarantees nothing: the seed is balanced, or very nearly".into(),
        )),
    }
    lines.push(("seed's rate", seed_rate.clone()));
    match impossible {
        Some(reason) => lines.push(("impossible", reason)),
        None if seed.parts().is_none() => lines.push(("conditional", CONDITION.into())),
        None => {}
    }
    let row = |(user, moments): (usize, &Moments)| {
        let third = Cell::optional(moments.third.map(|third| format!("{third:.6}")));
        vec![
            Cell::number(user),
            Cell::number(moments.mean.brief()),
            Cell::number(moments.variance.brief()),
            third,
        ]
    };
    if context.is_for_a_person() {
        context.print(&(fields(&lines) + "\n"))?;
    }
    context.table(
        &json,
        &["user", "mean weight", "variance", "third moment"],
        &Vec::from_iter((1..).zip(&moments).map(row)),
        "",
    )
}
