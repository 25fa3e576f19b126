//! A certificate's scores in words.

use super::text::{NamedValue, join};
use crate::certificate::Certificate;

/// Entries of a list that are shown. The certificate has them all.
const MOST_SHOWN: usize = 32;

/// Names and values: the linear score, and in version 2 the words' own scores and the high code.
pub fn score_fields(certificate: &Certificate) -> Vec<NamedValue<'static>> {
    let gluing = &certificate.gluing;
    let linear = ("score", join(&gluing.score, ","));
    let Some(per_word) = &gluing.per_word else {
        return vec![linear];
    };
    let mut fields = Vec::new();
    if gluing.score.iter().any(|&entry| entry != 0) {
        fields.push(linear);
    }
    for (user, scores) in (1..).zip(&per_word.word_scores) {
        let name = if user == 1 { "word scores" } else { "" };
        fields.push((name, format!("user {user}: {}", list(scores))));
    }
    let high_scores = list(&per_word.high_word_scores);
    fields.push(("", format!("high code: {high_scores}")));
    fields.push(("high code", list(&per_word.high_code)));
    fields
}

fn list<T: ToString>(values: &[T]) -> String {
    let shown = join(values.iter().take(MOST_SHOWN).map(T::to_string), ",");
    if values.len() > MOST_SHOWN {
        format!("{shown},... ({} words)", values.len())
    } else {
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fields;

    #[test]
    fn version_2_shows_every_score_and_the_high_code() {
        let text = include_str!("../../tests/fixtures/v2/larger-high-code.json");
        let expected = "\
score        1,-1,2
word scores  user 1: 1,-1
             user 2: -1,-1,1
             user 3: 1,-1
             high code: 1,0,0,1
high code    6,4,0,5
";
        let certificate = Certificate::parse(text).unwrap();
        assert_eq!(fields(&score_fields(&certificate)), expected);
        assert!(list(&[7; 100]).ends_with("7,7,... (100 words)"));
    }
}
