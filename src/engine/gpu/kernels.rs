//! The shaders, and the constants that they share with the host.

use super::mirrors::{MOST_TAPS, VECTOR};

/// The invocations of one workgroup, in every kernel.
pub const WORKGROUP: usize = 64;
/// The points of the transform that one invocation holds in its registers.
pub const LEAF: usize = 16;
/// The points of the transform that one workgroup holds.
pub const TILE: usize = WORKGROUP * LEAF;
/// Montgomery's products divide by 2 to this power, and every prime is below it.
pub const RADIX_BITS: u32 = 30;
/// The screen's stand-in for the logarithm of 0, since WGSL leaves infinities undefined.
pub const NOTHING: f32 = -1000.0;
/// The fractions of a vector in which the drift of the screen's rows is measured.
pub const DRIFT_UNITS: usize = 256;
/// The multiplier of the checksum on the screen's findings. It is odd, so no one word is lost.
pub const SEAL_FACTOR: u32 = 0x9e37_79b1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// The recurrence, for a polynomial of degree at most 4, 8 or 16.
    Recurrence4,
    Recurrence8,
    Recurrence16,
    Reduce,
    Evaluate,
    Gather,
    Cofactors,
    LogConvolve,
    Tails,
    Products,
}

const GRID: &str = include_str!("../../../shaders/include/grid.wgsl");
const MONTGOMERY: &str = include_str!("../../../shaders/include/montgomery.wgsl");
const TRANSFORM: &str = include_str!("../../../shaders/include/transform.wgsl");
const ROWS: &str = include_str!("../../../shaders/include/rows.wgsl");

macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!("../../../shaders/", $name, ".wgsl"))
    };
}

impl Kernel {
    pub const ALL: [Self; 10] = [
        Self::Recurrence4,
        Self::Recurrence8,
        Self::Recurrence16,
        Self::Reduce,
        Self::Evaluate,
        Self::Gather,
        Self::Cofactors,
        Self::LogConvolve,
        Self::Tails,
        Self::Products,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Recurrence4 => "recurrence_4",
            Self::Recurrence8 => "recurrence_8",
            Self::Recurrence16 => "recurrence_16",
            Self::Reduce => "reduce",
            Self::Evaluate => "evaluate",
            Self::Gather => "gather",
            Self::Cofactors => "cofactors",
            Self::LogConvolve => "log_convolve",
            Self::Tails => "tails",
            Self::Products => "products",
        }
    }

    /// The taps that a kernel of the recurrence holds, and 0 for any other.
    pub fn taps(self) -> usize {
        match self {
            Self::Recurrence4 => 4,
            Self::Recurrence8 => 8,
            Self::Recurrence16 => MOST_TAPS,
            _ => 0,
        }
    }

    /// The whole WGSL text: the shared constants, what the shader includes, and the shader.
    pub fn source(self) -> String {
        let parts: &[&str] = match self {
            Self::Recurrence4 | Self::Recurrence8 | Self::Recurrence16 => &[shader!("recurrence")],
            Self::Reduce => &[MONTGOMERY, TRANSFORM, shader!("reduce")],
            Self::Evaluate => &[MONTGOMERY, TRANSFORM, shader!("evaluate")],
            Self::Gather => &[MONTGOMERY, TRANSFORM, shader!("gather")],
            Self::Cofactors => &[MONTGOMERY, shader!("cofactors")],
            Self::LogConvolve => &[ROWS, shader!("log_convolve")],
            Self::Tails => &[ROWS, shader!("tails")],
            Self::Products => &[MONTGOMERY, shader!("products")],
        };
        let tap_vectors = self.taps() / VECTOR;
        let constants = format!(
            "const WORKGROUP = {WORKGROUP}u;\n\
             const LEAF = {LEAF}u;\n\
             const TILE = {TILE}u;\n\
             const RADIX_BITS = {RADIX_BITS}u;\n\
             const NOTHING = {NOTHING:?};\n\
             const DRIFT_UNITS = {DRIFT_UNITS}u;\n\
             const SEAL_FACTOR = {SEAL_FACTOR}u;\n\
             const TAP_VECTORS = {tap_vectors}u;\n"
        );
        [&constants, GRID, &parts.join("\n")].join("\n")
    }
}
