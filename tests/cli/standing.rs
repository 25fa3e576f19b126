//! Results against the shipped records, and certificates in the place of seeds.

use serde_json::{Value, json};

use crate::{Desk, shipped, stderr};

const V1: &str = "@tests/fixtures/v1/codes.json";
const V2: &str = "@tests/fixtures/v2/short.json";

fn standing(answer: &Value) -> Value {
    json!([answer["record"], answer["beats_record"], answer["standing"]])
}

fn record(desk: &Desk, users: usize) -> String {
    crate::rate(&desk.json(&format!("records --users {users}"))[0]).into()
}

#[test]
fn every_result_is_set_against_the_record() {
    let desk = Desk::new();
    let two = record(&desk, 2);
    desk.write("seeds", "[[1,2,3],[0,3]]");
    desk.text("sweep seeds --effort 0.03 --out results");
    let search = "search --users 2 --dimension 2 --sizes 3,2";
    for job in [
        "improve paper-2 --method paper -o saved",
        "check saved",
        search,
        "summary results",
    ] {
        let text = desk.text(job);
        let expected = format!("below the shipped record for T = 2, {two}, by about 0.0");
        assert!(text.contains(&expected), "{job}: {text}");
    }
    let below = json!([two, false, "below"]);
    assert_eq!(standing(&desk.json("check saved")), below);
    assert_eq!(standing(&desk.json(&format!("{search} -o seed"))), below);
    assert_eq!(desk.json("verify seed")["uniquely_decodable"], true);
    assert_eq!(standing(&desk.json("summary results")["best"][0]), below);
    assert_eq!(
        standing(&desk.json("check @records/t2.json")),
        json!([two, false, "equal"])
    );

    let job = "improve paper-2 --method paper --json";
    assert!(stderr(&desk.run(job).success()).contains(&two));
    for kept in [desk.text(job), desk.read("saved")] {
        assert!(!kept.contains("record") && !kept.contains("standing"));
    }
}

#[test]
fn neither_a_conditional_nor_a_false_result_beats_a_record() {
    let desk = Desk::new();
    desk.text("improve @tests/fixtures/labels/impossible-distributions.json -o conditional");
    let answer = desk.json("check conditional");
    assert!(crate::rate(&answer) > answer["record"].as_str().unwrap());
    assert_eq!(answer["standing"], "conditional");
    assert_eq!(answer["beats_record"], false);

    let mut forged = desk.json("records --users 2")[0].take();
    forged["sizes"][0] = format!("{}0", forged["sizes"][0].as_str().unwrap()).into();
    desk.write("forged", forged.to_string());
    let answer = desk.json_with(1, "check forged");
    assert_eq!(standing(&answer), json!([null, false, null]));

    let stamp = json!({"version": 1, "input": "", "seeds": 1, "options": "", "shard": "0/1"});
    let line = json!({"index": 0, "certificate": forged, "sweep": stamp});
    desk.write("results", format!("{line}\n"));
    desk.refuses(0, "summary results", "claims to beat the record");
    assert_eq!(
        desk.json("summary results")["best"][0]["beats_record"],
        false
    );
}

#[test]
fn the_seed_comes_back_in_a_form_that_reads_as_itself() {
    let desk = Desk::new();
    for name in [
        "v1/codes",
        "v1/distributions",
        "v1/nested",
        "v1/parts",
        "v2/short",
    ] {
        let path = format!("tests/fixtures/{name}.json");
        let file: Value = serde_json::from_slice(&std::fs::read(shipped(&path)).unwrap()).unwrap();
        let seed = &file.get("parent").unwrap_or(&file)["seed"];
        assert_eq!(&desk.json(&format!("seed @{path}")), seed);
        desk.write("printed", desk.text(&format!("seed @{path} -o saved")));
        assert_eq!(&desk.json("seed printed"), seed);
        assert_eq!(&desk.json("seed saved"), seed);
    }
    let like_bits = json!({"dimension": 4, "codes": [[10, 11], [0, 1]]});
    desk.write("seed", like_bits.to_string());
    desk.write("printed", desk.text("seed seed"));
    assert_eq!(desk.json("seed printed"), like_bits);
    desk.refuses(2, "seed seed -o seed", "overwrite the input");
}

#[test]
fn commands_on_seeds_take_a_certificate_for_its_seed() {
    let desk = Desk::new();
    for certificate in [V1, V2, "@tests/fixtures/v1/nested.json"] {
        desk.text(&format!("seed {certificate} -o seed"));
        for job in [
            "verify",
            "canonical",
            "concat",
            "bounds --n 1..40",
            "weights --user 1 --n 3",
            "count --user 2 --n 5 --within 2",
        ] {
            let on_certificate = format!("{job} {certificate}");
            assert_eq!(
                desk.json(&on_certificate),
                desk.json(&format!("{job} seed"))
            );
            desk.refuses(0, &on_certificate, "its seed is taken");
        }
    }
}

#[test]
fn version_1_is_glued_again_and_version_2_gives_its_seed() {
    let desk = Desk::new();
    let child = desk.json("improve @tests/fixtures/v1/parts.json --n 2 --g 0");
    assert_eq!(child["parent"]["n"], 14);

    desk.text(&format!("seed {V2} -o seed"));
    for job in [
        "improve --n 10..20 --effort 0.02",
        "curve --n 10..20 --effort 0.02",
    ] {
        let on_certificate = format!("{job} {V2}");
        let per_word = desk.json(&format!("{job} seed --method per-word"));
        assert_eq!(desk.json(&on_certificate), per_word);
        desk.refuses(0, &on_certificate, "cannot be a parent");
    }
    let linear = desk.json(&format!("improve {V2} --method weighted --effort 0.02"));
    assert_eq!(linear, desk.json("improve seed --effort 0.02"));

    // The result does not contain the certificate, so it may not replace it.
    desk.write("own", std::fs::read(shipped(&V2[1..])).unwrap());
    desk.refuses(2, "improve own -o own", "overwrite the input");
}
