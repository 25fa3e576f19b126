//! The scores, users, n and windows that a search covered.

use crate::glue::options::Method;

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

impl Coverage {
    /// Whether no n at all does better, for the choices and the windows that were tried.
    pub fn is_n_optimal(&self) -> bool {
        self.span.first == 1 && self.span.end == SpanEnd::Bound && self.windows != Windows::TooClose
    }

    /// Whether the result is the best that the paper's three steps can give.
    pub fn is_papers_optimum(&self) -> bool {
        self.choices == Choices::Ties { complete: true }
            && self.windows == Windows::All
            && self.is_n_optimal()
    }
}

impl Span {
    /// Whether one n was asked for.
    pub fn is_one_n(&self) -> bool {
        self.first == self.last && matches!(self.end, SpanEnd::Range { .. })
    }
}
