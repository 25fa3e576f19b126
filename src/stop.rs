//! Asking long work to end early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};

/// A way to cancel long work, from any thread. Clones share one flag.
///
/// Give a clone to [`Engine::with_stop`](crate::Engine::with_stop), and keep one to call
/// [`request`](Self::request) on.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks all work that holds a clone to end. It cannot be taken back.
    pub fn request(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether this, or a clone of it, has been asked to stop.
    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Fails, with the kind `Interrupted`, once a stop has been requested.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_requested() {
            return Err(Error::interrupted("interrupted"));
        }
        Ok(())
    }
}
