//! Residues as fractions. Inverting a residue is slow, so divisions are put off and made together.

use crate::engine::modular::Modulus;

/// A residue whose division has been put off.
#[derive(Clone, Copy)]
pub struct ModularFraction {
    pub numerator: u64,
    pub denominator: u64,
}

impl ModularFraction {
    pub fn whole(numerator: u64) -> Self {
        Self {
            numerator,
            denominator: 1,
        }
    }

    pub fn minus(self, other: Self, modulus: Modulus) -> Self {
        Self {
            numerator: modulus.sub(
                modulus.mul(self.numerator, other.denominator),
                modulus.mul(other.numerator, self.denominator),
            ),
            denominator: modulus.mul(self.denominator, other.denominator),
        }
    }
}
