//! How far the scans of a screen have gone, and what ended them.

use std::ops::RangeInclusive;

use crate::engine::Engine;
use crate::error::Result;
use crate::glue::account::{Span, SpanEnd};
use crate::glue::task::{Task, stopping_bound};
use crate::limits;

/// Tasks that are not expected to gain are still scanned this far, since the expectation rests on
/// an approximation that is poor for few blocks. Such a scan is a *preview*.
pub const PREVIEW_BLOCKS: usize = 100;

pub struct Reach {
    /// The n that were asked for.
    pub asked: RangeInclusive<usize>,
    /// Tasks that have had only a preview.
    pub previewed: Vec<Task>,
    /// The last n that was asked for and that the limits allowed to every scan.
    last_allowed: usize,
}

impl Reach {
    pub fn new(asked: RangeInclusive<usize>) -> Self {
        Self {
            last_allowed: *asked.end(),
            asked,
            previewed: Vec::new(),
        }
    }

    /// The n of a preview.
    pub fn of_previews(&self) -> RangeInclusive<usize> {
        let (first, last) = self.asked.clone().into_inner();
        first..=PREVIEW_BLOCKS.clamp(first, last)
    }

    /// The part of a range that the limits allow to some tasks. It is noted if that is not all.
    pub fn within_limits(
        &mut self,
        tasks: &[Task],
        range: &RangeInclusive<usize>,
    ) -> Result<RangeInclusive<usize>> {
        let degree = tasks.iter().map(Task::degree).max().unwrap_or(0);
        Engine::admit(degree, *range.start())?;
        let by_degree = limits::DEGREE as usize / degree.max(1);
        let by_dimension = (limits::GLUED_DIMENSION / tasks[0].profile.dimension) as usize;
        let limit = by_degree.min(by_dimension);
        if limit < *range.end() {
            self.last_allowed = self.last_allowed.min(limit);
        }
        Ok(*range.start()..=limit.min(*range.end()))
    }

    /// The n that all of a screen's tasks have been scanned at, given its gain to beat.
    pub fn span(&self, tasks: &[Task], to_beat: f64) -> Span {
        let ending = |last, end| Span {
            first: *self.asked.start(),
            last,
            end,
        };
        let last_previewed = self.last_allowed.min(*self.of_previews().end());
        let bound = stopping_bound(to_beat);
        if self.previewed.iter().any(Task::is_biased) {
            ending(last_previewed, SpanEnd::Hopeless)
        } else if !self.previewed.is_empty() {
            let has_biased = tasks.iter().any(Task::is_biased);
            let biased_last = has_biased.then_some(self.last_allowed);
            ending(last_previewed, SpanEnd::Unbiased { biased_last })
        } else if bound <= self.last_allowed {
            ending(bound, SpanEnd::Bound)
        } else if self.last_allowed < *self.asked.end() {
            ending(self.last_allowed, SpanEnd::Limit)
        } else {
            let bound = (to_beat > 0.0).then_some(bound);
            ending(self.last_allowed, SpanEnd::Range { bound })
        }
    }
}
