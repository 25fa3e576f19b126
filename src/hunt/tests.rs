use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::certificates::unglued;
use super::class::{Class, ClassEntry, ClassProgress, Family, Glued};
use super::gluing::{glue, next_leader, variants};
use super::promise::{GIVEN_PROMISE, promise};
use super::rate::DecimalRate;
use super::store::best::CheckedCertificate;
use super::store::folder::{Folder, FolderCaps, JOURNAL};
use super::store::ledger::{FAMILY_WAITING, Ledger};
use super::store::line::JournalLine;
use crate::certificate::Watch;
use crate::code::{Code, Seed, find_collision, representative};
use crate::engine::{Backend, Engine};

fn paper(users: usize) -> Code {
    representative(&Seed::paper(users).unwrap().expanded().unwrap())
}

/// Different codes of one family. The folder takes them for different classes.
fn numbered(number: usize, promise: f64) -> ClassEntry {
    let code = Code {
        dimension: 12,
        users: vec![vec![0, 1], vec![0, 2 + number as u128]],
    };
    ClassEntry::waiting(code, promise)
}

fn glued(mut entry: ClassEntry, level: usize, rate: &str) -> ClassEntry {
    let rate = rate.parse().unwrap();
    entry.progress = ClassProgress::Glued(Glued { level, rate });
    entry
}

fn open(path: &Path) -> Folder {
    Folder::open(path, 2, FolderCaps::default(), &Watch::default()).unwrap()
}

fn take(folder: &mut Folder) -> Option<ClassEntry> {
    folder.take(Ledger::next_waiting).unwrap()
}

#[test]
fn rates_are_read_exactly() {
    let rate = |text: &str| text.parse::<DecimalRate>().map(|rate| rate.to_string());
    assert_eq!(rate("1.9").unwrap(), "1.900000000000");
    assert_eq!(rate("2").unwrap(), "2.000000000000");
    assert_eq!(rate("0.000000000001").unwrap(), "0.000000000001");
    for bad in [
        "",
        ".5",
        "+1.5",
        "1.2.3",
        "1e3",
        "1.0000000000001",
        "99999999999",
    ] {
        assert!(rate(bad).is_err(), "{bad}");
    }
}

#[test]
fn a_fingerprint_is_the_start_of_the_hash_of_the_words() {
    let code = Code {
        dimension: 2,
        users: vec![vec![0, 1, 2], vec![0, 3]],
    };
    // printf '[[0,1,2],[0,3]]' | sha256sum
    assert_eq!(Class::of(&code).fingerprint, 0x6255059fc3a1ee98);
}

#[test]
fn a_seed_alone_makes_a_true_certificate() {
    for users in 2..=8 {
        let code = paper(users);
        let certificate = unglued(&code);
        certificate.check().unwrap();
        let rate: f64 = certificate.rate.parse().unwrap();
        assert!((rate - Family::of(&code).rate()).abs() < 1e-11);
    }
}

#[test]
fn the_promise_is_near_the_gain_of_linear_scores() {
    // The gains of the weighted method on the paper's seeds.
    for (users, gain) in [(2, 0.00083), (4, 0.00135), (5, 0.0017)] {
        let ratio = promise(&paper(users)) / gain;
        assert!((0.3..3.0).contains(&ratio), "{users}: {ratio}");
    }
    let balanced = Seed::parse("[[0,3],[1,2]]").unwrap().expanded().unwrap();
    assert_eq!(promise(&balanced), 0.0);
}

#[test]
fn variants_are_other_classes_that_are_uniquely_decodable() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let code = paper(3);
    let certificate = glue(&engine, &code, 0).unwrap();
    let entry = glued(ClassEntry::waiting(code, 0.0), 1, &certificate.rate);
    let variants = variants(&engine, &entry, &certificate).unwrap();
    assert!(variants.iter().any(|other| other.class != entry.class));
    for variant in variants {
        assert_eq!(find_collision(&variant.code).unwrap(), None);
        assert_eq!(representative(&variant.code), *variant.code);
    }
}

#[test]
fn the_queue_is_bounded_and_keeps_the_most_promising() {
    let mut ledger = Ledger::default();
    for number in 0..2 * FAMILY_WAITING {
        ledger.apply(JournalLine::Free(numbered(number, 1e-6 * number as f64)));
    }
    assert_eq!(ledger.holdings()[0].waiting, FAMILY_WAITING);
    let last = numbered(2 * FAMILY_WAITING - 1, 0.0);
    assert_eq!(ledger.next_waiting().unwrap().class, last.class);
    assert!(!ledger.wants(&numbered(0, 0.0)));
    assert!(ledger.wants(&numbered(0, GIVEN_PROMISE)));
}

