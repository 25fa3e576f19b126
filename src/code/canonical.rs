//! One representative of each class of equivalent codes.
//!
//! Two codes are *equivalent* if permuting coordinates, negating coordinates and reordering users
//! turns one into the other. The coordinates of the representative, the *canonical form*, are
//! chosen one at a time, each negated or not. Every way to choose the next gets a *fingerprint*,
//! which is a hash of the coordinates chosen so far, and those with the least fingerprint survive.
//!
//! A fingerprint depends on nothing that an equivalence changes. So equivalent codes end with the
//! same survivors, and the least of those is the form. Fingerprints that agree by accident cost
//! time, and never exactness.

use super::words::{Code, Word};

/// The greatest dimension that has a canonical form.
const MAX_DIMENSION: usize = 12;
/// Past this many words, the distances between all pairs cost more than the ties that they break.
const COLOURED_WORDS: usize = 1024;
/// Two arbitrary constants for hashing: the fractions of pi and of the golden ratio.
/// The forms that users have saved depend on them.
const SALTS: [u64; 2] = [0x243f_6a88_85a3_08d3, 0x9e37_79b9_7f4a_7c15];

/// A word, and a hash of its distances to the other words, which no equivalence changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ColouredWord {
    bits: u16,
    colour: u64,
}

/// A code that is equivalent to the given one, with its users and their words in order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Arrangement {
    users: Vec<Vec<ColouredWord>>,
}

/// Takes coordinate `from` as coordinate `to`. Those from `to` up to it move up by one.
#[derive(Clone, Copy)]
struct CoordinateMove {
    from: usize,
    to: usize,
    negates: bool,
}

/// The canonical form, or the code itself if it is too long to have one.
pub fn representative(code: &Code) -> Code {
    canonical_form(code).unwrap_or_else(|| code.clone())
}

/// The one representative of the code's equivalence class, or `None` past dimension 12.
///
/// Its users are in descending order of size, and the words of each ascend.
pub fn canonical_form(code: &Code) -> Option<Code> {
    let dimension = code.dimension;
    if dimension > MAX_DIMENSION {
        return None;
    }
    let mut survivors = vec![Arrangement::of(code)];
    for coordinate in 0..dimension {
        survivors = choose_coordinate(&survivors, coordinate, dimension);
    }

    let mut users = Vec::new();
    for words in &survivors.first()?.users {
        users.push(words.iter().map(|word| Word::from(word.bits)).collect());
    }
    Some(Code { dimension, users })
}

/// The survivors after coordinate `to` has been chosen too, in ascending order.
fn choose_coordinate(survivors: &[Arrangement], to: usize, dimension: usize) -> Vec<Arrangement> {
    let mut least_fingerprint = u64::MAX;
    let mut best = Vec::new();
    for survivor in survivors {
        for from in to..dimension {
            for negates in [false, true] {
                let step = CoordinateMove { from, to, negates };
                let fingerprint = survivor.fingerprint(step);
                if fingerprint < least_fingerprint {
                    least_fingerprint = fingerprint;
                    best.clear();
                }
                if fingerprint == least_fingerprint {
                    best.push((survivor, step));
                }
            }
        }
    }

    let mut next = Vec::new();
    for (survivor, step) in best {
        next.push(survivor.after(step));
    }
    // Merging equal arrangements keeps a large automorphism group from being listed.
    next.sort_unstable();
    next.dedup();
    next
}

impl Arrangement {
    /// The code as it is given, with its words coloured.
    fn of(code: &Code) -> Self {
        let all_words: usize = code.users.iter().map(Vec::len).sum();
        // With no users to measure distances to, all words get one colour.
        let measured = if all_words <= COLOURED_WORDS {
            &code.users[..]
        } else {
            &[]
        };
        let coloured = |&word: &Word| ColouredWord {
            bits: word as u16,
            colour: colour(word, measured),
        };
        let mut users = Vec::new();
        for words in &code.users {
            users.push(words.iter().map(coloured).collect());
        }
        Self::in_order(users)
    }

    /// Sorts the words of each user, and then the users, with the larger first.
    fn in_order(mut users: Vec<Vec<ColouredWord>>) -> Self {
        for words in &mut users {
            words.sort_unstable();
        }
        users.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
        Self { users }
    }

    /// A hash of the colours, and of the coordinates that would be chosen after this step.
    fn fingerprint(&self, step: CoordinateMove) -> u64 {
        let of_word = |word: &ColouredWord| word.colour ^ u64::from(step.chosen_bits(word.bits));
        let of_user = |words: &Vec<ColouredWord>| hash_multiset(words.iter().map(of_word));
        hash_multiset(self.users.iter().map(of_user))
    }

    fn after(&self, step: CoordinateMove) -> Self {
        let moved = |word: &ColouredWord| ColouredWord {
            bits: step.apply(word.bits),
            colour: word.colour,
        };
        let mut users = Vec::with_capacity(self.users.len());
        for words in &self.users {
            users.push(words.iter().map(moved).collect());
        }
        Self::in_order(users)
    }
}

