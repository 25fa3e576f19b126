//! Sweeps that are interrupted, sharded and misdirected.

use serde_json::{Value, json};

use crate::{Desk, rate, shipped};

const SWEEP: &str = "sweep seeds --method paper --out";
const SEEDS: usize = 24;

/// Every sixth seed is bad, each in its own way.
fn desk_with_seeds() -> Desk {
    let bad = [
        "{\"dimension\": 2, \"codes\": [[9]]}",
        "[[0,1],[0,1]]",
        "[[0,3],[1,2]]",
        "\0\0",
    ];
    let good = |index: usize| {
        std::fs::read_to_string(shipped(&format!("seeds/t{}.json", 2 + index % 7)))
            .unwrap()
            .trim()
            .to_string()
    };
    let lines = (0..SEEDS).map(|index| {
        if index % 6 == 5 {
            bad[index / 6].into()
        } else {
            good(index)
        }
    });
    let desk = Desk::new();
    desk.write(
        "seeds",
        format!("# seeds\n\n{}", Vec::from_iter(lines).join("\n")),
    );
    desk
}

/// The results in order of index, each of which must be there once.
fn results(desk: &Desk, name: &str) -> Vec<Value> {
    let mut lines: Vec<Value> = desk
        .read(name)
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    lines.sort_by_key(|line| line["index"].as_u64());
    assert!(
        lines
            .iter()
            .map(|line| line["index"].as_u64().unwrap())
            .eq(0..SEEDS as u64)
    );
    lines
}

#[test]
fn every_seed_gets_a_line_and_a_bad_one_its_reason() {
    let desk = desk_with_seeds();
    assert_eq!(desk.json(&format!("{SWEEP} out"))["improved"], 20);
    let lines = results(&desk, "out");
    assert_eq!(
        lines[0]["certificate"],
        desk.json("improve paper-2 --method paper")
    );
    for (index, cause) in [
        (5, "line 8: the word `9` is out of range"),
        (11, "not uniquely"),
        (17, "balanced"),
        (23, "binary"),
    ] {
        assert!(
            lines[index]["certificate"].is_null()
                && lines[index]["reason"].as_str().unwrap().contains(cause),
            "{}",
            lines[index]
        );
    }
    let summary = desk.json("summary out out --top 1");
    assert_eq!(
        (&summary["seeds"], summary["best"].as_array().unwrap().len()),
        (&json!(SEEDS), 7)
    );
}

