//! A certificate in words.

use num_bigint::BigUint;

use super::cell::Cell;
use super::scores::score_fields;
use super::standing::Standing;
use super::text::{NamedValue, fields, join};
use crate::certificate::{Base, Certificate};
use crate::glue::feasible;

/// What a result from weight distributions is conditional on.
pub const CONDITION: &str = "on a uniquely decodable code having these distributions";

/// What a conditional result rests on, or why nothing does.
fn condition(certificate: &Certificate) -> Option<NamedValue<'static>> {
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
    for (user, count) in certificate.sizes.iter().enumerate() {
        let kept = match gluing.windows[user] {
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
