//! The short differences between the sums of some users, by sparse convolution.
//!
//! A vector of small integers is packed into one `i64`, six bits a coordinate, so that adding vectors
//! is one addition and testing that all coordinates are in range is two.

use super::budget::Meter;

/// The words of one user.
pub type User = Vec<u16>;

const LANE: usize = 6;
/// A 1 in each of the ten lanes.
const ONES: i64 = 0x0041_0410_4104_1041;
const GUARDS: i64 = ONES << (LANE - 1);
/// Partial sums formed at a time, which bounds the memory and the wait for a stop.
const BATCH: usize = 1 << 13;

/// A packed vector, and the number of ways in which it arises.
type Term = (i64, u32);

/// A word as a packed vector.
pub fn pack(word: u16) -> i64 {
    // The copies of five bits, five places apart, do not overlap, and lane j starts at bit j of copy j.
    let spread = |five: u16| (i64::from(five) * 0x10_8421) & 0x104_1041;
    spread(word & 31) | spread(word >> 5) << (5 * LANE)
}

/// The number whose digits, in base `radix` ≤ 5, are the lanes of `packed`.
pub fn index(packed: i64, radix: i64) -> usize {
    const EVEN: i64 = 0x003f_03f0_3f03_f03f;
    const FOURTH: i64 = 0x0fff_000f_ff00_0fff;
    let pairs = (packed & EVEN) + radix * (packed >> 6 & EVEN);
    let fours = (pairs & FOURTH) + radix.pow(2) * (pairs >> 12 & FOURTH);
    ((fours & 0xfff) + radix.pow(4) * (fours >> 24 & 0xfff) + radix.pow(8) * (fours >> 48)) as usize
}

/// Every word of a dimension, read in base `radix` ≤ 5.
pub fn word_offsets(dimension: usize, radix: i64) -> Vec<usize> {
    (0..1 << dimension)
        .map(|word| index(pack(word), radix))
        .collect()
}

/// The product of the sizes.
pub fn volume(users: &[User]) -> u64 {
    users.iter().map(|user| user.len() as u64).product()
}

/// The coordinates in which a user's words are not all alike.
pub fn varying(user: &User) -> u16 {
    user.iter()
        .fold(0, |varying, word| varying | word ^ user[0])
}

/// One user's part in a convolution.
#[derive(Default)]
struct Factor {
    /// Its positive differences, then their negatives, then zero.
    terms: Vec<Term>,
    /// How far from zero a sum up to this factor may be, if the later ones are to bring it in range.
    reach: i64,
    sums: Vec<Term>,
}

/// Buffers for convolutions, kept between them.
#[derive(Default)]
pub struct Convolver {
    factors: Vec<Factor>,
}

impl Convolver {
    /// Visits each unordered pair of choices, of one word a user, whose sums differ by at most
    /// `radius` in every coordinate. The visitor gets one of the two differences and a number of
    /// pairs, which is exact while the users have fewer than 2^16 sums.
    ///
    /// Returns `None` if the meter ran out first.
    pub fn convolve<'a>(
        &mut self,
        users: impl Iterator<Item = &'a User>,
        radius: i64,
        meter: &mut Meter,
        mut visit: impl FnMut(i64, u32),
    ) -> Option<()> {
        let mut users: Vec<&User> = users.filter(|user| user.len() > 1).collect();
        // The last factor multiplies the longest list, and only a short reach prunes that list.
        users.sort_by_key(|user| user.len());
        self.factors
            .resize_with(self.factors.len().max(users.len()), Factor::default);
        let factors = &mut self.factors[..users.len()];
        let mut reach = radius * ONES;
        for (factor, user) in factors.iter_mut().zip(&users).rev() {
            factor.reach = reach;
            list_differences(user, &mut factor.terms);
            reach += pack(varying(user));
            meter.work += 4 * factor.terms.len() as u64;
        }
        extend(&[], Some(1), factors, meter, &mut visit)
    }
}

fn list_differences(user: &User, terms: &mut Vec<Term>) {
    terms.clear();
    for (k, &a) in user.iter().enumerate() {
        terms.extend(user[..k].iter().map(|&b| ((pack(a) - pack(b)).abs(), 1)));
    }
    terms.sort_unstable_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        kept.1 += u32::from(next.0 == kept.0);
        next.0 == kept.0
    });
    for k in 0..terms.len() {
        terms.push((-terms[k].0, terms[k].1));
    }
    terms.push((0, user.len() as u32));
}

