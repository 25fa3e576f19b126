//! `cosidon verify`

use serde_json::json;

use crate::certificate::rate;
use crate::cli::context::Context;
use crate::cli::files;
pub use crate::cli::options::SeedFile as Args;
use crate::code::read::words_to_json;
use crate::code::{Code, Word};
use crate::error::{Error, Result};
use crate::glue::{feasible, theory};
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
    let collision = seed.collision(&context.watch())?;
    let impossible = feasible::seed_obstacle(&seed);
    let profile = seed.weights();
    let parts = seed.parts();
    let sizes: Vec<String> = profile
        .users
        .iter()
        .map(|user| context.integer(&user.size()))
        .collect();
    let means: Vec<_> = profile.users.iter().map(theory::mean).collect();
    let rate = rate::rounded_down(&profile.volume(), profile.dimension, rate::DECIMALS);
    let upper_bound = theory::upper_bound(seed.users(), rate::DECIMALS)?;
    let mut json = json!({
        "uniquely_decodable": parts.map(|_| collision.is_none()),
        "conditional": parts.is_none(),
        "dimension": profile.dimension,
        "sizes": sizes,
        "mean_weights": Vec::from_iter(means.iter().map(|mean| &mean.text)),
        "rate": rate,
        "upper_bound": upper_bound,
        "collision": collision.as_ref().map(|found| [words_to_json(&found.first), words_to_json(&found.second)]),
    });
    if let Some(reason) = &impossible {
        json["uniquely_decodable"] = false.into();
        json["impossible"] = reason.as_str().into();
    }
    let verdict = match (parts, &collision) {
        (None, _) if impossible.is_some() => "no",
        (None, _) => "unknown: weight distributions cannot show it",
        (_, None) => "yes",
        (_, Some(_)) => "no",
    };
    let mut lines = vec![("uniquely decodable", verdict.into())];
    lines.extend(impossible.clone().map(|reason| ("impossible", reason)));
    if let (Some(found), Some(parts)) = (&collision, parts) {
        lines.push((
            "collision",
            format!(
                "{} = {}",
                join(&found.first, " + "),
                join(&found.second, " + ")
            ),
        ));
        lines.push((
            "their sum",
            format!("{}, from coordinate 0", join(&found.sum, ",")),
        ));
        if parts.len() > 1 {
            lines.push(("in part", (found.part + 1).to_string()));
            json["collision_part"] = (found.part + 1).into();
        }
    }
    lines.extend([
        ("sum rate", rate),
        ("upper bound", upper_bound),
        ("dimension", profile.dimension.to_string()),
        ("sizes", sizes.join(", ")),
        (
            "mean weights",
            join(means.iter().map(theory::Fraction::brief), ", "),
        ),
    ]);
    let users = users_as_read(parts.unwrap_or_default());
    lines.extend(
        users
            .iter()
            .map(|(name, words)| (name.as_str(), words.clone())),
    );
    context.answer(&json, || fields(&lines))?;
    if collision.is_some() || impossible.is_some() {
        return Err(Error::negative("the seed is not uniquely decodable"));
    }
    Ok(())
}
