//! Declines work that is past a limit or over the memory budget, before any of it is done.
//!
//! To *admit* a step is to find it within both. Nothing here is a premise. The floats are
//! estimates, and can only end a check without a verdict. The limits on scores also keep every sum
//! of scores within 64 bits.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::claim::Gluing;
use super::construction::{Blocks, SeedPair};
use super::count::{CountsByScore, Expansion, expansions};
use super::watch::Watch;
use crate::code::{
    Code, Distribution, Seed, collision_memory, count_sums, score_of, with_own_scores,
};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};
use crate::power;

const BITS_OF_A_BYTE: u64 = 8;
/// Bytes of a coefficient that is 0. A distribution holds these too.
const PLACE_BYTES: f64 = size_of::<BigUint>() as f64;
/// Bytes of a coefficient in a table, apart from its digits.
const ENTRY_BYTES: f64 = 48.0;
/// Big integers that one step of the recurrence for a power has in hand.
const SCRATCH_INTEGERS: usize = 8;

/// How some scores are spaced, which settles the length of their distribution.
#[derive(Clone, Copy, Default)]
struct ScoreSpacing {
    /// The distance from the least to the greatest.
    width: u64,
    /// The greatest common divisor of their differences, which is 0 if they are all equal.
    stride: u64,
}

impl ScoreSpacing {
    fn of(scores: impl Iterator<Item = i64> + Clone) -> Self {
        let least = scores.clone().min().unwrap_or(0);
        let mut spacing = Self::default();
        for score in scores {
            let above_least = score.abs_diff(least);
            spacing.width = spacing.width.max(above_least);
            spacing.stride = spacing.stride.gcd(&above_least);
        }
        spacing
    }

    /// The spacing of the sums of one score from each.
    fn plus(self, other: Self) -> Self {
        Self {
            width: self.width + other.width,
            stride: self.stride.gcd(&other.stride),
        }
    }

    /// The width in strides, which is the degree of the scores' polynomial.
    fn span(self) -> u64 {
        self.width / self.stride.max(1)
    }

    /// Bytes of a distribution with this spacing, if all its coefficients were 0.
    fn empty_bytes(self) -> f64 {
        (self.span() + 1) as f64 * PLACE_BYTES
    }
}

/// Admits scoring the words of a seed, and going through its sums.
pub fn admit_seed(seed: &Seed, gluing: &Gluing, watch: &Watch) -> Result<()> {
    if let Some(per_word) = &gluing.per_word {
        admit_entries("the largest entry of the score", &gluing.score)?;
        for entries in &per_word.word_scores {
            admit_entries("the largest word score", entries)?;
        }
        admit_entries("the largest word score", &per_word.high_word_scores)?;
    }
    if let Some(seeds) = gluing.seeds(seed) {
        return admit_seed_pair(&seeds, watch);
    }
    admit_linear_score(seed, &gluing.score, watch)?;
    admit_sums(seed, watch)
}

/// Admits going through the sums of each part of a seed.
pub fn admit_sums(seed: &Seed, watch: &Watch) -> Result<()> {
    for part in seed.parts().unwrap_or_default() {
        count_sums(part)?;
        watch.require_memory(collision_memory(part))?;
    }
    Ok(())
}

fn admit_entries(what: &str, entries: &[i64]) -> Result<()> {
    let largest = entries.iter().map(|entry| entry.unsigned_abs()).max();
    at_most(what, largest.unwrap_or(0), limits::SCORE_ENTRY)
}

/// Admits counting the words of a seed by a linear score.
pub fn admit_linear_score(seed: &Seed, score: &[i64], watch: &Watch) -> Result<()> {
    let Some(parts) = seed.parts() else {
        return Ok(());
    };
    admit_entries("the largest entry of the score", score)?;

    // Each coordinate adds 0 or its entry to the score of a word.
    let mut of_all_words = ScoreSpacing::default();
    for &entry in score {
        of_all_words = of_all_words.plus(ScoreSpacing::of([0, entry].into_iter()));
    }
    // The distributions of parts are multiplied out, which is quadratic in the span.
    let limit = match parts {
        [_] => limits::SCORE_SPAN,
        _ => limits::PARTS_SCORE_SPAN,
    };
    at_most("the span of the score", of_all_words.span(), limit)?;

    let mut user_bytes = Vec::new();
    for user in 0..seed.users() {
        user_bytes.push(distribution_bytes(parts, score, user));
    }
    watch.require_memory(blocks_bytes(&user_bytes))
}

