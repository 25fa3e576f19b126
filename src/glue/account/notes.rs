//! What a certificate says of the search that found it. No checker relies on these notes.

use serde::Serialize;
use serde_json::Value;

use super::coverage::{Choices, Coverage, Windows};
use crate::certificate::{Certificate, SearchClaim};
use crate::glue::options::Method;
use crate::glue::task::Setting;
use crate::glue::theory::feasible;

const GENERATOR: &str = concat!("cosidon ", env!("CARGO_PKG_VERSION"));

/// The notes, under their names and in their order in the file. A `None` is left out.
#[derive(Default, Serialize)]
pub struct SearchNotes {
    method: &'static str,
    /// For the paper's method, the half-width of each window.
    g: Option<Vec<i64>>,
    interrupted: Option<bool>,
    /// For the paper's method, whether every tie of Step 1 was tried.
    all_ties: Option<bool>,
    /// For the other methods.
    scores_tried: Option<usize>,
    /// Whether no other n does better.
    n_optimal: bool,
    /// Whether no other windows and thresholds do better.
    windows_optimal: bool,
    /// The first and the last n that were tried, if there may be a better one.
    n_searched: Option<[usize; 2]>,
    /// Why no code has the distributions on which a conditional result rests.
    impossible: Option<String>,
    /// The back end that counted the sizes.
    backend: String,
    generator: &'static str,
}

impl SearchNotes {
    /// Those of a search that ran to its end, and whose winner has these settings.
    pub fn of_finished(coverage: &Coverage, settings: &[Setting], backend: &str) -> Self {
        let is_papers = coverage.method == Method::Paper;
        let mut notes = Self::claiming_nothing(coverage.method, backend);
        notes.g = is_papers.then(|| half_widths(settings));
        match coverage.choices {
            Choices::Ties { complete } => notes.all_ties = Some(complete),
            Choices::AsGiven if is_papers => notes.all_ties = Some(false),
            Choices::AsGiven => notes.scores_tried = Some(1),
            Choices::FixedScore { scores }
            | Choices::Heuristic { scores, .. }
            | Choices::PerWord { scorings: scores } => notes.scores_tried = Some(scores),
        }
        notes.n_optimal = coverage.is_n_optimal();
        notes.windows_optimal = coverage.windows == Windows::All;
        if !notes.n_optimal {
            notes.n_searched = Some([coverage.span.first, coverage.span.last]);
        }
        notes
    }

    /// Those of the best so far, which the keeper has counted on the CPU.
    pub fn of_interrupted(method: Method) -> Self {
        Self {
            interrupted: Some(true),
            ..Self::claiming_nothing(method, "cpu")
        }
    }

    fn claiming_nothing(method: Method, backend: &str) -> Self {
        Self {
            method: method.name(),
            backend: backend.into(),
            generator: GENERATOR,
            ..Self::default()
        }
    }

    /// Leaves the notes in a certificate, with a warning if it rests on impossible distributions.
    pub fn write_to(mut self, certificate: &mut Certificate) {
        self.impossible = feasible::obstacle(certificate);
        let Ok(Value::Object(mut notes)) = serde_json::to_value(self) else {
            unreachable!("a struct of numbers and strings is a JSON object");
        };
        notes.retain(|_, value| !value.is_null());
        certificate.notes.extend(notes);
    }
}

fn half_widths(settings: &[Setting]) -> Vec<i64> {
    let mut all_g = Vec::new();
    for setting in settings {
        if let Setting::AroundMean { g } = setting {
            all_g.push(*g);
        }
    }
    all_g
}

/// From a saved certificate's notes: why a better gluing of its kind may exist, in a few words.
pub fn reservation(certificate: &Certificate) -> Option<String> {
    if certificate.claims(SearchClaim::NOptimal) {
        return None;
    }
    if certificate.claims(SearchClaim::Interrupted) {
        return Some("interrupted".into());
    }
    Some(match n_searched(certificate) {
        Some([first, last]) if first == last => format!("capped: n = {first} only"),
        Some([first, last]) => format!("capped: n from {first} to {last} only"),
        None => "capped: not over all n".into(),
    })
}

/// The note of that name. A saved certificate may have anything there, or nothing.
fn n_searched(certificate: &Certificate) -> Option<[u64; 2]> {
    let ends = certificate.notes.get("n_searched")?;
    Some([ends[0].as_u64()?, ends[1].as_u64()?])
}