impl CoordinateMove {
    /// The coordinates of the moved word, up to and including `to`.
    fn chosen_bits(self, word: u16) -> u16 {
        let chosen_before = word & bits_below(self.to);
        let taken = ((word >> self.from) & 1) ^ u16::from(self.negates);
        chosen_before | (taken << self.to)
    }

    /// The whole moved word.
    fn apply(self, word: u16) -> u16 {
        let passed = word & bits_below(self.from) & !bits_below(self.to);
        let above = word & !bits_below(self.from + 1);
        self.chosen_bits(word) | (passed << 1) | above
    }
}

/// The word that is 1 at the coordinates below this one.
fn bits_below(coordinate: usize) -> u16 {
    (1 << coordinate) - 1
}

/// A hash of a word's Hamming distances to the words of each user.
fn colour(word: Word, users: &[Vec<Word>]) -> u64 {
    let distance = |&other: &Word| u64::from(((word ^ other) as u16).count_ones());
    let of_user = |words: &Vec<Word>| hash_multiset(words.iter().map(distance));
    hash_multiset(users.iter().map(of_user))
}

/// A hash that does not depend on the order of the values.
fn hash_multiset(values: impl Iterator<Item = u64>) -> u64 {
    let mut hash: u64 = 0;
    for value in values {
        let product = u128::from(value ^ SALTS[0]) * u128::from(value ^ SALTS[1]);
        let folded = (product >> u64::BITS) as u64 ^ product as u64;
        hash = hash.wrapping_add(folded);
    }
    hash
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::code::tuples;

    /// The code with some coordinates negated, and then all taken in this order.
    fn transformed(code: &Code, order: &[usize], negated: Word) -> Code {
        let mut users = Vec::new();
        for words in &code.users {
            let mut new_words = Vec::new();
            for word in words {
                let mut new = 0;
                for &j in order {
                    new = (new << 1) | (((word ^ negated) >> j) & 1);
                }
                new_words.push(new);
            }
            new_words.sort();
            users.push(new_words);
        }
        users.sort();
        Code {
            dimension: code.dimension,
            users,
        }
    }

    fn least_of_all_images(code: &Code) -> Code {
        let dimension = code.dimension;
        let coordinates = Vec::from_iter(0..dimension);
        let mut images = Vec::new();
        for order in tuples(&vec![coordinates.clone(); dimension]) {
            if coordinates.iter().all(|j| order.contains(j)) {
                for negated in 0..1 << dimension {
                    images.push(transformed(code, &order, negated));
                }
            }
        }
        images.into_iter().min().unwrap()
    }

    /// A code whose users have at most so many words.
    fn random_code(rng: &mut fastrand::Rng, dimension: usize, users: usize, words: usize) -> Code {
        let mut code = Code {
            dimension,
            users: Vec::new(),
        };
        for _ in 0..users {
            let distinct = BTreeSet::from_iter((0..words).map(|_| rng.u128(..1 << dimension)));
            code.users.push(Vec::from_iter(distinct));
        }
        code
    }

    #[test]
    fn has_the_classes_of_brute_force() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut forms = BTreeSet::new();
        let mut classes = BTreeSet::new();
        for round in 0..600 {
            let code = random_code(&mut rng, 1 + round % 4, 1 + round % 3, 2 + round / 300);
            let form = canonical_form(&code).unwrap();
            let class = least_of_all_images(&code);
            assert_eq!(least_of_all_images(&form), class);
            assert_eq!(forms.insert(form), classes.insert(class), "{code:?}");
        }
        assert!((100..400).contains(&classes.len()));
    }

    #[test]
    fn is_invariant_in_large_and_symmetric_codes() {
        let mut rng = fastrand::Rng::with_seed(2);
        let even = (0..1 << 12)
            .filter(|word: &Word| word.count_ones().is_multiple_of(2))
            .collect();
        let units = (0..12).map(|j| vec![0, 1 << j]).collect();
        let mut codes = vec![
            Code {
                dimension: 12,
                users: vec![even],
            },
            Code {
                dimension: 12,
                users: units,
            },
        ];
        codes.extend((5..=12).map(|dimension| random_code(&mut rng, dimension, 5, 6)));
        for code in codes {
            let mut order: Vec<usize> = (0..code.dimension).collect();
            rng.shuffle(&mut order);
            let image = transformed(&code, &order, rng.u128(..1 << code.dimension));
            assert_eq!(
                canonical_form(&image).unwrap(),
                canonical_form(&code).unwrap()
            );
        }
    }

    #[test]
    fn declines_a_large_dimension() {
        let code = Code {
            dimension: 13,
            users: vec![vec![0, 1]],
        };
        assert_eq!(canonical_form(&code), None);
    }
}
