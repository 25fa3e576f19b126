//! The power of a polynomial in plain big integers. Certificates are checked with this alone.

use std::collections::VecDeque;

use num_bigint::{BigInt, BigUint};

/// The bits of a machine word, in which work is counted.
const MACHINE_WORD_BITS: f64 = 64.0;
/// The products that the division in a step of the recurrence is worth.
const PRODUCTS_OF_A_DIVISION: usize = 4;
/// The word operations that the allocations around one product are worth.
const OVERHEAD_OF_A_PRODUCT: f64 = 40.0;

/// The terms (i, p_i) of a polynomial whose p_i is not 0, in ascending order of i.
pub type SparsePolynomial = Vec<(usize, BigInt)>;

/// The terms of the polynomial with these coefficients.
pub fn terms<'a>(coefficients: impl Iterator<Item = &'a BigUint>) -> SparsePolynomial {
    let mut terms = Vec::new();
    for (i, p_i) in coefficients.enumerate() {
        if *p_i != BigUint::ZERO {
            terms.push((i, BigInt::from(p_i.clone())));
        }
    }
    terms
}

/// The coefficients of P^n, for a polynomial P whose first and last coefficients are positive.
pub fn power(poly: &[BigUint], n: usize) -> impl Iterator<Item = BigUint> + use<> {
    power_of_terms(terms(poly.iter()), n)
}

/// The coefficients c_0, c_1, ... of P^n, for a polynomial P with p_0 > 0.
///
/// Comparing coefficients in P (P^n)' = n P' P^n gives J. C. P. Miller's recurrence,
/// k p_0 c_k = sum over i >= 1 of (n i - (k - i)) p_i c_(k-i), in which the division is exact.
pub fn power_of_terms(mut terms: SparsePolynomial, n: usize) -> impl Iterator<Item = BigUint> {
    let (degree, _) = terms[terms.len() - 1];
    let (_, p_0) = terms.remove(0);
    // c_(k-1), c_(k-2), ..., as far back as the recurrence reaches.
    let mut earlier: VecDeque<BigInt> = VecDeque::new();
    (0..=n * degree).map(move |k| {
        let c_k = if k == 0 {
            p_0.pow(n as u32)
        } else {
            let mut sum = BigInt::ZERO;
            for (i, p_i) in terms.iter().take_while(|(i, _)| *i <= k) {
                let factor = (n * i) as i64 - (k - i) as i64;
                sum += p_i * factor * &earlier[i - 1];
            }
            sum / (&p_0 * k)
        };
        earlier.push_front(c_k.clone());
        earlier.truncate(degree);
        let (_never_negative, magnitude) = c_k.into_parts();
        magnitude
    })
}

/// An estimate of the word operations that the first `length` coefficients of P^n take, if P has
/// `terms` coefficients that are not 0, whose sum has `bits` bits.
pub fn work(bits: f64, terms: usize, n: usize, length: usize) -> f64 {
    let coefficient_words = n as f64 * bits / MACHINE_WORD_BITS;
    let factor_words = (bits / MACHINE_WORD_BITS).floor() + 1.0;
    // A product passes over the coefficient once for each word of the factor, and once to be added.
    let work_of_a_product = coefficient_words * (factor_words + 1.0) + OVERHEAD_OF_A_PRODUCT;
    let products = length as f64 * (terms + PRODUCTS_OF_A_DIVISION) as f64;
    products * work_of_a_product
}
