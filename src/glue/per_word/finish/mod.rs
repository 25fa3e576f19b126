//! Stage 4: hands the best candidates over to the screen and the exact count.
//!
//! `tasks` restates a candidate in the terms that they use. `finalists` chooses the candidates, and
//! `screening` screens them.

mod finalists;
mod screening;
mod tasks;

pub use finalists::finalists;
pub use screening::screen_finalists;
pub use tasks::recipe;
