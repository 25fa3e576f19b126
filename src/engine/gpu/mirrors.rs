//! The host's mirrors of the shaders' structs. The shaders say what each field means.

use bytemuck::{Pod, Zeroable};

/// The highest degree that the recurrence's shader has registers for.
pub const MOST_TAPS: usize = 16;
/// The shaders know only words of 32 bits.
pub const WORD_BYTES: usize = size_of::<u32>();
/// The words in one of their vectors.
pub const VECTOR: usize = 4;

/// The words that one value of a type takes.
pub const fn words_in<T>() -> usize {
    size_of::<T>() / WORD_BYTES
}

/// Declares the mirror of a WGSL struct. A test compares the two, field by field.
macro_rules! mirror {
    ($name:ident { $($field:ident: $type:ty,)* }) => {
        #[repr(C)]
        #[derive(Clone, Copy, Debug, Pod, Zeroable)]
        pub struct $name {
            $(pub $field: $type,)*
        }

        #[cfg(test)]
        impl $name {
            pub const OFFSETS: &[(&str, usize)] =
                &[$((stringify!($field), std::mem::offset_of!($name, $field)),)*];
        }
    };
}

mirror!(Dispatch {
    first_group: u32,
    round: u32,
    iterations: u32,
});

mirror!(GroupPlace {
    task: u32,
    first_item: u32,
});

mirror!(Recurrence {
    n: u32,
    p0: u32,
    first_tap: u32,
    prime_bits: u32,
    first_lane: u32,
    lanes: u32,
    first_cut: u32,
    cuts: u32,
    first_result: u32,
});

mirror!(LaneState {
    pending: [i32; MOST_TAPS],
    scale: i32,
    sum: i32,
    next_cut: u32,
    unused: u32,
});

mirror!(PowerTask {
    n: u32,
    products: u32,
    coset_size: u32,
    vectors: u32,
    digits: u32,
    first_digit: u32,
    offsets: u32,
    first_cut: u32,
    cuts: u32,
    first_lane: u32,
    lanes: u32,
    first_piece: u32,
    pieces: u32,
    first_result: u32,
});

mirror!(Lane {
    p: u32,
    one: u32,
    radix: u32,
    digit_base: u32,
    root: u32,
    coset_root: u32,
    leaf_root: u32,
    next_tile: u32,
    previous_tile: u32,
    root_weight: u32,
    coset_weight: u32,
    first_residue: u32,
});

mirror!(CosetPiece {
    power: u32,
    lane: u32,
    cosets: u32,
    tiles: u32,
    point: u32,
    weight: u32,
    first_sum: u32,
});

mirror!(Cut {
    q: u32,
    offset_number: u32,
});

mirror!(Basis {
    first_vector: u32,
    primes: u32,
});

mirror!(StretchTask {
    first_tap: u32,
    tap_vectors: u32,
    first_vector: u32,
    vectors: u32,
    rows: u32,
    drift: u32,
    first_probe: u32,
    probes: u32,
});

mirror!(CellProbe {
    price: f32,
    cap: f32,
    from_top: u32,
});

mirror!(Finding {
    count: u32,
    tail: f32,
    reach: u32,
    mass: f32,
    moment: f32,
    seal: u32,
});
