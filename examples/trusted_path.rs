//! A checker built from the trusted path alone: `cargo run --release --example trusted_path CERT`.
//!
//! It does not use the library. It names the source files behind `cosidon check` one by one, so it
//! stops compiling if one of them reaches the search, the reader of pasted text or a fast back end.

// The files also hold a few things that only the rest of the library calls.
#![allow(dead_code)]

#[path = "../src/encoding.rs"]
mod encoding;
#[path = "../src/error.rs"]
mod error;
#[path = "../src/json.rs"]
mod json;
#[path = "../src/limits.rs"]
mod limits;
#[path = "../src/power.rs"]
mod power;

#[path = "../src/code"]
mod code {
    pub mod collision;
    pub mod decodability;
    pub mod distribution;
    pub mod seed;
    pub mod seed_json;
    pub mod words;

    pub use self::{collision::*, distribution::*, seed::*, seed_json::*, words::*};
}

#[path = "../src/certificate"]
mod certificate {
    pub mod check;
    pub mod claim;
    pub mod construction;
    pub mod cost;
    pub mod count;
    pub mod parse;
    pub mod premise;
    pub mod rate;
    pub mod watch;
}

use std::process::ExitCode;

use certificate::claim::Certificate;
use certificate::watch::Watch;
use error::{Error, ErrorKind, Result};

fn check(path: &str) -> Result<Certificate> {
    let file = std::fs::File::open(path).map_err(Error::input)?;
    let certificate = Certificate::from_bytes(&encoding::read_limited(file)?)?;
    certificate.check_within(&Watch {
        memory: Box::new(|_| Ok(())),
        progress: Box::new(|_| Ok(())),
    })?;
    Ok(certificate)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: trusted_path CERT");
        return ExitCode::from(2);
    };
    match check(&path) {
        Ok(certificate) => {
            println!("valid: sum rate at least {}", certificate.rate);
            if certificate.is_conditional() {
                println!("if a uniquely decodable code has the seed's distributions");
            }
            ExitCode::SUCCESS
        }
        Err(error) if error.kind() == ErrorKind::Negative => {
            println!("not valid: {error}");
            ExitCode::from(1)
        }
        Err(error) => {
            eprintln!("cannot check: {error}");
            ExitCode::from(2)
        }
    }
}
