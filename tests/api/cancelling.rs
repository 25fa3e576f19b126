//! Watching and cancelling. Left alone, each cancelled call here would run for minutes or more.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use cosidon::{
    Backend, BigUint, Codec, Engine, ErrorKind, Event, Method, Options, SearchOptions, Seed, Stop,
};

/// An engine that asks its own work to stop at the first event that `is_enough`.
fn stopping_at(backend: Backend, is_enough: fn(Event) -> bool) -> Engine {
    let stop = Stop::default();
    let engine = Engine::new(backend).unwrap().with_stop(stop.clone());
    engine.with_observer(move |event| {
        if is_enough(event) {
            stop.request();
        }
    })
}

fn is_under_way(event: Event) -> bool {
    matches!(event, Event::Advanced(_))
}

#[test]
fn the_fractions_of_a_stage_add_up_to_one() {
    let done = Arc::new(Mutex::new(0.0));
    let heard = done.clone();
    let engine = Engine::new(Backend::Cpu).unwrap();
    let engine = engine.with_observer(move |event| {
        if let Event::Advanced(fraction) = event {
            *heard.lock().unwrap() += fraction;
        }
    });
    let all_n = Vec::from_iter(1..=500);
    cosidon::counts(&engine, &Seed::paper(2).unwrap(), 1, &all_n, 20).unwrap();
    approx::assert_abs_diff_eq!(*done.lock().unwrap(), 1.0, epsilon = 1e-6);
}

#[test]
fn a_count_is_cancelled() {
    let seed = Seed::paper(2).unwrap();
    let all_n = Vec::from_iter((1..=1000).map(|step| 200 * step));
    for backend in [Backend::Cpu, Backend::Reference] {
        let engine = stopping_at(backend, is_under_way);
        let error = cosidon::counts(&engine, &seed, 1, &all_n, 1000).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Interrupted);
    }
}

#[test]
fn a_search_for_scores_is_cancelled() {
    let mut options = Options::default();
    options.method = Method::PerWord;
    options.effort = 1000.0;
    let engine = stopping_at(Backend::Cpu, is_under_way);
    let error = cosidon::improve(&engine, &Seed::paper(2).unwrap(), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
}

#[test]
fn a_cancelled_search_for_seeds_keeps_its_best() {
    let mut options = SearchOptions::new(3, 4);
    options.time = Some(Duration::from_secs(1_000_000));
    let engine = stopping_at(Backend::Cpu, |event| matches!(event, Event::Best(_)));
    let result = cosidon::search(&engine, &options).unwrap();
    assert!(result.interrupted);
    result.seed().unwrap().verify().unwrap();
}

#[test]
fn a_stopped_engine_gives_no_verdict_and_its_original_still_works() {
    let engine = Engine::new(Backend::Cpu).unwrap();
    let stop = Stop::default();
    stop.request();
    let stopped = engine.clone().with_stop(stop);
    let record = cosidon::records(Method::Weighted).unwrap().remove(0);
    let polynomial = [1u8, 1].map(BigUint::from);

    let errors = [
        cosidon::check(&stopped, &record).err(),
        cosidon::verify(&stopped, record.seed()).err(),
        cosidon::power(&stopped, &polynomial, 100).err(),
        cosidon::improve(&stopped, record.seed(), &Options::default()).err(),
        Codec::new(&stopped, &record).err(),
    ];
    let kinds = errors.map(|error| error.map(|error| error.kind()));
    assert_eq!(kinds, [Some(ErrorKind::Interrupted); 5]);
    cosidon::check(&engine, &record).unwrap();
}
