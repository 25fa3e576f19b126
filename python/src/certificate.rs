//! `cosidon.Certificate` and `cosidon.records`

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use cosidon::{Checked, Codec, Engine};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::errors::{exception, one_of};
use crate::improve::METHODS;
use crate::integers::{big, natural, sequence, signed, to_list};
use crate::job::Job;
use crate::seed::Seed;

/// The claim that a glued code exists, with all that is needed to verify it.
///
/// `improve` and `records` make certificates, and `Certificate.parse` reads them. One that was
/// read is only a claim until `check` returns. A notebook checks it, and shows a table and a figure.
#[pyclass(module = "cosidon", frozen, eq, hash)]
pub struct Certificate {
    pub claim: Arc<cosidon::Certificate>,
    // Both take long to make, so they are kept from their first use.
    checked: OnceLock<Arc<Checked>>,
    codec: OnceLock<Arc<Codec>>,
}

type Draw = fn(&Checked, &Engine) -> cosidon::Result<String>;

const FIGURES: [(&str, Draw); 2] = [
    ("windows", Checked::windows_figure),
    ("rate", Checked::rate_figure),
];

impl From<cosidon::Certificate> for Certificate {
    fn from(claim: cosidon::Certificate) -> Self {
        Self {
            claim: claim.into(),
            checked: OnceLock::new(),
            codec: OnceLock::new(),
        }
    }
}

impl PartialEq for Certificate {
    fn eq(&self, other: &Self) -> bool {
        self.claim == other.claim
    }
}

impl Hash for Certificate {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.claim.exact_sizes().hash(state);
    }
}

impl Certificate {
    /// What is kept in `place`, which `make` makes if it is not there yet.
    fn kept<T: Send + Sync + 'static>(
        &self,
        place: &OnceLock<Arc<T>>,
        job: Job,
        make: fn(&Engine, &cosidon::Certificate) -> cosidon::Result<T>,
    ) -> PyResult<Arc<T>> {
        if let Some(value) = place.get() {
            return Ok(value.clone());
        }
        let claim = self.claim.clone();
        let value = job.run(move |engine| make(engine, &claim))?;
        Ok(place.get_or_init(|| value.into()).clone())
    }

    fn checked(&self, job: Job) -> PyResult<Arc<Checked>> {
        self.kept(&self.checked, job, cosidon::check)
    }

    fn codec(&self, py: Python<'_>) -> PyResult<Arc<Codec>> {
        self.kept(&self.codec, Job::on_cpu(py), Codec::new)
    }
}

