//! Which words may share a user, given the other users.
//!
//! Two words *conflict* when their difference is also a difference between two sums of the other
//! users. A user keeps a code uniquely decodable exactly when no two of its words conflict.

mod collisions;
mod conflicts;
mod crowding;
mod differences;
mod graph;
mod orbits;
pub mod packed;
mod squares;
mod word_set;

pub use collisions::colliding_pairs;
pub use conflicts::Conflicts;
pub use crowding::Crowding;
pub use differences::Convolver;
pub use graph::Graph;
pub use orbits::Orbits;
pub use word_set::WordSet;

/// One thread's tables for one dimension, of at most 64 W words. Climbing, annealing and leaning all
/// work in them, and each fills what it needs.
pub struct Tables<const W: usize> {
    pub dimension: usize,
    pub conflicts: Conflicts,
    pub crowding: Crowding,
    /// The conflicts of the user that is being changed.
    pub changed: Graph<W>,
    /// The conflicts of the user that is rebuilt after each change.
    pub rebuilt: Graph<W>,
}

impl<const W: usize> Tables<W> {
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            conflicts: Conflicts::new(dimension),
            crowding: Crowding::new(dimension),
            changed: Graph::new(dimension),
            rebuilt: Graph::new(dimension),
        }
    }
}
