//! A progress bar with an estimate, on a terminal's stderr, once a job has proved to be long.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use parking_lot::Mutex;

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
    /// When the stage began, counted from the start of the command.
    began: Duration,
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

    pub fn observe(&self, event: Event) {
        match event {
            Event::Warning(text) => self.say(&format!("warning: {text}")),
            _ if !self.enabled => {}
            Event::Stage(stage) => {
                self.clear();
                *self.state.lock() = State {
                    stage: stage.into(),
                    began: self.start.elapsed(),
                    ..Default::default()
                };
            }
            Event::Advanced(fraction) => {
                let State {
                    stage,
                    began,
                    done,
                    bar,
                } = &mut *self.state.lock();
                *done += fraction;
                let now = self.start.elapsed();
                if now > DELAY && *done > 0.0 {
                    // The bar's own estimate would miss the work done before it appeared.
                    let left =
                        ((now - *began).as_secs_f64() * (1.0 - *done) / *done).clamp(0.0, 1e9);
                    let bar = bar.get_or_insert_with(|| new_bar(stage));
                    bar.set_message(HumanDuration(Duration::from_secs_f64(left)).to_string());
                    bar.set_position((*done * STEPS) as u64);
                }
            }
        }
    }

    /// Takes the bar off the screen. It comes back with the next news.
    pub fn clear(&self) {
        if let Some(bar) = self.state.lock().bar.take() {
            bar.finish_and_clear();
        }
    }

    /// Writes a line to stderr. If that is closed, there is nobody to tell.
    pub fn say(&self, text: &str) {
        self.clear();
        let _ = writeln!(std::io::stderr(), "{text}");
    }
}

fn new_bar(stage: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} [{bar:30}] {percent}%, about {msg} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS as u64)
        .with_style(style.progress_chars("=> "))
        .with_prefix(stage.to_string())
}
