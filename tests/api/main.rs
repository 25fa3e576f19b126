//! The library as another crate sees it.

mod cancelling;
mod library;
mod released;
