//! `cosidon verify` decides whether a seed is uniquely decodable.

use serde::Serialize;
use serde_json::Value;

use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::{Code, Collision, words_to_json};
use crate::error::{Error, Result};
use crate::glue::theory::{self, Fraction};
use crate::library::{self, Verification};
use crate::report::{NamedValue, fields, join, users_as_read};

#[derive(Serialize)]
struct VerifyJson<'a> {
    uniquely_decodable: Option<bool>,
    conditional: bool,
    dimension: usize,
    sizes: &'a [String],
    mean_weights: Vec<&'a str>,
    rate: &'a str,
    upper_bound: &'a str,
    /// Two tuples of words with the same sum.
    collision: Option<[Vec<Value>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    impossible: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    collision_part: Option<usize>,
}

/// A verification, with what both its JSON and its text show beside it.
struct Shown<'a> {
    verification: &'a Verification,
    /// None for a seed that is given by distributions, and several for a concatenation.
    parts: &'a [Code],
    sizes: Vec<String>,
    mean_weights: Vec<Fraction>,
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed, &args.reading)?;
    let verification = library::verify(&context.cpu_engine()?, &seed)?;

    let users = &verification.weights.users;
    let shown = Shown {
        verification: &verification,
        parts: seed.parts().unwrap_or_default(),
        sizes: context.integers(&verification.sizes()),
        mean_weights: users.iter().map(theory::mean).collect(),
    };
    context.answer(&shown.json(), || shown.text())?;
    if verification.uniquely_decodable() == Some(false) {
        return Err(Error::negative("the seed is not uniquely decodable"));
    }
    Ok(())
}

impl Shown<'_> {
    fn json(&self) -> VerifyJson<'_> {
        let verification = self.verification;
        let means = self.mean_weights.iter();
        VerifyJson {
            uniquely_decodable: verification.uniquely_decodable(),
            conditional: verification.is_conditional(),
            dimension: verification.dimension(),
            sizes: &self.sizes,
            mean_weights: means.map(|mean| mean.text.as_str()).collect(),
            rate: verification.rate(),
            upper_bound: verification.upper_bound(),
            collision: verification.collision().map(tuples_as_json),
            impossible: verification.impossible(),
            collision_part: self.collision_part(),
        }
    }

    fn text(&self) -> String {
        let verification = self.verification;
        let means = self.mean_weights.iter().map(Fraction::brief);
        let mut lines = self.verdict();
        lines.extend([
            ("sum rate", verification.rate().into()),
            ("upper bound", verification.upper_bound().into()),
            ("dimension", verification.dimension().to_string()),
            ("sizes", self.sizes.join(", ")),
            ("mean weights", join(means, ", ")),
        ]);
        let users = users_as_read(self.parts);
        for user in &users {
            lines.push((&user.name, user.words.clone()));
        }
        fields(&lines)
    }

    /// The answer, and the reason for a no.
    fn verdict(&self) -> Vec<NamedValue<'static>> {
        let answer = match self.verification.uniquely_decodable() {
            Some(true) => "yes",
            Some(false) => "no",
            None => "unknown: weight distributions cannot show it",
        };
        let mut lines = vec![("uniquely decodable", answer.into())];
        if let Some(reason) = self.verification.impossible() {
            lines.push(("impossible", reason.into()));
        }
        if let Some(collision) = self.verification.collision() {
            let first = join(&collision.first, " + ");
            let second = join(&collision.second, " + ");
            let sum = join(&collision.sum, ",");
            lines.push(("collision", format!("{first} = {second}")));
            lines.push(("their sum", format!("{sum}, from coordinate 0")));
        }
        if let Some(part) = self.collision_part() {
            lines.push(("in part", part.to_string()));
        }
        lines
    }

    /// The part of a concatenation that has the collision, counted from 1.
    fn collision_part(&self) -> Option<usize> {
        let collision = self.verification.collision()?;
        (self.parts.len() > 1).then_some(collision.part + 1)
    }
}

fn tuples_as_json(collision: &Collision) -> [Vec<Value>; 2] {
    [
        words_to_json(&collision.first),
        words_to_json(&collision.second),
    ]
}