/// Multiplies `sums` by the factors. `equal` counts the choices so far that are paired with
/// themselves; these take positive differences only, so that each pair is met in one order.
fn extend(
    sums: &[Term],
    mut equal: Option<u32>,
    factors: &mut [Factor],
    meter: &mut Meter,
    visit: &mut impl FnMut(i64, u32),
) -> Option<()> {
    let Some((
        Factor {
            terms,
            reach,
            sums: kept,
        },
        later,
    )) = factors.split_first_mut()
    else {
        sums.iter()
            .for_each(|&(difference, pairs)| visit(difference, pairs));
        meter.work += 3 * sums.len() as u64;
        return Some(());
    };
    // With |coordinate| + reach < 32, a lane's guard bit tells on which side of a bound it is.
    let (low, high) = (GUARDS + *reach, GUARDS - ONES - *reach);
    let (positive, size) = (&terms[..terms.len() / 2], terms[terms.len() - 1].1);
    let mut batches = sums.chunks(BATCH.div_ceil(terms.len()));
    while let Some(batch) = batches.next().or(equal.map(|_| &[][..])) {
        let room = batch.len() * terms.len() + positive.len();
        kept.resize(kept.len().max(room), (0, 0));
        let mut count = 0;
        if let Some(equal) = equal {
            kept.iter_mut()
                .zip(positive)
                .for_each(|(sum, term)| *sum = (term.0, term.1.wrapping_mul(equal)));
            count = positive.len();
        }
        let slots = &mut kept[..];
        for &(difference, ways) in terms.iter() {
            for &(sum, pairs) in batch {
                let sum = sum + difference;
                slots[count] = (sum, pairs.wrapping_mul(ways));
                count += usize::from((sum + low) & !(sum + high) & GUARDS == GUARDS);
            }
        }
        meter.spend(2 * room as u64)?;
        extend(
            &kept[..count],
            equal.take().map(|equal| equal.wrapping_mul(size)),
            later,
            meter,
            visit,
        )?;
    }
    Some(())
}

/// The number of pairs of choices with equal sums, by listing all sums.
pub fn colliding_pairs(users: &[User]) -> u64 {
    let mut sums = users.iter().fold(vec![0], |sums: Vec<i64>, user| {
        user.iter()
            .flat_map(|&word| sums.iter().map(move |sum| sum + pack(word)))
            .collect()
    });
    sums.sort_unstable();
    sums.chunk_by(|a, b| a == b)
        .map(|run| run.len() as u64 * (run.len() as u64 - 1) / 2)
        .sum()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::budget::Budget;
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

    #[test]
    fn agrees_with_listing_every_pair() {
        let mut rng = fastrand::Rng::with_seed(1);
        let budget = Budget::new(None, None);
        let mut convolver = Convolver::default();
        for round in 0..60 {
            let (dimension, radius) = (1 + round % 10, rng.i64(1..=2));
            let users: Vec<User> = (0..rng.usize(..6))
                .map(|_| {
                    let size = rng.usize(1..6);
                    rng.choose_multiple(0..1 << dimension, size)
                })
                .collect();
            let sums = users.iter().fold(vec![0], |sums: Vec<i64>, user| {
                sums.iter()
                    .flat_map(|sum| user.iter().map(move |&word| sum + pack(word)))
                    .collect()
            });
            let (mut expected, mut found) = (BTreeMap::new(), BTreeMap::new());
            for (k, a) in sums.iter().enumerate() {
                let near = |b: &&i64| {
                    (0..10).all(|j| ((a >> (6 * j) & 63) - (*b >> (6 * j) & 63)).abs() <= radius)
                };
                sums[..k]
                    .iter()
                    .filter(near)
                    .for_each(|b| *expected.entry((a - b).abs()).or_insert(0) += 1);
            }
            let visit =
                |difference: i64, pairs| *found.entry(difference.abs()).or_insert(0) += pairs;
            convolver
                .convolve(users.iter(), radius, &mut budget.meter(), visit)
                .unwrap();
            assert_eq!(found, expected);
            assert_eq!(
                colliding_pairs(&users),
                u64::from(expected.get(&0).copied().unwrap_or(0))
            );
        }
    }
}
