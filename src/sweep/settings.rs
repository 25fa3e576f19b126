//! Writes the settings of a sweep as the text that every line of its results holds.
//!
//! A run may resume or merge only results with the same text. It is spelled as the command line's flags,
//! and is part of the format, so it must not change. A setting that is added later must leave it as it
//! is while that setting has its default.

use crate::code::read::{Hints, Notation};
use crate::glue::Options;

pub fn describe(options: &Options, hints: &Hints) -> String {
    let mut parts = vec![
        format!("--method {}", options.method.name()),
        format!("--n {}..{}", options.n.start(), options.n.end()),
        format!("--effort {}", options.effort),
    ];
    if options.as_given {
        parts.push("--as-given".into());
    }
    if let Some(g) = &options.g {
        parts.push(format!("--g {}", with_commas(g)));
    }
    if let Some(score) = &options.score {
        parts.push(format!("--score {}", with_commas(score)));
    }
    if let Some(dimension) = hints.dimension {
        parts.push(format!("--dimension {dimension}"));
    }
    match hints.notation {
        Some(Notation::Bits) => parts.push("--words bits".into()),
        Some(Notation::Decimal) => parts.push("--words decimal".into()),
        None => {}
    }
    parts.join(" ")
}

fn with_commas(values: &[impl ToString]) -> String {
    let texts: Vec<String> = values.iter().map(ToString::to_string).collect();
    texts.join(",")
}
