//! A certificate that has passed the check. Only such a one is stated as a theorem, or drawn.

use crate::answers::figures;
use crate::certificate::{Blocks, Certificate};
use crate::engine::Engine;
use crate::error::Result;
use crate::report::{Standing, latex};

/// As [`Certificate::check`], with the engine's observer, stop and memory limit.
///
/// The arithmetic is the plain reference's, whatever the engine's back end.
pub fn check(engine: &Engine, certificate: &Certificate) -> Result<Checked> {
    Ok(Checked {
        blocks: certificate.check_within(&engine.watch())?,
        certificate: certificate.clone(),
    })
}

/// A certificate that is true. [`check`] makes one.
#[derive(Clone, Debug)]
pub struct Checked {
    certificate: Certificate,
    blocks: Blocks,
}

impl Checked {
    /// The certificate that was checked.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// How its rate compares with this release's record and with the paper's bound, in a sentence
    /// for people.
    pub fn standing(&self) -> Result<String> {
        Ok(Standing::of(&self.certificate)?.to_string())
    }

    /// The theorem that it proves, with its data, in LaTeX. Very long sizes are shortened.
    pub fn to_latex(&self) -> String {
        latex::theorem(&self.certificate, false)
    }

    /// An SVG figure of each user's distribution of scores, with the part that is kept shaded.
    pub fn windows_figure(&self, engine: &Engine) -> Result<String> {
        figures::draw_windows(engine, &self.certificate, &self.blocks, None)
    }

    /// An SVG figure of the best sum rate against n, for the certificate's scores.
    pub fn rate_figure(&self, engine: &Engine) -> Result<String> {
        figures::rate(engine, &self.certificate, None)
    }
}
