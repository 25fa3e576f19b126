//! What must be true of a certificate, in the order and by the numbers of `docs/construction.md`.
//!
//! Each function may assume those above it. A premise that fails is an error of kind `Negative`.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::claim::{Base, Certificate, Gluing, PerWord};
use super::construction::SeedPair;
use super::rate;
use super::watch::Watch;
use crate::code::{Seed, Word, find_collision_watched, find_equal_sums};
use crate::error::{Error, Result};

/// The failure of a premise.
fn refute(reason: impl std::fmt::Display) -> Result<()> {
    Err(Error::negative(reason))
}

/// 1. There is a block, a glued user, a window for each other user, and a score for each word.
pub fn choices_fit_the_base(base: &Base, gluing: &Gluing) -> Result<()> {
    score_fits_the_base(base, &gluing.score)?;
    let users = base.seed().users();
    if gluing.n == 0 {
        return refute("n is 0, and a word needs a block");
    }
    if gluing.glued >= users {
        return refute(format!("the glued user is not one of the {users} users"));
    }
    if gluing.windows.len() != users {
        let windows = gluing.windows.len();
        return refute(format!("there are {windows} windows for {users} users"));
    }
    for (user, window) in gluing.windows.iter().enumerate() {
        if window.is_none() != (user == gluing.glued) {
            return refute("the glued user's window must be null, and no other");
        }
    }
    match &gluing.per_word {
        Some(per_word) => every_word_has_a_score(base, per_word),
        None => Ok(()),
    }
}

/// The linear score has an entry for each coordinate, or is a sign where there are no codewords.
pub fn score_fits_the_base(base: &Base, score: &[i64]) -> Result<()> {
    if let Base::Seed(seed) = base
        && seed.parts().is_some()
    {
        if score.len() != seed.dimension() {
            return refute(format!(
                "the score has {} entries, and the seed's dimension is {}",
                score.len(),
                seed.dimension()
            ));
        }
    } else if score != [1] && score != [-1] {
        return refute("with a parent or with distributions, the score must be [1] or [-1]");
    }
    Ok(())
}

/// In version 2 the base is a seed of one part, and every word, low or high, has an entry.
fn every_word_has_a_score(base: &Base, per_word: &PerWord) -> Result<()> {
    let parts = match base {
        Base::Seed(seed) => seed.parts(),
        Base::Parent(_) => None,
    };
    let Some([code]) = parts else {
        return refute("scores for each word need a seed that lists its words");
    };
    if per_word.word_scores.len() != code.users.len() {
        return refute(format!(
            "there are {} lists of word scores for {} users",
            per_word.word_scores.len(),
            code.users.len()
        ));
    }
    for (user, words) in code.users.iter().enumerate() {
        let owner = format!("user {}", user + 1);
        scores_match_words(&owner, words, &per_word.word_scores[user])?;
    }
    let high_scores = &per_word.high_word_scores;
    scores_match_words("the high code", &per_word.high_code, high_scores)
}

fn scores_match_words(owner: &str, words: &[Word], scores: &[i64]) -> Result<()> {
    if scores.len() != words.len() {
        return refute(format!(
            "{owner} has {} words and {} word scores",
            words.len(),
            scores.len()
        ));
    }
    Ok(())
}

/// 2. The seed is uniquely decodable. Of distributions, this is the certificate's condition.
pub fn seed_is_uniquely_decodable(seed: &Seed, watch: &Watch) -> Result<()> {
    watch.begin("checking the seed")?;
    seed.refuse_collision_watched(&|done| watch.advance(done))
}

/// 3. The seed stays uniquely decodable with the high code in place of the glued user's words.
pub fn high_seed_is_uniquely_decodable(seeds: &SeedPair, watch: &Watch) -> Result<()> {
    watch.begin("checking the high code")?;
    match find_collision_watched(&seeds.high.code, &|done| watch.advance(done))? {
        None => Ok(()),
        Some([a, b]) => refute(format!(
            "the high code is not uniquely decodable with the other users: \
             {a:?} and {b:?} have the same sum"
        )),
    }
}

