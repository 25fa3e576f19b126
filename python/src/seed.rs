//! `cosidon.Seed`

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::codes;
use crate::errors::exception;
use crate::integers::{natural, optional, to_list};
use crate::job::Job;
use crate::verification::Verification;

/// A seed with more words than this shows only its sizes.
const MOST_WORDS_SHOWN: u32 = 200;

/// A small code for T users, to be verified, counted or improved.
///
/// `codes` has one collection of words for each user: a list, a set, a range, the rows of a
/// matrix. A word is an integer whose bit j is coordinate j, a vector of bits like (0, 0, 1), or a
/// bit string like "100"; these three are the same word, 4. Without `dimension`, the dimension is
/// the length of the vectors or strings, or the least that fits the integers.
///
/// >>> Seed([{1, 2, 3}, [(0, 0), (1, 1)]])
/// Seed([[1, 2, 3], [0, 3]], dimension=2)
#[pyclass(module = "cosidon", frozen, eq, hash)]
#[derive(PartialEq)]
pub struct Seed(pub Arc<cosidon::Seed>);

impl Seed {
    /// An argument that is a `Seed`, or the codes to make one of.
    pub fn from_argument(value: &Bound<'_, PyAny>) -> PyResult<Arc<cosidon::Seed>> {
        match value.cast::<Self>() {
            Ok(seed) => Ok(seed.get().0.clone()),
            Err(_) => Ok(codes::seed(value, None)?.into()),
        }
    }
}

impl From<cosidon::Seed> for Seed {
    fn from(seed: cosidon::Seed) -> Self {
        Self(seed.into())
    }
}

impl Hash for Seed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_json().hash(state);
    }
}

#[pymethods]
impl Seed {
    #[new]
    #[pyo3(signature = (codes, dimension = None))]
    fn new(codes: &Bound<'_, PyAny>, dimension: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(codes::seed(codes, optional(dimension, "dimension")?)?.into())
    }

    /// Reads a seed from text, in any form that the command line reads.
    ///
    /// That includes JSON, and so seeds given by parts or by weight distributions. `dimension`
    /// overrides what the text says.
    ///
    /// >>> Seed.parse("C1 = {1, 2, 3}, C2 = {0, 3}").sizes
    /// [3, 2]
    #[staticmethod]
    #[pyo3(signature = (text, dimension = None))]
    fn parse(py: Python<'_>, text: String, dimension: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let dimension = optional(dimension, "dimension")?;
        let seed = Job::on_cpu(py).run(move |_| match dimension {
            Some(dimension) => cosidon::Seed::parse_in_dimension(&text, dimension),
            None => cosidon::Seed::parse(&text),
        })?;
        Ok(seed.into())
    }

    /// The seed that Balogh et al. give for 2 to 8 users.
    #[staticmethod]
    fn paper(users: &Bound<'_, PyAny>) -> PyResult<Self> {
        let seed = cosidon::Seed::paper(natural(users, "users")?);
        Ok(seed.map_err(exception)?.into())
    }

    /// The number of users, T.
    #[getter]
    fn users(&self) -> usize {
        self.0.users()
    }

    /// The length of a word, d.
    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    /// Each user's words, as integers. A seed of weight distributions has none, and raises.
    #[getter]
    fn codes(&self) -> PyResult<Vec<Vec<u128>>> {
        self.0.codes().map_err(exception)
    }

    /// The number of words of each user.
    #[getter]
    fn sizes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        to_list(py, self.0.sizes())
    }

    /// The sum rate in bits, as a decimal string that is rounded down.
    #[getter]
    fn rate(&self) -> String {
        self.0.rate()
    }

    /// Decides whether the seed is uniquely decodable, and gives a collision if it is not.
    ///
    /// >>> Seed([[0, 1], [0, 1]]).verify().uniquely_decodable
    /// False
    #[pyo3(signature = (*, progress = None))]
    fn verify(&self, py: Python<'_>, progress: Option<Bound<'_, PyAny>>) -> PyResult<Verification> {
        let seed = self.0.clone();
        let job = Job::on_cpu(py).watched_by(progress)?;
        Ok(Verification(
            job.run(move |engine| cosidon::verify(engine, &seed))?,
        ))
    }

    /// The seed as JSON, which `parse` and the command line read.
    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn __repr__(&self) -> String {
        let seed = &self.0;
        let dimension = seed.dimension();
        let words: cosidon::BigUint = seed.sizes().iter().sum();
        if words <= MOST_WORDS_SHOWN.into()
            && let Ok(codes) = seed.codes()
        {
            return format!("Seed({codes:?}, dimension={dimension})");
        }
        let users = seed.users();
        let rate = seed.rate();
        format!("<Seed: {users} users, dimension {dimension}, sum rate {rate}>")
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.get_type::<Self>().getattr("parse")?, (self.to_json(),)))
    }
}