#[test]
fn effort_goes_where_glued_rates_are_best() {
    let of_volume = |volume: u64, number: u64| {
        let mut entry = numbered(0, 0.0);
        entry.class.family = Family {
            dimension: 6,
            volume,
        };
        entry.class.fingerprint = number;
        entry
    };
    let next = |ledger: &Ledger| ledger.next_waiting().unwrap().class.family.volume;
    let mut ledger = Ledger::default();
    ledger.apply(JournalLine::Free(of_volume(240, 0)));
    ledger.apply(JournalLine::Free(of_volume(234, 0)));
    assert_eq!(next(&ledger), 240);
    for number in 1..20 {
        ledger.apply(JournalLine::Free(glued(of_volume(240, number), 1, "1.318")));
        ledger.apply(JournalLine::Free(glued(of_volume(234, number), 1, "1.325")));
    }
    assert_eq!(next(&ledger), 234);

    // Only the leaders that could be the best are glued again, and only while they have a level to go.
    while let Some(leader) = next_leader(&ledger).cloned() {
        assert_eq!(leader.class.family.volume, 234);
        let level = leader.glued().level + 1;
        ledger.apply(JournalLine::Free(glued(leader, level, "1.325")));
    }
    assert_eq!(ledger.leaders().next().unwrap().glued().level, 3);
}

#[test]
fn a_class_is_taken_by_one_living_run_and_freed_when_that_ends() {
    let scratch = tempfile::tempdir().unwrap();
    let (mut first, mut second) = (open(scratch.path()), open(scratch.path()));
    assert_ne!(first.rng_salt(), second.rng_salt());
    first.add(vec![numbered(0, 0.0)]).unwrap();
    let entry = take(&mut second).unwrap();
    first.refresh(&Watch::default()).unwrap();
    first.add(vec![numbered(0, GIVEN_PROMISE)]).unwrap();
    assert_eq!(take(&mut first), None);

    drop(second);
    first.refresh(&Watch::default()).unwrap();
    assert_eq!(take(&mut first), Some(entry.clone()));
    drop(first);
    assert_eq!(take(&mut open(scratch.path())), Some(entry));
}

#[test]
fn a_long_hunt_stays_small_and_glues_no_class_twice() {
    let scratch = tempfile::tempdir().unwrap();
    let bounds = FolderCaps {
        classes: 100,
        spare_bytes: 2000,
    };
    let watch = Watch::default();
    let join = || Folder::open(scratch.path(), 2, bounds, &watch).unwrap();
    let mut runs = [join(), join()];
    let mut done = HashSet::new();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let run = &mut runs[rng.usize(..2)];
        run.refresh(&watch).unwrap();
        run.add(vec![numbered(rng.usize(..2000), 0.0)]).unwrap();
        if let Some(entry) = take(run) {
            assert!(done.insert(entry.class));
            let rate = format!("0.2{}", rng.u32(..1000));
            run.hand_back(glued(entry, 1, &rate)).unwrap();
        }
        assert!(run.ledger.glued_count() <= 2 * bounds.classes);
        assert!(fs::metadata(scratch.path().join(JOURNAL)).unwrap().len() < 50_000);
    }
    assert!(done.len() > 2 * bounds.classes);
    runs[0].refresh(&watch).unwrap();
    assert!(runs[0].ledger.lines().eq(join().ledger.lines()));
}

#[test]
fn a_journal_cut_at_any_byte_opens_with_its_whole_lines() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join(JOURNAL);
    let entries = vec![numbered(0, 0.0), numbered(1, 0.0)];
    open(scratch.path()).add(entries.clone()).unwrap();
    let whole = fs::read(&path).unwrap();
    for length in 0..=whole.len() {
        fs::write(&path, &whole[..length]).unwrap();
        let lines = whole[..length]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        let mut folder = open(scratch.path());
        assert_eq!(folder.ledger.lines().count(), lines.saturating_sub(1));
        folder.add(entries.clone()).unwrap();
        assert_eq!(fs::read(&path).unwrap(), whole);
    }
}

#[test]
fn a_worse_certificate_never_replaces_a_better_one() {
    let scratch = tempfile::tempdir().unwrap();
    let watch = Watch::default();
    let (mut first, mut second) = (open(scratch.path()), open(scratch.path()));
    let better = unglued(&paper(2));
    let worse = unglued(&numbered(0, 0.0).code);
    for (run, certificate) in [(&mut first, &better), (&mut second, &worse)] {
        run.best
            .offer(CheckedCertificate::new(certificate.clone(), 2, &watch).unwrap());
        run.refresh(&watch).unwrap();
        assert_eq!(run.best.get(), Some(&better));
    }
    assert_eq!(open(scratch.path()).best.get(), Some(&better));
}
