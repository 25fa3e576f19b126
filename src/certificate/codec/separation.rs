//! Splits a received sum into one word for each user.
//!
//! Once it is known which half the glued user drew from, each block of the sum is a sum of a
//! uniquely decodable seed, and a search through the seed's words finds its one set of summands.
//! Whether the users keep the words that are found is not decided here.

use super::pulse::Pulse;
use crate::certificate::claim::{Base, Certificate};
use crate::code::{Code, Word, coordinate};
use crate::error::Result;

/// The words that make up a sum: one for each user, a coordinate an entry.
pub type Summands = Vec<Vec<u8>>;

/// The summands in version 1, where the score of the sum tells the half.
pub fn by_linear_score(
    certificate: &Certificate,
    sum: &[i64],
    pulse: &Pulse,
) -> Result<Option<Summands>> {
    let users = certificate.sizes.len();
    let mut separator = Separator::new(users, pulse);
    let as_given = vec![false; users];
    let is_a_sum = separator.split_glued(certificate, sum, &as_given)?;
    Ok(is_a_sum.then_some(separator.words))
}

/// The summands, if every block of the sum is a sum of `code`.
pub fn block_by_block(code: &Code, sum: &[i64], pulse: &Pulse) -> Result<Option<Summands>> {
    let users = code.users.len();
    let as_given = vec![false; users];
    let mut separator = Separator::new(users, pulse);
    for block in sum.chunks(code.dimension) {
        if !separator.split_listed(code, block, &as_given)? {
            return Ok(None);
        }
    }
    Ok(Some(separator.words))
}

/// The users' words so far.
///
/// Each `split` method appends to them the summands of a further stretch of coordinates, and
/// returns false if it has none. `complemented` tells for each user whether its code is
/// complemented there, as it is within the high half of a later gluing.
struct Separator<'a> {
    words: Summands,
    pulse: &'a Pulse<'a>,
}

impl<'a> Separator<'a> {
    fn new(users: usize, pulse: &'a Pulse<'a>) -> Self {
        Self {
            words: vec![Vec::new(); users],
            pulse,
        }
    }

    /// Splits a sum of the glued code of a version 1 certificate.
    fn split_glued(
        &mut self,
        certificate: &Certificate,
        sum: &[i64],
        complemented: &[bool],
    ) -> Result<bool> {
        let gluing = &certificate.gluing;
        let score = i128::from(linear_score(certificate, sum));
        let is_high = score > highest_low_score(certificate, complemented);
        let mut complemented = complemented.to_vec();
        complemented[gluing.glued] = is_high;

        for block in sum.chunks(sum.len() / gluing.n) {
            let is_a_sum = match &certificate.base {
                Base::Parent(parent) => self.split_glued(parent, block, &complemented)?,
                Base::Seed(seed) => {
                    let parts = seed.parts().unwrap_or_default();
                    self.split_parts(parts, block, &complemented)?
                }
            };
            if !is_a_sum {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Splits a sum of a concatenation.
    fn split_parts(&mut self, parts: &[Code], sum: &[i64], complemented: &[bool]) -> Result<bool> {
        let mut start = 0;
        for part in parts {
            let end = start + part.dimension;
            if !self.split_listed(part, &sum[start..end], complemented)? {
                return Ok(false);
            }
            start = end;
        }
        Ok(true)
    }

    /// Splits a sum of a code that lists its words.
    fn split_listed(&mut self, code: &Code, sum: &[i64], complemented: &[bool]) -> Result<bool> {
        let mut tuple = Vec::new();
        if !self.complete(&mut tuple, code, sum, complemented)? {
            return Ok(false);
        }
        for (word, block) in self.words.iter_mut().zip(tuple) {
            for j in 0..code.dimension {
                word.push(coordinate(block, j));
            }
        }
        Ok(true)
    }

    /// Extends the first users' `tuple` by words of the others that add up to `rest`, if any do.
    fn complete(
        &self,
        tuple: &mut Vec<Word>,
        code: &Code,
        rest: &[i64],
        complemented: &[bool],
    ) -> Result<bool> {
        let user = tuple.len();
        let Some(words) = code.users.get(user) else {
            return Ok(true);
        };
        self.pulse.spend((words.len() + rest.len()) as u64)?;

        // The word must be 0 where nothing is left, and 1 where every remaining user is needed.
        // These two rules leave the last user no choice, so nothing is left after its word.
        let remaining_users = (code.users.len() - user) as i64;
        let mut must_be_0: Word = 0;
        let mut must_be_1: Word = 0;
        for (j, &entry) in rest.iter().enumerate() {
            must_be_0 |= Word::from(entry == 0) << j;
            must_be_1 |= Word::from(entry == remaining_users) << j;
        }

        let all_ones = Word::MAX >> (Word::BITS as usize - code.dimension);
        let flip = if complemented[user] { all_ones } else { 0 };
        for listed in words {
            let word = listed ^ flip;
            if word & must_be_0 != 0 || word & must_be_1 != must_be_1 {
                continue;
            }
            let mut rest = rest.to_vec();
            for (j, entry) in rest.iter_mut().enumerate() {
                *entry -= i64::from(coordinate(word, j));
            }
            tuple.push(word);
            if self.complete(tuple, code, &rest, complemented)? {
                return Ok(true);
            }
            tuple.pop();
        }
        Ok(false)
    }
}

/// The most that a sum can score if the glued user's word is made of blocks as given.
///
/// By the separation of the halves, a sum scores more if those blocks are complemented.
fn highest_low_score(certificate: &Certificate, complemented: &[bool]) -> i128 {
    let gluing = &certificate.gluing;
    let score_of_ones = i128::from(certificate.score_of_ones());
    let mut highest = 0;
    for (user, window) in gluing.windows.iter().enumerate() {
        highest += match (*window, complemented[user]) {
            (Some([_, hi]), false) => i128::from(hi),
            (Some([lo, _]), true) => score_of_ones - i128::from(lo),
            (None, false) => i128::from(gluing.low_max),
            // Complementing the high half gives back blocks as given.
            (None, true) => score_of_ones - i128::from(gluing.high_min),
        };
    }
    highest
}

/// The linear score of any vector whose length is a multiple of the seed's dimension.
fn linear_score(certificate: &Certificate, vector: &[i64]) -> i64 {
    let score = &certificate.gluing.score;
    match &certificate.base {
        Base::Seed(_) => {
            let terms = vector.iter().zip(score.iter().cycle());
            terms.map(|(entry, weight)| entry * weight).sum()
        }
        Base::Parent(parent) => score[0] * linear_score(parent, vector),
    }
}
