//! `cosidon verify`

use serde_json::{Value, json};

use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::{Code, Word, words_to_json};
use crate::error::{Error, Result};
use crate::glue::theory;
use crate::library::{self, Verification};
use crate::report::{fields, join};

/// The most users, words of a user and parts of a concatenation that are shown.
const SHOWN_USERS: usize = 16;
const SHOWN_WORDS: usize = 16;
const SHOWN_PARTS: usize = 2;
/// The most characters that a user's words take when they are shown as bit strings too.
const BIT_STRING_WIDTH: usize = 48;

/// The items in a row. If there are more than `most`, dots stand for those before the last.
fn shortened(mut items: Vec<String>, most: usize, separator: &str) -> String {
    if items.len() > most {
        items.splice(most - 1..items.len() - 1, ["...".into()]);
    }
    items.join(separator)
}

fn set(words: &[Word]) -> String {
    let decimals = words.iter().map(Word::to_string).collect();
    format!("{{{}}}", shortened(decimals, SHOWN_WORDS, ", "))
}

/// Each user's name and words, so that a person can see a misreading.
fn users_as_read(parts: &[Code]) -> Vec<(String, String)> {
    let users = parts.first().map_or(0, |part| part.users.len());
    let mut lines = Vec::new();
    for user in 0..users.min(SHOWN_USERS) {
        let sets = parts.iter().map(|part| set(&part.users[user])).collect();
        let mut text = shortened(sets, SHOWN_PARTS, " x ");
        if let [Code { dimension, users }] = parts
            && *dimension > 1
            && users[user].len() * (dimension + 2) <= BIT_STRING_WIDTH
        {
            let bits = users[user]
                .iter()
                .map(|word| format!("{word:0dimension$b}"));
            text += &format!(" = {{{}}}", join(bits, ", "));
        }
        lines.push((format!("C{}", user + 1), text));
    }
    if users > SHOWN_USERS {
        lines.push(("...".into(), format!("and so on, to C{users}")));
    }
    lines
}

pub fn run(context: &Context, args: Args) -> Result<()> {
    let seed = files::seed(context, &args.seed, &args.reading)?;
    let verification = library::verify(&context.cpu_engine()?, &seed)?;
    let sizes = Vec::from_iter(
        verification
            .sizes()
            .iter()
            .map(|size| context.integer(size)),
    );
    let parts = seed.parts().unwrap_or_default();
    context.answer(&to_json(&verification, parts, &sizes), || {
        to_text(&verification, parts, &sizes)
    })?;
    if verification.uniquely_decodable() == Some(false) {
        return Err(Error::negative("the seed is not uniquely decodable"));
    }
    Ok(())
}

fn to_json(verification: &Verification, parts: &[Code], sizes: &[String]) -> Value {
    let means = verification.weights.users.iter().map(theory::mean);
    let mut json = json!({
        "uniquely_decodable": verification.uniquely_decodable(),
        "conditional": verification.is_conditional(),
        "dimension": verification.dimension(),
        "sizes": sizes,
        "mean_weights": Vec::from_iter(means.map(|mean| mean.text)),
        "rate": verification.rate(),
        "upper_bound": verification.upper_bound(),
        "collision": null,
    });
    if let Some(reason) = verification.impossible() {
        json["impossible"] = reason.into();
    }
    if let Some(collision) = verification.collision() {
        json["collision"] = json!([
            words_to_json(&collision.first),
            words_to_json(&collision.second)
        ]);
        if parts.len() > 1 {
            json["collision_part"] = (collision.part + 1).into();
        }
    }
    json
}

fn to_text(verification: &Verification, parts: &[Code], sizes: &[String]) -> String {
    let verdict = match verification.uniquely_decodable() {
        Some(true) => "yes",
        Some(false) => "no",
        None => "unknown: weight distributions cannot show it",
    };
    let mut lines = vec![("uniquely decodable", verdict.into())];
    if let Some(reason) = verification.impossible() {
        lines.push(("impossible", reason.into()));
    }
    if let Some(collision) = verification.collision() {
        let first = join(&collision.first, " + ");
        let second = join(&collision.second, " + ");
        let sum = join(&collision.sum, ",");
        lines.push(("collision", format!("{first} = {second}")));
        lines.push(("their sum", format!("{sum}, from coordinate 0")));
        if parts.len() > 1 {
            lines.push(("in part", (collision.part + 1).to_string()));
        }
    }
    let means = verification.weights.users.iter().map(theory::mean);
    lines.extend([
        ("sum rate", verification.rate().into()),
        ("upper bound", verification.upper_bound().into()),
        ("dimension", verification.dimension().to_string()),
        ("sizes", sizes.join(", ")),
        ("mean weights", join(means.map(|mean| mean.brief()), ", ")),
    ]);
    let users = users_as_read(parts);
    for (name, words) in &users {
        lines.push((name, words.clone()));
    }
    fields(&lines)
}
