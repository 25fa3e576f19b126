//! A canonical form under coordinate permutations, negations and reordering of users.
//!
//! The coordinates of the form are chosen one at a time, each with its sign. Of all the ways to
//! choose the next, those with the least fingerprint survive. A fingerprint depends on nothing that
//! an equivalence changes, so equivalent codes end with the same survivors, and the least of those is
//! the form. Fingerprints that agree by accident cost time and never exactness.

use super::words::{Code, Word};

/// The greatest dimension that has a canonical form.
const MAX_DIMENSION: usize = 12;
/// Past this many words, the distances between all pairs cost more than the ties that they break.
const COLOURED_WORDS: usize = 1024;

/// An image of the code: for each user, its words with their colours.
type Image = Vec<Vec<(u16, u64)>>;

/// The one representative of the code's equivalence class, or `None` past dimension 12.
///
/// Its users are in descending order of size, and the words of each ascend.
pub fn canonical_form(code: &Code) -> Option<Code> {
    let dimension = code.dimension;
    if dimension > MAX_DIMENSION {
        return None;
    }
    let mut survivors = vec![sorted(coloured(code))];
    for place in 0..dimension {
        let mut choices = Vec::new();
        for image in &survivors {
            for (from, sign) in (place..dimension).flat_map(|from| [(from, 0), (from, 1)]) {
                let choice = Choice { place, from, sign };
                choices.push((choice.fingerprint(image), choice, image));
            }
        }
        let least = choices.iter().map(|choice| choice.0).min();
        choices.retain(|choice| Some(choice.0) == least);
        survivors = choices
            .into_iter()
            .map(|(_, choice, image)| choice.apply(image))
            .collect();
        // Merging equal images keeps a large automorphism group from being listed.
        survivors.sort_unstable();
        survivors.dedup();
    }
    let words = |user: &Vec<(u16, u64)>| user.iter().map(|&(word, _)| Word::from(word)).collect();
    Some(Code {
        dimension,
        users: survivors.first()?.iter().map(words).collect(),
    })
}

/// Moves coordinate `from` down to `place`, negated if `sign` is 1.
#[derive(Clone, Copy)]
struct Choice {
    place: usize,
    from: usize,
    sign: u16,
}

impl Choice {
    /// The coordinates of the moved word up to and including `place`.
    fn prefix(self, word: u16) -> u16 {
        word & ((1 << self.place) - 1) | ((word >> self.from & 1) ^ self.sign) << self.place
    }

    fn fingerprint(self, image: &Image) -> u64 {
        let of_word = |&(word, colour): &(u16, u64)| colour ^ u64::from(self.prefix(word));
        digest(image.iter().map(|user| digest(user.iter().map(of_word))))
    }

    fn apply(self, image: &Image) -> Image {
        let (passed, above) = (
            (1 << self.from) - (1 << self.place),
            u16::MAX << (self.from + 1),
        );
        let moved = |&(word, colour): &(u16, u64)| {
            (
                self.prefix(word) | (word & passed) << 1 | word & above,
                colour,
            )
        };
        sorted(
            image
                .iter()
                .map(|user| user.iter().map(moved).collect())
                .collect(),
        )
    }
}

/// Colours each word by its distances to the words of each user.
fn coloured(code: &Code) -> Image {
    let few = code.users.iter().map(Vec::len).sum::<usize>() <= COLOURED_WORDS;
    let anchors = if few { &code.users[..] } else { &[] };
    let colour = |word: Word| {
        let distance = |&other: &Word| u64::from(((word ^ other) as u16).count_ones());
        digest(anchors.iter().map(|user| digest(user.iter().map(distance))))
    };
    code.users
        .iter()
        .map(|user| {
            user.iter()
                .map(|&word| (word as u16, colour(word)))
                .collect()
        })
        .collect()
}

fn sorted(mut image: Image) -> Image {
    image.iter_mut().for_each(|user| user.sort_unstable());
    image.sort_unstable_by(|a, b| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    image
}

/// A hash of a multiset.
fn digest(values: impl Iterator<Item = u64>) -> u64 {
    let mix = |value: u64| {
        let product =
            u128::from(value ^ 0x243f_6a88_85a3_08d3) * u128::from(value ^ 0x9e37_79b9_7f4a_7c15);
        (product >> 64) as u64 ^ product as u64
    };
    values.map(mix).fold(0, u64::wrapping_add)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn transformed(code: &Code, order: &[usize], negated: Word) -> Code {
        let moved = |&word: &Word| {
            order
                .iter()
                .fold(0, |new, &j| new << 1 | (word ^ negated) >> j & 1)
        };
        let user =
            |user: &Vec<Word>| Vec::from_iter(user.iter().map(moved).collect::<BTreeSet<_>>());
        let mut users: Vec<_> = code.users.iter().map(user).collect();
        users.sort();
        Code {
            dimension: code.dimension,
            users,
        }
    }

    fn least_of_all_images(code: &Code) -> Code {
        let d = code.dimension;
        let digits = |k: usize| (0..d).map(|j| k / d.pow(j as u32) % d).collect::<Vec<_>>();
        let orders = (0..d.pow(d as u32))
            .map(digits)
            .filter(|order| (0..d).all(|j| order.contains(&j)));
        orders
            .flat_map(|order| (0..1 << d).map(move |negated| transformed(code, &order, negated)))
            .min()
            .unwrap()
    }

    fn random_code(rng: &mut fastrand::Rng, dimension: usize, users: usize, words: usize) -> Code {
        let user = |_| {
            Vec::from_iter(
                (0..words)
                    .map(|_| rng.u128(..1 << dimension))
                    .collect::<BTreeSet<_>>(),
            )
        };
        Code {
            dimension,
            users: (0..users).map(user).collect(),
        }
    }

    #[test]
    fn has_the_classes_of_brute_force() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut forms, mut classes) = (BTreeSet::new(), BTreeSet::new());
        for round in 0..600 {
            let code = random_code(&mut rng, 1 + round % 4, 1 + round % 3, 2 + round / 300);
            let (form, class) = (canonical_form(&code).unwrap(), least_of_all_images(&code));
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
        assert_eq!(
            canonical_form(&Code {
                dimension: 13,
                users: vec![vec![0, 1]]
            }),
            None
        );
    }
}
