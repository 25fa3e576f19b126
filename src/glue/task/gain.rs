//! The measures by which floats compare gluings.
//!
//! A user's *tail* is the share of its n-th power that it does not keep. For the glued user it is
//! the share of two whole halves. The *loss* of a gluing is the sum of -ln(1 - tail) over the users,
//! and its *gain* is what is left of ln 2 after the loss, for each block.
//!
//! All are measured against the seed with the larger of the glued user's two codes.

use std::f64::consts::LN_2;

/// A factor that rounds up, by far more than the error of a few operations.
const UPWARDS: f64 = 1.0 + 1e-12;
/// More than the rounding error of passing from a gain to a loss.
const GAIN_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// What a user with this tail adds to the loss.
pub fn loss(tail: f64) -> f64 {
    if tail < 1.0 {
        -(-tail).ln_1p()
    } else {
        f64::INFINITY
    }
}

/// The inverse of `loss`, rounded up.
pub fn most_tail(loss: f64) -> f64 {
    -(-loss).exp_m1() * UPWARDS
}

/// The gain of n blocks with this loss, in nats a block.
pub fn gain(loss: f64, n: usize) -> f64 {
    (LN_2 - loss) / n as f64
}

/// The greatest loss at which n can still reach a gain, rounded up.
pub fn loss_allowed(gain: f64, n: usize) -> f64 {
    LN_2 - gain * n as f64 + GAIN_ROUNDING
}

/// The greatest n that could reach a gain, which is by losing nothing. Any n may reach a gain of 0.
pub fn stopping_bound(gain: f64) -> usize {
    if gain > 0.0 {
        (LN_2 / gain * UPWARDS) as usize
    } else {
        usize::MAX
    }
}
