//! From a seed to a checked certificate: `cargo run --release --example seed_to_certificate`.

use cosidon::{Backend, Certificate, Engine, Options, Seed};

fn main() -> cosidon::Result<()> {
    let seed = Seed::parse(
        "d = 4\nC1 = {0, 7, 8, 14}, C2 = {4, 5, 10, 11}, C3 = {2, 6, 9, 13}, C4 = {3, 12}",
    )?;
    let engine = Engine::new(Backend::Auto)?;
    let json = cosidon::improve(&engine, &seed, &Options::default())?.to_json();

    // A referee needs only the JSON.
    let certificate = Certificate::parse(&json)?;
    certificate.check()?;
    println!(
        "sum rate at least {} in dimension {}",
        certificate.rate(),
        certificate.dimension()
    );
    Ok(())
}
