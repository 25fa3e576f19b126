//! `--backend gpu` against the CPU.

mod mesa_faults;

use assert_cmd::assert::OutputAssertExt;

use crate::{Desk, paper, stderr, stdout};

#[test]
fn without_an_adapter_gpu_exits_3_and_auto_carries_on() {
    // This build has no such interface, so it finds no adapter on any machine.
    let run = |arguments| {
        Desk::new()
            .command(arguments)
            .env("WGPU_BACKEND", "webgpu")
            .assert()
    };
    for arguments in [
        "table --backend gpu",
        "count paper-2 --user 1 --n 1 --within 0 --backend gpu",
        "selftest --backend gpu",
    ] {
        let refusal = run(arguments).code(3).stdout("");
        assert!(stderr(&refusal).contains("mesa-vulkan-drivers"));
    }
    assert!(stdout(&run("devices").success()).contains("No GPU adapter"));
    assert!(stdout(&run("table").success()).contains("Back end: cpu"));
}

#[test]
fn the_cpu_passes_its_selftest() {
    let report = Desk::new().json("selftest --backend cpu");
    assert!(report["passed"] == true && report["results"].as_array().unwrap().len() >= 11);
    assert_eq!(
        report["skipped"][0],
        "cpu, portable, recurrence: long polynomial"
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_shaders_find_the_table_without_driver_noise() {
    let desk = Desk::new();
    let found = desk
        .command("table --backend gpu --json")
        .env_remove("XDG_RUNTIME_DIR")
        .assert()
        .success()
        .stderr("");
    paper::assert_is_the_table(&serde_json::from_str(&stdout(&found)).unwrap(), "gpu");
}

#[test]
#[ignore = "needs a GPU adapter"]
fn gpu_and_cpu_give_the_same_output() {
    let desk = Desk::new();
    for job in [
        "count paper-2 --user 1 --n 1..500 --within 40",
        "count paper-2 --user 1 --n 3000 --within 300",
        "count @seeds/dense-d1024.json --user 1 --n 5 --within 100",
        "weights @seeds/large-d66.json --user 2 --n 30",
        "improve paper-7 --method paper",
        "improve paper-6 --effort 0.2",
    ] {
        let on = |backend| desk.text(&format!("{job} --json --backend {backend}"));
        assert!(
            on("gpu") == on("cpu").replace("\"cpu\"", "\"gpu\""),
            "{job}"
        );
    }
}

#[test]
#[ignore = "needs a GPU adapter"]
fn a_sweep_in_shared_batches_gives_the_results_of_the_cpu() {
    let desk = Desk::new();
    desk.text(
        "search --users 6 --dimension 4 --steps 200000 --threads 1 --rng-seed 1 --stream seeds",
    );
    let [gpu, cpu] = ["gpu", "cpu"].map(|backend| {
        desk.text(&format!(
            "sweep seeds --method paper --n 1..100 --backend {backend} --out {backend}"
        ));
        let text = desk.read(backend).replace("\"gpu\"", "\"cpu\"");
        text.lines()
            .map(String::from)
            .collect::<std::collections::BTreeSet<_>>()
    });
    assert!(
        gpu == cpu && cpu.len() > 16,
        "{} and {} lines",
        gpu.len(),
        cpu.len()
    );
}

#[test]
#[ignore = "needs a GPU adapter"]
fn the_adapter_passes_its_selftest_and_auto_shuns_software() {
    let desk = Desk::new();
    assert_eq!(desk.json("selftest --backend gpu")["passed"], true);
    let only_software = desk.json("devices")["adapters"]
        .as_array()
        .unwrap()
        .iter()
        .all(|adapter| adapter["software"] == true);
    let large = desk.json("count @seeds/dense-d1024.json --user 1 --n 128 --within 1 --threads 1");
    assert!(large[0]["backend"] == "cpu" || !only_software);
}
