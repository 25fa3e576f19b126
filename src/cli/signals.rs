//! Catching SIGINT and SIGTERM, for the commands that have something to save.
//!
//! Such a command turns the first signal into a request to stop, saves its best result, and then
//! dies of that signal. Every other command leaves the signals alone, so they end it at once.

use std::ffi::c_int;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::error::{Error, Result};
use crate::stop::Stop;

/// How often the flag is looked at. A signal handler may do no more than set it.
const POLL: Duration = Duration::from_millis(20);
/// Signals this close together are one. `timeout` signals both a command and its process group.
const ECHO: Duration = Duration::from_millis(150);
/// A shell reports a death by signal as this plus the signal's number.
const SIGNAL_STATUS: u8 = 128;

#[derive(Default)]
pub struct Signals {
    /// The signal that was caught, or 0.
    caught: Arc<AtomicUsize>,
}

impl Signals {
    /// From now on the first signal only requests the stop. A second still ends the process.
    pub fn turn_into(&self, stop: Stop) -> Result<()> {
        let refusal = |error| Error::limit(format!("signals cannot be caught: {error}"));
        let is_fatal = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, is_fatal.clone()).map_err(refusal)?;
            flag::register_usize(signal, self.caught.clone(), signal as usize).map_err(refusal)?;
        }
        let caught = self.caught.clone();
        let watch = move || {
            while caught.load(SeqCst) == 0 {
                thread::sleep(POLL);
            }
            stop.request();
            thread::sleep(ECHO);
            is_fatal.store(true, SeqCst);
        };
        thread::Builder::new().spawn(watch).map_err(refusal)?;
        Ok(())
    }

    /// If a signal was caught, dies of it, so that a shell's loop around the command ends too.
    /// Otherwise it gives the status back.
    pub fn end_or(&self, status: ExitCode) -> ExitCode {
        let signal = self.caught.load(SeqCst);
        if signal == 0 {
            return status;
        }
        // The first process of a container cannot die of its own signal.
        if std::process::id() != 1 {
            let _ = low_level::emulate_default_handler(signal as c_int);
        }
        (SIGNAL_STATUS + signal as u8).into()
    }
}
