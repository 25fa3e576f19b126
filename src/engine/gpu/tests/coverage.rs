//! `selftest` must reach all of every shader.

use super::super::batch::Batch;
use super::super::{Gpu, Kernel, selftest};
use super::open;

/// What the instrumented shaders note of each loop and branch.
const ENTERED: u32 = 1;
const REPEATED: u32 = 2;
const SKIPPED: u32 = 4;

fn passes(gpu: &mut Gpu) -> bool {
    (selftest::TESTS.iter()).all(|(_, test)| test(gpu).unwrap_or(false))
}

/// A loop or a branch: its line, and the line before, which tell it from all others.
type Site = (String, String);

/// The kernel's text, with each loop and branch noting in its counter what happens to it.
fn instrumented(kernel: Kernel, sites: &mut Vec<Site>) -> String {
    let mut text =
        String::from("@group(1) @binding(0) var<storage, read_write> seen: array<atomic<u32>>;\n");
    let mut before = "";
    for line in kernel.source().lines().map(str::trim) {
        let unknown = ["else", "loop", "while", "switch"];
        let code = line.split("//").next().unwrap();
        let mut words = code.split(|c: char| !c.is_alphanumeric());
        assert!(!words.any(|word| unknown.contains(&word)), "{line}");
        let site = (before.to_string(), line.to_string());
        before = line;
        if !line.starts_with("if ") && !line.starts_with("for ") {
            text += &format!("{line}\n");
            continue;
        }
        if !sites.contains(&site) {
            sites.push(site.clone());
        }
        let number = sites.iter().position(|known| *known == site).unwrap();
        let head = line.strip_suffix(" {").unwrap();
        text += &match head.strip_prefix("if ") {
            Some(condition) => format!(
                "atomicOr(&seen[{number}], select({SKIPPED}u, {ENTERED}u, {condition}));\n{line}\n"
            ),
            None => format!(
                "var note_{number} = {ENTERED}u;\n{line}\n\
                 atomicOr(&seen[{number}], note_{number});\nnote_{number} = {REPEATED}u;\n"
            ),
        };
    }
    text
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_selftest_repeats_every_loop_and_takes_every_branch_both_ways() {
    let mut gpu = open();
    let mut sites = Vec::new();
    let sources = Kernel::ALL.map(|kernel| (kernel, instrumented(kernel, &mut sites)));
    let counters = Batch::new(&gpu.device, &|_| Ok(())).zeros(sites.len());
    let counters = counters.unwrap();
    gpu.device.sabotage.sources = sources.into();
    gpu.device.sabotage.counters = Some(counters.clone());
    assert!(passes(&mut gpu));
    let seen = Batch::new(&gpu.device, &|_| Ok(())).read(&counters, sites.len());
    assert!(sites.len() > 30);
    let mut unreached = Vec::new();
    for ((_, line), seen) in sites.iter().zip(seen.unwrap()) {
        let other = if line.starts_with("if ") {
            SKIPPED
        } else {
            REPEATED
        };
        if seen != ENTERED | other {
            unreached.push((line, seen));
        }
    }
    assert_eq!(unreached, []);
}

/// Mesa runs a workgroup a few invocations at a time, so there a missing barrier always shows. A real
/// device may hide one, and the race detector of `scripts/` would rightly report it.
#[test]
#[ignore = "needs Mesa's software adapter"]
fn on_mesa_the_selftest_fails_without_any_one_barrier() {
    const BARRIER: &str = "workgroupBarrier();";
    let mesa = super::AdapterFilter {
        adapter: Some("llvmpipe".into()),
        physical_only: false,
    };
    let mut barriers = 0;
    for kernel in Kernel::ALL {
        let source = kernel.source();
        for (place, _) in source.match_indices(BARRIER) {
            let mut gpu = Gpu::open(&mesa).unwrap();
            let without = [&source[..place], &source[place + BARRIER.len()..]].concat();
            gpu.device.sabotage.sources = vec![(kernel, without)];
            assert!(!passes(&mut gpu), "{kernel:?}, at byte {place}");
            barriers += 1;
        }
    }
    assert_eq!(barriers, 3);
}
