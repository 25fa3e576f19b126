//! The `stages` of the per-word method against brute force, and the `results` that it must reach.

mod results;
mod stages;

use std::collections::HashMap;

use fastrand::Rng;

use crate::certificate::Certificate;
use crate::code::{Code, Seed, Word};
use crate::engine::{Backend, Engine};
use crate::error::Result;
use crate::glue::{Method, Options, improve};

/// The seed of the example in `docs/construction.md`.
fn example() -> Seed {
    Seed::parse("[[1,2,3],[0,3]]").unwrap()
}

fn options(effort: f64) -> Options {
    Options {
        method: Method::PerWord,
        effort,
        ..Options::default()
    }
}

fn search(seed: &Seed, options: &Options) -> Result<Certificate> {
    improve(&Engine::new(Backend::Cpu).unwrap(), seed, options)
}

/// A uniquely decodable code that was offered some random words.
fn random_code(rng: &mut Rng, offers: usize) -> Code {
    let dimension = rng.usize(2..=4);
    let users = rng.usize(2..=3);
    let word = |rng: &mut Rng| rng.u128(..1 << dimension);
    let mut code = Code {
        dimension,
        users: (0..users).map(|_| vec![word(rng)]).collect(),
    };
    for _ in 0..offers {
        let mut larger = code.clone();
        larger.users[rng.usize(..users)].push(word(rng));
        if tuples_by_sum(&larger).is_some() {
            code = larger;
        }
    }
    code
}

/// Each sum of a code with the places of its words, unless two sums are equal.
fn tuples_by_sum(code: &Code) -> Option<HashMap<Vec<u32>, Vec<usize>>> {
    let mut tuples = vec![Vec::new()];
    for words in &code.users {
        let mut longer = Vec::new();
        for tuple in &tuples {
            for place in 0..words.len() {
                longer.push([&tuple[..], &[place]].concat());
            }
        }
        tuples = longer;
    }
    let mut by_sum = HashMap::new();
    for tuple in tuples {
        let users = code.users.iter().zip(&tuple);
        let words: Vec<Word> = users.map(|(words, &place)| words[place]).collect();
        if by_sum.insert(code.sum(&words), tuple).is_some() {
            return None;
        }
    }
    Some(by_sum)
}
