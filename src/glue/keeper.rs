//! Keeps a certificate ready while a search runs, in case it is interrupted.
//!
//! A *leader* is a gluing that promises more than any before it. The search only leaves word of each.
//! Another thread counts the latest exactly, in a small share of the time. So the search is not slowed
//! or changed, and an interruption need not wait for it to reach a point at which it can stop.

use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::certificate::{Base, Certificate};
use crate::engine::Engine;
use crate::error::Result;

/// A search that ends sooner than this has nothing counted for it.
const FIRST_REST: Duration = Duration::from_millis(300);
/// After a count, the keeper rests for this many times as long.
const REST_PER_COUNT: u32 = 9;

/// Counts a leader exactly. `None` if it gains nothing.
pub type Recipe = Box<dyn FnOnce(&Engine, &Base) -> Result<Option<Certificate>> + Send>;

/// Shared by the search, the thread that calls `serve`, and whoever calls `close`.
#[derive(Default)]
pub struct Keeper {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// The greatest promise of any leader so far.
    promised: f64,
    /// The very first leader, which has the fewest blocks and so is the surest to be counted in time.
    first: Option<Recipe>,
    latest: Option<Recipe>,
    best: Option<Certificate>,
    is_counting: bool,
    /// Set while the search counts its own shortlists.
    is_paused: bool,
    /// Set when the search has ended or been interrupted. There is no more resting then.
    is_closing: bool,
}

impl State {
    fn has_leader(&self) -> bool {
        self.first.is_some() || self.latest.is_some()
    }
}

impl Keeper {
    /// Leaves word of a leader that promises this gain over the base, in nats a block.
    ///
    /// `recipe` is called only if no earlier leader promised as much.
    pub fn offer(&self, promise: f64, recipe: impl FnOnce() -> Recipe) {
        let mut state = self.state.lock();
        if promise <= state.promised {
            return;
        }
        if state.promised == 0.0 {
            state.first = Some(recipe());
        } else {
            state.latest = Some(recipe());
        }
        state.promised = promise;
        state.is_paused = false;
        self.changed.notify_all();
    }

    /// Starts no count before the next leader, since the search is now counting the best ones itself.
    pub fn pause(&self) {
        let mut state = self.state.lock();
        state.is_paused = state.best.is_some();
    }

    /// Counts contenders until the keeper is closed. `on_best` hears of each better certificate.
    pub fn serve(&self, engine: &Engine, base: &Base, on_best: impl Fn(&Certificate)) {
        let mut state = self.state.lock();
        let mut rest = FIRST_REST;
        loop {
            self.changed
                .wait_while_for(&mut state, |state| !state.is_closing, rest);
            self.changed.wait_while(&mut state, |state| {
                !state.is_closing && (state.is_paused || !state.has_leader())
            });
            let Some(recipe) = state.first.take().or_else(|| state.latest.take()) else {
                return;
            };
            state.is_counting = true;
            let began = Instant::now();
            // A leader that cannot be counted, as for want of memory, only leaves the older best.
            let counted = MutexGuard::unlocked(&mut state, || recipe(engine, base));
            if let Ok(Some(new)) = counted
                && state.best.as_ref().is_none_or(|old| new.beats(old))
            {
                on_best(&new);
                state.best = Some(new);
            }
            state.is_counting = false;
            rest = began.elapsed() * REST_PER_COUNT;
            self.changed.notify_all();
        }
    }

    /// Waits at most `patience` for the latest leader to be counted, and takes the best certificate.
    pub fn close(&self, patience: Duration) -> Option<Certificate> {
        let mut state = self.state.lock();
        state.is_closing = true;
        if !patience.is_zero() {
            self.changed.notify_all();
            let is_busy = |state: &mut State| state.is_counting || state.has_leader();
            self.changed.wait_while_for(&mut state, is_busy, patience);
        }
        state.first = None;
        state.latest = None;
        self.changed.notify_all();
        state.best.take()
    }
}
