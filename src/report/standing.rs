//! Where a result stands against the record that is shipped for its number of users.
//!
//! A standing is true of one release only, so it is never written into a certificate.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use crate::certificate::{Certificate, ExactRate, rate, records};
use crate::code::Seed;
use crate::error::Result;

/// A smaller difference of two rates is lost in their rounding.
const LEAST_MARGIN: f64 = 1e-10;

#[derive(Clone, Debug)]
pub struct Standing {
    users: usize,
    is_conditional: bool,
    /// `None` if no record is shipped for this number of users.
    comparison: Option<Comparison>,
    /// The paper's bound, if the result exceeds it.
    exceeded_bound: Option<&'static str>,
}

#[derive(Clone, Debug)]
struct Comparison {
    record: String,
    /// The result against the record, decided in integers.
    order: Ordering,
    /// The distance between them, only to be shown.
    margin: f64,
}

/// A standing as three fields of a JSON object. The default is that of no result.
#[derive(Default, Serialize)]
pub struct StandingFields {
    pub record: Option<String>,
    pub beats_record: bool,
    pub standing: Option<&'static str>,
}

impl Standing {
    /// The standing of the sizes that a certificate claims. It does not check them.
    pub fn of(certificate: &Certificate) -> Result<Self> {
        Self::new(
            certificate.sizes.len(),
            &certificate.volume(),
            certificate.dimension,
            certificate.is_conditional(),
        )
    }

    /// The standing of a uniquely decodable seed, before any gluing.
    pub fn of_seed(seed: &Seed) -> Result<Self> {
        let profile = seed.weights();
        Self::new(
            seed.users(),
            &profile.volume(),
            profile.dimension,
            seed.parts().is_none(),
        )
    }

    /// `volume` is the product of the code's sizes.
    fn new(users: usize, volume: &BigUint, dimension: u64, is_conditional: bool) -> Result<Self> {
        let rounded = |decimals| number(&rate::rounded_down(volume, dimension, decimals));
        let records = records::all()?;
        let record = records.iter().find(|record| record.sizes.len() == users);
        let comparison = record.map(|record| Comparison {
            record: record.rate.clone(),
            order: ExactRate::new(volume.clone(), dimension).cmp(&record.exact_rate()),
            margin: (rounded(rate::DECIMALS) - number(&record.rate)).abs(),
        });

        let mut exceeded_bound = None;
        if let Some((_, bound)) = records::published(users) {
            // Both have the paper's few decimals, which a float keeps apart.
            let decimals = bound.len() - "1.".len();
            if !is_conditional && rounded(decimals) > number(bound) {
                exceeded_bound = Some(bound);
            }
        }
        Ok(Self {
            users,
            is_conditional,
            comparison,
            exceeded_bound,
        })
    }

    /// Whether there is a record, and the result is a real code of a strictly higher rate.
    pub fn beats_record(&self) -> bool {
        !self.is_conditional && self.order() == Some(Ordering::Greater)
    }

    fn order(&self) -> Option<Ordering> {
        Some(self.comparison.as_ref()?.order)
    }

    /// The standing in one word.
    fn word(&self) -> &'static str {
        if self.is_conditional {
            return "conditional";
        }
        match self.order() {
            None => "none",
            Some(Ordering::Less) => "below",
            Some(Ordering::Equal) => "equal",
            Some(Ordering::Greater) => "above",
        }
    }

    pub fn fields(&self) -> StandingFields {
        let comparison = self.comparison.as_ref();
        StandingFields {
            record: comparison.map(|comparison| comparison.record.clone()),
            beats_record: self.beats_record(),
            standing: Some(self.word()),
        }
    }
}

fn number(rate: &str) -> f64 {
    rate.parse().expect("a rate is a decimal")
}

/// A difference of rates, to two significant digits.
fn amount(margin: f64) -> String {
    if margin < LEAST_MARGIN {
        return "less than 0.000000001".into();
    }
    // Rounding may carry into another place, as from 0.000999 to 0.0010, so it comes first.
    let margin = number(&format!("{margin:.1e}"));
    let decimals = (1.0 - margin.log10().floor()).max(0.0) as usize;
    format!("about {margin:.decimals$}")
}

impl fmt::Display for Standing {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let users = self.users;
        let Some(comparison) = &self.comparison else {
            return write!(out, "no record is shipped for T = {users}");
        };
        let record = format!("the shipped record for T = {users}, {}", comparison.record);
        let margin = amount(comparison.margin);
        match comparison.order {
            Ordering::Less => write!(out, "below {record}, by {margin}")?,
            _ if self.is_conditional => write!(out, "conditional, so no rival to {record}")?,
            Ordering::Equal => write!(out, "equal to {record}")?,
            Ordering::Greater => write!(out, "above {record}, by {margin}")?,
        }
        match self.exceeded_bound {
            Some(bound) => write!(out, "; exceeds the bound in Balogh et al., {bound}"),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_word_more_or_less_than_a_record_is_seen() {
        for record in records::all().unwrap() {
            // The square has the same rate, and no printed digit changes with one word.
            let (square, dimension) = (record.volume().pow(2), 2 * record.dimension);
            let standing = |volume: &BigUint, is_conditional| {
                Standing::new(record.sizes.len(), volume, dimension, is_conditional).unwrap()
            };
            assert_eq!(standing(&(&square - 1u8), false).word(), "below");
            assert_eq!(standing(&square, false).word(), "equal");
            assert!(!standing(&square, false).beats_record());

            let above = standing(&(&square + 1u8), false);
            assert!(above.beats_record() && above.to_string().contains("by less than"));
            assert_eq!(above.fields().record.as_deref(), Some(record.rate()));

            let conditional = standing(&(&square << 40u8), true);
            assert!(!conditional.beats_record());
            let text = conditional.to_string();
            assert!(text.starts_with("conditional") && !text.contains("exceeds"));
        }
    }

    #[test]
    fn nothing_beats_a_record_that_is_not_there() {
        let standing = Standing::new(100, &BigUint::from(8u8), 1, false).unwrap();
        assert_eq!(standing.fields().record, None);
        assert!(!standing.beats_record());
    }

    #[test]
    fn a_margin_has_two_digits() {
        assert_eq!(amount(0.04391), "about 0.044");
        assert_eq!(amount(1.26e-7), "about 0.00000013");
        for zeros in 0..8 {
            let just_under = 0.0999 / 10f64.powi(zeros);
            let expected = format!("about 0.{}10", "0".repeat(zeros as usize));
            assert_eq!(amount(just_under), expected);
        }
    }
}
