//! Seeds and certificates in words.

use super::table::{Cell, Format, Table};
use crate::certificate::{Base, Certificate, records};
use crate::code::Seed;

/// A decimal number, with its middle left out if it is long and not wanted in full.
pub fn shortened(digits: String, full: bool) -> String {
    match digits.len() {
        length if length > 40 && !full => {
            format!("{}...{} ({length} digits)", &digits[..12], &digits[length - 6..])
        }
        _ => digits,
    }
}

pub fn join<T: ToString>(values: impl IntoIterator<Item = T>, separator: &str) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(separator)
}

/// Names and values in two columns.
pub fn fields(fields: &[(&str, String)]) -> String {
    let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    fields.iter().map(|(name, value)| format!("{name:width$}  {value}\n")).collect()
}

/// What a search of this program has proved about its result, from the notes that it left.
fn optimality(certificate: &Certificate, range: &std::ops::RangeInclusive<usize>) -> String {
    let holds = |note| certificate.notes.get(note).is_some_and(|value| value == true);
    let is_paper = certificate.notes.contains_key("g");
    let over = match (holds("n_optimal"), holds("windows_optimal")) {
        (true, true) => "over all n and all windows".into(),
        (true, false) => "over all n, for the g given".into(),
        (false, true) if range.start() == range.end() => "over all windows, at this n only".into(),
        (false, true) => format!(
            "for n from {} to {} only: the cap on n was hit, and --n moves it",
            range.start(),
            range.end()
        ),
        (false, false) => return "not claimed: g was given, or n is so large that many windows tie".into(),
    };
    match is_paper {
        true if holds("all_ties") => format!("proved for the paper's method, {over}"),
        true => format!("proved for the paper's method, {over}; Step 1 has too many ties to try them all"),
        false => format!("proved for this score, {over}; not over all scores"),
    }
}

/// The result of a search over this range of n.
pub fn describe(certificate: &Certificate, range: &std::ops::RangeInclusive<usize>, full: bool) -> String {
    let (gluing, note) = (&certificate.gluing, |name| certificate.notes.get(name));
    let published = records::published(certificate.sizes.len())
        .filter(|(_, rate)| certificate.rate[..rate.len()] > **rate);
    let comparison = published
        .map_or(String::new(), |(_, rate)| format!("  (exceeds the bound in Balogh et al., {rate})"));
    let base = if matches!(certificate.base, Base::Seed(_)) { "seed's rate" } else { "parent's rate" };
    let mut lines = vec![
        ("rate", format!("{}{comparison}", certificate.rate)),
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
        ("score", join(&gluing.score, ",")),
    ];
    lines.extend(note("g").and_then(|g| g.as_array()).map(|g| ("g", join(g, ","))));
    lines.extend(note("scores_tried").map(|count| ("scores tried", count.to_string())));
    lines.push(("optimal", optimality(certificate, range)));
    lines.extend(
        certificate
            .is_conditional()
            .then(|| ("conditional", "on a uniquely decodable code having these distributions".into())),
    );
    lines.extend(note("backend").and_then(|name| name.as_str()).map(|name| ("back end", name.into())));
    let row = |((user, window), size): ((usize, &Option<[i64; 2]>), String)| {
        let kept = match window {
            Some([lo, hi]) => format!("{lo}..{hi}"),
            None => format!("glued: up to {}, complements from {}", gluing.low_max, gluing.high_min),
        };
        vec![Cell::number(user), Cell::text(kept), Cell::text(shortened(size, full))]
    };
    let rows: Vec<_> = (1..).zip(&gluing.windows).zip(certificate.sizes()).map(row).collect();
    format!("{}\n{}", fields(&lines), Table::render(Format::Text, &["user", "scores kept", "size"], &rows))
}

/// A seed in a form that can be read back: as sets if it is one code, and otherwise as JSON.
pub fn seed_text(seed: &Seed) -> String {
    let Some([code]) = seed.parts() else { return format!("{}\n", serde_json::json!(seed)) };
    let sets = (1..).zip(&code.users).map(|(user, words)| format!("C{user} = {{{}}}\n", join(words, ", ")));
    format!("d = {}\n{}", code.dimension, String::from_iter(sets))
}
