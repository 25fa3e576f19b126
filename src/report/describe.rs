//! Seeds and certificates in words.

use num_bigint::BigUint;

use super::scores::score_fields;
use super::table::Cell;
use crate::certificate::{Base, Certificate, records};
use crate::code::Seed;
use crate::glue::{Method, Options};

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

/// Names and values in two columns.
pub fn fields(fields: &[(&str, String)]) -> String {
    let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    fields
        .iter()
        .map(|(name, value)| format!("{name:width$}  {value}\n"))
        .collect()
}

/// What a search of this program has proved about its result, from the notes that it left.
fn optimality(certificate: &Certificate, options: &Options) -> String {
    let holds = |note| certificate.claims(note);
    let (first, last) = (options.n.start(), options.n.end());
    let windows = if options.g.is_some() {
        "the g given"
    } else {
        "all windows"
    };
    let over = match holds("n_optimal") {
        _ if options.is_one_choice() => return "not searched: n and g were given".into(),
        _ if options.g.is_none() && !holds("windows_optimal") => {
            return "not claimed: the best windows lose too few words for the screen to tell them apart"
                .into();
        }
        true => format!("over all n and {windows}"),
        false if first == last => format!("over {windows}, at this n only"),
        false => {
            format!("for n from {first} to {last} only: the cap on n was hit, and --n moves it")
        }
    };
    match options.method {
        Method::Paper if holds("all_ties") => format!("proved for the paper's method, {over}"),
        Method::Paper => {
            format!(
                "proved for the paper's method, {over}; Step 1 has too many ties to try them all"
            )
        }
        _ if options.as_given => {
            format!("proved for this score and glued user, {over}; not over all scores")
        }
        _ => format!("proved for this score, {over}; not over all scores"),
    }
}

/// The result of a search with these options, but for its table of users.
pub fn describe(certificate: &Certificate, options: &Options) -> String {
    let (gluing, note) = (&certificate.gluing, |name| certificate.notes.get(name));
    let published = records::published(certificate.sizes.len())
        .filter(|(_, rate)| certificate.rate[..rate.len()] > **rate);
    let comparison = published.map_or(String::new(), |(_, rate)| {
        format!("  (exceeds the bound in Balogh et al., {rate})")
    });
    let base = if matches!(certificate.base, Base::Seed(_)) {
        "seed's rate"
    } else {
        "parent's rate"
    };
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
    ];
    lines.extend(score_fields(certificate));
    lines.extend(
        note("g")
            .and_then(|g| g.as_array())
            .map(|g| ("g", join(g, ","))),
    );
    lines.extend(note("scores_tried").map(|count| ("scores tried", count.to_string())));
    lines.push(("optimal", optimality(certificate, options)));
    lines.extend(certificate.is_conditional().then(|| {
        (
            "conditional",
            "on a uniquely decodable code having these distributions".into(),
        )
    }));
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

/// A seed in a form that can be read back: as sets if it is one code, and otherwise as JSON.
pub fn seed_text(seed: &Seed) -> String {
    let Some([code]) = seed.parts() else {
        return format!("{}\n", serde_json::json!(seed));
    };
    let sets = (1..)
        .zip(&code.users)
        .map(|(user, words)| format!("C{user} = {{{}}}\n", join(words, ", ")));
    format!("d = {}\n{}", code.dimension, String::from_iter(sets))
}
