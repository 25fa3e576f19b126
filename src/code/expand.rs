//! A concatenation with its words written out.

use num_bigint::BigUint;

use super::distribution::Distribution;
use super::seed::Seed;
use super::words::{Code, Word};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

impl Seed {
    /// The same code with every word of every user written out.
    pub(crate) fn expanded(&self) -> Result<Code> {
        let Some(parts) = self.parts() else {
            return Err(Error::input("the seed has no codewords"));
        };
        let what = "the dimension of a code given by codewords";
        at_most(what, self.dimension(), limits::WORD_BITS)?;
        let words: BigUint = self.weights().users.iter().map(Distribution::size).sum();
        at_most("the number of words", words, limits::EXPANDED_WORDS.into())?;

        // Each user starts with the one word that has no coordinates.
        let mut code = Code {
            dimension: 0,
            users: vec![vec![0]; self.users()],
        };
        for part in parts {
            for (words, endings) in code.users.iter_mut().zip(&part.users) {
                *words = extended(words, code.dimension, endings);
            }
            code.dimension += part.dimension;
        }
        Ok(code)
    }
}

/// Each of these words, which have so many coordinates, followed by each of the endings.
fn extended(words: &[Word], dimension: usize, endings: &[Word]) -> Vec<Word> {
    let mut longer = Vec::new();
    for ending in endings {
        for word in words {
            longer.push(word | (ending << dimension));
        }
    }
    longer
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concatenation_counts_like_its_written_out_form() {
        let small = Seed::parse("[[1,2,3],[0,3]]").unwrap();
        let seed = Seed::concatenate(&[small.clone(), Seed::paper(2).unwrap(), small]).unwrap();
        let expanded = Seed::from(seed.expanded().unwrap());
        expanded.verify().unwrap();
        let score = [3, -1, 0, 2, 2, -5, 1, 1, 4, -2];
        let profile = seed.profile(&score);
        assert_eq!(profile, expanded.profile(&score));
        assert_eq!(profile.volume(), BigUint::from(6 * 240 * 6u32));
        assert_eq!(
            Seed::parse(&serde_json::to_string(&seed).unwrap()).unwrap(),
            seed
        );
    }

    #[test]
    fn one_bad_part_spoils_a_concatenation() {
        let parts = [
            Seed::paper(2).unwrap(),
            Seed::parse("[[0,2],[0,2]]").unwrap(),
        ];
        let error = Seed::concatenate(&parts).unwrap().verify().unwrap_err();
        assert!(error.to_string().contains("in part 2"), "{error}");
    }
}
