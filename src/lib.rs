//! Provable sum rates of uniquely decodable codes for the T-user binary adder channel.
//!
//! A [`Seed`] is a small code. [`improve`] glues long powers of it into a code of higher rate, on an
//! [`Engine`], and returns a [`Certificate`] that anyone can [`check`](Certificate::check).
//!
//! ```
//! use cosidon::{Backend, Certificate, Engine, Options, Seed};
//!
//! let seed = Seed::parse("C1 = {1, 2, 3}, C2 = {0, 3}")?;
//! let found = cosidon::improve(&Engine::new(Backend::Cpu)?, &seed, &Options::default())?;
//! let received = Certificate::parse(&found.to_json())?;
//! received.check()?;
//! assert!(received.rate() > "1.2925");
//! # Ok::<(), cosidon::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Make a seed, or find one | [`Seed::new`], [`Seed::parse`], [`Seed::paper`], [`search()`] |
//! | Decide unique decodability | [`verify`] |
//! | Count words, or raise a polynomial to a power | [`count`], [`counts`], [`weights`], [`power()`] |
//! | Glue | [`improve`], [`iterate`] |
//! | Check a certificate, state it and draw it | [`check`] |
//! | Encode and decode | [`Codec`] |
//! | Get the best certificates known | [`records`] |
//! | Watch, cancel or bound any of these | [`Engine::with_observer`], [`Engine::with_stop`], [`Engine::with_memory_limit`] |
//!
//! Users are numbered from 1. The library never prints. Its work runs on the current `rayon` thread pool.

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod advice;
mod answers;
mod benchmark;
mod certificate;
mod cli;
mod code;
mod encoding;
mod engine;
mod error;
mod glue;
mod hunt;
mod input;
mod json;
mod library;
mod limits;
mod memory;
mod power;
mod report;
mod search;
mod selftest;
mod stop;
mod sweep;
mod watching;

pub use certificate::Certificate;
#[doc(hidden)]
pub use cli::run as run_command_line;
pub use code::{Collision, Seed};
pub use engine::{Backend, Engine, Event};
pub use error::{Error, ErrorKind, Result};
pub use glue::{Method, Options, improve, iterate};
pub use library::{
    Checked, Codec, SearchOptions, SearchResult, Verification, check, count, counts, power,
    records, search, verify, weights,
};
/// The integers of all sizes and counts, from the crate `num-bigint`.
pub use num_bigint::BigUint;
pub use stop::Stop;

/// Runs the manual's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
