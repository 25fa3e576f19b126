//! Tables that say which words may share a user, given the other users.
//!
//! Two words *conflict* when their difference is also a difference between two sums of the other
//! users. If those others are uniquely decodable among themselves, the whole code is so exactly when no
//! two words of the user conflict. So the best user is a largest independent set in the *conflict
//! graph*. To *rebuild* a user is to look for such a set.
//!
//! The way from some users to that graph has these stages:
//!
//! 1. `differences` lists the differences between their sums, as `packed` vectors.
//! 2. `conflicts` keeps those as a bit set, and adds the differences of one more user.
//! 3. `squares` turns the result into the adjacency matrix of a `graph`.
//!
//! `crowding` estimates the number of edges without building the graph, `orbits` serves graphs that
//! have a symmetry, and `collisions` tests a whole code directly.

mod collisions;
mod conflicts;
mod crowding;
mod differences;
mod graph;
mod orbits;
pub mod packed;
mod squares;
mod word_bits;

pub use collisions::colliding_pairs;
pub use conflicts::ConflictTable;
pub use crowding::Crowding;
pub use differences::Convolver;
pub use graph::ConflictGraph;
pub use orbits::Orbits;
pub use word_bits::WordBits;

/// One thread's tables for one dimension, of at most 64 W words. Climbing, annealing and leaning all
/// work in them, and each fills what it needs.
pub struct SearchTables<const W: usize> {
    pub dimension: usize,
    pub conflicts: ConflictTable,
    pub crowding: Crowding,
    /// The conflicts of the user that is being changed.
    pub changed: ConflictGraph<W>,
    /// The conflicts of the user that is rebuilt after each change.
    pub rebuilt: ConflictGraph<W>,
}

impl<const W: usize> SearchTables<W> {
    pub fn new(dimension: usize) -> Self {
        Self {
            dimension,
            conflicts: ConflictTable::new(dimension),
            crowding: Crowding::new(dimension),
            changed: ConflictGraph::new(dimension),
            rebuilt: ConflictGraph::new(dimension),
        }
    }
}
