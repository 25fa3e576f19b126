//! Tests of the GPU back end beyond the conformance suite. Those that need an adapter are ignored
//! by default; `scripts/test.sh` runs them.

mod coverage;
mod faults;
mod sabotage;
mod shaders;

use num_bigint::BigUint;

use self::sabotage::Fault;
pub use self::sabotage::Sabotage;
use super::exact::recurrence::prime_range;
use super::*;
use crate::engine::auto::Chooser;
use crate::engine::cpu::Cpu;
use crate::engine::{
    Backend, Engine, FloatPoly, Query, RowSize, ScreenSize, TailProbe, TailSide, reference,
};

fn open() -> Gpu {
    Gpu::open(&AdapterFilter::default()).unwrap()
}

fn small(coefficients: &[u64]) -> Vec<BigUint> {
    coefficients.iter().map(|&c| c.into()).collect()
}

fn answers(gpu: &Gpu, poly: &[BigUint], queries: &[Query]) -> Result<Vec<Vec<BigUint>>> {
    let mut found = Vec::new();
    let mut keep = |sums| {
        found.push(sums);
        Ok(())
    };
    gpu.sums(
        Job { poly, queries },
        Monitor::silent(&Stop::default()),
        &mut keep,
    )?;
    Ok(found)
}

/// The bounds on the top tails of some powers, as the engine or the device gives them.
fn top_bounds(
    poly: &[BigUint],
    rows: usize,
    ask: impl Fn(&[ProbedStretch]) -> Result<Vec<Vec<Option<TailBound>>>>,
) -> Result<Vec<Option<(f64, i64)>>> {
    let step = FloatPoly::new(poly, FloatPoly::COARSE);
    let probe = TailProbe {
        end: TailSide::Top,
        price: 0.01,
        cap: 0.4,
    };
    let stretch = ProbedStretch {
        from: &step,
        step: &step,
        to: &Cpu::best().power(&step, rows + 1),
        rows,
        probes: vec![probe; rows],
    };
    let bounds = ask(&[stretch])?.remove(0).into_iter();
    let numbers = |bound: TailBound| (bound.least, bound.innermost);
    Ok(bounds.map(|bound| bound.map(numbers)).collect())
}

const CARD: Speed = Speed {
    products: 5e11,
    chain: 1e8,
    round_trip: 1e-4,
};
const SLOW: Speed = Speed {
    products: 1e9,
    ..CARD
};
const REMOTE: Speed = Speed {
    round_trip: 30.0,
    ..CARD
};

fn on_two_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    pool.unwrap().install(work)
}

#[test]
fn the_model_gives_large_counts_to_a_device_that_is_fast_and_near() {
    let poly: Vec<BigUint> = (1..=1000u32).map(|i| BigUint::from(i) << 500u32).collect();
    let gpu_wins = |n: usize, speed| {
        let queries = &[Query::range(n, 500 * n..501 * n)];
        let poly = &poly;
        let job = Job { poly, queries };
        on_two_threads(|| GpuCost::of_sums(job).seconds(speed) < Cpu::best().seconds(job))
    };
    assert!(gpu_wins(300, CARD));
    assert!(!gpu_wins(300, SLOW) && !gpu_wins(300, REMOTE) && !gpu_wins(1, CARD));
}

#[test]
fn the_model_gives_wide_screens_to_a_device_that_is_fast_and_near() {
    let gpu_wins = |cells: f64, speed| {
        let screening = ScreenSize {
            rows: 2000,
            stretch: 64,
            distributions: vec![RowSize { cells, taps: 60.0 }],
            candidates: 1,
        };
        let cpu_seconds = screening.cpu_seconds(&Cpu::best());
        GpuCost::of_screen(&screening, cpu_seconds).seconds(speed) < cpu_seconds
    };
    assert!(gpu_wins(4000.0, CARD));
    assert!(!gpu_wins(4000.0, REMOTE) && !gpu_wins(100.0, CARD));
}

#[test]
#[ignore = "needs a GPU adapter"]
fn auto_screens_on_a_device_only_if_its_probe_was_fast() {
    let options = crate::Options {
        as_given: true,
        score: Some(vec![41, 40, 40, 40, 40, 39]),
        ..Default::default()
    };
    let seed = crate::Seed::paper(2).unwrap();
    let [fast, remote] = [Speed::UNLIMITED, REMOTE].map(|speed| {
        let gpu = open();
        gpu.speed.set(Ok(speed)).unwrap();
        let engine = Engine::with_chooser(Backend::Auto, Chooser::by_cost_on(gpu));
        let improve = || on_two_threads(|| crate::improve(&engine, &seed, &options).unwrap());
        let (certificate, profile) = engine.gpu().unwrap().profiled(improve);
        let has_screened = profile[Kernel::Tails as usize].work > 0.0;
        (certificate.sizes, engine.name(), has_screened)
    });
    assert_eq!(fast.0, remote.0);
    assert_eq!((fast.1, fast.2), ("gpu", true));
    assert_eq!((remote.1, remote.2), ("cpu", false));
}

