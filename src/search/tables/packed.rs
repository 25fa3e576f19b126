//! Vectors of up to ten small integers, packed into one `i64`. The six bits of a coordinate are its
//! *lane*.
//!
//! Adding two vectors is then one addition, and testing that all coordinates are in range is two.

/// The bits of one coordinate.
const LANE: usize = 6;
/// The vector with a 1 in each of the ten lanes.
pub const ONES: i64 = 0x0041_0410_4104_1041;
/// The top bit of each lane.
const GUARDS: i64 = ONES << (LANE - 1);

/// A word as a packed vector.
pub fn pack(word: u16) -> i64 {
    // The copies of five bits, five places apart, do not overlap, and lane j starts at bit j of copy j.
    const COPIES: i64 = 0x10_8421;
    const FIVE_ONES: i64 = 0x104_1041;
    let spread = |five_bits: u16| (i64::from(five_bits) * COPIES) & FIVE_ONES;
    let first_five = spread(word & 0b1_1111);
    let last_five = spread(word >> 5);
    first_five | last_five << (5 * LANE)
}

/// The number whose digits, in base `radix` ≤ 5, are the lanes of `packed`.
pub fn index(packed: i64, radix: i64) -> usize {
    const EVERY_OTHER_LANE: i64 = 0x003f_03f0_3f03_f03f;
    const EVERY_OTHER_PAIR: i64 = 0x0fff_000f_ff00_0fff;
    const PAIR: i64 = 0xfff;
    // Neighbouring lanes are joined into pairs of digits, and those into fours.
    let pairs = (packed & EVERY_OTHER_LANE) + radix * (packed >> LANE & EVERY_OTHER_LANE);
    let fours =
        (pairs & EVERY_OTHER_PAIR) + radix.pow(2) * (pairs >> (2 * LANE) & EVERY_OTHER_PAIR);
    let low = fours & PAIR;
    let middle = fours >> (4 * LANE) & PAIR;
    let high = fours >> (8 * LANE);
    (low + radix.pow(4) * middle + radix.pow(8) * high) as usize
}

/// Every word of a dimension, read in base `radix` ≤ 5.
pub fn word_offsets(dimension: usize, radix: i64) -> Vec<usize> {
    (0..1 << dimension)
        .map(|word| index(pack(word), radix))
        .collect()
}

/// The vectors whose every coordinate is at most a given one in magnitude.
#[derive(Clone, Copy)]
pub struct PackedBox {
    lower: i64,
    upper: i64,
}

impl PackedBox {
    /// The box in which each coordinate is at most that of the packed vector `reach` in magnitude.
    pub fn new(reach: i64) -> Self {
        Self {
            lower: GUARDS + reach,
            upper: GUARDS - ONES - reach,
        }
    }

    /// Whether a vector is in the box, provided that |coordinate| + reach < 32 in every lane.
    ///
    /// Adding `lower` sets the top bit of a lane if its coordinate is at least −reach. Adding `upper`
    /// sets it if the coordinate is above reach.
    pub fn contains(self, vector: i64) -> bool {
        let high_enough = vector + self.lower;
        let too_high = vector + self.upper;
        high_enough & !too_high & GUARDS == GUARDS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packs_and_indexes_every_word() {
        for word in 0..1 << 10 {
            let in_base = |radix: usize| {
                (0..10)
                    .map(|j| usize::from(word >> j & 1) * radix.pow(j))
                    .sum::<usize>()
            };
            assert_eq!(pack(word) as usize, in_base(64));
            assert_eq!(index(4 * pack(word), 5), 4 * in_base(5));
        }
    }
}
