//! Products of polynomials in double precision, by the schoolbook method in vectors.
//!
//! The coefficients of the shorter factor are called taps, and the longer factor the signal. A
//! transform would be faster for long ones, but would lose the relative accuracy of small masses.

use pulp::Simd;

use crate::error::Result;
use crate::stop::Stop;

/// Vectors of outputs held in registers while the taps pass by.
const BLOCK: usize = 8;

pub fn convolve(arch: pulp::Arch, a: &[f64], b: &[f64], stop: &Stop) -> Result<Vec<f64>> {
    let (taps, signal) = if a.len() < b.len() { (a, b) } else { (b, a) };
    arch.dispatch(ConvolveKernel { taps, signal, stop })
}

struct ConvolveKernel<'a> {
    taps: &'a [f64],
    signal: &'a [f64],
    stop: &'a Stop,
}

impl pulp::WithSimd for ConvolveKernel<'_> {
    type Output = Result<Vec<f64>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { taps, signal, stop } = self;
        let width = BLOCK * S::F64_LANES;
        let length = taps.len() + signal.len() - 1;
        let mut padded = vec![0.0; signal.len() + 2 * width];
        padded[width..][..signal.len()].copy_from_slice(signal);
        let mut product = vec![0.0; length.next_multiple_of(width)];
        let (vectors, _) = S::as_mut_simd_f64s(&mut product);
        let (blocks, _) = vectors.as_chunks_mut::<BLOCK>();

        for (start, block) in (0..length).step_by(width).zip(blocks) {
            stop.check()?;
            let mut sums = [simd.splat_f64s(0.0); BLOCK];
            // Only these taps bring any of the signal into the block.
            let first = (start + 1).saturating_sub(signal.len());
            let end = taps.len().min(start + width);
            let shifted = padded[start + width + 1 - end..start + 2 * width - first].windows(width);
            for (&tap, inputs) in taps[first..end].iter().rev().zip(shifted) {
                let tap = simd.splat_f64s(tap);
                let (inputs, _) = S::as_simd_f64s(inputs);
                for index in 0..BLOCK {
                    sums[index] = simd.mul_add_e_f64s(tap, inputs[index], sums[index]);
                }
            }
            *block = sums;
        }
        product.truncate(length);
        Ok(product)
    }
}