/// Bytes of one user's distribution in a seed of these parts, under a linear score.
fn distribution_bytes(parts: &[Code], score: &[i64], user: usize) -> f64 {
    let mut spacing = ScoreSpacing::default();
    let mut size_bits = 0.0;
    for (part, own_score) in with_own_scores(parts, score) {
        let words = &part.users[user];
        let scores = words.iter().map(|&word| score_of(word, own_score));
        spacing = spacing.plus(ScoreSpacing::of(scores));
        size_bits += (words.len() as f64).log2();
    }
    // There are no more positive coefficients than words.
    let entries = size_bits.exp2().min(spacing.span() as f64 + 1.0);
    spacing.empty_bytes() + entries * entry_bytes(size_bits)
}

/// Admits going through the sums of both seeds of version 2, and counting their words by score.
fn admit_seed_pair(seeds: &SeedPair, watch: &Watch) -> Result<()> {
    admit_shared_sums("the seed", &seeds.low.code)?;
    admit_shared_sums("the seed with the high code", &seeds.high.code)?;

    let high_scores = &seeds.high.scores[seeds.glued];
    let mut user_bytes = Vec::new();
    for scores in seeds.low.scores.iter().chain([high_scores]) {
        let spacing = ScoreSpacing::of(scores.iter().copied());
        let span = spacing.span();
        at_most("the span of a user's scores", span, limits::SCORE_SPAN)?;
        user_bytes.push(spacing.empty_bytes() + scores.len() as f64 * ENTRY_BYTES);
    }
    // The sums are dropped before the words are counted.
    let sums_bytes = collision_memory(&seeds.low.code) + collision_memory(&seeds.high.code);
    watch.require_memory(blocks_bytes(&user_bytes).max(sums_bytes))
}

fn admit_shared_sums(what: &str, code: &Code) -> Result<()> {
    let sums: BigUint = code.sizes().into_iter().product();
    if sums > limits::PER_WORD_SUMS.into() {
        return Err(Error::limit(format!(
            "{what} has 2^{:.1} sums, past the limit of 2^{} for version 2, \
             whose premise is checked sum by sum",
            log2(&sums),
            limits::PER_WORD_SUMS.ilog2()
        )));
    }
    Ok(())
}

/// Bytes of the users' distributions, and of that of the high half, which may be the largest.
fn blocks_bytes(user_bytes: &[f64]) -> f64 {
    let all: f64 = user_bytes.iter().sum();
    let largest = user_bytes.iter().copied().fold(0.0, f64::max);
    all + largest
}

