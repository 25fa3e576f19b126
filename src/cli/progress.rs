//! A progress bar with an estimate, on a terminal's stderr, once a job has proved to be long.

use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::engine::Event;

const DELAY: Duration = Duration::from_millis(700);
const STEPS: f64 = 1e6;

pub struct Progress {
    enabled: bool,
    start: Instant,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    stage: String,
    done: f64,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self {
            enabled: !quiet && std::io::stderr().is_terminal(),
            start: Instant::now(),
            state: Default::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn observe(&self, event: Event) {
        match event {
            Event::Warning(text) => self.say(&format!("warning: {text}")),
            _ if !self.enabled => {}
            Event::Stage(stage) => {
                self.clear();
                *self.state() = State { stage: stage.into(), ..Default::default() };
            }
            Event::Advanced(fraction) => {
                let State { stage, done, bar } = &mut *self.state();
                *done += fraction;
                if self.start.elapsed() > DELAY {
                    let position = (*done * STEPS) as u64;
                    bar.get_or_insert_with(|| new_bar(stage, position)).set_position(position);
                }
            }
        }
    }

    /// Takes the bar off the screen. It comes back with the next news.
    pub fn clear(&self) {
        if let Some(bar) = self.state().bar.take() {
            bar.finish_and_clear();
        }
    }

    /// Writes a line to stderr. If that is closed, there is nobody to tell.
    pub fn say(&self, text: &str) {
        self.clear();
        let _ = writeln!(std::io::stderr(), "{text}");
    }
}

fn new_bar(stage: &str, position: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}%, about {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS as u64)
        .with_style(style.progress_chars("=> "))
        .with_message(stage.to_string())
        .with_position(position);
    bar.reset_eta();
    bar
}
