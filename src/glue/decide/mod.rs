//! Counts the shortlisted settings exactly, and picks the winner on those integers alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use num_bigint::BigUint;

use crate::certificate::{Base, Certificate, ExactRate};
use crate::engine::{Engine, Query, Shape};
use crate::error::Result;
use crate::glue::cost::admit_solving;
use crate::glue::task::Shortlist;
use crate::glue::task::{Rule, Setting, Task};
use crate::glue::windows::powers::Powers;

/// A glued code, counted.
pub struct Counted {
    pub n: usize,
    pub settings: Vec<Setting>,
    pub sizes: Vec<BigUint>,
    pub volume: BigUint,
    /// The total cost of the windows.
    pub width: i64,
}

impl Counted {
    /// Whether the rate is higher, or equal with a lesser n, or with the same n and a lesser width.
    pub fn beats(&self, other: &Self) -> bool {
        let rate = |counted: &Self| ExactRate::new(counted.volume.clone(), counted.n as u64);
        let rates = rate(self).cmp(&rate(other));
        rates
            .then((other.n, other.width).cmp(&(self.n, self.width)))
            .is_gt()
    }
}

/// For each shortlist, in ascending order of n, its best code; `None` if some user is left no word.
pub fn decide(
    engine: &Engine,
    task: &Task,
    shortlists: &[Shortlist],
) -> Result<Vec<Option<Counted>>> {
    // For each shortlist and user, the size of each setting.
    let mut sizes: Vec<Vec<Vec<BigUint>>> = Vec::new();
    for list in shortlists {
        let zeros = |settings: &Vec<Setting>| vec![BigUint::ZERO; settings.len()];
        sizes.push(list.settings.iter().map(zeros).collect());
    }
    let mut sharing: HashMap<&[BigUint], Vec<usize>> = HashMap::new();
    for (index, block) in task.distributions().enumerate() {
        sharing.entry(&block.counts).or_default().push(index);
    }
    for (poly, distributions) in sharing {
        let terms: Vec<Vec<Term>> = shortlists
            .iter()
            .map(|list| terms(task, list, &distributions))
            .collect();
        let queries: Vec<Query> = shortlists
            .iter()
            .zip(&terms)
            .map(|(list, terms)| query(list.n, terms))
            .collect();
        let mut waiting = terms.iter().zip(&queries).zip(&mut sizes);
        engine.sums(poly, &queries, &mut |answer| {
            if let Some(((terms, query), sizes)) = waiting.next() {
                for term in terms {
                    sizes[term.user][term.choice] +=
                        query.total(&answer, term.coefficients.clone());
                }
            }
            Ok(())
        })?;
    }
    Ok(shortlists
        .iter()
        .zip(&sizes)
        .map(|(list, sizes)| best(task, list, sizes))
        .collect())
}

/// A sum of coefficients that counts towards the size of one setting of one user.
struct Term {
    user: usize,
    choice: usize,
    coefficients: Range<usize>,
}

/// The terms of a shortlist that lie in some of the task's distributions.
fn terms(task: &Task, list: &Shortlist, distributions: &[usize]) -> Vec<Term> {
    let mut terms = Vec::new();
    for (user, settings) in list.settings.iter().enumerate() {
        for (choice, &setting) in settings.iter().enumerate() {
            for kept in task.kept(list.n, user, setting) {
                if distributions.contains(&kept.distribution) {
                    terms.push(Term {
                        user,
                        choice,
                        coefficients: kept.coefficients,
                    });
                }
            }
        }
    }
    terms
}

/// The query whose cuts are the ends of the terms.
fn query(n: usize, terms: &[Term]) -> Query {
    let ends = |term: &Term| [term.coefficients.start, term.coefficients.end];
    let mut cuts: Vec<usize> = terms.iter().flat_map(ends).collect();
    cuts.sort_unstable();
    cuts.dedup();
    cuts.resize(cuts.len().max(2), cuts.first().copied().unwrap_or(0));
    Query { n, cuts }
}

/// A product of sizes, and the cost and the index in the shortlist of each window behind it.
type Partial = (BigUint, Reverse<Vec<(i64, usize)>>);

/// The greatest product within the budget. Ties go to the least total width, then to the least
/// widths in order of user.
fn best(task: &Task, list: &Shortlist, sizes: &[Vec<BigUint>]) -> Option<Counted> {
    let cost = |user: usize, choice: usize| list.settings[user][choice].iter().sum::<i64>();

    let mut by_width = BTreeMap::from([(0, (BigUint::from(1u8), Reverse(Vec::new())))]);
    for user in (0..sizes.len()).filter(|&user| user != task.glued) {
        let mut next = BTreeMap::new();
        for (width, (product, Reverse(choices))) in &by_width {
            for (choice, size) in sizes[user].iter().enumerate() {
                let candidate = (
                    product * size,
                    Reverse([&choices[..], &[(cost(user, choice), choice)]].concat()),
                );
                let key = width + cost(user, choice);
                if next.get(&key).is_none_or(|known| candidate > *known) {
                    next.insert(key, candidate);
                }
            }
        }
        by_width = next;
    }
    let complete = |(&width, (product, Reverse(choices))): (&i64, &Partial)| {
        let affordable = (0..sizes[task.glued].len())
            .filter(|&choice| width + cost(task.glued, choice) <= task.budget(list.n));
        let glued = affordable.max_by_key(|&choice| {
            (
                &sizes[task.glued][choice],
                cost(task.glued, choice),
                Reverse(choice),
            )
        })?;
        let mut choices: Vec<usize> = choices.iter().map(|&(_, choice)| choice).collect();
        choices.insert(task.glued, glued);
        Some((product * &sizes[task.glued][glued], Reverse(width), choices))
    };
    let (volume, Reverse(width), choices) = by_width.iter().filter_map(complete).max()?;
    let settings: Vec<Setting> = choices
        .iter()
        .zip(&list.settings)
        .map(|(&choice, settings)| settings[choice])
        .collect();
    debug_assert!(
        task.rule == Rule::Free
            || !list.complete
            || settings[task.glued][0] == -width
            || volume == BigUint::ZERO
    );
    let sizes = choices
        .iter()
        .zip(sizes)
        .map(|(&choice, sizes)| sizes[choice].clone())
        .collect();
    (volume != BigUint::ZERO).then_some(Counted {
        n: list.n,
        settings,
        sizes,
        volume,
        width,
    })
}

/// Whether a glued code has a higher rate than the code that was glued.
pub fn gains(task: &Task, glued: &Counted) -> bool {
    glued.volume > task.profile.volume().pow(glued.n as u32)
}

/// The best gluing of a task at one n, if it gains.
///
/// `floor` is a gain that it surely reaches, or 0. A higher one leaves far fewer windows to compare.
pub fn certify(
    engine: &Engine,
    base: &Base,
    task: &Task,
    n: usize,
    floor: f64,
) -> Result<Option<Certificate>> {
    admit_solving(engine, &[(task, n)])?;
    let Some(problem) = Powers::new(task, Shape::FINE).solve_at(engine, task, n, floor.max(0.0))
    else {
        return Ok(None);
    };
    let best = decide(engine, task, &[problem.shortlist(task)])?.pop();
    let best = best.flatten().filter(|best| gains(task, best));
    Ok(best.map(|best| Certificate::new(base.clone(), task.gluing(n, &best.settings), best.sizes)))
}
