//! The first three moments of one code's scores.

use crate::glue::per_word::scoring::stride;

#[derive(Clone, Copy, Default)]
pub struct ScoreMoments {
    pub mean: f64,
    /// The standard deviation.
    pub deviation: f64,
    /// The third central moment over the variance.
    pub skew: f64,
    /// The greatest common divisor of the differences of the scores. It is 0 if all are equal.
    pub stride: i32,
}

impl ScoreMoments {
    pub fn of(scores: &[i32]) -> Self {
        // Measured from the first score, the powers stay small.
        let origin = scores[0];
        let mut sum = 0;
        let mut sum_of_squares = 0;
        let mut sum_of_cubes = 0;
        let mut has_unit_step = false;
        for score in scores {
            let offset = i64::from(score - origin);
            sum += offset;
            sum_of_squares += offset * offset;
            sum_of_cubes += offset * offset * offset;
            has_unit_step |= offset * offset == 1;
        }
        if sum_of_squares == 0 {
            return Self {
                mean: origin.into(),
                ..Self::default()
            };
        }
        let share = 1.0 / scores.len() as f64;
        let mean = sum as f64 * share;
        let mean_square = sum_of_squares as f64 * share;
        let mean_cube = sum_of_cubes as f64 * share;
        let variance = mean_square - mean * mean;
        let third_moment = mean_cube - mean * (3.0 * mean_square - 2.0 * mean * mean);
        Self {
            mean: mean + f64::from(origin),
            deviation: variance.sqrt(),
            skew: third_moment / variance,
            stride: if has_unit_step { 1 } else { stride(scores) },
        }
    }
}
