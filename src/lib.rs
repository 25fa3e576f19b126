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
//! The library never prints. Its work runs on the current `rayon` thread pool.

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
pub use code::Seed;
pub use engine::{Backend, Engine, Event};
pub use error::{Error, ErrorKind, Result};
pub use glue::{Method, Options, improve, iterate};
pub use stop::Stop;