/// Follows the proof in `exact/recurrence/mod.rs` with every rounding at its worst, in integers.
#[test]
fn the_recurrence_stays_in_range_under_the_worst_rounding() {
    let mut usable = 0;
    for bits in 25..=30 {
        for multipliers in (0..=112).map(|quarter| 2f64.powf(f64::from(quarter) / 4.0) as u64) {
            let range = prime_range(bits, multipliers);
            if range.is_empty() {
                continue;
            }
            let (half, excess) = (1u128 << (bits - 1), 1u128 << (31 - bits));
            let residue = half + excess * u128::from(range.end - range.start);
            // (1 + 2^-23)^5 (1 + 2^-24) - 1 is below 5.51 * 2^-23.
            let misestimate = (551 * residue * u128::from(multipliers)).div_ceil(100 << 23);
            assert!(u128::from(range.end) + misestimate + half <= 1 << 31);
            assert!(residue < range.start.into());
            usable += 1;
        }
    }
    assert!(usable > 400);
    // The paper's two-user seed at n = 300,000 needs 41,000 primes, about 20 apart.
    assert!(prime_range(29, 4_700_000).count() > 1_000_000);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_recurrence_is_exact_with_multipliers_up_to_its_limit() {
    let mut gpu = open();
    gpu.prefer = Some(GpuAlgorithm::Recurrence);
    for bits in 10..=17 {
        let poly = small(&[(1 << bits) - 1, 1 << bits, (1 << bits) - 3]);
        let query = Query::range(330, 300..331);
        let (found, profile) = gpu.profiled(|| answers(&gpu, &poly, std::slice::from_ref(&query)));
        assert_eq!(found.unwrap(), [reference::sums(&poly, &query)]);
        assert!(profile[Kernel::Recurrence4 as usize].work > 0.0, "{bits}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn jobs_longer_than_the_loop_cap_are_cut() {
    let gpu = open();
    // 70,001 steps of the recurrence.
    let n = 140_001;
    let half = answers(&gpu, &small(&[1, 1]), &[Query::range(n, 0..n / 2 + 1)]);
    assert_eq!(half.unwrap(), [[BigUint::from(1u8) << (n - 1)]]);
    // 70,001 coefficients to fold, and so many taps that the screen leaves them to the host.
    let poly = vec![BigUint::from(1u8); 70_001];
    let found = answers(&gpu, &poly, &[Query::range(2, 0..70_001)]);
    assert_eq!(found.unwrap(), [[BigUint::from(70_001u64 * 70_002 / 2)]]);
    let bounds = top_bounds(&poly, 1, |all| gpu.bounds(all, &Stop::default()));
    assert_eq!(bounds.unwrap(), [None]);
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_jobs_of_several_threads_share_one_batch() {
    let gpu = open();
    let polys = [2u64, 9, 70, 4].map(|terms| small(&Vec::from_iter(1..=terms)));
    let screen = |poly: &[BigUint]| {
        let rows = 1 + poly.len() % 7;
        top_bounds(poly, rows, |all| gpu.bounds(all, &Stop::default())).unwrap()
    };
    let alone = polys.each_ref().map(|poly| screen(poly));
    // A second batch would come back empty, and fail its cross-check.
    gpu.device.sabotage.plan(Fault::Silence, 1);
    let together = std::thread::scope(|scope| {
        let start = || polys.each_ref().map(|poly| scope.spawn(|| screen(poly)));
        let threads = gpu.screens.hold_until(polys.len(), start);
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(together, alone);

    // All four take the transform, so one batch reads their sums and then their cofactors.
    let polys = polys.map(|poly| poly.into_iter().map(|c| c << 40u8).collect::<Vec<_>>());
    let queries = [Query::range(9, 3..8)];
    gpu.device.sabotage.plan(Fault::Silence, 2);
    std::thread::scope(|scope| {
        let (gpu, queries) = (&gpu, &queries);
        let start =
            || (polys.each_ref()).map(|poly| scope.spawn(move || answers(gpu, poly, queries)));
        let threads = gpu.counts.hold_until(polys.len(), start);
        for (thread, poly) in threads.into_iter().zip(&polys) {
            let found = thread.join().unwrap().unwrap();
            assert_eq!(found, [reference::sums(poly, &queries[0])]);
        }
    });
}
