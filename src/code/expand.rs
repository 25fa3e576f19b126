//! A concatenation with its words written out.

use num_bigint::BigUint;

use super::{Code, Distribution, Seed};
use crate::error::{Error, Result};
use crate::limits::{self, at_most};

impl Seed {
    /// The same code with every word of every user written out.
    pub(crate) fn expanded(&self) -> Result<Code> {
        let parts = self
            .parts()
            .ok_or_else(|| Error::input("the seed has no codewords"))?;
        at_most(
            "the dimension of a code given by codewords",
            self.dimension(),
            limits::WORD_BITS,
        )?;
        at_most(
            "the number of words",
            self.weights().users.iter().map(Distribution::size).sum(),
            BigUint::from(limits::EXPANDED_WORDS),
        )?;
        let mut code = Code {
            dimension: 0,
            users: vec![vec![0]; self.users()],
        };
        for part in parts {
            for (words, block) in code.users.iter_mut().zip(&part.users) {
                *words = block
                    .iter()
                    .flat_map(|high| words.iter().map(move |low| high << code.dimension | low))
                    .collect();
            }
            code.dimension += part.dimension;
        }
        Ok(code)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Profile;

    #[test]
    fn a_concatenation_counts_like_its_written_out_form() {
        let small = Seed::parse("[[1,2,3],[0,3]]").unwrap();
        let seed = Seed::concatenate(&[small.clone(), Seed::paper(2).unwrap(), small]).unwrap();
        let expanded = Seed::from(seed.expanded().unwrap());
        expanded.verify().unwrap();
        let score = [3, -1, 0, 2, 2, -5, 1, 1, 4, -2];
        let [a, b] =
            [&seed, &expanded].map(|seed| Profile::of_parts(seed.parts().unwrap(), &score));
        assert_eq!(a, b);
        assert_eq!(a.volume(), BigUint::from(6 * 240 * 6u32));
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
