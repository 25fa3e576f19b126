//! A line of progress on a terminal's stderr: the stage, how far it is, and the best so far.
//!
//! A thread of its own draws it, so a stage that has no news still shows that it is running.

use std::io::{IsTerminal, Write};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use parking_lot::Mutex;

use crate::engine::Event;

/// Nothing is drawn until the terminal has been idle for this long.
const DELAY: Duration = Duration::from_millis(700);
/// The time between two drawings of the line.
const REDRAW: Duration = Duration::from_millis(100);
/// Characters in the bar.
const BAR_WIDTH: usize = 14;

pub struct ProgressLine {
    /// `None` if no progress is shown.
    state: Option<Arc<Mutex<LineState>>>,
}

struct LineState {
    /// `None` before the first stage, when a person may still be typing the input.
    stage: Option<String>,
    began: Instant,
    /// The fraction of the stage that is done.
    done: f64,
    best: Option<String>,
    idle_since: Instant,
    line: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(quiet: bool) -> Self {
        if quiet || !std::io::stderr().is_terminal() {
            return Self { state: None };
        }
        let state = Arc::new(Mutex::new(LineState {
            stage: None,
            began: Instant::now(),
            done: 0.0,
            best: None,
            idle_since: Instant::now(),
            line: None,
        }));
        let weak = Arc::downgrade(&state);
        let drawing = std::thread::Builder::new().spawn(move || keep_drawing(&weak));
        Self {
            state: drawing.is_ok().then_some(state),
        }
    }

    pub fn observe(&self, event: Event) {
        match event {
            Event::Warning(text) => self.say(&format!("warning: {text}")),
            Event::Stage(stage) => self.update(|state| {
                state.stage = Some(stage.into());
                state.began = Instant::now();
                state.done = 0.0;
            }),
            Event::Advanced(fraction) => self.update(|state| state.done += fraction),
            Event::Best(best) => self.update(|state| state.best = Some(best.into())),
        }
    }

    fn update(&self, change: impl FnOnce(&mut LineState)) {
        if let Some(state) = &self.state {
            change(&mut state.lock());
        }
    }

    /// Keeps the line off the screen while something else is written to the terminal.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        let Some(state) = &self.state else {
            return write();
        };
        let mut state = state.lock();
        state.erase();
        let written = write();
        state.idle_since = Instant::now();
        written
    }

    /// Takes the line off the screen until the next stage.
    pub fn clear(&self) {
        self.update(|state| {
            state.erase();
            state.stage = None;
        });
    }

    /// Writes a line to stderr. If that is closed, there is nobody to tell.
    pub fn say(&self, text: &str) {
        let _ = self.suspend(|| writeln!(std::io::stderr(), "{text}"));
    }
}

/// Draws the line until its owner drops it.
fn keep_drawing(state: &Weak<Mutex<LineState>>) {
    while let Some(state) = state.upgrade() {
        state.lock().draw();
        std::thread::sleep(REDRAW);
    }
}

impl LineState {
    fn draw(&mut self) {
        let Some(stage) = &self.stage else { return };
        if self.idle_since.elapsed() < DELAY {
            return;
        }
        let mut text = format!("{stage} {}", how_far(self.done, self.began.elapsed()));
        if let Some(best) = &self.best {
            text = format!("best {best}; {text}");
        }
        let line = self.line.get_or_insert_with(new_line);
        line.set_message(text);
        line.tick();
    }

    fn erase(&mut self) {
        if let Some(line) = self.line.take() {
            line.finish_and_clear();
        }
    }
}

/// A bar with an estimate if some fraction is known to be done, and otherwise the time so far.
fn how_far(done: f64, elapsed: Duration) -> String {
    /// Keeps the estimate from a tiny fraction within what a `Duration` can hold.
    const LONGEST_SECONDS: f64 = 1e9;
    if !(done > 0.0 && done < 1.0) {
        return format!("for {} s", elapsed.as_secs());
    }
    let left = (elapsed.as_secs_f64() * (1.0 - done) / done).min(LONGEST_SECONDS);
    format!(
        "[{:BAR_WIDTH$}] {:.0}%, about {:#} left",
        "=".repeat((done * BAR_WIDTH as f64) as usize),
        (100.0 * done).floor(),
        HumanDuration(Duration::from_secs_f64(left))
    )
}

fn new_line() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    ProgressBar::new_spinner().with_style(style.tick_chars("-\\|/ "))
}
