//! Seeds and certificates in words.

use num_bigint::BigUint;

use super::cell::Cell;
use super::scores::score_fields;
use super::standing::Standing;
use super::text::{Field, fields, join};
use crate::certificate::{Base, Certificate};
use crate::code::{Code, Seed, Word};
use crate::glue::feasible;

/// What a result from weight distributions is conditional on.
pub const CONDITION: &str = "on a uniquely decodable code having these distributions";

/// What a conditional result rests on, or why nothing does.
fn condition(certificate: &Certificate) -> Option<Field<'static>> {
    if let Some(reason) = feasible::obstacle(certificate) {
        return Some(("impossible", reason));
    }
    certificate
        .is_conditional()
        .then(|| ("conditional", CONDITION.into()))
}

/// The lines that stand above a certificate's table of users.
///
/// `optimal` says what the search proved about its being the best.
pub fn describe(certificate: &Certificate, optimal: &str, standing: &Standing) -> String {
    let base = &certificate.base;
    let base_rate_name = match base {
        Base::Seed(_) => "seed's rate",
        Base::Parent(_) => "parent's rate",
    };
    let dimension = format!(
        "{} = {} x n, with n = {}",
        certificate.dimension,
        base.dimension(),
        certificate.gluing.n
    );
    let mut lines = vec![
        ("rate", certificate.rate.clone()),
        ("standing", standing.to_string()),
        (base_rate_name, base.rate()),
        ("dimension", dimension),
    ];
    lines.extend(score_fields(certificate));

    let notes = &certificate.notes;
    if let Some(g) = notes.get("g").and_then(|g| g.as_array()) {
        lines.push(("g", join(g, ",")));
    }
    if let Some(count) = notes.get("scores_tried") {
        lines.push(("scores tried", count.to_string()));
    }
    lines.push(("optimal", optimal.into()));
    lines.extend(condition(certificate));
    if let Some(name) = notes.get("backend").and_then(|name| name.as_str()) {
        lines.push(("back end", name.into()));
    }
    fields(&lines)
}

/// For each user: its number, the scores that it keeps, and its size.
pub fn user_rows(certificate: &Certificate, size: impl Fn(&BigUint) -> String) -> Vec<Vec<Cell>> {
    let gluing = &certificate.gluing;
    let high_words = match gluing.per_word {
        Some(_) => "high code",
        None => "complements",
    };
    let mut rows = Vec::new();
    for (user, (window, count)) in gluing.windows.iter().zip(&certificate.sizes).enumerate() {
        let kept = match window {
            Some([lo, hi]) => format!("{lo}..{hi}"),
            None => format!(
                "glued: up to {}, {high_words} from {}",
                gluing.low_max, gluing.high_min
            ),
        };
        rows.push(vec![
            Cell::number(user + 1),
            Cell::text(kept),
            Cell::text(size(count)),
        ]);
    }
    rows
}

/// A seed in a form that can be read back: as sets where those are clear, and otherwise as JSON.
pub fn seed_text(seed: &Seed) -> String {
    match seed.parts() {
        Some([code]) if !could_be_bit_strings(code) => sets(code),
        _ => format!("{}\n", serde_json::json!(seed)),
    }
}

/// Whether the words, in decimal, could be misread. Those of {1, 10, 11} could.
fn could_be_bit_strings(code: &Code) -> bool {
    let words = || code.users.iter().flatten();
    let looks_binary = |word: &Word| word.to_string().bytes().all(|digit| digit <= b'1');
    words().all(looks_binary) && words().any(|&word| word > 1)
}

fn sets(code: &Code) -> String {
    let mut text = format!("d = {}\n", code.dimension);
    for (user, words) in (1..).zip(&code.users) {
        text += &format!("C{user} = {{{}}}\n", join(words, ", "));
    }
    text
}
