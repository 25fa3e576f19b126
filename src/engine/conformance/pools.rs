//! The engine works on its caller's pool of threads, and never starts rayon's global one. A process
//! that has been forked has lost the threads of that pool, and would wait for them for ever.

use std::process::Command;

use super::{bounds_hold, exact_sums_agree, float_powers_keep_their_bounds, gpu_engine};
use crate::engine::{Backend, Engine};

/// Set in a process that runs a single test.
const ALONE: &str = "COSIDON_TEST_IS_ALONE";

/// Other tests start the global pool, so the calling test is run again in a process of its own.
fn assert_keeps_to_its_pool(test: &str, work: impl FnOnce() + Send) {
    if std::env::var_os(ALONE).is_none() {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([test, "--include-ignored"])
            .env(ALONE, "1")
            .output()
            .unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(report.contains("ok. 1 passed"), "{report}");
        return;
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
    pool.unwrap().install(work);
    let first_start = rayon::ThreadPoolBuilder::new().build_global();
    assert!(first_start.is_ok(), "the global pool had been started");
}

#[test]
fn the_host_keeps_to_its_pool() {
    assert_keeps_to_its_pool("the_host_keeps_to_its_pool", || {
        for backend in [Backend::Auto, Backend::Cpu, Backend::Reference] {
            let engine = Engine::new(backend).unwrap();
            exact_sums_agree(&engine, 8);
            float_powers_keep_their_bounds(&engine);
        }
    });
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_gpu_keeps_to_its_pool() {
    assert_keeps_to_its_pool("the_gpu_keeps_to_its_pool", || {
        let engine = gpu_engine(None, None);
        exact_sums_agree(&engine, 8);
        bounds_hold(&engine);
    });
}