/// 4. Where a tuple with the high code has the sum of a tuple of the seed, it scores no more.
pub fn high_tuples_score_no_more(seeds: &SeedPair, watch: &Watch) -> Result<()> {
    watch.begin("checking the shared sums")?;
    // One code holds the tuples of both seeds: its glued user lists the low words, then the high.
    let glued = seeds.glued;
    let mut both = seeds.low.clone();
    let first_high_word = both.code.users[glued].len();
    both.code.users[glued].extend(&seeds.high.code.users[glued]);
    both.scores[glued].extend(&seeds.high.scores[glued]);

    // A tuple is given by the place of each user's word.
    let is_high = |places: &[usize]| places[glued] >= first_high_word;
    let outscores = |high: &[usize], low: &[usize]| {
        is_high(high) && !is_high(low) && both.score(high) > both.score(low)
    };
    let is_breach = |a: &[usize], b: &[usize]| outscores(a, b) || outscores(b, a);
    let breach = find_equal_sums(&both.code, &is_breach, &|done| watch.advance(done))?;
    let Some([a, b]) = breach else {
        return Ok(());
    };
    let (low, high) = if is_high(&a) { (b, a) } else { (a, b) };
    refute(format!(
        "the premise fails on a shared sum: {:?} with the high code scores {}, \
         and {:?} of the seed has the same sum and scores only {}",
        both.code.tuple(&high),
        both.score(&high),
        both.code.tuple(&low),
        both.score(&low)
    ))
}

/// 5. The gap between the halves exceeds the total width of the windows.
pub fn halves_are_separated(gluing: &Gluing) -> Result<()> {
    let mut widths = 0;
    for (user, window) in (1..).zip(&gluing.windows) {
        let Some([lo, hi]) = *window else { continue };
        if lo > hi {
            return refute(format!("the window of user {user} is empty"));
        }
        widths += i128::from(hi) - i128::from(lo);
    }
    let gap = i128::from(gluing.high_min) - i128::from(gluing.low_max);
    if gap <= widths {
        return refute(format!(
            "the separation fails: high_min - low_max is {gap}, \
             and must exceed the windows' total width of {widths}"
        ));
    }
    Ok(())
}

/// 6. Every user keeps a word, and exactly as many as claimed.
pub fn sizes_are_the_counts(claimed: &[BigUint], counted: &[BigUint]) -> Result<()> {
    if claimed.len() != counted.len() {
        return refute(format!(
            "there are {} sizes for {} users",
            claimed.len(),
            counted.len()
        ));
    }
    for (user, (claimed, counted)) in (1..).zip(claimed.iter().zip(counted)) {
        let fault = match counted.cmp(claimed) {
            Ordering::Less => "smaller than claimed",
            Ordering::Greater => "larger than claimed",
            Ordering::Equal if *counted == BigUint::ZERO => "0, and a code needs a word",
            Ordering::Equal => continue,
        };
        return refute(format!("the size of user {user} is {fault}"));
    }
    Ok(())
}

/// 7. The dimension is that of n blocks.
pub fn dimension_is_right(certificate: &Certificate) -> Result<()> {
    let claimed = certificate.dimension;
    let dimension = certificate.base.dimension() * certificate.gluing.n as u64;
    if claimed != dimension {
        return refute(format!("the dimension is {dimension}, not {claimed}"));
    }
    Ok(())
}

/// 8. The rate is the true one, rounded down to as many decimals as it has.
pub fn rate_is_right(certificate: &Certificate) -> Result<()> {
    let claimed = &certificate.rate;
    let (_, decimals) = claimed.split_once('.').unwrap_or_default();
    let rate = rate::rounded_down(&certificate.volume(), certificate.dimension, decimals.len());
    if *claimed != rate {
        return refute(format!("the rate is {rate}, not {claimed}"));
    }
    Ok(())
}
