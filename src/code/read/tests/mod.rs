//! The reader, on texts that it must read, texts that it must refuse, and damaged ones.

mod damage;
mod hints;
mod notations;
mod refusals;
mod samples;

use super::Hints;
use crate::code::Seed;
use crate::encoding;

/// The seed in a file, or the message that refuses it.
fn read_file(bytes: &[u8]) -> Result<Seed, String> {
    let text = encoding::decode(bytes).map_err(|error| error.to_string())?;
    match super::seed(&text, &Hints::default()) {
        Ok(parsed) => Ok(parsed.seed),
        Err(error) => Err(error.to_string()),
    }
}

fn read_text(text: &str) -> Result<Seed, String> {
    read_file(text.as_bytes())
}

/// Requires each text to be refused with a message that holds its cause, and reports all failures.
fn assert_refused(texts_and_causes: &[(&str, &str)]) {
    let mut faults = String::new();
    for (text, cause) in texts_and_causes {
        match read_text(text) {
            Err(message) if message.contains(cause) => {}
            outcome => faults += &format!("{text:?} should give {cause}\n    {outcome:?}\n"),
        }
    }
    assert!(faults.is_empty(), "{faults}");
}