/// Admits counting the sizes.
pub fn admit_counting(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<()> {
    let expansions = expansions(gluing, blocks);
    admit_work(&expansions)?;
    watch.require_memory(counting_bytes(&expansions))
}

/// Refuses more work than the plain arithmetic can finish.
pub fn admit_work(expansions: &[Expansion]) -> Result<()> {
    // A user is charged for the dearer of its pieces, since two halves run side by side.
    let mut work_of_user = [0.0f64; limits::USERS];
    for expansion in expansions {
        let n = expansion.n;
        for piece in &expansion.pieces {
            let block = piece.block;
            let block_bits = log2(&block.size());
            let size_bits = (block_bits * n as f64) as u64;
            at_most("the length of a size in bits", size_bits, limits::SIZE_BITS)?;

            let terms = block.counts.iter().filter(|count| !count.is_zero()).count();
            let work = power::work(block_bits, terms, n, piece.coefficients(n).end);
            work_of_user[piece.user] = work_of_user[piece.user].max(work);
        }
    }
    let work: f64 = work_of_user.iter().sum();
    let what = "the estimated number of word operations in a check";
    at_most(what, work.ceil(), limits::CHECK_WORK)
}

/// Bytes that counting takes: what all expansions hold, and what the largest need while they run.
fn counting_bytes(expansions: &[Expansion]) -> f64 {
    let mut held = 0.0;
    let mut while_running = Vec::new();
    for expansion in expansions {
        let block = expansion.block();
        let polynomial = &expansion.polynomial;
        let digits: u64 = polynomial
            .iter()
            .map(|(_, p_i)| digit_bytes(p_i.magnitude()))
            .sum();
        let polynomial_bytes = polynomial.len() as f64 * ENTRY_BYTES + digits as f64;
        let block_bytes = block.counts.len() as f64 * PLACE_BYTES + polynomial_bytes;
        held += block_bytes * expansion.pieces.len() as f64 + polynomial_bytes;

        // The recurrence looks back on as many coefficients as the block has.
        let in_hand = block.counts.len().min(expansion.length()) + SCRATCH_INTEGERS;
        let in_hand_bytes = in_hand as f64 * coefficient_bytes(expansion.n, block);
        while_running.push(polynomial_bytes + in_hand_bytes);
    }
    while_running.sort_by(|a, b| b.total_cmp(a));
    while_running.truncate(rayon::current_num_threads());
    held + while_running.iter().sum::<f64>()
}

/// Admits holding every coefficient of every user's n-th power, and returns their bytes.
pub fn admit_tables(n: usize, blocks: &Blocks) -> Result<f64> {
    let bytes: f64 = blocks.users.iter().map(|user| table_bytes(n, user)).sum();
    let what = "the size of the code's tables in bytes";
    at_most(what, bytes.ceil(), limits::TABLE_BYTES)?;
    Ok(bytes)
}

/// Bytes of every coefficient of a block's n-th power.
pub fn table_bytes(n: usize, block: &Distribution) -> f64 {
    (n * block.degree() + 1) as f64 * coefficient_bytes(n, block)
}

/// Admits counting a parent's words by score.
pub fn admit_parent(gluing: &Gluing, blocks: &Blocks, watch: &Watch) -> Result<()> {
    let n = gluing.n;
    admit_tables(n, blocks)?;
    let expansions = expansions(gluing, blocks);
    let mut kept_bytes = 0.0;
    for piece in expansions.iter().flat_map(|expansion| &expansion.pieces) {
        // A coefficient stands in a list with its score, and the list may be half empty.
        let bytes = coefficient_bytes(n, piece.block) + ENTRY_BYTES;
        kept_bytes += piece.coefficients(n).len() as f64 * bytes;
    }
    watch.require_memory(counting_bytes(&expansions) + kept_bytes)
}

/// Admits turning a parent's counts by score into distributions.
pub fn admit_glued_scores(users: &[CountsByScore], watch: &Watch) -> Result<()> {
    let mut user_bytes = Vec::new();
    for counts in users {
        let spacing = ScoreSpacing::of(counts.iter().map(|&(score, _)| score));
        let what = "the span of the glued code's scores";
        at_most(what, spacing.span(), limits::SCORE_SPAN)?;

        let digits: u64 = counts.iter().map(|(_, count)| digit_bytes(count)).sum();
        let entries = counts.len() as f64 * ENTRY_BYTES;
        user_bytes.push(spacing.empty_bytes() + digits as f64 + entries);
    }
    // They are copied once more, to be given the child's sign.
    let copy_bytes: f64 = user_bytes.iter().sum();
    watch.require_memory(copy_bytes + blocks_bytes(&user_bytes))
}

/// Bytes of one coefficient of a block's n-th power, which is at most the number of all its words.
fn coefficient_bytes(n: usize, block: &Distribution) -> f64 {
    entry_bytes(n as f64 * log2(&block.size()))
}

/// Bytes of a coefficient of so many bits in a table.
fn entry_bytes(bits: f64) -> f64 {
    bits / BITS_OF_A_BYTE as f64 + ENTRY_BYTES
}

/// Bytes of the digits of a number.
fn digit_bytes(number: &BigUint) -> u64 {
    number.bits() / BITS_OF_A_BYTE
}

/// The binary logarithm of a positive number, from its leading word.
fn log2(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(u64::BITS.into());
    let leading = (value >> dropped).to_f64().unwrap_or(f64::INFINITY);
    leading.log2() + dropped as f64
}