#[test]
fn a_file_cut_anywhere_resumes_to_the_same_results() {
    let desk = desk_with_seeds();
    desk.text(&format!("{SWEEP} out"));
    let (whole, expected) = (desk.read("out"), results(&desk, "out"));
    let line = whole.find('\n').unwrap();
    for length in [
        0,
        3,
        40,
        line,
        line + 1,
        line + 2,
        whole.len() / 2,
        whole.len() - 1,
        whole.len(),
    ] {
        desk.write("out", &whole[..length]);
        desk.text(&format!("{SWEEP} out"));
        assert_eq!(results(&desk, "out"), expected, "cut at {length}");
    }
    // The same seeds, saved by another editor, are the same input.
    let resaved = format!("\u{feff}{}", desk.read("seeds").replace('\n', "\r\n"));
    desk.write(
        "seeds",
        Vec::from_iter(resaved.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    assert_eq!(desk.json(&format!("{SWEEP} out"))["resumed"], SEEDS);
}

#[test]
fn a_killed_sweep_resumes() {
    let desk = desk_with_seeds();
    let sweep = "sweep seeds --effort 0.05 --out out";
    let mut slow = desk.command(&format!("{sweep} --backend reference --threads 1"));
    let mut child = slow.stdout(std::process::Stdio::null()).spawn().unwrap();
    let whole_lines = || {
        let bytes = std::fs::read(desk.path("out")).unwrap_or_default();
        bytes.iter().filter(|&&byte| byte == b'\n').count()
    };
    while whole_lines() == 0 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    let kept = whole_lines();
    assert!(kept < SEEDS, "the sweep ended before it was killed");
    assert_eq!(desk.json(sweep)["resumed"], kept);
    assert_eq!(
        results(&desk, "out")
            .iter()
            .filter(|line| line["certificate"].is_object())
            .count(),
        20
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing() {
    let desk = desk_with_seeds();
    desk.run_on_full_disk(&format!("{SWEEP} out --threads 1"))
        .code(2);
    let kept = desk.read("out");
    assert!(kept.ends_with("}\n") && kept.lines().count() < SEEDS);
    assert_eq!(
        desk.json(&format!("{SWEEP} out"))["resumed"],
        kept.lines().count()
    );
    assert_eq!(results(&desk, "out").len(), SEEDS);
}

#[test]
fn somebody_elses_file_is_refused_and_left_whole() {
    let desk = desk_with_seeds();
    desk.text(&format!("{SWEEP} out"));
    desk.write("out", desk.read("out") + "{\"index\":");
    desk.write("notes", "no line break");
    desk.write("other", "[[1,2,3],[0,3]]");
    desk.write(
        "future",
        desk.read("out")
            .replace("\"sweep\":{\"version\":1", "\"sweep\":{\"version\":2"),
    );
    let contents = || ["out", "notes", "seeds", "future"].map(|name| desk.read(name));
    let before = contents();
    desk.refuses(2, "sweep seeds --out out", "other options");
    desk.refuses(2, &format!("{SWEEP} out --shard 0/2"), "other options");
    desk.refuses(2, "sweep other --method paper --out out", "other input");
    desk.refuses(2, &format!("{SWEEP} notes"), "not a line of a sweep");
    desk.refuses(2, &format!("{SWEEP} seeds"), "not a line of a sweep");
    desk.refuses(2, &format!("{SWEEP} future"), "unknown format version 2");
    let held = std::fs::File::open(desk.path("out")).unwrap();
    held.lock().unwrap();
    desk.refuses(2, &format!("{SWEEP} out"), "another run is writing");
    for writer in [
        "merge future --out out",
        "records --users 2 -o out",
        "plot records -o out",
    ] {
        desk.refuses(2, writer, "another run is writing");
    }
    drop(held);
    desk.text("sweep other --method paper --out small");
    desk.refuses(2, "merge small --out out", "other input");
    desk.refuses(2, "merge small --out seeds", "not a line of a sweep");
    assert_eq!(contents(), before);
}

#[test]
fn one_seed_on_several_lines_is_not_swept() {
    let desk = Desk::new();
    for text in [
        "C1 = {1,2,3}\nC2 = {0,3}",
        "{\"codes\": [\n[1, 2, 3],\n[0, 3]\n]}",
    ] {
        desk.write("seed", text);
        desk.refuses(2, "sweep seed --out out", "one seed on several lines");
    }
}

#[test]
fn json_in_any_layout_is_swept_seed_by_seed() {
    let desk = Desk::new();
    let codes = [
        json!([[1, 2, 3], [0, 3]]),
        json!([[0, 1, 2], [0, 3]]),
        json!([[9]]),
    ];
    let seeds = codes
        .clone()
        .map(|codes| json!({"dimension": 2, "codes": codes}));
    let array = json!(seeds);
    desk.write(
        "seeds",
        format!("```json\n{array:#}\n```\n// three\n# seeds"),
    );
    let tally = desk.json(&format!("{SWEEP} out --threads 1"));
    assert_eq!(
        (&tally["seeds"], &tally["improved"]),
        (&json!(3), &json!(2))
    );
    assert!(
        desk.read("out")
            .contains("line 31: the word `9` is out of range")
    );
    let in_a_row = seeds.each_ref().map(|seed| format!("{seed:#}\n")).concat();
    let one_a_line = seeds.each_ref().map(|seed| format!("{seed}\n")).concat();
    for text in [array.to_string(), in_a_row, one_a_line] {
        desk.write("seeds", text);
        assert_eq!(desk.json(&format!("{SWEEP} out"))["resumed"], 3);
    }
    desk.write("seeds", format!("{:#}", json!(codes)));
    assert_eq!(desk.json(&format!("{SWEEP} lists"))["seeds"], 3);
    desk.write("seeds", &format!("{array:#}")[..200]);
    desk.refuses(2, &format!("{SWEEP} cut"), "malformed JSON");
}

#[test]
fn results_that_took_the_lines_of_an_array_for_seeds_still_resume() {
    let desk = Desk::new();
    let saved =
        std::fs::read_to_string(shipped("tests/fixtures/sweep-by-lines/results.jsonl")).unwrap();
    desk.write("out", Vec::from_iter(saved.lines().take(2)).join("\n"));
    let tally =
        desk.json("sweep @tests/fixtures/sweep-by-lines/seeds.json --method paper --out out");
    assert_eq!((&tally["resumed"], &tally["seeds"]), (&json!(2), &json!(4)));
}

#[test]
fn results_are_read_with_any_line_ends() {
    let desk = desk_with_seeds();
    desk.text(&format!("{SWEEP} out --threads 1"));
    let (whole, summary) = (desk.read("out"), desk.json("summary out"));
    for end in ["\r", "\r\n"] {
        let text = whole.replace('\n', end);
        desk.write("out", &text);
        assert_eq!(desk.json("summary out"), summary);
        desk.text("merge out --out merged");
        assert_eq!(desk.read("merged"), whole);
        desk.write("out", &text[..text.len() - 20]);
        assert_eq!(desk.json(&format!("{SWEEP} out"))["resumed"], SEEDS - 1);
        assert_eq!(desk.json("summary out"), summary);
    }
}

#[test]
fn shards_merge_into_the_unsharded_result() {
    let desk = desk_with_seeds();
    desk.text(&format!("{SWEEP} whole --threads 1"));
    for shard in 0..5 {
        desk.text(&format!("{SWEEP} s{shard} --shard {shard}/5"));
    }
    desk.write("half", desk.read("s3").lines().next().unwrap());
    assert_eq!(
        desk.json_with(1, "merge s0 s2 half s4 --out merged")["missing_shards"],
        json!([1, 3])
    );
    assert!(!desk.path("merged").exists());
    desk.refuses(2, "merge s0 s0 --out merged", "given twice");
    desk.refuses(2, "merge s0 s1 --out s1", "overwrite the input");
    desk.text("merge s4 s3 s2 s1 s0 --out merged");
    assert_eq!(desk.read("merged"), desk.read("whole"));
}

#[test]
fn sweep_files_of_format_1_resume_and_rank() {
    let desk = Desk::new();
    let saved = std::fs::read_to_string(shipped("tests/fixtures/v1/sweep.jsonl")).unwrap();
    desk.write("out", &saved);
    assert_eq!(
        desk.json("sweep @tests/fixtures/v1/seeds.jsonl --out out")["resumed"],
        3
    );
    assert_eq!(desk.read("out"), saved);
    let ranking = desk.json("summary out -o best")["best"].clone();
    assert!(rate(&ranking[0]["certificate"]) > rate(&ranking[1]["certificate"]));
    assert_eq!(
        desk.json("check best")["rate"],
        ranking[0]["certificate"]["rate"]
    );
}

#[test]
fn a_certificate_of_version_2_stands_for_its_seed() {
    let desk = Desk::new();
    let certificate = desk.json("improve paper-5 --method per-word --effort 0.002");
    desk.write("seeds", format!("{certificate}\n"));
    desk.text("sweep seeds --out results --effort 0.01");
    let result: serde_json::Value = serde_json::from_str(&desk.read("results")).unwrap();
    assert_eq!(result["certificate"]["seed"], certificate["seed"]);
}
