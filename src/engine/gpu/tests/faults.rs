//! Wrong results from a device never get past the cross-checks. Drivers that fail outright are
//! tested through the binary, in `tests/cli/gpu/mesa_faults.rs`.

use std::sync::Arc;

use parking_lot::Mutex;

use super::super::{DeviceLimits, GpuAlgorithm, Kernel};
use super::sabotage::Fault;
use super::{answers, open, small, top_bounds};
use crate::engine::{Backend, Engine, Event, Query, reference};
use crate::error::ErrorKind;
use crate::stop::Stop;

const FAULTS: [Fault; 2] = [Fault::Corruption(0.5), Fault::Silence];

/// An engine whose device fails after some read-backs, and the warnings that it gives.
fn doomed(backend: Backend, fault: Fault, delay: usize) -> (Engine, Arc<Mutex<Vec<String>>>) {
    let mut gpu = open();
    gpu.set_limits(DeviceLimits {
        words: 1 << 16,
        ..DeviceLimits::DEFAULT
    });
    gpu.device.sabotage.plan(fault, delay);
    let mut engine = Engine::on_gpu(backend, gpu);
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    engine.observer = std::sync::Arc::new(move |event| {
        if let Event::Warning(text) = event {
            heard.lock().push(text.to_string());
        }
    });
    (engine, warnings)
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_wrong_residue_stops_gpu_and_sends_auto_to_the_cpu() {
    let poly = small(&[3, 1, 4, 1, 5]);
    let query = |n| Query::range(n, 2 * n - 2..2 * n + 3);
    let queries: Vec<Query> = (1..200).map(query).collect();
    let expected = Vec::from_iter(queries.iter().map(|query| reference::sums(&poly, query)));
    for fault in FAULTS {
        for backend in [Backend::Gpu, Backend::Auto] {
            // Each batch has two read-backs, and the first two batches may come in either order.
            let (engine, warnings) = doomed(backend, fault, 4);
            let mut found = Vec::new();
            let outcome = engine.sums(&poly, &queries, &mut |sums| {
                found.push(sums);
                Ok(())
            });
            if backend == Backend::Gpu {
                let error = outcome.unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Device);
                assert!(error.to_string().contains("cross-check"), "{error}");
                assert!((1..expected.len()).contains(&found.len()));
                assert!(expected.starts_with(&found));
            } else {
                outcome.unwrap();
                assert_eq!((&found, engine.name()), (&expected, "cpu"));
                let warnings = warnings.lock();
                assert!(warnings.len() == 1 && warnings[0].contains("cross-check"));
            }
        }
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn one_wrong_bit_anywhere_in_a_count_is_caught() {
    let mut gpu = open();
    // The short polynomial is checked by walks, and the long one by the CPU's transform.
    let long = small(&Vec::from_iter(1..=300));
    let cases = [
        (
            GpuAlgorithm::Recurrence,
            small(&[3, 1, 4]),
            Query::range(60, 0..50),
        ),
        (GpuAlgorithm::Transform, long, Query::range(14, 2000..2100)),
    ];
    for (algorithm, poly, query) in cases {
        gpu.prefer = Some(algorithm);
        let right = [reference::sums(&poly, &query)];
        let mut caught = 0;
        for (delay, place) in (0..2).flat_map(|delay| (0..16).map(move |place| (delay, place))) {
            let fault = Fault::Corruption(f64::from(place) / 16.0);
            gpu.device.sabotage.plan(fault, delay);
            // Some words, such as padding, have no bearing on the answer.
            match answers(&gpu, &poly, std::slice::from_ref(&query)) {
                Ok(found) => assert_eq!(found, right),
                Err(_) => caught += 1,
            }
        }
        assert!(caught >= 24, "{algorithm:?}: {caught}");
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn one_wrong_bit_anywhere_in_the_screen_is_caught() {
    const WORDS: u32 = 5 * 6;
    let (gpu, poly) = (open(), small(&[3, 1, 4]));
    for word in 0..WORDS {
        let fault = Fault::Corruption((f64::from(word) + 0.5) / f64::from(WORDS));
        gpu.device.sabotage.plan(fault, 0);
        let error = top_bounds(&poly, 5, |all| gpu.bounds(all, &Stop::default())).unwrap_err();
        assert!(error.to_string().contains("cross-check"), "{error}");
    }
    for fault in FAULTS {
        let (engine, warnings) = doomed(Backend::Auto, fault, 0);
        let bounds = top_bounds(&poly, 5, |all| engine.bounds(all));
        assert_eq!(bounds.unwrap(), [None; 5]);
        assert_eq!(warnings.lock().len(), 1);
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_screen_that_computes_wrongly_is_caught() {
    let mistakes = [
        (
            Kernel::LogConvolve,
            "top + log2(scaled)",
            "top + log2(scaled) + 0.001",
        ),
        (Kernel::LogConvolve, "vec4(lower.w, upper.xyz)", "upper"),
        (
            Kernel::Tails,
            "tail - probe.price",
            "tail - 0.1 * probe.price",
        ),
        (
            Kernel::Tails,
            "tail <= probe.cap",
            "tail <= 0.1 * probe.cap",
        ),
    ];
    for (kernel, right, wrong) in mistakes {
        let mut gpu = open();
        assert!(kernel.source().contains(right));
        gpu.device.sabotage.sources = vec![(kernel, kernel.source().replace(right, wrong))];
        let poly = small(&[3, 1, 4, 1, 5, 9]);
        let error = top_bounds(&poly, 30, |all| gpu.bounds(all, &Stop::default())).unwrap_err();
        assert!(
            error.to_string().contains("cross-check"),
            "{wrong}: {error}"
        );
    }
}
