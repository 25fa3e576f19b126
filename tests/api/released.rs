//! The public API of the release at commit feb82a5. A program written against it must keep working.
//!
//! This file compiles and passes at that commit too. Never change it to fit a change of the library.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;

use cosidon::{Backend, Certificate, Engine, Error, ErrorKind, Method, Options, Result, Seed};
use serde::Serialize;

#[test]
fn the_functions_keep_their_signatures() {
    let parse: fn(&str) -> Result<Seed> = Seed::parse;
    let paper: fn(usize) -> Result<Seed> = Seed::paper;
    let users: fn(&Seed) -> usize = Seed::users;
    let seed_dimension: fn(&Seed) -> usize = Seed::dimension;
    let verify: fn(&Seed) -> Result<()> = Seed::verify;
    let new_engine: fn(Backend) -> Result<Engine> = Engine::new;
    let improve: fn(&Engine, &Seed, &Options) -> Result<Certificate> = cosidon::improve;
    let iterate: fn(&Engine, &Certificate, &Options) -> Result<Certificate> = cosidon::iterate;
    let read: fn(&str) -> Result<Certificate> = Certificate::parse;
    let to_json: fn(&Certificate) -> String = Certificate::to_json;
    let check: fn(&Certificate) -> Result<()> = Certificate::check;
    let rate: fn(&Certificate) -> &str = Certificate::rate;
    let dimension: fn(&Certificate) -> u64 = Certificate::dimension;
    let sizes: fn(&Certificate) -> Vec<String> = Certificate::sizes;
    let is_conditional: fn(&Certificate) -> bool = Certificate::is_conditional;
    let kind: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn() -> ExitCode = cosidon::run_command_line;

    let colliding = parse("C1 = {0, 1}, C2 = {0, 1}").unwrap();
    assert_eq!(kind(&verify(&colliding).unwrap_err()), ErrorKind::Negative);
    assert_eq!(kind(&parse("").unwrap_err()), ErrorKind::Input);

    let seed = paper(8).unwrap();
    assert_eq!(users(&seed), 8);
    assert_eq!(seed_dimension(&seed), 6);

    let engine = new_engine(Backend::Cpu).unwrap();
    let found = improve(&engine, &seed, &Options::default()).unwrap();
    let received = read(&to_json(&found)).unwrap();
    check(&received).unwrap();
    assert_eq!(received, found);
    assert_eq!(rate(&received), "2.169654180398");
    assert_eq!(dimension(&received) % 6, 0);
    assert_eq!(sizes(&received).len(), 8);
    assert!(!is_conditional(&received));

    let glued_again = iterate(&engine, &found, &Options::default()).unwrap();
    assert!(rate(&glued_again) > rate(&found));
}

#[test]
fn the_options_keep_their_fields_and_defaults() {
    let defaults = Options::default();
    let method: Method = defaults.method;
    let as_given: bool = defaults.as_given;
    let n: RangeInclusive<usize> = defaults.n;
    let g: Option<Vec<u32>> = defaults.g;
    let score: Option<Vec<i64>> = defaults.score;
    let effort: f64 = defaults.effort;
    assert_eq!(method, Method::Weighted);
    assert!(!as_given);
    assert_eq!(n, 1..=20_000);
    assert_eq!(g, None);
    assert_eq!(score, None);
    assert_eq!(effort, 1.0);
    assert_eq!(Method::default(), Method::Weighted);
    assert_eq!(Backend::default(), Backend::Auto);
}

#[test]
fn the_papers_first_row_comes_out_on_the_back_ends_that_need_no_adapter() {
    let mut options = Options::default();
    options.method = Method::Paper;
    options.n = 142..=142;
    options.g = Some(vec![24]);
    for backend in [Backend::Auto, Backend::Cpu, Backend::Reference] {
        let engine = Engine::new(backend).unwrap();
        let found = cosidon::improve(&engine, &Seed::paper(2).unwrap(), &options).unwrap();
        assert!(found.rate().starts_with("1.318446971"));
    }
}

#[test]
fn the_variants_keep_their_numbers() {
    let backends = [
        Backend::Auto,
        Backend::Cpu,
        Backend::Gpu,
        Backend::Reference,
    ];
    let kinds = [
        ErrorKind::Negative,
        ErrorKind::Input,
        ErrorKind::Limit,
        ErrorKind::Device,
    ];
    let methods = [Method::Paper, Method::Weighted];
    assert_eq!(backends.map(|backend| backend as u8), [0, 1, 2, 3]);
    assert_eq!(kinds.map(|kind| kind as u8), [0, 1, 2, 3]);
    assert_eq!(methods.map(|method| method as u8), [0, 1]);
}

/// It compiles only while the types keep their traits.
const _: () = {
    const fn shared<T: Send + Sync + Unpin + 'static>() {}
    const fn value<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    const fn choice<T: Copy + Eq>() {}
    const fn with_default<T: Default>() {}
    const fn document<T: PartialEq + Serialize>() {}
    const fn comparable<T: Eq>() {}
    const fn error<T: std::error::Error>() {}

    shared::<Engine>();
    value::<Seed>();
    value::<Certificate>();
    value::<Options>();
    value::<Error>();
    value::<Backend>();
    value::<Method>();
    value::<ErrorKind>();
    choice::<Backend>();
    choice::<Method>();
    choice::<ErrorKind>();
    with_default::<Backend>();
    with_default::<Method>();
    with_default::<Options>();
    document::<Seed>();
    document::<Certificate>();
    comparable::<Seed>();
    error::<Error>();
};

#[test]
fn a_seed_keeps_its_json() {
    let seed = Seed::parse("C1 = {1, 2, 3}, C2 = {0, 3}").unwrap();
    let json = serde_json::to_string(&seed).unwrap();
    assert_eq!(json, r#"{"dimension":2,"codes":[[1,2,3],[0,3]]}"#);
}
