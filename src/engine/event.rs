//! What long work tells whoever is waiting for it.

/// News of a long job.
pub enum Event<'a> {
    /// A new stage begins.
    Stage(&'a str),
    /// This further fraction of the stage is done.
    Advanced(f64),
    /// The best result so far, in a few words.
    Best(&'a str),
    Warning(&'a str),
}

/// Hears the news, from any thread.
pub type Observer = Box<dyn Fn(Event) + Send + Sync>;
