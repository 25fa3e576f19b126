//! Convolution of probabilities in double precision.

use pulp::Simd;

/// Vectors of outputs held in registers while the taps pass by.
const BLOCK: usize = 8;

pub fn convolve(arch: pulp::Arch, a: &[f64], b: &[f64]) -> Vec<f64> {
    let (taps, signal) = if a.len() < b.len() { (a, b) } else { (b, a) };
    arch.dispatch(Kernel { taps, signal })
}

struct Kernel<'a> {
    taps: &'a [f64],
    signal: &'a [f64],
}

impl pulp::WithSimd for Kernel<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let Self { taps, signal } = self;
        let (width, length) = (BLOCK * S::F64_LANES, taps.len() + signal.len() - 1);
        let mut padded = vec![0.0; signal.len() + 2 * width];
        padded[width..][..signal.len()].copy_from_slice(signal);
        let mut product = vec![0.0; length.next_multiple_of(width)];
        let blocks = S::as_mut_simd_f64s(&mut product)
            .0
            .as_chunks_mut::<BLOCK>()
            .0;
        for (start, block) in (0..length).step_by(width).zip(blocks) {
            let mut sums = [simd.splat_f64s(0.0); BLOCK];
            // Only these taps bring any of the signal into the block.
            let (first, end) = (
                (start + 1).saturating_sub(signal.len()),
                taps.len().min(start + width),
            );
            let shifted = padded[start + width + 1 - end..start + 2 * width - first].windows(width);
            for (&tap, inputs) in taps[first..end].iter().rev().zip(shifted) {
                let (tap, (inputs, _)) = (simd.splat_f64s(tap), S::as_simd_f64s(inputs));
                for index in 0..BLOCK {
                    sums[index] = simd.mul_add_e_f64s(tap, inputs[index], sums[index]);
                }
            }
            *block = sums;
        }
        product.truncate(length);
        product
    }
}
