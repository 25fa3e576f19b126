//! What long work tells whoever is waiting for it.

use std::sync::Arc;

/// News of a long job, for the observer of an [`Engine`](super::Engine).
///
/// The texts are for people, and may change from one version to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A new stage of this name begins.
    Stage(&'a str),
    /// This further fraction of the stage is done.
    Advanced(f64),
    /// The best result so far, in a few words.
    Best(&'a str),
    /// Something went wrong, and the work goes on: a GPU failed, say, and the CPU takes over.
    Warning(&'a str),
}

/// Hears the news, from any thread.
pub type Observer = Arc<dyn Fn(Event) + Send + Sync>;
