//! `cosidon.power`, `cosidon.weights` and `cosidon.count`

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::integers::{big, natural, sequence, several_n, to_int, to_list, try_index};
use crate::job::Job;
use crate::seed::Seed;

/// The coefficients of a polynomial's n-th power, the constant term first.
///
/// The coefficients are integers of any size that are not negative. k + 1 of them give n k + 1.
///
/// >>> power([1, 2, 1], 2)
/// [1, 4, 6, 4, 1]
#[pyfunction]
#[pyo3(signature = (coefficients, n, *, backend = "auto", progress = None))]
pub fn power<'py>(
    py: Python<'py>,
    coefficients: &Bound<'py, PyAny>,
    n: &Bound<'py, PyAny>,
    backend: &str,
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let polynomial = sequence(coefficients, "the coefficients", |one| {
        big(one, "a coefficient")
    })?;
    let n = natural(n, "n")?;
    let job = Job::on_backend(py, backend)?.watched_by(progress)?;
    let power = job.run(move |engine| cosidon::power(engine, &polynomial, n))?;
    to_list(py, power)
}

/// The weight distribution of the n-th power of a user's code.
///
/// Entry w of the list is the number of words of Hamming weight w, from 0 to n times the seed's
/// dimension. Users are numbered from 1.
///
/// >>> weights(Seed([[1, 2, 3], [0, 3]]), user=2, n=2)
/// [1, 0, 2, 0, 1]
#[pyfunction]
#[pyo3(signature = (seed, user, n, *, backend = "auto", progress = None))]
pub fn weights<'py>(
    py: Python<'py>,
    seed: &Bound<'py, PyAny>,
    user: &Bound<'py, PyAny>,
    n: &Bound<'py, PyAny>,
    backend: &str,
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyList>> {
    let seed = Seed::from_argument(seed)?;
    let user = natural(user, "user")?;
    let n = natural(n, "n")?;
    let job = Job::on_backend(py, backend)?.watched_by(progress)?;
    let weights = job.run(move |engine| cosidon::weights(engine, &seed, user, n))?;
    to_list(py, weights)
}

/// The number of words in the n-th power of a user's code whose Hamming weight is at most
/// `within` from the mean.
///
/// Users are numbered from 1. A range or a list of n gives a list, far faster than a call for each.
///
/// >>> count(Seed([[1, 2, 3], [0, 3]]), user=2, n=range(1, 5), within=1)
/// [2, 2, 6, 6]
#[pyfunction]
#[pyo3(signature = (seed, user, n, within, *, backend = "auto", progress = None))]
pub fn count<'py>(
    py: Python<'py>,
    seed: &Bound<'py, PyAny>,
    user: &Bound<'py, PyAny>,
    n: &Bound<'py, PyAny>,
    within: &Bound<'py, PyAny>,
    backend: &str,
    progress: Option<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let seed = Seed::from_argument(seed)?;
    let user = natural(user, "user")?;
    let within = natural(within, "within")?;
    let job = Job::on_backend(py, backend)?.watched_by(progress)?;

    if let Some(n) = try_index(n)? {
        let n = natural(&n, "n")?;
        let count = job.run(move |engine| cosidon::count(engine, &seed, user, n, within))?;
        return to_int(py, &count);
    }
    let all_n = several_n(n)?;
    let counts = job.run(move |engine| cosidon::counts(engine, &seed, user, &all_n, within))?;
    Ok(to_list(py, counts)?.into_any())
}
