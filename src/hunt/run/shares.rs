//! Shares a run's time among its three activities. The one that has had least of its share goes next.

use crate::hunt::gluing::next_leader;
use crate::hunt::store::ledger::{GIVEN_HOPE, Ledger};

/// The share of the time for cheap gluing, while all activities have work.
const CHEAP_SHARE: f64 = 0.3;
/// The share for thorough gluing.
const THOROUGH_SHARE: f64 = 0.15;
/// The share for searching.
const SEARCH_SHARE: f64 = 0.55;

/// What a turn is spent on.
#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    /// The first gluing of classes from the queue.
    Cheap,
    /// A further gluing of a leader.
    Thorough,
    /// The search for seeds.
    Search,
}

/// For each activity, the seconds that it has had, divided by its share.
#[derive(Default)]
pub struct TimeShares {
    cheap: f64,
    thorough: f64,
    search: f64,
}

impl TimeShares {
    /// The activity that has the next turn. `hope` is that of the next class in the queue, if there is
    /// one. Given seeds are glued at once.
    pub fn choose(&mut self, ledger: &Ledger, hope: Option<f64>) -> Activity {
        if hope == Some(GIVEN_HOPE) {
            return Activity::Cheap;
        }

        // Idle time is not saved up, or it would later crowd out the search.
        let has_leader = next_leader(ledger).is_some();
        if !has_leader {
            self.thorough = self.thorough.max(self.search);
        }
        let has_waiting = hope.is_some();
        if !has_waiting {
            self.cheap = self.cheap.max(self.search);
        }

        let mut chosen = Activity::Search;
        let mut least = self.search;
        if has_leader && self.thorough <= least {
            chosen = Activity::Thorough;
            least = self.thorough;
        }
        if has_waiting && self.cheap <= least {
            chosen = Activity::Cheap;
        }
        chosen
    }

    /// Counts the seconds of a turn.
    pub fn charge(&mut self, activity: Activity, seconds: f64) {
        match activity {
            Activity::Cheap => self.cheap += seconds / CHEAP_SHARE,
            Activity::Thorough => self.thorough += seconds / THOROUGH_SHARE,
            Activity::Search => self.search += seconds / SEARCH_SHARE,
        }
    }
}
