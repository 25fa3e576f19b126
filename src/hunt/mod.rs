//! A *hunt* goes from nothing to the best certificate that it can find for some number of users.
//! `docs/internals/hunt.md` describes the method.
//!
//! It takes turns at three things: searching for seeds, gluing new ones cheaply, and gluing the best
//! thoroughly. All that it learns goes into a folder, so that it can be stopped and resumed. One
//! process that works on a folder is a *run*, and any number of runs may share a folder.
//!
//! The modules are in layers, and each uses only those before it:
//!
//! 1. `rate` and `certificates` compare results exactly. `class` names a seed up to equivalence, and
//!    `promise` guesses what gluing will add to its rate. `settings` and `outcome` face the caller.
//! 2. `store` is the folder: the best certificate, and a journal of what is known of each class.
//! 3. `searches` looks for seeds, and `gluing` glues one.
//! 4. `run` shares the time among those, and saves what they find.

mod certificates;
mod class;
mod gluing;
mod outcome;
mod promise;
mod rate;
mod run;
mod searches;
mod settings;
mod store;
#[cfg(test)]
mod tests;

pub use outcome::{DimensionHolding, HuntOutcome};
pub use rate::DecimalRate;
pub use run::hunt;
pub use settings::{DIMENSIONS, HuntSettings};
pub use store::best::FILE as BEST_FILE;