#[pymethods]
impl Certificate {
    /// Reads a certificate from JSON. It does not check it.
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        let claim = Job::on_cpu(py).run(move |_| cosidon::Certificate::parse(&text))?;
        Ok(claim.into())
    }

    /// The sum rate in bits, as a decimal string that is rounded down.
    #[getter]
    fn rate(&self) -> &str {
        self.claim.rate()
    }

    /// The number of words of each user.
    #[getter]
    fn sizes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        to_list(py, self.claim.exact_sizes().to_vec())
    }

    /// The seed that the certificate rests on.
    #[getter]
    fn seed(&self) -> Seed {
        self.claim.seed().clone().into()
    }

    /// The number of users, T.
    #[getter]
    fn users(&self) -> usize {
        self.claim.seed().users()
    }

    /// The length of the glued code's words.
    #[getter]
    fn dimension(&self) -> u64 {
        self.claim.dimension()
    }

    /// The number of blocks in a word.
    #[getter]
    fn n(&self) -> usize {
        self.claim.n()
    }

    /// The user that has a low and a high half, numbered from 1.
    #[getter]
    fn glued_user(&self) -> usize {
        self.claim.glued_user()
    }

    /// The greatest score that the glued user keeps in its low half.
    #[getter]
    fn low_max(&self) -> i64 {
        self.claim.low_max()
    }

    /// The least score that the glued user keeps in its high half.
    #[getter]
    fn high_min(&self) -> i64 {
        self.claim.high_min()
    }

    /// The least and the greatest score that each user keeps, and None for the glued user.
    #[getter]
    fn windows(&self) -> Vec<Option<(i64, i64)>> {
        let windows = self.claim.windows().into_iter();
        windows.map(|window| Some(window?.into_inner())).collect()
    }

    /// The version of the format: 2 if every word has its own score, and otherwise 1.
    #[getter]
    fn version(&self) -> usize {
        self.claim.version()
    }

    /// Whether it holds only if a uniquely decodable code has the seed's weight distributions.
    #[getter]
    fn conditional(&self) -> bool {
        self.claim.is_conditional()
    }

    /// Verifies every premise, every size and the rate, in plain integers.
    ///
    /// It returns None if the certificate is true. If not, NegativeError names what is false.
    #[pyo3(signature = (*, progress = None))]
    fn check(&self, py: Python<'_>, progress: Option<Bound<'_, PyAny>>) -> PyResult<()> {
        self.checked(Job::on_cpu(py).watched_by(progress)?)?;
        Ok(())
    }

    /// The codeword that a user sends for a message, as a list of 0s and 1s.
    ///
    /// Users are numbered from 1, and messages from 0 to the user's size less 1.
    fn encode<'py>(
        &self,
        py: Python<'py>,
        user: &Bound<'py, PyAny>,
        message: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let user = natural(user, "user")?;
        let message = big(message, "the message")?;
        let codec = self.codec(py)?;
        let word = Job::on_cpu(py).run(move |engine| codec.encode(engine, user, &message))?;
        PyList::new(py, word)
    }

    /// Every user's message, from the sum of their codewords, one integer a coordinate.
    ///
    /// It raises NegativeError if no choice of codewords has that sum.
    ///
    /// >>> code = improve(Seed([[1, 2, 3], [0, 3]]))
    /// >>> code.decode([a + b for a, b in zip(code.encode(1, 5), code.encode(2, 7))])
    /// [5, 7]
    fn decode<'py>(
        &self,
        py: Python<'py>,
        sum: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyList>> {
        let sum = sequence(sum, "the sum", |entry| signed(entry, "an entry of the sum"))?;
        let codec = self.codec(py)?;
        let messages = Job::on_cpu(py).run(move |engine| codec.decode(engine, &sum))?;
        to_list(py, messages)
    }

    /// Checks the certificate, and says how it compares with the record and with the paper's bound.
    fn standing(&self, py: Python<'_>) -> PyResult<String> {
        let checked = self.checked(Job::on_cpu(py))?;
        Job::on_cpu(py).run(move |_| checked.standing())
    }

    /// Checks the certificate, and draws it as SVG.
    ///
    /// "windows" shows each user's distribution of scores, with the part that is kept shaded.
    /// "rate" shows the best sum rate against n.
    #[pyo3(signature = (kind = "windows"))]
    fn figure<'py>(&self, py: Python<'py>, kind: &str) -> PyResult<Bound<'py, PyAny>> {
        let draw = one_of("kind", kind, &FIGURES)?;
        let checked = self.checked(Job::on_cpu(py))?;
        let svg = Job::on_cpu(py).run(move |engine| draw(&checked, engine))?;
        py.import("cosidon._values")?.call_method1("Figure", (svg,))
    }

    /// Checks the certificate, and states the theorem that it proves in LaTeX.
    fn to_latex(&self, py: Python<'_>) -> PyResult<String> {
        let checked = self.checked(Job::on_cpu(py))?;
        Job::on_cpu(py).run(move |_| Ok(checked.to_latex()))
    }

    /// The certificate as JSON, which `parse`, the command line and the standalone checker read.
    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        let claim = self.claim.clone();
        Job::on_cpu(py).run(move |_| Ok(claim.to_json()))
    }

    /// What a notebook shows.
    fn _repr_html_<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let display = this.py().import("cosidon._display")?;
        display.call_method1("certificate_html", (this,))
    }

    fn __repr__(&self) -> String {
        let condition = if self.conditional() {
            ", conditional"
        } else {
            ""
        };
        format!(
            "<Certificate: {} users, dimension {}, sum rate {}{condition}>",
            self.users(),
            self.dimension(),
            self.rate()
        )
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((
            py.get_type::<Self>().getattr("parse")?,
            (self.to_json(py)?,),
        ))
    }
}

/// The best certificate known for each number of users, from 2 up.
///
/// With method="weighted", the best among those with a linear score.
///
/// >>> records()[0].users
/// 2
#[pyfunction]
#[pyo3(signature = (method = "per-word"))]
pub fn records(method: &str) -> PyResult<Vec<Certificate>> {
    let records = cosidon::records(one_of("method", method, &METHODS)?).map_err(exception)?;
    Ok(records.into_iter().map(Certificate::from).collect())
}
