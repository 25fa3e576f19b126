//! The native part of the Python module. It converts values, and calls only the public Rust API.
//!
//! Comments on what Python sees are its docstrings, and `cosidon/_native.pyi` has the types.

#![deny(unsafe_code)]
// A function takes a Rust argument for each of Python's keywords.
#![allow(clippy::too_many_arguments)]

mod certificate;
mod codes;
mod counting;
mod errors;
mod improve;
mod integers;
mod job;
mod search;
mod seed;
mod verification;
mod workers;

/// The native part of cosidon. Import its contents from `cosidon`.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::certificate::{Certificate, records};
    #[pymodule_export]
    use crate::counting::{count, power, weights};
    #[pymodule_export]
    use crate::improve::improve;
    #[pymodule_export]
    use crate::job::set_memory_limit;
    #[pymodule_export]
    use crate::search::search;
    #[pymodule_export]
    use crate::seed::Seed;
    #[pymodule_export]
    use crate::verification::Verification;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
