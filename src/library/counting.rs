//! Powers of polynomials, and counts of the words of a user's n-th power by Hamming weight.

use std::collections::BTreeSet;
use std::{iter, mem};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::user_index;
use crate::code::{Distribution, Seed};
use crate::engine::{Engine, Query, log2};
use crate::error::{Error, Result};

/// A query and the allocation of its two cuts.
const BYTES_A_QUERY: f64 = 64.0;
/// What an integer in a list takes besides its digits: its place, its allocation and its cut.
const BYTES_AN_INTEGER: f64 = 56.0;

/// The coefficients of a polynomial's n-th power, the constant term first.
///
/// A polynomial of `k + 1` coefficients gives `n * k + 1` of them, even if the last ones are 0.
///
/// ```
/// use cosidon::{Backend, BigUint, Engine};
///
/// let one_plus_x = [1u8, 1].map(BigUint::from);
/// let power = cosidon::power(&Engine::new(Backend::Cpu)?, &one_plus_x, 4)?;
/// assert_eq!(power, [1u8, 4, 6, 4, 1].map(BigUint::from));
/// # Ok::<(), cosidon::Error>(())
/// ```
pub fn power(engine: &Engine, polynomial: &[BigUint], n: usize) -> Result<Vec<BigUint>> {
    if polynomial.is_empty() {
        return Err(Error::input("a polynomial needs at least one coefficient"));
    }
    if n == 0 {
        return Ok(vec![BigUint::one()]);
    }
    let degree = polynomial.len() - 1;
    if polynomial.iter().all(Zero::is_zero) {
        Engine::admit(degree, n)?;
        return list(engine, iter::repeat_n(BigUint::ZERO, n * degree + 1));
    }
    let terms = Distribution::new((0..).zip(polynomial.iter().cloned()));
    list(engine, spread_power(engine, terms, degree, n)?)
}

/// For each Hamming weight from 0 to `n` times the dimension, how many words of the n-th power of
/// a user's code have it. Users are numbered from 1.
pub fn weights(engine: &Engine, seed: &Seed, user: usize, n: usize) -> Result<Vec<BigUint>> {
    list(engine, weights_in_turn(engine, seed, user, n)?)
}

/// As `weights`, for a caller that takes them one by one.
pub fn weights_in_turn(
    engine: &Engine,
    seed: &Seed,
    user: usize,
    n: usize,
) -> Result<impl ExactSizeIterator<Item = BigUint> + use<>> {
    let distribution = weights_of_user(seed, user)?;
    refuse_no_blocks(n)?;
    spread_power(engine, distribution, seed.dimension(), n)
}

/// How many words of the n-th power of a user's code have a Hamming weight within `within` of the
/// mean. Users are numbered from 1.
///
/// ```
/// use cosidon::{Backend, BigUint, Engine, Seed};
///
/// // Of the 16 words of {00, 11}⁴, six have the mean weight 4.
/// let seed = Seed::new(vec![vec![1, 2, 3], vec![0, 3]], None)?;
/// let count = cosidon::count(&Engine::new(Backend::Cpu)?, &seed, 2, 4, 0)?;
/// assert_eq!(count, BigUint::from(6u8));
/// # Ok::<(), cosidon::Error>(())
/// ```
pub fn count(engine: &Engine, seed: &Seed, user: usize, n: usize, within: u64) -> Result<BigUint> {
    Ok(counts(engine, seed, user, &[n], within)?.remove(0))
}

/// As [`count`] for each of several n, in the order given. It is far faster than one call for each.
pub fn counts(
    engine: &Engine,
    seed: &Seed,
    user: usize,
    all_n: &[usize],
    within: u64,
) -> Result<Vec<BigUint>> {
    let ascending = Vec::from_iter(BTreeSet::from_iter(all_n.iter().copied()));
    let counting = Counting::new(engine, seed, user, ascending.iter().copied(), within)?;
    let is_in_order = ascending == all_n;
    let mut bytes = counting.answer_bytes(&ascending);
    if !is_in_order {
        bytes += counting.answer_bytes(all_n);
    }
    engine.require_memory(bytes)?;

    let mut answers = Vec::new();
    counting.run(engine, |_, count| {
        answers.push(count);
        Ok(())
    })?;
    if is_in_order {
        return Ok(answers);
    }
    let answer = |n: &usize| answers[ascending.partition_point(|other| other < n)].clone();
    Ok(all_n.iter().map(answer).collect())
}

