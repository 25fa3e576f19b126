//! The account of a search in words: what is proved about its winner, or what gave no gain.

use super::coverage::{Choices, Coverage, Span, SpanEnd, Windows};
use crate::advice;
use crate::error::Error;
use crate::glue::options::Method;
use crate::limits;

/// The label of the best that an interrupted search had counted.
pub const INTERRUPTED: &str =
    "not claimed: the search was interrupted, and this is its best so far";

/// The label of a winner whose windows were not all counted.
const TOO_CLOSE: &str =
    "not claimed: the best windows lose too few words for the screen to tell them apart";

impl Coverage {
    /// What is proved about the winner's being the best.
    pub fn label(&self) -> String {
        let windows = match self.windows {
            Windows::All => "all windows",
            Windows::Given if self.span.is_one_n() => {
                return "not searched: n and g were given".into();
            }
            Windows::Given => "the g given",
            Windows::TooClose => return TOO_CLOSE.into(),
        };
        let Span { first, last, end } = self.span;
        let over = match end {
            SpanEnd::Bound if first == 1 => format!("over all n and {windows}"),
            _ if self.span.is_one_n() => format!("over {windows}, at this n only"),
            SpanEnd::Bound => {
                format!("over {windows} and every n from {first} on, but no smaller n")
            }
            _ => format!(
                "over {windows}, for n from {first} to {last} only: {}",
                end.cause()
            ),
        };
        format!("proved for {}, {over}{}", self.subject(), self.caveat())
    }

    /// The choices among which the winner is proved the best.
    fn subject(&self) -> &'static str {
        match self.choices {
            Choices::Ties { complete: true } if self.windows == Windows::Given => {
                "the ties of Step 1"
            }
            Choices::Ties { complete: true } => "the paper's method",
            Choices::Ties { complete: false } => "some ties of Step 1",
            Choices::AsGiven if self.method == Method::Paper => "the seed as given",
            Choices::AsGiven => "this score and glued user",
            Choices::FixedScore { .. } | Choices::Heuristic { .. } => "this score",
            Choices::PerWord { .. } => "these word scores and this high code",
        }
    }

    /// The choices of the method that the proof leaves out, as the end of a sentence.
    fn caveat(&self) -> &'static str {
        match self.choices {
            Choices::Ties { complete: true } => "",
            Choices::Ties { complete: false } => "; it has too many to try them all",
            Choices::AsGiven if self.method == Method::Paper => {
                "; Step 1 was left out, and may give more"
            }
            Choices::AsGiven | Choices::FixedScore { .. } | Choices::Heuristic { .. } => {
                "; not over all scores"
            }
            Choices::PerWord { .. } => "; not over all scores or high codes",
        }
    }

    /// Says what gave no gain. `expected` is the n at which a normal approximation puts the first
    /// gain. `lack_of_bias` says why no task has a bias, if none has.
    pub fn no_gain(&self, expected: f64, lack_of_bias: Option<&str>) -> Error {
        let Span { first, last, end } = self.span;
        let blocks = if first == last {
            format!("at n = {first}")
        } else {
            format!("for n from {first} to {last}")
        };
        let mut clauses = vec![format!("no gain {blocks} with {}", self.choices.tried())];
        let mut reached = last;
        if let SpanEnd::Unbiased {
            biased_last: Some(biased_last),
        } = end
        {
            clauses.push(format!("none up to n = {biased_last} for a biased user"));
            reached = biased_last;
        }
        let mut advice = None;
        match self.windows {
            Windows::All if end == SpanEnd::Limit => clauses.push(end.cause()),
            Windows::All => {
                clauses.extend(outlook(expected, reached));
                advice = (expected <= limits::BLOCKS as f64).then_some(advice::WIDEN_N);
            }
            Windows::Given => clauses.push("other g may do better".into()),
            Windows::TooClose => {
                clauses.push("of windows that tie in floating point, one was counted".into());
            }
        }
        clauses.extend(lack_of_bias.map(String::from));
        Error::negative(clauses.join("; ")).advising(advice)
    }
}

impl Choices {
    fn tried(self) -> String {
        match self {
            Self::AsGiven => "user 1 glued, as given".into(),
            Self::Ties { complete: true } => "any tie of Step 1".into(),
            Self::Ties { complete: false } => "the ties of Step 1 that were tried".into(),
            Self::FixedScore { .. } => "this score and any user glued".into(),
            Self::Heuristic { pairs, .. } => {
                format!("the {pairs} choices of score and glued user that were screened")
            }
            Self::PerWord { .. } => "the word scores that were screened".into(),
        }
    }
}

impl SpanEnd {
    fn cause(self) -> String {
        const CAP: &str = "the cap on n was hit";
        match self {
            Self::Bound => "no larger n can win".into(),
            Self::Range { bound: Some(bound) } if bound <= limits::BLOCKS => {
                format!("{CAP}, and --n moves it; no n above {bound} can win")
            }
            Self::Range { .. } => format!("{CAP}, and --n moves it"),
            Self::Limit => "a larger n is past the limit on the degree or the dimension".into(),
            Self::Hopeless | Self::Unbiased { .. } => "no larger n was expected to gain".into(),
        }
    }
}

/// Where to look next, after no gain up to n = `reached`. `None` if no user has a bias.
fn outlook(expected: f64, reached: usize) -> Option<String> {
    let expected = expected.ceil();
    if expected.is_infinite() {
        None
    } else if expected > limits::BLOCKS as f64 {
        Some(format!(
            "by a normal approximation none comes within the limit of n = {}",
            limits::BLOCKS
        ))
    } else if expected > reached as f64 {
        Some(format!(
            "by a normal approximation the first comes near n = {expected}"
        ))
    } else {
        Some("a larger n may gain".into())
    }
}
