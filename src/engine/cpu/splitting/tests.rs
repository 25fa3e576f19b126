use std::sync::Mutex;

use super::*;
use crate::engine::cpu::{Algorithm, Cpu, plan::Planner};
use crate::engine::{Compute, Job, reference};
use crate::memory::MemoryBudget;
use crate::stop::Stop;

fn poly(coefficients: &[u64]) -> Vec<BigUint> {
    coefficients.iter().map(|&p| p.into()).collect()
}

fn assert_matches_reference(poly: &[BigUint], query: &Query, block_leaves: usize) {
    let expected = reference::sums(poly, query);
    let plan = SplittingPlan::new(poly, query, block_leaves).unwrap();
    for cpu in Cpu::levels() {
        let done = Mutex::new(0.0);
        let report = |part| *done.lock().unwrap() += part;
        let sums = plan
            .sums(cpu.arch, query, Monitor::new(&Stop::default(), &report))
            .unwrap();
        assert!(sums == expected, "{poly:?}, {query:?}, {block_leaves}");
        assert!((done.into_inner().unwrap() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn trees_of_every_height_match_the_reference() {
    let mut rng = fastrand::Rng::with_seed(11);
    for round in 0..12 {
        let (degree, block_leaves) = (1 + round % 5, 1 << (round % 6));
        let mut coefficients: Vec<u64> = (0..=degree).map(|_| rng.u64(0..9)).collect();
        // Odd, even and mixed first coefficients put different powers of 2 in the scale.
        coefficients[0] = [1, 2, 3, 24][round % 4];
        coefficients[degree] += 1;
        let n = rng.usize(1500..3000) / degree;
        let mut cuts: Vec<usize> = (0..rng.usize(2..5))
            .map(|_| rng.usize(..=n * degree))
            .collect();
        cuts.sort_unstable();
        assert_matches_reference(&poly(&coefficients), &Query { n, cuts }, block_leaves);
    }
}

#[test]
fn cuts_at_the_ends_and_empty_ranges_are_answered() {
    let poly = poly(&[2, 0, 0, 5]);
    for cuts in [vec![0, 0], vec![0, 1, 1, 2, 3, 901, 901], vec![900, 901]] {
        assert_matches_reference(&poly, &Query { n: 300, cuts }, 2);
    }
}

#[test]
fn the_largest_norm_and_the_highest_degree_are_exact() {
    let query = Query::range(256, 100..256);
    for coefficients in [[1 << 26, 1 << 26], [1, (1 << 27) - 1], [(1 << 27) - 1, 1]] {
        assert_matches_reference(&poly(&coefficients), &query, 2);
    }
    assert!(SplittingPlan::new(&poly(&[1, 1 << 27]), &query, 2).is_none());
    assert_matches_reference(&poly(&[3; MAX_DEGREE + 1]), &Query::range(9, 5..120), 2);
    assert!(SplittingPlan::new(&poly(&[3; MAX_DEGREE + 2]), &query, 2).is_none());
}

#[test]
fn a_large_power_agrees_with_the_transform() {
    let (poly, query) = (poly(&[2, 4, 6, 2, 1]), Query::range(40_000, 69_000..69_600));
    let cpu = Cpu::best();
    let stop = Stop::default();
    let plan = SplittingPlan::new(&poly, &query, 128).unwrap();
    let sums = plan.sums(cpu.arch, &query, Monitor::silent(&stop)).unwrap();
    let residues = cpu.residues(&poly, &query, 4, &stop).unwrap().unwrap();
    assert!(residues.len() >= 4);
    for modulo in residues {
        assert_eq!(&sums[0] % modulo.prime, modulo.sums[0].into());
    }
}

#[test]
fn the_planner_splits_only_large_powers_and_keeps_to_the_budget() {
    let poly = poly(&[2, 4, 6, 2, 1]);
    let plan = |n: usize, budget: u64| {
        let mut cpu = Cpu::best();
        cpu.memory = MemoryBudget::new(Some(budget));
        let queries = [Query::range(n, 2 * n - 100..2 * n)];
        let job = Job {
            poly: &poly,
            queries: &queries,
        };
        let algorithm = Planner::new(&cpu, job).choose(&queries[0]).algorithm;
        (algorithm, cpu.memory(job) as u64)
    };
    assert_ne!(plan(300, u64::MAX).0, Algorithm::Splitting);
    let (algorithm, ample) = plan(300_000, u64::MAX);
    assert_eq!(algorithm, Algorithm::Splitting);
    let (algorithm, tight) = plan(300_000, ample / 2);
    assert_eq!(algorithm, Algorithm::Splitting);
    assert!(tight <= ample / 2);
}