/// Counts near the mean weight that have been admitted, for a caller that takes them one by one.
pub struct Counting {
    distribution: Distribution,
    queries: Vec<Query>,
}

impl Counting {
    /// The numbers of blocks must ascend.
    pub fn new(
        engine: &Engine,
        seed: &Seed,
        user: usize,
        all_n: impl DoubleEndedIterator<Item = usize> + Clone,
        within: u64,
    ) -> Result<Self> {
        let distribution = weights_of_user(seed, user)?;
        if let (Some(least), Some(most)) = (all_n.clone().next(), all_n.clone().next_back()) {
            refuse_no_blocks(least)?;
            Engine::admit(distribution.degree(), most)?;
        }
        engine.require_memory(all_n.clone().count() as f64 * BYTES_A_QUERY)?;

        let within = i64::try_from(within).unwrap_or(i64::MAX);
        let mut queries = Vec::new();
        for n in all_n {
            let window = distribution.around_mean(n, within);
            queries.push(Query::range(n, distribution.indices(n, window)));
        }
        Ok(Self {
            distribution,
            queries,
        })
    }

    /// Hands each n and its count to `take`, whose error ends the work.
    pub fn run(
        &self,
        engine: &Engine,
        mut take: impl FnMut(usize, BigUint) -> Result<()> + Send,
    ) -> Result<()> {
        let mut done = 0;
        engine.sums(&self.distribution.counts, &self.queries, &mut |mut sums| {
            let n = self.queries[done].n;
            done += 1;
            take(n, sums.remove(0))
        })
    }

    /// The memory that it takes to keep the counts for these n.
    fn answer_bytes(&self, all_n: &[usize]) -> f64 {
        let bytes_a_block = bytes_a_block(&self.distribution);
        let bytes = |&n: &usize| n as f64 * bytes_a_block + BYTES_AN_INTEGER;
        all_n.iter().map(bytes).sum()
    }
}

fn weights_of_user(seed: &Seed, user: usize) -> Result<Distribution> {
    let index = user_index(user, seed.users())?;
    Ok(seed.weights().users.swap_remove(index))
}

fn refuse_no_blocks(n: usize) -> Result<()> {
    if n == 0 {
        return Err(Error::input("n must be at least 1"));
    }
    Ok(())
}

/// The most that a coefficient of a power grows by with each factor.
fn bytes_a_block(distribution: &Distribution) -> f64 {
    log2(&distribution.size()) / f64::from(u8::BITS)
}

/// The coefficients as a list, if there is room for it.
fn list(
    engine: &Engine,
    coefficients: impl ExactSizeIterator<Item = BigUint>,
) -> Result<Vec<BigUint>> {
    engine.require_memory((coefficients.len() * size_of::<BigUint>()) as f64)?;
    Ok(coefficients.collect())
}

/// The n-th power of a distribution of scores from 0 to `top`, with an entry for every score.
///
/// The engine sees only the short polynomial that the distribution keeps. The zeros of the scores
/// that no word can have are put in as the entries are taken.
fn spread_power(
    engine: &Engine,
    distribution: Distribution,
    top: usize,
    n: usize,
) -> Result<impl ExactSizeIterator<Item = BigUint> + use<>> {
    Engine::admit(top, n)?;
    let degree = distribution.degree();
    let bytes_a_count = n as f64 * bytes_a_block(&distribution) + BYTES_AN_INTEGER;
    engine.require_memory((n * degree + 1) as f64 * bytes_a_count)?;

    let mut counts = engine.answer(&distribution.counts, Query::all(n, degree))?;
    let count_of = move |score: usize| match distribution.indices(n, [score as i64; 2]).next() {
        Some(index) => mem::take(&mut counts[index]),
        None => BigUint::ZERO,
    };
    Ok((0..n * top + 1).map(count_of))
}
