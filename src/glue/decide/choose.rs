//! Takes one setting for each user, so that the product of their exact sizes is greatest.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::count::Sizes;
use crate::certificate::{Base, Certificate, ExactRate};
use crate::glue::task::{Rule, Setting, Shortlist, Task};

/// A glued code, counted.
pub struct Counted {
    pub n: usize,
    pub settings: Vec<Setting>,
    sizes: Vec<BigUint>,
    /// The product of the sizes.
    pub volume: BigUint,
    /// The total cost of the windows.
    width: i64,
}

impl Counted {
    /// Whether the rate is higher, or equal with a lesser n, or with the same n and a lesser width.
    pub fn beats(&self, other: &Self) -> bool {
        let by_rate = self.rate().cmp(&other.rate());
        let by_n = other.n.cmp(&self.n);
        let by_width = other.width.cmp(&self.width);
        by_rate.then(by_n).then(by_width).is_gt()
    }

    /// In bits a block.
    fn rate(&self) -> ExactRate {
        ExactRate::new(self.volume.clone(), self.n as u64)
    }

    /// Whether the rate is higher than that of the code that the task glues.
    pub fn gains(&self, task: &Task) -> bool {
        self.volume > task.profile.volume().pow(self.n as u32)
    }

    pub fn into_certificate(self, base: Base, task: &Task) -> Certificate {
        Certificate::new(base, task.gluing(self.n, &self.settings), self.sizes)
    }
}

/// One of a user's settings. They are ordered by cost, and then by their place in the shortlist.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pick {
    cost: i64,
    place: usize,
}

/// A window for each of the first few users that are not glued.
struct WindowPicks {
    picks: Vec<Pick>,
    /// The product of their sizes.
    product: BigUint,
}

impl WindowPicks {
    fn with(&self, pick: Pick, size: &BigUint) -> Self {
        Self {
            picks: [&self.picks[..], &[pick]].concat(),
            product: &self.product * size,
        }
    }

    /// Whether the product is greater, or equal with narrower windows in order of user.
    fn beats(&self, other: &Self) -> bool {
        let by_product = self.product.cmp(&other.product);
        by_product.then(other.picks.cmp(&self.picks)).is_gt()
    }
}

/// The code with the greatest volume within the budget, unless that volume is 0.
///
/// Ties go to the least total width, and then to the least widths in order of user.
pub fn best(task: &Task, list: &Shortlist, sizes: &Sizes) -> Option<Counted> {
    let glued_sizes = &sizes[task.glued];
    let mut best: Option<Counted> = None;
    for (width, windows) in best_by_width(task, list, sizes) {
        let unspent = task.budget(list.n) - width;
        let Some(halves) = best_halves(&list.settings[task.glued], glued_sizes, unspent) else {
            continue;
        };
        let volume = windows.product * &glued_sizes[halves.place];
        let to_beat = best.as_ref().map_or(&BigUint::ZERO, |best| &best.volume);
        if volume <= *to_beat {
            continue;
        }
        let mut picks = windows.picks;
        picks.insert(task.glued, halves);
        best = Some(Counted {
            n: list.n,
            settings: picked(&list.settings, &picks),
            sizes: picked(sizes, &picks),
            volume,
            width,
        });
    }
    let best = best?;
    // The paper's g is the sum of the g_i, so its best settings spend the whole budget.
    debug_assert!(
        task.rule == Rule::Free || !list.complete || task.unspent(list.n, &best.settings) == 0
    );
    Some(best)
}

/// For each total width, the best selection of a window for every user that is not glued.
fn best_by_width(task: &Task, list: &Shortlist, sizes: &Sizes) -> BTreeMap<i64, WindowPicks> {
    let nothing = WindowPicks {
        picks: Vec::new(),
        product: BigUint::from(1u8),
    };
    let mut by_width = BTreeMap::from([(0, nothing)]);
    for user in task.window_users() {
        let mut with_user = BTreeMap::new();
        for (width, earlier) in &by_width {
            for pick in picks(&list.settings[user]) {
                let selection = earlier.with(pick, &sizes[user][pick.place]);
                let width = width + pick.cost;
                if with_user.get(&width).is_none_or(|old| selection.beats(old)) {
                    with_user.insert(width, selection);
                }
            }
        }
        by_width = with_user;
    }
    by_width
}

/// The glued user's largest setting within a budget. Ties go to the dearest, and then to the first.
fn best_halves(settings: &[Setting], sizes: &[BigUint], budget: i64) -> Option<Pick> {
    let affordable = picks(settings).filter(|pick| pick.cost <= budget);
    affordable.max_by_key(|pick| (&sizes[pick.place], pick.cost, Reverse(pick.place)))
}

fn picks(settings: &[Setting]) -> impl Iterator<Item = Pick> {
    let places = settings.iter().enumerate();
    places.map(|(place, setting)| Pick {
        cost: setting.cost(),
        place,
    })
}

/// From each user's list, the item at the place of its pick.
fn picked<T: Clone>(lists: &[Vec<T>], picks: &[Pick]) -> Vec<T> {
    let users = lists.iter().zip(picks);
    users.map(|(list, pick)| list[pick.place].clone()).collect()
}
