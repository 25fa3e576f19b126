//! What a search for a gluing covered. Every claim of optimality, and every "no gain", is made here.

use crate::advice;
use crate::certificate::Certificate;
use crate::error::Error;
use crate::glue::options::Method;
use crate::glue::theory::feasible;
use crate::limits;

/// The account that a search gives of itself, if it ran to its end.
#[derive(Clone, Debug)]
pub struct Coverage {
    pub method: Method,
    pub choices: Choices,
    pub span: Span,
    pub windows: Windows,
}

/// The scores and the glued users that were tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choices {
    /// User 1 under one score, with no Step 1.
    AsGiven,
    /// The ties of the paper's Step 1: all of them, or a sample.
    Ties { complete: bool },
    /// Every user, under a score that is fixed up to sign. `scores` counts the signs tried.
    FixedScore { scores: usize },
    /// The pairs of a score and a user that a heuristic picked, and every user under the winning score.
    Heuristic { scores: usize, pairs: usize },
    /// The best of so many scorings of every word, each with its high code and its glued user.
    PerWord { scorings: usize },
}

/// The n that were tried for every choice, and why there were no more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub first: usize,
    pub last: usize,
    pub end: SpanEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpanEnd {
    /// The stopping bound: no larger n can win.
    Bound,
    /// The range that was asked for. With a gain in hand, no n above `bound` can win.
    Range { bound: Option<usize> },
    /// A limit on the degree or on the dimension.
    Limit,
    /// The rest of the range would have been a long scan, with no gain expected.
    Hopeless,
    /// Users without a bias showed no gain so far. Those with one were scanned up to `biased_last`.
    Unbiased { biased_last: Option<usize> },
}

/// The windows and thresholds that were tried at each n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Windows {
    /// All that the method allows.
    All,
    /// Those of the g that was given.
    Given,
    /// At some n the floats could not tell the best apart, and only one was counted.
    TooClose,
}

/// The label of the best that an interrupted search had counted.
pub const INTERRUPTED: &str =
    "not claimed: the search was interrupted, and this is its best so far";

impl Coverage {
    /// Whether no n at all does better, for the choices and the windows that were tried.
    fn is_n_optimal(&self) -> bool {
        self.span.first == 1 && self.span.end == SpanEnd::Bound && self.windows != Windows::TooClose
    }

    /// Whether the result is the best that the paper's three steps can give.
    pub fn is_papers_optimum(&self) -> bool {
        self.choices == Choices::Ties { complete: true }
            && self.windows == Windows::All
            && self.is_n_optimal()
    }

    /// Leaves the account in the certificate's notes.
    pub fn record(&self, certificate: &mut Certificate) {
        match (self.choices, self.method) {
            (Choices::Ties { complete }, _) => certificate.note("all_ties", complete),
            (Choices::AsGiven, Method::Paper) => certificate.note("all_ties", false),
            (Choices::AsGiven, _) => certificate.note("scores_tried", 1),
            (Choices::FixedScore { scores } | Choices::Heuristic { scores, .. }, _) => {
                certificate.note("scores_tried", scores);
            }
            (Choices::PerWord { scorings }, _) => certificate.note("scores_tried", scorings),
        }
        certificate.note("n_optimal", self.is_n_optimal());
        certificate.note("windows_optimal", self.windows == Windows::All);
        if !self.is_n_optimal() {
            certificate.note("n_searched", [self.span.first, self.span.last]);
        }
    }

