//! One run of a hunt, from opening the folder to the outcome.
//!
//! After taking in its `starts`, a run makes `turns` until something ends it. `shares` decides what
//! each turn is spent on, and `state` holds what they all work with.

mod shares;
mod starts;
mod state;
mod turns;

use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use fastrand::Rng;
use parking_lot::Mutex;

use self::shares::{Activity, TimeShares};
use self::state::HuntRun;
use super::outcome::HuntOutcome;
use super::searches::Searches;
use super::settings::HuntSettings;
use super::store::folder::{Folder, FolderCaps};
use crate::certificate::{Watch, records};
use crate::engine::{Engine, Event};
use crate::error::{Error, Result};
use crate::stop::Stop;

/// How often the time limit and the caller's stop are looked at.
const POLL: Duration = Duration::from_millis(20);
/// While no waiting class is hoped to be the best, cheap gluing's time counts this many times.
const HOPELESS_COST: f64 = 4.0;

/// Hunts until a limit, a stop or a failure. `observe` hears of each turn and each new best.
///
/// An error means that nothing was started. A later failure is part of the outcome.
pub fn hunt(
    mut engine: Engine,
    settings: &HuntSettings,
    observe: &(dyn Fn(Event) + Sync),
) -> Result<HuntOutcome> {
    let began = Instant::now();
    if settings.users < 2 {
        return Err(Error::input("a hunt needs at least two users"));
    }

    // The time limit ends work as a signal does, but the caller must be able to tell them apart.
    engine.stop = Stop::default();
    let watch = Watch::new(engine.memory, |_| {});
    let mut searches = Searches::new(settings, engine.memory, |text| {
        observe(Event::Warning(text))
    })?;

    observe(Event::Stage("reading the folder"));
    let folder = Folder::open(
        &settings.folder,
        settings.users,
        FolderCaps::default(),
        &watch,
    )?;
    if let Some(warning) = &folder.warning {
        observe(Event::Warning(warning));
    }
    searches.begin(settings, own_rng(settings.rng_seed, &folder))?;

    let mut records = records::all()?.into_iter();
    let run = HuntRun {
        engine: &engine,
        settings,
        observe,
        watch,
        record: records.find(|record| record.sizes.len() == settings.users),
        folder: Mutex::new(folder),
        glued: AtomicU64::new(0),
        has_met_limit: AtomicBool::new(false),
    };
    let ended = take_turns_until_stopped(&run, &mut searches, began);
    Ok(run.conclude(ended))
}

/// Takes turns, while a second thread watches the clock and the caller's stop.
fn take_turns_until_stopped(run: &HuntRun, searches: &mut Searches, began: Instant) -> Result<()> {
    thread::scope(|scope| {
        // The sender is dropped when the turns end, which ends the second thread.
        let (_running, finished) = mpsc::channel();
        let timekeeper = move || keep_time(run.settings, began, &run.engine.stop, &finished);
        thread::Builder::new()
            .spawn_scoped(scope, timekeeper)
            .map_err(|error| Error::limit(format!("a thread could not be started: {error}")))?;
        take_turns(run, searches)
    })
}

/// This run's random numbers. Runs that are given one random seed must still not repeat each other's
/// searches, so the state of the folder is mixed in.
fn own_rng(rng_seed: u64, folder: &Folder) -> Rng {
    let mut rng = Rng::with_seed(rng_seed);
    for part in folder.rng_salt() {
        rng = Rng::with_seed(rng.u64(..) ^ part);
    }
    rng
}

/// Requests `stop` at the time limit, or when the caller does. It returns once `finished` has no sender.
fn keep_time(settings: &HuntSettings, began: Instant, stop: &Stop, finished: &Receiver<()>) {
    while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        let is_late = settings.time.is_some_and(|time| began.elapsed() >= time);
        if is_late || settings.stop.is_requested() {
            stop.request();
        }
    }
}

/// Makes turns until a limit, a stop or a failure.
fn take_turns(run: &HuntRun, searches: &mut Searches) -> Result<()> {
    let mut given = run.take_in_starts()?;
    run.restore_best()?;

    let mut shares = TimeShares::default();
    let mut cheap_seconds = 0.0;
    for _ in 0..run.settings.steps.unwrap_or(u64::MAX) {
        run.refresh()?;
        run.engine.stop.check()?;
        let hope = run.queue_given(&mut given)?;
        let activity = shares.choose(&run.folder.lock().ledger, hope);

        let began = Instant::now();
        let untimed_seconds = match activity {
            Activity::Search => run.search(searches)?,
            Activity::Cheap => run.glue_new(cheap_seconds)?,
            Activity::Thorough => run.glue_leaders()?,
        };
        let mut seconds = match run.settings.steps {
            Some(_) => untimed_seconds,
            None => began.elapsed().as_secs_f64(),
        };

        if activity == Activity::Cheap {
            cheap_seconds += seconds;
            let best = run.folder.lock().ledger.best_rate();
            if hope.is_none_or(|hope| hope < best) {
                seconds *= HOPELESS_COST;
            }
        }
        shares.charge(activity, seconds);
    }
    Ok(())
}
