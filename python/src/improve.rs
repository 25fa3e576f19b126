//! `cosidon.improve`

use std::ops::RangeInclusive;

use cosidon::{Method, Options};
use pyo3::prelude::*;

use crate::certificate::Certificate;
use crate::errors::{InputError, one_of};
use crate::integers::{natural, sequence, several_n, signed, try_index};
use crate::job::Job;
use crate::seed::Seed;

pub const METHODS: [(&str, Method); 3] = [
    ("paper", Method::Paper),
    ("weighted", Method::Weighted),
    ("per-word", Method::PerWord),
];

/// Finds the best gluing of a seed, and returns its certificate.
///
/// It raises NegativeError if the seed is not uniquely decodable, or if nothing is gained. Given
/// a certificate of version 1 in place of a seed, it glues that certificate's code again.
///
/// method
///     "paper" is that of Balogh et al. "weighted" also tries other linear scores, and any
///     windows. "per-word" gives every word its own score, and is the strongest and the slowest.
///     The default is "weighted", or "paper" if g is given.
/// n
///     The number of blocks, or a range of them. By default, from 1 until no n can win, but at
///     most 20,000.
/// g
///     The paper's half-widths, one for each user that is not glued.
/// score
///     The only linear score to try, one integer a coordinate. "per-word" starts from it.
/// as_given
///     Glue user 1, and negate no coordinate.
/// effort
///     Scales the work spent on looking for scores.
///
/// >>> improve(Seed.paper(2), method="paper").rate[:11]
/// '1.318446971'
#[pyfunction]
#[pyo3(signature = (
    seed, method = None, *, n = None, g = None, score = None, as_given = false, effort = 1.0,
    backend = "auto", progress = None
))]
pub fn improve<'py>(
    py: Python<'py>,
    seed: &Bound<'py, PyAny>,
    method: Option<&str>,
    n: Option<&Bound<'py, PyAny>>,
    g: Option<&Bound<'py, PyAny>>,
    score: Option<&Bound<'py, PyAny>>,
    as_given: bool,
    effort: f64,
    backend: &str,
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Certificate> {
    let mut options = Options::default();
    options.as_given = as_given;
    options.effort = effort;
    if let Some(g) = g {
        options.g = Some(sequence(g, "g", |width| natural(width, "an entry of g"))?);
        options.method = Method::Paper;
    }
    if let Some(name) = method {
        options.method = one_of("method", name, &METHODS)?;
    }
    if let Some(n) = n {
        options.n = range_of_n(n)?;
    }
    if let Some(score) = score {
        let read = |entry: &_| signed(entry, "an entry of the score");
        options.score = Some(sequence(score, "the score", read)?);
    }

    let job = Job::on_backend(py, backend)?.watched_by(progress)?;
    let certificate = if let Ok(parent) = seed.cast::<Certificate>() {
        let parent = parent.get().claim.clone();
        job.run(move |engine| cosidon::iterate(engine, &parent, &options))?
    } else {
        let seed = Seed::from_argument(seed)?;
        job.run(move |engine| cosidon::improve(engine, &seed, &options))?
    };
    Ok(certificate.into())
}

/// One n, or consecutive ones: a Python range, or a list such as Sage's `[1..50]`.
fn range_of_n(n: &Bound<'_, PyAny>) -> PyResult<RangeInclusive<usize>> {
    if let Some(n) = try_index(n)? {
        let n = natural(&n, "n")?;
        return Ok(n..=n);
    }
    let all_n = several_n(n)?;
    let (Some(&first), Some(&last)) = (all_n.first(), all_n.last()) else {
        return Err(InputError::new_err("the range of n is empty"));
    };
    if !all_n.into_iter().eq(first..=last) {
        return Err(InputError::new_err(
            "the values of n must rise in steps of 1, as in range(1, 50)",
        ));
    }
    Ok(first..=last)
}
