//! Every algorithm stops in the middle of a query, and delivers nothing of it.

use std::sync::Arc;

use num_bigint::BigUint;
use parking_lot::Mutex;

use super::gpu_engine;
use crate::engine::cpu::{Algorithm, Cpu};
use crate::engine::gpu::{DeviceLimits, GpuAlgorithm};
use crate::engine::reference::Reference;
use crate::engine::{Backend, Compute, Engine, Event, FloatPoly, Job, Monitor, PowerRun, Query};
use crate::error::ErrorKind;
use crate::stop::Stop;

/// Requests a stop at the first report of progress in one long count.
fn stops_early(engine: Engine, n: usize) {
    let stop = Stop::default();
    let progress = Arc::new(Mutex::new(0.0));
    let observed = progress.clone();
    let engine = engine.with_stop(stop.clone()).with_observer(move |event| {
        if let Event::Advanced(fraction) = event {
            *observed.lock() += fraction;
            stop.request();
        }
    });

    let poly = [2u8, 4, 6, 2, 1].map(BigUint::from);
    let queries = [Query::range(n, 2 * n - 9..2 * n)];
    let mut answers = 0;
    let mut count = || {
        engine.sums(&poly, &queries, &mut |_| {
            answers += 1;
            Ok(())
        })
    };
    // Each thread may finish the part that it is at, so their number must not depend on the machine.
    let two_threads = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    let outcome = two_threads.unwrap().install(&mut count);

    let forced = engine.cpu.prefer;
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(answers, 0, "{forced:?}");
    let progress = *progress.lock();
    assert!(0.0 < progress && progress < 0.25, "{forced:?}: {progress}");
}

#[test]
fn the_reference_stops_within_a_count() {
    stops_early(Engine::new(Backend::Reference).unwrap(), 20_000);
}

#[test]
fn every_cpu_algorithm_stops_within_a_count() {
    for algorithm in [
        Algorithm::Direct,
        Algorithm::Recurrence,
        Algorithm::Splitting,
        Algorithm::Transform,
        Algorithm::Walk,
    ] {
        let mut engine = Engine::new(Backend::Cpu).unwrap();
        engine.cpu.prefer = Some(algorithm);
        stops_early(engine, 20_000);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn both_gpu_algorithms_stop_within_a_count() {
    for algorithm in [GpuAlgorithm::Recurrence, GpuAlgorithm::Transform] {
        stops_early(gpu_engine(Some(algorithm), Some(DeviceLimits::TINY)), 3000);
    }
}

/// The power has 10^9 bits, so this test would not end if that were left to `num-bigint`.
#[test]
fn the_power_of_a_constant_stops() {
    for mut cpu in Cpu::levels() {
        let stop = Stop::default();
        stop.request();
        cpu.prefer = Some(Algorithm::Direct);
        let job = Job {
            poly: &[BigUint::from(3u8).pow(700)],
            queries: &[Query::all(1_000_000, 0)],
        };
        let outcome = cpu.sums(job, Monitor::silent(&stop), &mut |_| Ok(()));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Interrupted);
    }
}

/// These calls go past the engine's own check of the stop, to the one in the convolution.
#[test]
fn powers_in_floating_point_stop_within_a_product() {
    let stop = Stop::default();
    stop.request();
    let step = FloatPoly::new(&[1u8, 2, 1].map(BigUint::from), FloatPoly::COARSE);
    let runs = [PowerRun {
        from: &step,
        step: &step,
        count: 1,
    }];
    let errors = [
        Reference.advance(&runs, &stop).err(),
        Cpu::best().advance(&runs, &stop).err(),
        Cpu::best().try_power(&step, 2, &stop).err(),
    ];
    for error in errors {
        assert_eq!(error.unwrap().kind(), ErrorKind::Interrupted);
    }
}
