//! Integers as balanced digits: in base B = 2^width, each digit lies within B/2 of zero.
//!
//! Such digits hold negative numbers too, and their products are a quarter the size of plain ones.

use num_bigint::BigUint;

/// Passes carries up through the terms of a number.
#[derive(Clone)]
pub struct Carry {
    width: u32,
    pending: i64,
}

impl Carry {
    pub fn new(width: u32) -> Self {
        Self { width, pending: 0 }
    }

    /// The digit at the place of the next term.
    #[inline]
    pub fn digit(&mut self, term: i64) -> i32 {
        let value = term + self.pending;
        self.pending = (value + (1 << (self.width - 1))) >> self.width;
        (value - (self.pending << self.width)) as i32
    }
}

/// The most digits that a number of so many bits has.
pub fn count(bits: u64, width: u32) -> usize {
    (bits + 2).div_ceil(width.into()) as usize
}

/// The digits of a number, from the lowest.
pub fn of(value: &BigUint, width: u32) -> impl Iterator<Item = i32> {
    let mut words = value.iter_u32_digits();
    let (mut buffer, mut held) = (0u64, 0);
    let mut carry = Carry::new(width);
    (0..count(value.bits(), width)).map(move |_| {
        if held < width {
            buffer |= u64::from(words.next().unwrap_or(0)) << held;
            held += u32::BITS;
        }
        let plain = buffer & ((1 << width) - 1);
        (buffer, held) = (buffer >> width, held - width);
        carry.digit(plain as i64)
    })
}

/// The sum of t_i B^i, modulo B to the number of terms.
pub fn value(terms: impl Iterator<Item = i64>, width: u32) -> BigUint {
    let mut words = Vec::with_capacity(terms.size_hint().0 * width as usize / 32 + 1);
    let (mut buffer, mut held, mut carry) = (0u64, 0, 0);
    for term in terms {
        let sum = term + carry;
        carry = sum >> width;
        buffer |= (sum as u64 & ((1 << width) - 1)) << held;
        held += width;
        if held >= u32::BITS {
            words.push(buffer as u32);
            (buffer, held) = (buffer >> u32::BITS, held - u32::BITS);
        }
    }
    words.push(buffer as u32);
    BigUint::new(words)
}
