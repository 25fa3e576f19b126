//! From a seed or a certificate, and options, to the best certificate.

use super::account::SearchNotes;
use super::found::Found;
use super::keeper::Keeper;
use super::options::{Method, Options};
use super::survey::NoGainRemarks;
use super::{linear, per_word};
use crate::certificate::{Base, Certificate};
use crate::code::Seed;
use crate::engine::Engine;
use crate::error::Result;
use crate::limits::{self, at_most};

/// Finds the best gluing of a seed.
///
/// The error is of kind [`Negative`](crate::ErrorKind::Negative) if the seed is not uniquely
/// decodable or if nothing is gained.
///
/// ```
/// use cosidon::{Backend, Engine, Method, Options, Seed};
///
/// let mut options = Options::default();
/// options.method = Method::Paper;
/// let certificate = cosidon::improve(&Engine::new(Backend::Cpu)?, &Seed::paper(6)?, &options)?;
/// assert!(certificate.rate().starts_with("2.005264438"));
/// # Ok::<(), cosidon::Error>(())
/// ```
pub fn improve(engine: &Engine, seed: &Seed, options: &Options) -> Result<Certificate> {
    find(engine, Base::Seed(seed.clone()), options)?.gaining()
}

/// Checks a certificate and glues its code again. The result holds the first as its parent.
pub fn iterate(engine: &Engine, parent: &Certificate, options: &Options) -> Result<Certificate> {
    find(engine, Base::Parent(Box::new(parent.clone())), options)?.gaining()
}

/// The best gluing of a base, with the account of the search. It may gain nothing.
pub fn find(engine: &Engine, base: Base, options: &Options) -> Result<Found> {
    find_with_keeper(engine, base, options, None)
}

/// As `find`. The keeper hears of each new leader, and has no effect on the result.
pub fn find_with_keeper(
    engine: &Engine,
    base: Base,
    options: &Options,
    keeper: Option<&Keeper>,
) -> Result<Found> {
    options.validate()?;
    at_most(
        "the glued dimension",
        base.dimension() * *options.n.start() as u64,
        limits::GLUED_DIMENSION,
    )?;
    if options.method != Method::PerWord {
        let other_method = per_word::advice(&base, options);
        return linear::find(engine, base, options, keeper, other_method);
    }
    let survey = per_word::survey(engine, &base, options, keeper)?;
    if let Some(keeper) = keeper {
        keeper.pause();
    }
    survey.conclude(engine, base, options, NoGainRemarks::default())
}

/// Leaves notes that claim nothing, in the best certificate of an interrupted search.
pub fn record_interruption(certificate: &mut Certificate, method: Method) {
    if method == Method::PerWord {
        per_word::restate(certificate);
    }
    SearchNotes::of_interrupted(method).write_to(certificate);
}
