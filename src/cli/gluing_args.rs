//! The flags that say which gluings to try, shared by `improve`, `curve`, `plot` and `sweep`.

use std::ops::RangeInclusive;

use super::context::Context;
use super::options::{one_of, range};
use crate::certificate::Base;
use crate::error::Result;
use crate::glue::{Method, Options};

const METHODS: &[(&str, Method)] = &[
    ("paper", Method::Paper),
    ("weighted", Method::Weighted),
    ("per-word", Method::PerWord),
];

#[derive(clap::Args)]
pub struct GluingArgs {
    /// How words are scored: by Hamming weight as in the paper, by an integer weight for each
    /// coordinate, or each word on its own. Each is at least as good as the one before
    /// [default: weighted, or paper with --g]
    #[arg(long, value_parser = one_of(METHODS))]
    method: Option<Method>,
    /// Leave out the paper's Step 1: glue user 1, and negate no coordinate
    #[arg(long)]
    as_given: bool,
    /// The powers n of the seed to try [default: from 1 until no larger n can win, at most 20000]
    #[arg(long, value_name = "N|A..B", value_parser = range)]
    n: Option<RangeInclusive<usize>>,
    /// The paper's g: how far a kept word's weight may be from the mean, for each user that is
    /// not glued
    #[arg(long, value_name = "G2,G3,..", value_delimiter = ',')]
    g: Option<Vec<u32>>,
    /// Try only these weights of the coordinates; --method per-word starts from them
    #[arg(
        long,
        value_name = "W0,W1,..",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    score: Option<Vec<i64>>,
    /// Multiply the work spent on looking for good scores by this
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
}

impl GluingArgs {
    pub fn options(&self) -> Result<Options> {
        let default_method = match self.g {
            Some(_) => Method::Paper,
            None => Method::Weighted,
        };
        let options = Options {
            method: self.method.unwrap_or(default_method),
            as_given: self.as_given,
            n: self.n.clone().unwrap_or(Options::default().n),
            g: self.g.clone(),
            score: self.score.clone(),
            effort: self.effort,
        };
        options.validate()?;
        Ok(options)
    }

    /// Whether a range of n was asked for.
    pub fn gives_n(&self) -> bool {
        self.n.is_some()
    }

    /// The code to glue, and the options to glue it with.
    ///
    /// A version 2 certificate cannot be glued again, and so stands for its seed. The method that
    /// made it then becomes the default, unless an option belongs to another.
    pub fn resolve(mut self, context: &Context, input: Base) -> Result<(Base, Options)> {
        let base = match input {
            Base::Parent(certificate) if certificate.version() == 2 => {
                let mut note = String::from(
                    "a version 2 certificate cannot be a parent, so its seed is glued afresh",
                );
                if !self.suggests_a_method() {
                    self.method = Some(Method::PerWord);
                    note += ", with --method per-word";
                }
                context.note(&note);
                certificate.base
            }
            other => other,
        };
        self.note_unused_effort(context, Some(&base))?;
        Ok((base, self.options()?))
    }

    fn suggests_a_method(&self) -> bool {
        self.method.is_some() || self.g.is_some() || self.score.is_some() || self.as_given
    }

    /// Notes an `--effort` that has no search for scores to scale. A sweep has no one `base`.
    pub fn note_unused_effort(&self, context: &Context, base: Option<&Base>) -> Result<()> {
        let has_codewords = match base {
            Some(Base::Seed(seed)) => seed.parts().is_some(),
            Some(Base::Parent(_)) => false,
            None => true,
        };
        let searches_for_scores = match self.options()?.method {
            Method::Paper => false,
            Method::Weighted => has_codewords && !self.as_given && self.score.is_none(),
            Method::PerWord => true,
        };
        if !searches_for_scores {
            context.note_ignored(&["effort"], "no scores are searched for here");
        }
        Ok(())
    }
}