    /// What is proved about the winner's being the best.
    pub fn label(&self) -> String {
        let (subject, caveat) = match (self.choices, self.method) {
            (Choices::Ties { complete: true }, _) if self.windows == Windows::Given => {
                ("the ties of Step 1", "")
            }
            (Choices::Ties { complete: true }, _) => ("the paper's method", ""),
            (Choices::Ties { complete: false }, _) => {
                ("some ties of Step 1", "; it has too many to try them all")
            }
            (Choices::AsGiven, Method::Paper) => (
                "the seed as given",
                "; Step 1 was left out, and may give more",
            ),
            (Choices::AsGiven, _) => ("this score and glued user", "; not over all scores"),
            (Choices::FixedScore { .. } | Choices::Heuristic { .. }, _) => {
                ("this score", "; not over all scores")
            }
            (Choices::PerWord { .. }, _) => (
                "these word scores and this high code",
                "; not over all scores or high codes",
            ),
        };
        let Span { first, last, end } = self.span;
        let windows = match self.windows {
            Windows::All => "all windows",
            Windows::Given if self.span.is_one_n() => {
                return "not searched: n and g were given".into();
            }
            Windows::Given => "the g given",
            Windows::TooClose => {
                return "not claimed: the best windows lose too few words for the screen to tell them apart".into();
            }
        };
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
        format!("proved for {subject}, {over}{caveat}")
    }

    /// Says what gave no gain. `expected` is where a normal approximation puts the first gain.
    /// `cause` says why no task has a bias, if none has.
    pub fn no_gain(&self, expected: f64, cause: Option<&str>) -> Error {
        let Span { first, last, end } = self.span;
        let blocks = if first == last {
            format!("at n = {first}")
        } else {
            format!("for n from {first} to {last}")
        };
        let choices = match self.choices {
            Choices::AsGiven => "with user 1 glued, as given".into(),
            Choices::Ties { complete: true } => "with any tie of Step 1".into(),
            Choices::Ties { complete: false } => "with the ties of Step 1 that were tried".into(),
            Choices::FixedScore { .. } => "with this score and any user glued".into(),
            Choices::Heuristic { pairs, .. } => {
                format!("with the {pairs} choices of score and glued user that were screened")
            }
            Choices::PerWord { .. } => "with the word scores that were screened".into(),
        };
        let mut parts = vec![format!("no gain {blocks} {choices}")];
        let mut reached = last;
        if let SpanEnd::Unbiased {
            biased_last: Some(biased_last),
        } = end
        {
            parts.push(format!("none up to n = {biased_last} for a biased user"));
            reached = biased_last;
        }
        let mut advice = None;
        match self.windows {
            Windows::All if end == SpanEnd::Limit => parts.push(end.cause()),
            Windows::All => {
                parts.extend(self.outlook(expected, reached));
                advice = (expected <= limits::BLOCKS as f64).then_some(advice::WIDEN_N);
            }
            Windows::Given => parts.push("other g may do better".into()),
            Windows::TooClose => {
                parts.push("of windows that tie in floating point, one was counted".into());
            }
        }
        parts.extend(cause.map(String::from));
        Error::negative(parts.join("; ")).advising(advice)
    }

    /// Where to look next, if a user has a bias.
    fn outlook(&self, expected: f64, reached: usize) -> Option<String> {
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
}

impl Span {
    /// Whether one n was asked for.
    fn is_one_n(&self) -> bool {
        self.first == self.last && matches!(self.end, SpanEnd::Range { .. })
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

/// Notes which back end counted the sizes, and what a reader must know of a conditional result.
pub fn record_origin(certificate: &mut Certificate, backend: &str) {
    if let Some(reason) = feasible::obstacle(certificate) {
        certificate.note("impossible", reason);
    }
    certificate.note("backend", backend);
    certificate.note("generator", concat!("cosidon ", env!("CARGO_PKG_VERSION")));
}

/// From a saved certificate's notes: why a better gluing of its kind may exist, in a few words.
pub fn reservation(certificate: &Certificate) -> Option<String> {
    if certificate.claims("n_optimal") {
        return None;
    }
    if certificate.claims("interrupted") {
        return Some("interrupted".into());
    }
    let searched = certificate.notes.get("n_searched");
    let ends = searched.and_then(|ends| Some((ends[0].as_u64()?, ends[1].as_u64()?)));
    Some(match ends {
        Some((first, last)) if first == last => format!("capped: n = {first} only"),
        Some((first, last)) => format!("capped: n from {first} to {last} only"),
        None => "capped: not over all n".into(),
    })
}
