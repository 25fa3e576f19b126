//! Seeds and certificates in words.

use num_bigint::BigUint;

use super::scores::score_fields;
use super::standing::Standing;
use super::table::Cell;
use crate::certificate::{Base, Certificate};
use crate::code::{Seed, Word};
use crate::glue::feasible;

/// What a result from weight distributions is conditional on.
pub const CONDITION: &str = "on a uniquely decodable code having these distributions";

/// A decimal number, with its middle left out if it is long and not wanted in full.
pub fn shortened(digits: String, full: bool) -> String {
    match digits.len() {
        length if length > 40 && !full => {
            format!(
                "{}...{} ({length} digits)",
                &digits[..12],
                &digits[length - 6..]
            )
        }
        _ => digits,
    }
}

pub fn join<T: ToString>(values: impl IntoIterator<Item = T>, separator: &str) -> String {
    values
        .into_iter()
        .map(|value| value.to_string())
        .collect::<Vec<_>>()
        .join(separator)
}

/// A name and its value.
pub type Field<'a> = (&'a str, String);

/// Names and values in two columns.
pub fn fields(fields: &[Field]) -> String {
    let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    fields
        .iter()
        .map(|(name, value)| format!("{name:width$}  {value}\n"))
        .collect()
}

/// What a conditional result rests on, or why nothing does.
fn condition(certificate: &Certificate) -> Option<(&'static str, String)> {
    if let Some(reason) = feasible::obstacle(certificate) {
        return Some(("impossible", reason));
    }
    certificate
        .is_conditional()
        .then(|| ("conditional", CONDITION.into()))
}

/// The result of a search, but for its table of users. `optimal` is the search's own account.
pub fn describe(certificate: &Certificate, optimal: &str, standing: &Standing) -> String {
    let (gluing, note) = (&certificate.gluing, |name| certificate.notes.get(name));
    let base = if matches!(certificate.base, Base::Seed(_)) {
        "seed's rate"
    } else {
        "parent's rate"
    };
    let mut lines = vec![
        ("rate", certificate.rate.clone()),
        ("standing", standing.to_string()),
        (base, certificate.base.rate()),
        (
            "dimension",
            format!(
                "{} = {} x n, with n = {}",
                certificate.dimension,
                certificate.base.dimension(),
                gluing.n
            ),
        ),
    ];
    lines.extend(score_fields(certificate));
    lines.extend(
        note("g")
            .and_then(|g| g.as_array())
            .map(|g| ("g", join(g, ","))),
    );
    lines.extend(note("scores_tried").map(|count| ("scores tried", count.to_string())));
    lines.push(("optimal", optimal.into()));
    lines.extend(condition(certificate));
    lines.extend(
        note("backend")
            .and_then(|name| name.as_str())
            .map(|name| ("back end", name.into())),
    );
    fields(&lines)
}

/// For each user: its number, the scores that it keeps, and its size.
pub fn user_rows(certificate: &Certificate, size: impl Fn(&BigUint) -> String) -> Vec<Vec<Cell>> {
    let gluing = &certificate.gluing;
    let high_words = match gluing.per_word {
        Some(_) => "high code",
        None => "complements",
    };
    let row = |((user, window), count): ((usize, &Option<[i64; 2]>), &BigUint)| {
        let kept = match window {
            Some([lo, hi]) => format!("{lo}..{hi}"),
            None => format!(
                "glued: up to {}, {high_words} from {}",
                gluing.low_max, gluing.high_min
            ),
        };
        vec![
            Cell::number(user),
            Cell::text(kept),
            Cell::text(size(count)),
        ]
    };
    (1..)
        .zip(&gluing.windows)
        .zip(&certificate.sizes)
        .map(row)
        .collect()
}

/// A seed in a form that can be read back: as sets where those are clear, and otherwise as JSON.
pub fn seed_text(seed: &Seed) -> String {
    let json = || format!("{}\n", serde_json::json!(seed));
    let Some([code]) = seed.parts() else {
        return json();
    };
    // Decimals such as 10 and 11 could be taken for bit strings.
    let words = || code.users.iter().flatten();
    let looks_binary = |word: &Word| word.to_string().bytes().all(|digit| digit <= b'1');
    if words().all(looks_binary) && words().any(|&word| word > 1) {
        return json();
    }
    let sets = (1..)
        .zip(&code.users)
        .map(|(user, words)| format!("C{user} = {{{}}}\n", join(words, ", ")));
    format!("d = {}\n{}", code.dimension, String::from_iter(sets))
}
