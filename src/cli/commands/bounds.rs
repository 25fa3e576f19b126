//! `cosidon bounds` shows the upper bound, and what the paper guarantees for a seed.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::answers::bounds::{self, GuaranteedRate, SeedBounds, Theorem2, UpperBound};
use crate::cli::advice::explain;
use crate::cli::context::Context;
use crate::cli::options::{ReadingArgs, range};
use crate::cli::{files, ignored};
use crate::error::Result;
use crate::report::{CONDITION, Cell, NamedValue, fields};

#[derive(clap::Args)]
pub struct Args {
    /// A seed's file, - for standard input, or one of paper-2 to paper-8
    seed: Option<PathBuf>,
    /// Without a seed, the numbers of users to show the upper bound for
    #[arg(long, value_name = "T|A..B", value_parser = range, default_value = "2..8", conflicts_with = "seed")]
    users: RangeInclusive<usize>,
    /// The values of n to try for the best gluing [default: until no larger n can win, if that is quick]
    #[arg(long, value_name = "N|A..B", value_parser = range, requires = "seed")]
    n: Option<RangeInclusive<usize>>,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let Some(path) = &args.seed else {
        context.note_ignored(ignored::READING, "there is no seed to read");
        context.note_ignored(ignored::RESOURCES, "there is no seed to glue");
        return print_upper_bounds(context, &bounds::upper_bounds(args.users)?);
    };
    let seed = files::seed(context, path, &args.reading)?;
    let bounds = bounds::of_seed(&context.engine()?, &seed, args.n, explain)?;
    print_seed_bounds(context, &bounds)
}

fn print_upper_bounds(context: &Context, bounds: &[UpperBound]) -> Result<()> {
    let mut rows = Vec::new();
    for row in bounds {
        rows.push(vec![
            Cell::number(row.users),
            Cell::number(&row.upper_bound),
        ]);
    }
    context.table(&bounds, &["T", "upper bound"], &rows, "")
}

fn print_seed_bounds(context: &Context, bounds: &SeedBounds) -> Result<()> {
    if context.is_for_a_person() {
        context.print(&(fields(&rates(bounds)) + "\n"))?;
    }
    let mut rows = Vec::new();
    for (user, moments) in (1..).zip(&bounds.moments) {
        rows.push(vec![
            Cell::number(user),
            Cell::number(moments.mean.brief()),
            Cell::number(moments.variance.brief()),
            Cell::optional(moments.third_moment.map(|third| format!("{third:.6}"))),
        ]);
    }
    let headers = ["user", "mean weight", "variance", "third moment"];
    context.table(bounds, &headers, &rows, "")
}

/// The rates from the highest to the lowest, and then what they rest on.
fn rates(bounds: &SeedBounds) -> Vec<NamedValue<'static>> {
    let mut lines = vec![("upper bound", bounds.upper_bound.clone())];
    lines.push(best_gluing(bounds));
    lines.extend(theorem_2(bounds.guarantee.as_ref()));
    lines.push(("seed's rate", bounds.seed_rate.clone()));
    if let Some(reason) = &bounds.impossible {
        lines.push(("impossible", reason.clone()));
    } else if bounds.conditional {
        lines.push(("conditional", CONDITION.into()));
    }
    lines
}

fn best_gluing(bounds: &SeedBounds) -> NamedValue<'static> {
    let Some(best) = &bounds.optimum else {
        return ("best found", bounds.reason.clone().unwrap_or_default());
    };
    let point = format!("{} at n = {}", best.rate, best.n);
    match &best.caveat {
        None => ("exact optimum", format!("{point}, by the paper's method")),
        Some(caveat) => ("best found", format!("{point}; {caveat}")),
    }
}

fn theorem_2(guarantee: Option<&Theorem2>) -> Vec<NamedValue<'static>> {
    let Some(guarantee) = guarantee else {
        let text = "guarantees nothing: the seed is balanced, or very nearly";
        return vec![("Theorem 2", text.into())];
    };
    let point = |point: &GuaranteedRate| format!("{} at n = {}", point.rate, point.n);
    let mut first = point(&guarantee.first);
    first += &format!(", gluing user {}", guarantee.glued_user);
    if guarantee.negated {
        first += " after Step 1";
    }
    vec![
        ("Theorem 2 at its best", point(&guarantee.best)),
        ("Theorem 2 first gains", first),
    ]
}
