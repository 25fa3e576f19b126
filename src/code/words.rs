//! Binary words, and a code that is given by its codewords.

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

    /// A *tuple* is one word from each user. This is the tuple whose words are at these places.
    pub fn tuple(&self, places: &[usize]) -> Vec<Word> {
        let mut tuple = Vec::new();
        for (words, &place) in self.users.iter().zip(places) {
            tuple.push(words[place]);
        }
        tuple
    }

    /// The integer sum of some words, a coordinate an entry.
    pub fn sum(&self, words: &[Word]) -> Vec<u32> {
        let mut sum = vec![0; self.dimension];
        for &word in words {
            for j in ones(word) {
                sum[j] += 1;
            }
        }
        sum
    }
}

/// Coordinate j of a word, which is 0 or 1.
pub fn coordinate(word: Word, j: usize) -> u8 {
    ((word >> j) & 1) as u8
}

/// The coordinates at which `word` is 1, in ascending order.
pub fn ones(mut word: Word) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let j = word.trailing_zeros() as usize;
        // Clears the lowest 1.
        word &= word - 1;
        Some(j)
    })
}

/// The least dimension in which there is this word.
pub fn bit_length(word: Word) -> usize {
    (Word::BITS - word.leading_zeros()) as usize
}

/// What a word scores under a linear score, which has an entry for each coordinate.
pub fn score_of(word: Word, score: &[i64]) -> i64 {
    ones(word).map(|j| score[j]).sum()
}

/// Each part of a concatenation, with the entries of a score that fall on its coordinates.
pub fn with_own_scores<'a>(parts: &'a [Code], score: &'a [i64]) -> Vec<(&'a Code, &'a [i64])> {
    let mut scored = Vec::new();
    let mut start = 0;
    for part in parts {
        let end = start + part.dimension;
        scored.push((part, &score[start..end]));
        start = end;
    }
    scored
}

/// Every way to take one item from each list.
#[cfg(test)]
pub fn tuples<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    let mut tuples = vec![Vec::new()];
    for list in lists {
        let mut longer = Vec::new();
        for head in &tuples {
            for item in list {
                longer.push([head.as_slice(), std::slice::from_ref(item)].concat());
            }
        }
        tuples = longer;
    }
    tuples
}
