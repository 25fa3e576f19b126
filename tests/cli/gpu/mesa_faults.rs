//! Drivers that fail as real ones do, met through the binary.
//!
//! `tests/drivers/faulty.c` poses as a discrete GPU, forwards to Mesa's software adapter, and fails
//! on request. `scripts/test.sh` installs what it needs and runs these tests.

use std::process::Command;

use assert_cmd::assert::{Assert, OutputAssertExt};
use serde_json::Value;

use crate::{Desk, shipped, stderr, stdout};

/// Large enough that `auto` opens a GPU for it, whatever the processor.
const LARGE: &str = "count @seeds/dense-d1024.json --user 1 --n 160 --within 9 --threads 1";
const SMALL_COUNT: &str = "count paper-2 --user 1 --n 1..40 --within 9 --backend gpu";
const SMALL_SCREEN: &str = "improve paper-6 --method paper --as-given --backend gpu";
const FAULTS: [(&str, &str); 3] = [
    ("FAIL_WAIT", "device was lost"),
    ("FAIL_SUBMIT", "device was lost"),
    ("FAIL_ALLOCATION", "out of memory"),
];

/// A desk that holds the driver.
struct Rig(Desk);

impl Rig {
    fn new() -> Self {
        let desk = Desk::new();
        Command::new("cc")
            .args(["-O1", "-shared", "-fPIC", "-Wl,-Bsymbolic", "-o"])
            .arg(desk.path("faulty.so"))
            .arg(shipped("tests/drivers/faulty.c"))
            .arg("-ldl")
            .assert()
            .success();
        let manifest = serde_json::json!({
            "file_format_version": "1.0.0",
            "ICD": {"library_path": "./faulty.so", "api_version": "1.3.230"},
        });
        desk.write("faulty.json", manifest.to_string());
        Self(desk)
    }

    /// Runs a command with that driver as the only adapter, unless `variables` say otherwise.
    fn run(&self, arguments: &str, variables: &[(&str, &str)]) -> Assert {
        let mut command = self.0.command(&format!("{arguments} --json"));
        command.env("VK_ICD_FILENAMES", self.0.path("faulty.json"));
        command.env("WGPU_BACKEND", "vulkan");
        command.env_remove("WGPU_ADAPTER_NAME");
        command.envs(variables.iter().copied());
        let context = format!("{variables:?} {arguments}");
        command.assert().append_context("run", context)
    }
}

fn json(assert: &Assert) -> Value {
    serde_json::from_str(&stdout(assert)).unwrap()
}

#[test]
#[ignore = "needs Mesa's Vulkan adapter, a C compiler and the Vulkan headers"]
fn gpu_exits_3_wherever_the_device_fails() {
    let rig = Rig::new();
    for job in [SMALL_COUNT, SMALL_SCREEN] {
        let right = stdout(&rig.run(job, &[]).success());
        for (variable, cause) in FAULTS {
            // The fault comes later and later, until the job is over before it does.
            let mut failures = 0;
            loop {
                let call = (failures + 1).to_string();
                let run = rig.run(job, &[(variable, &call)]);
                let message = stderr(&run);
                assert!(
                    !message.contains("panicked"),
                    "{variable}={call}: {message}"
                );
                if run.get_output().status.success() {
                    assert_eq!(stdout(&run), right);
                    break;
                }
                run.code(3);
                assert!(message.contains(cause), "{variable}={call}: {message}");
                failures += 1;
            }
            assert!(failures > 0, "{variable}");
        }
    }
}

#[test]
#[ignore = "needs Mesa's Vulkan adapter, a C compiler and the Vulkan headers"]
fn auto_warns_and_finishes_on_the_cpu_or_only_probes_a_slow_device() {
    let rig = Rig::new();
    let probed = rig.run(LARGE, &[("DRIVER_REPORT", "1")]).success();
    assert_eq!(json(&probed)[0]["backend"], "cpu");
    let report = stderr(&probed);
    let submissions = report.strip_prefix("driver: ").unwrap().split(' ').next();
    assert!(
        submissions.unwrap().parse::<u32>().unwrap() <= 16,
        "{report}"
    );

    // The first allocation fails while the device is opened, and the others while it is probed.
    for (variable, cause) in FAULTS {
        let run = rig.run(LARGE, &[(variable, "1")]).success();
        assert_eq!(json(&run), json(&probed));
        let warning = stderr(&run);
        assert_eq!(warning.lines().count(), 1, "{warning}");
        assert!(warning.contains(cause) && warning.contains("finishing on the CPU"));
    }
}

#[test]
#[ignore = "needs Mesa's Vulkan and GL adapters, a C compiler and the Vulkan headers"]
fn adapters_can_be_chosen_and_one_that_will_not_open_is_passed_over() {
    let rig = Rig::new();
    let both = ("WGPU_BACKEND", "vulkan,gl");
    let adapters = json(&rig.run("devices", &[both]).success())["adapters"].clone();
    assert_eq!(adapters[0]["name"], "Faulty test adapter");
    assert_eq!(
        (&adapters[1]["number"], &adapters[1]["api"]),
        (&2.into(), &"gl".into())
    );

    // Only the first adapter loses its device, so the status tells which one was used.
    let lost = ("FAIL_WAIT", "1");
    let with = |flag: &str| format!("{SMALL_COUNT} --adapter {flag}");
    rig.run(SMALL_COUNT, &[both, lost]).code(3);
    rig.run(&with("2"), &[both, lost]).success();
    rig.run(&with("LLVMpipe"), &[both, lost]).success();
    let by_name = ("WGPU_ADAPTER_NAME", "llvmpipe");
    rig.run(SMALL_COUNT, &[both, lost, by_name]).success();
    rig.run(&with("faulty"), &[both, lost, by_name]).code(3);
    let refusal = stderr(&rig.run(&with("radeon"), &[both]).code(3));
    assert!(refusal.contains("\"radeon\"") && refusal.contains("1: Faulty test adapter"));

    let will_not_open = ("FAIL_ALLOCATION", "1");
    rig.run(SMALL_COUNT, &[both, will_not_open]).success();
    let refusal = stderr(&rig.run(&with("1"), &[both, will_not_open]).code(3));
    assert!(refusal.contains("could not be opened"), "{refusal}");
}
