//! The bounds on a sum rate: the entropy bound from above, and the paper's results from below.

use std::ops::RangeInclusive;

use serde::{Serialize, Serializer};

use super::Explain;
use crate::certificate::{Base, SearchClaim, rate};
use crate::code::{Distribution, Seed};
use crate::engine::Engine;
use crate::error::{ErrorKind, Result};
use crate::glue::theory::{self, Fraction, Moments};
use crate::glue::{self, Found, Method, Options, feasible};
use crate::limits::at_most;

/// The most rows in a table of upper bounds. Each takes time quadratic in its number of users.
const MOST_ROWS: usize = 1000;
/// More than the rounding error of Theorem 2's estimate, in units of the last decimal shown.
const ESTIMATE_ERROR: f64 = 0.01;

/// The entropy bound for one number of users, rounded up.
#[derive(Serialize)]
pub struct UpperBound {
    pub users: usize,
    pub upper_bound: String,
}

pub fn upper_bounds(users: RangeInclusive<usize>) -> Result<Vec<UpperBound>> {
    at_most("the number of rows", users.clone().count(), MOST_ROWS)?;
    let mut rows = Vec::new();
    for users in users {
        let upper_bound = theory::upper_bound(users, rate::DECIMALS)?;
        rows.push(UpperBound { users, upper_bound });
    }
    Ok(rows)
}

/// What the paper's theory and the paper's method say about one seed.
#[derive(Serialize)]
pub struct SeedBounds {
    pub upper_bound: String,
    pub seed_rate: String,
    /// Whether the seed is given by its weight distributions only.
    pub conditional: bool,
    pub moments: Vec<WeightMoments>,
    /// `None` if the seed is balanced, or very nearly.
    pub guarantee: Option<Theorem2>,
    pub optimum: Option<BestGluing>,
    /// Why there is no `optimum`.
    pub reason: Option<String>,
    /// Why no uniquely decodable code has the seed's distributions.
    pub impossible: Option<String>,
}

/// The moments of the Hamming weight of one user's words.
#[derive(Serialize)]
pub struct WeightMoments {
    #[serde(serialize_with = "as_text")]
    pub mean: Fraction,
    #[serde(serialize_with = "as_text")]
    pub variance: Fraction,
    pub third_moment: Option<f64>,
}

/// The rates that the paper's Theorem 2 guarantees.
#[derive(Serialize)]
pub struct Theorem2 {
    /// Counted from 1.
    pub glued_user: usize,
    /// Whether Step 1 had to negate coordinates first.
    pub negated: bool,
    /// At the least n with a gain.
    pub first: GuaranteedRate,
    /// At the n with the greatest gain.
    pub best: GuaranteedRate,
}

#[derive(Serialize)]
pub struct GuaranteedRate {
    pub n: u64,
    pub rate: String,
}

/// The best gluing that the paper's method found, counted exactly.
#[derive(Serialize)]
pub struct BestGluing {
    pub n: usize,
    pub rate: String,
    pub n_optimal: bool,
    pub all_ties: bool,
    /// What is proved about it, if that is less than that the method can do no better.
    #[serde(skip)]
    pub caveat: Option<String>,
}

/// The bounds for a uniquely decodable seed. `n` limits the search for the best gluing.
pub fn of_seed(
    engine: &Engine,
    seed: &Seed,
    n: Option<RangeInclusive<usize>>,
    explain: Explain,
) -> Result<SeedBounds> {
    seed.refuse_collision_within(&engine.watch())?;
    // That no gluing gains is part of the answer. Any other error is not.
    let best = match best_gluing(engine, seed, n) {
        Err(error) if error.kind() != ErrorKind::Negative => return Err(error),
        best => best,
    };
    let impossible = match &best {
        Ok(found) => feasible::obstacle(&found.certificate),
        Err(_) => feasible::seed_obstacle(seed),
    };
    let seed_rate = Base::Seed(seed.clone()).rate();
    Ok(SeedBounds {
        upper_bound: theory::upper_bound(seed.users(), rate::DECIMALS)?,
        conditional: seed.parts().is_none(),
        moments: seed.weights().users.iter().map(WeightMoments::of).collect(),
        guarantee: Theorem2::of(seed, &seed_rate),
        optimum: best.as_ref().ok().map(BestGluing::of),
        reason: best.as_ref().err().map(explain),
        seed_rate,
        impossible,
    })
}

/// Applies the paper's method.
///
/// If no range is given and the default one ends before the n beyond which nothing can win, the
/// search is run again up to that n, provided that this is quick.
fn best_gluing(engine: &Engine, seed: &Seed, n: Option<RangeInclusive<usize>>) -> Result<Found> {
    let find = |n| {
        let options = Options {
            method: Method::Paper,
            n,
            ..Options::default()
        };
        glue::find(engine, Base::Seed(seed.clone()), &options)
    };
    let is_default = n.is_none();
    let found = find(n.unwrap_or(Options::default().n))?;
    if is_default && let Some(bound) = found.affordable_bound() {
        return find(1..=bound);
    }
    if !found.gains {
        return Err(found.no_gain());
    }
    Ok(found)
}

impl WeightMoments {
    fn of(user: &Distribution) -> Self {
        let moments = Moments::of(user);
        Self {
            mean: moments.mean,
            variance: moments.variance,
            third_moment: moments.third,
        }
    }
}

fn as_text<S: Serializer>(
    fraction: &Fraction,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&fraction.text)
}

impl Theorem2 {
    fn of(seed: &Seed, seed_rate: &str) -> Option<Self> {
        let guarantee = theory::guarantee(seed)?;
        let rounded = |(n, estimate): (u64, f64)| GuaranteedRate {
            n,
            rate: safely_below(estimate, seed_rate),
        };
        Some(Self {
            glued_user: guarantee.glued + 1,
            negated: guarantee.negated,
            first: rounded(guarantee.first),
            best: rounded(guarantee.best),
        })
    }
}

/// Rounds a floating-point rate down by more than its error, but not below the seed's own rate.
fn safely_below(estimate: f64, seed_rate: &str) -> String {
    let scale = 10u64.pow(rate::DECIMALS as u32) as f64;
    let lowered = (estimate * scale - ESTIMATE_ERROR).floor() / scale;
    let least = seed_rate.parse().unwrap_or(0.0);
    format!("{:.*}", rate::DECIMALS, lowered.max(least))
}

impl BestGluing {
    fn of(found: &Found) -> Self {
        let certificate = &found.certificate;
        let is_optimum = found.coverage.is_papers_optimum();
        Self {
            n: certificate.gluing.n,
            rate: certificate.rate.clone(),
            n_optimal: certificate.claims(SearchClaim::NOptimal),
            all_ties: certificate.claims(SearchClaim::AllTies),
            caveat: (!is_optimum).then(|| found.coverage.label()),
        }
    }
}
