//! The verdict on a certificate's file, with what a reader should know beside it.
//!
//! `Certificate::check_within` alone decides whether the certificate is true.

use serde::Serialize;

use super::Explain;
use crate::certificate::{Certificate, Watch};
use crate::error::{Error, ErrorKind, Result};
use crate::glue::feasible;
use crate::report::{Standing, StandingFields};

pub enum Verdict {
    True(Box<Proved>),
    False {
        /// The first premise that fails.
        reason: Error,
        /// `None` if the certificate was refuted before it was wholly read.
        is_conditional: Option<bool>,
    },
}

/// A certificate that has passed the check.
pub struct Proved {
    pub certificate: Certificate,
    pub standing: Standing,
    /// If it rests on weight distributions, why no uniquely decodable code has them.
    pub impossible: Option<String>,
}

#[derive(Serialize)]
pub struct VerdictJson<'a> {
    valid: bool,
    rate: Option<&'a str>,
    reason: Option<String>,
    conditional: Option<bool>,
    backend: &'static str,
    #[serde(flatten)]
    standing: StandingFields,
    #[serde(skip_serializing_if = "Option::is_none")]
    impossible: Option<&'a str>,
}

/// The checker has arithmetic of its own, as plain as that of the engine's back end of this name.
const BACKEND: &str = "reference";

impl Verdict {
    /// Checks what the parser made of a file. A malformed file or a limit is an error, and no verdict.
    pub fn of(parsed: Result<Certificate>, watch: &Watch) -> Result<Self> {
        // The parser itself refutes some certificates, such as one that claims a size of 0.
        let certificate = match parsed {
            Ok(certificate) => certificate,
            Err(error) => return Self::refuted_by(error, None),
        };
        if let Err(error) = certificate.check_within(watch) {
            return Self::refuted_by(error, Some(certificate.is_conditional()));
        }
        Ok(Self::True(Box::new(Proved {
            standing: Standing::of(&certificate)?,
            impossible: feasible::obstacle(&certificate),
            certificate,
        })))
    }

    fn refuted_by(reason: Error, is_conditional: Option<bool>) -> Result<Self> {
        if reason.kind() != ErrorKind::Negative {
            return Err(reason);
        }
        Ok(Self::False {
            reason,
            is_conditional,
        })
    }

    pub fn json(&self, explain: Explain) -> VerdictJson<'_> {
        match self {
            Self::True(proved) => VerdictJson {
                valid: true,
                rate: Some(proved.certificate.rate()),
                reason: None,
                conditional: Some(proved.certificate.is_conditional()),
                backend: BACKEND,
                standing: proved.standing.fields(),
                impossible: proved.impossible.as_deref(),
            },
            Self::False {
                reason,
                is_conditional,
            } => VerdictJson {
                valid: false,
                rate: None,
                reason: Some(explain(reason)),
                conditional: *is_conditional,
                backend: BACKEND,
                standing: StandingFields::default(),
                impossible: None,
            },
        }
    }
}
