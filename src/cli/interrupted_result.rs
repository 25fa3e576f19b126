//! Saving the result of a run that a signal has ended.
//!
//! Such a result may be poor, and the file of `-o` may hold that of a run which finished.

use std::path::Path;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::context::Context;
use super::destination::Destination;
use super::files;
use crate::error::{Error, Result};

/// Saves an interrupted run's seed or certificate. It goes beside a better one, never over it.
pub fn save(context: &Context, out: Option<&Path>, result: &impl Serialize) -> Result<()> {
    let Some(out) = out else { return Ok(()) };
    let json = serde_json::to_string(result).map_err(Error::input)? + "\n";
    let mut path = out.to_path_buf();
    if holds_better(out, &json) {
        path.add_extension("interrupted");
        context.warn(&format!(
            "{} holds a better result and is left as it is; this one is saved as {}",
            out.display(),
            path.display()
        ));
    }
    Destination::new(Some(&path), &[])?.write(&json)
}

/// Whether the file states a higher rate than the new JSON does, for as many users.
fn holds_better(path: &Path, new: &str) -> bool {
    if !path.is_file() {
        return false;
    }
    let old = files::parse(path, SavedResult::parse);
    match (old, SavedResult::parse(new.as_bytes())) {
        (Ok(old), Ok(new)) => old.users() == new.users() && old.rate() > new.rate(),
        _ => false,
    }
}

/// The fields by which saved results are compared. A certificate has `sizes`, and a seed `codes`.
#[derive(Deserialize)]
struct SavedResult {
    rate: String,
    sizes: Option<Vec<IgnoredAny>>,
    codes: Option<Vec<IgnoredAny>>,
}

impl SavedResult {
    fn parse(json: &[u8]) -> Result<Self> {
        serde_json::from_slice(json).map_err(Error::input)
    }

    fn users(&self) -> Option<usize> {
        self.sizes.as_ref().or(self.codes.as_ref()).map(Vec::len)
    }

    fn rate(&self) -> Option<f64> {
        self.rate.parse().ok()
    }
}
