//! The shaders, and the host's view of their parameters.

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    Transform,
    Weights,
    Interpolate,
    Step,
    Sums,
    Products,
    LogConvolve,
}

/// The points of one transform, which is also the length of a row.
pub const BLOCK: usize = 1024;

impl Kernel {
    pub const ALL: [Self; 7] = [
        Self::Transform,
        Self::Weights,
        Self::Interpolate,
        Self::Step,
        Self::Sums,
        Self::Products,
        Self::LogConvolve,
    ];

    pub fn name(self) -> &'static str {
        [
            "transform",
            "weights",
            "interpolate",
            "step",
            "sums",
            "products",
            "log_convolve",
        ][self as usize]
    }

    /// The whole WGSL text, with what it includes.
    pub fn source(self) -> String {
        let own = match self {
            Self::Transform => include_str!("../../../shaders/transform.wgsl"),
            Self::Weights => include_str!("../../../shaders/weights.wgsl"),
            Self::Interpolate => include_str!("../../../shaders/interpolate.wgsl"),
            Self::Step => include_str!("../../../shaders/step.wgsl"),
            Self::Sums => include_str!("../../../shaders/sums.wgsl"),
            Self::Products => include_str!("../../../shaders/products.wgsl"),
            Self::LogConvolve => include_str!("../../../shaders/log_convolve.wgsl"),
        };
        let modular = if self == Self::LogConvolve {
            ""
        } else {
            include_str!("../../../shaders/montgomery.wgsl")
        };
        [include_str!("../../../shaders/grid.wgsl"), modular, own].concat()
    }
}

/// Declares the mirror of a WGSL struct of `u32` fields. A test compares the two by field name.
macro_rules! mirror {
    ($name:ident { $($field:ident),* }) => {
        #[repr(C)]
        #[derive(Clone, Copy, Pod, Zeroable)]
        pub struct $name { $(pub $field: u32),* }

        #[cfg(test)]
        impl $name {
            pub const LAYOUT: &[(&str, usize)] = &[$((stringify!($field), std::mem::offset_of!($name, $field))),*];
        }
    };
}

mirror!(Piece { x, y });
mirror!(Prime { p, inverse });
mirror!(TransformParams {
    n,
    top_bit,
    terms,
    cosets
});
mirror!(WeightsParams {
    rows,
    cosets,
    blocks,
    first_step,
    end_step
});
mirror!(InterpolateParams {
    primes,
    rows,
    cosets
});
mirror!(StepParams {
    primes,
    source,
    source_length,
    destination,
    destination_length,
    shift,
    first_tap,
    end_tap
});
mirror!(SumsParams { primes, ranges });
mirror!(ProductsParams { p, inverse, rounds });
mirror!(LogParams {
    row,
    first_tap,
    end_tap
});
mirror!(LogRun {
    first_tap,
    taps,
    first_cell,
    first_length,
    rows
});

impl Prime {
    pub fn new(p: u64) -> Self {
        Self {
            p: p as u32,
            inverse: crate::engine::modular::Modulus::new(p).inverse as u32,
        }
    }
}
