//! A code given by its codewords.

/// A binary word; bit j is coordinate j.
pub type Word = u128;

/// T constituent codes of one dimension.
///
/// There is at least one user. Each has at least one word, none repeated, all below 2^dimension.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code {
    pub dimension: usize,
    pub users: Vec<Vec<Word>>,
}

impl Code {
    /// The number of words of each user.
    pub fn sizes(&self) -> Vec<usize> {
        self.users.iter().map(Vec::len).collect()
    }

    /// The integer sum of some words, a coordinate an entry.
    pub fn sum(&self, words: &[Word]) -> Vec<u32> {
        let mut sum = vec![0; self.dimension];
        words
            .iter()
            .flat_map(|&word| ones(word))
            .for_each(|j| sum[j] += 1);
        sum
    }
}

/// The coordinates at which `word` is 1, in ascending order.
pub fn ones(mut word: Word) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let j = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(j)
    })
}

/// The inner product of a word and a score.
pub fn score_of(word: Word, score: &[i64]) -> i64 {
    ones(word).map(|j| score[j]).sum()
}
