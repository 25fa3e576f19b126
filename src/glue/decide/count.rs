//! The exact number of words that each shortlisted setting keeps.

use std::ops::Range;

use num_bigint::BigUint;

use crate::certificate::Blocks;
use crate::engine::{Engine, Query};
use crate::error::Result;
use crate::glue::task::{Shortlist, Task};

/// For each user of a shortlist, the size of each of its settings.
pub type Sizes = Vec<Vec<BigUint>>;

/// A sum of coefficients that counts towards the size of one setting of one user.
struct KeptRange {
    user: usize,
    /// The place of the setting in the user's list.
    choice: usize,
    /// The place of the polynomial among the task's distinct ones.
    poly: usize,
    coefficients: Range<usize>,
}

/// The sizes of each shortlist. The lists ascend in n, and each polynomial is run through them once.
pub fn sizes(engine: &Engine, task: &Task, shortlists: &[Shortlist]) -> Result<Vec<Sizes>> {
    let blocks = task.blocks();
    let polynomials = task.polynomials();
    let mut all_ranges = Vec::new();
    let mut all_sizes: Vec<Sizes> = Vec::new();
    for list in shortlists {
        all_ranges.push(ranges(task, &blocks, &polynomials.of_distribution, list));
        let zeros = |settings: &Vec<_>| vec![BigUint::ZERO; settings.len()];
        all_sizes.push(list.settings.iter().map(zeros).collect());
    }
    for (poly, counts) in polynomials.distinct.into_iter().enumerate() {
        let ranges_of = |list: usize| {
            let all = all_ranges[list].iter();
            all.filter(move |range| range.poly == poly)
        };
        let mut queries = Vec::new();
        for (list, shortlist) in shortlists.iter().enumerate() {
            queries.push(query(shortlist.n, ranges_of(list)));
        }
        // The answers come in the order of the queries.
        let mut list = 0;
        engine.sums(counts, &queries, &mut |answer| {
            for range in ranges_of(list) {
                let words = queries[list].total(&answer, range.coefficients.clone());
                all_sizes[list][range.user][range.choice] += words;
            }
            list += 1;
            Ok(())
        })?;
    }
    Ok(all_sizes)
}

/// One range for each window of a shortlist, and one for each half.
fn ranges(task: &Task, blocks: &Blocks, poly_of: &[usize], list: &Shortlist) -> Vec<KeptRange> {
    let mut ranges = Vec::new();
    for (user, settings) in list.settings.iter().enumerate() {
        for (choice, &setting) in settings.iter().enumerate() {
            for piece in task.pieces(blocks, list.n, user, setting) {
                // A piece counts the high half from its greatest score down, which is the mirrored order.
                let distribution = if piece.is_high_half {
                    task.high_index()
                } else {
                    user
                };
                ranges.push(KeptRange {
                    user,
                    choice,
                    poly: poly_of[distribution],
                    coefficients: piece.coefficients(list.n),
                });
            }
        }
    }
    ranges
}

/// The query whose cuts are the ends of some ranges.
fn query<'a>(n: usize, ranges: impl Iterator<Item = &'a KeptRange>) -> Query {
    let mut cuts = Vec::new();
    for range in ranges {
        cuts.push(range.coefficients.start);
        cuts.push(range.coefficients.end);
    }
    cuts.sort_unstable();
    cuts.dedup();
    if cuts.len() < 2 {
        // All ranges are empty, and a query needs one range.
        cuts.resize(2, cuts.first().copied().unwrap_or(0));
    }
    Query { n, cuts }
}
