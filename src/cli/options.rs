//! Flags that several commands share, turned into typed options at the edge.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::context::Context;
use super::size;
use crate::certificate::Base;
use crate::code::read::{Hints, Notation};
use crate::engine::Backend;
use crate::error::{Error, Result};
use crate::glue::{Method, Options};
use crate::report::Format;

/// A parser for one of some named values.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    values: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    let named = |name: String| {
        values
            .iter()
            .find(|value| value.0 == name)
            .map(|value| value.1)
            .ok_or("unknown value")
    };
    PossibleValuesParser::new(values.iter().map(|value| value.0)).try_map(named)
}

/// `N`, or `A..B` with both ends included. Neither is 0.
pub fn range(text: &str) -> std::result::Result<RangeInclusive<usize>, String> {
    let (start, end) = text.split_once("..").unwrap_or((text, text));
    let number = |text: &str| {
        text.trim()
            .parse::<usize>()
            .map_err(|error| format!("{error}; expected a number or a range like 1..100"))
    };
    match (number(start)?, number(end)?) {
        (0, _) => Err("it must be at least 1".into()),
        (start, end) if start > end => Err("the range is empty".into()),
        (start, end) => Ok(start..=end),
    }
}

/// The index of a user that is numbered from 1.
pub fn user_index(number: usize, users: usize) -> Result<usize> {
    number
        .checked_sub(1)
        .filter(|&index| index < users)
        .ok_or_else(|| {
            Error::input(format!(
                "there is no user {number}: users are numbered from 1 to {users}"
            ))
        })
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print one JSON value and nothing else
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the command's table in this format
    #[arg(long, global = true, default_value = "text", value_parser = one_of(&[("text", Format::Text), ("csv", Format::Csv), ("markdown", Format::Markdown), ("latex", Format::Latex)]))]
    pub format: Format,
    /// Print huge integers in full
    #[arg(long, global = true)]
    pub full: bool,
    /// Where the arithmetic runs
    #[arg(long, global = true, default_value = "auto", value_parser = one_of(&[("auto", Backend::Auto), ("cpu", Backend::Cpu), ("gpu", Backend::Gpu), ("reference", Backend::Reference)]))]
    pub backend: Backend,
    /// The GPU to use: its number in `cosidon devices`, or a part of its name [env: WGPU_ADAPTER_NAME]
    #[arg(long, global = true, value_name = "NUMBER|NAME")]
    pub adapter: Option<String>,
    /// Threads to use [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Refuse a job that needs more memory, like 512M or 4G [default: what is available]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size::bytes)]
    pub max_memory: Option<u64>,
    /// Show no progress and no notes
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

/// How to read a seed.
#[derive(clap::Args)]
pub struct Reading {
    /// The seed's dimension, whatever its file says
    #[arg(long, value_name = "D")]
    dimension: Option<usize>,
    /// How the seed's codewords are written [default: judged from the file]
    #[arg(long, value_parser = one_of(&[("decimal", Notation::Decimal), ("bits", Notation::Bits)]))]
    words: Option<Notation>,
}

impl Reading {
    pub fn hints(&self) -> Hints {
        Hints {
            dimension: self.dimension,
            notation: self.words,
        }
    }
}

#[derive(clap::Args)]
pub struct SeedFile {
    /// A seed's or a certificate's file, - for standard input, or one of paper-2 to paper-8
    pub seed: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// What to search.
#[derive(clap::Args)]
pub struct Gluing {
    /// How to choose scores, windows and thresholds [default: weighted, or paper with --g]
    #[arg(long, value_parser = one_of(&[("paper", Method::Paper), ("weighted", Method::Weighted), ("per-word", Method::PerWord)]))]
    method: Option<Method>,
    /// Glue user 1, and negate no coordinate
    #[arg(long)]
    as_given: bool,
    /// The numbers of blocks to try [default: from 1 until no n can win, at most 20000]
    #[arg(long, value_name = "N|A..B", value_parser = range)]
    pub n: Option<RangeInclusive<usize>>,
    /// The paper's half-widths, one for each user that is not glued
    #[arg(long, value_name = "G2,G3,..", value_delimiter = ',')]
    g: Option<Vec<u32>>,
    /// Try only this linear score, one integer a coordinate; per-word starts from it
    #[arg(
        long,
        value_name = "W0,W1,..",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    score: Option<Vec<i64>>,
    /// Scale the work spent on looking for scores
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
}

impl Gluing {
    /// Notes an `--effort` that has no search for scores to scale.
    pub fn note_ignored(&self, context: &Context, base: Option<&Base>) -> Result<()> {
        let options = self.options()?;
        let has_words = match base {
            Some(Base::Seed(seed)) => seed.parts().is_some(),
            Some(Base::Parent(_)) => false,
            None => true,
        };
        let is_fixed = options.as_given || options.score.is_some() || !has_words;
        if options.method == Method::Paper || (options.method == Method::Weighted && is_fixed) {
            context.note_ignored(&["effort"], "no scores are searched for here");
        }
        Ok(())
    }

    /// What is to be glued. A version 2 certificate cannot be a parent, and so stands for its seed.
    ///
    /// Its own method then becomes the default, unless an option belongs to another.
    pub fn base_to_glue(&mut self, context: &Context, input: Base) -> Base {
        let certificate = match input {
            Base::Parent(certificate) if certificate.version() == 2 => certificate,
            other => return other,
        };
        let mut note =
            String::from("a version 2 certificate cannot be a parent, so its seed is glued afresh");
        if self.method.is_none() && self.g.is_none() && self.score.is_none() && !self.as_given {
            self.method = Some(Method::PerWord);
            note += ", with --method per-word";
        }
        context.note(&note);
        certificate.base
    }

    pub fn options(&self) -> Result<Options> {
        let method = self.method.unwrap_or(if self.g.is_some() {
            Method::Paper
        } else {
            Method::Weighted
        });
        let n = self.n.clone().unwrap_or(Options::default().n);
        let options = Options {
            method,
            as_given: self.as_given,
            n,
            g: self.g.clone(),
            score: self.score.clone(),
            effort: self.effort,
        };
        options.validate().map(|()| options)
    }
}
