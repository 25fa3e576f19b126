//! `cosidon.Verification`

use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::integers::{to_int, to_list};

/// What `Seed.verify` found. It is true only if the seed is uniquely decodable.
#[pyclass(module = "cosidon", frozen)]
pub struct Verification(pub cosidon::Verification);

#[pymethods]
impl Verification {
    /// True or False, or None for weight distributions that leave it open.
    #[getter]
    fn uniquely_decodable(&self) -> Option<bool> {
        self.0.uniquely_decodable()
    }

    /// Two different choices of one word for each user that have the same sum, or None.
    #[getter]
    fn collision(&self) -> Option<(Vec<u128>, Vec<u128>)> {
        let collision = self.0.collision()?;
        Some((collision.first.clone(), collision.second.clone()))
    }

    /// For a seed given by parts, the one whose words collide, from 1. Any other seed is one part.
    #[getter]
    fn collision_part(&self) -> Option<usize> {
        Some(self.0.collision()?.part + 1)
    }

    /// Whether the seed has only weight distributions, and no words.
    #[getter]
    fn conditional(&self) -> bool {
        self.0.is_conditional()
    }

    /// Why no uniquely decodable code can have the seed's weight distributions, or None.
    #[getter]
    fn impossible(&self) -> Option<&str> {
        self.0.impossible()
    }

    /// The length of a word, d.
    #[getter]
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    /// The number of words of each user.
    #[getter]
    fn sizes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        to_list(py, self.0.sizes())
    }

    /// The mean Hamming weight of each user's words, as a Fraction.
    #[getter]
    fn mean_weights<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let fraction = py.import("fractions")?.getattr("Fraction")?;
        let mut means = Vec::new();
        for (total, size) in self.0.total_weights().iter().zip(self.0.sizes()) {
            means.push(fraction.call1((to_int(py, total)?, to_int(py, &size)?))?);
        }
        Ok(means)
    }

    /// The sum rate in bits, as a decimal string that is rounded down.
    #[getter]
    fn rate(&self) -> &str {
        self.0.rate()
    }

    /// The entropy bound on the sum rate for this many users, rounded up.
    #[getter]
    fn upper_bound(&self) -> &str {
        self.0.upper_bound()
    }

    fn __bool__(&self) -> bool {
        self.uniquely_decodable() == Some(true)
    }

    fn __repr__(&self) -> String {
        let verdict = if let Some((first, second)) = self.collision() {
            format!("not uniquely decodable, {first:?} and {second:?} have the same sum")
        } else if let Some(reason) = self.impossible() {
            reason.into()
        } else if self.conditional() {
            "weight distributions cannot show unique decodability".into()
        } else {
            format!("uniquely decodable, sum rate {}", self.rate())
        };
        format!("<Verification: {verdict}>")
    }
}
