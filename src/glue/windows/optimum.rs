//! The best loss of one task at one n, to within the error of the floats, and the settings that
//! might attain it.

use super::cases;
use super::cutoffs::{self, Positions, UserCutoffs};
use super::frontier::{self, Frontier, Merit, Point};
use super::relaxation::Prices;
use crate::engine::FloatPoly;
use crate::glue::task::{Rule, Setting, Shortlist, Task, gain, loss, loss_allowed};

/// More settings than this are not worth counting exactly; they tie to far more than twelve decimals.
const MOST_SETTINGS: usize = 4000;
/// More than the rounding error of passing from a loss to a gain.
const LOSS_ROUNDING: f64 = 8.0 * f64::EPSILON;

/// One task at one n, solved in floating point.
pub struct Optimum {
    pub n: usize,
    /// That of the solution whose lower bound is least. The true least loss lies between its bounds.
    best: LossBounds,
    budget: i64,
    users: Vec<UserPoints>,
    /// `from_user[i]` adds up user i and all after it.
    from_user: Vec<Frontier<LossBounds>>,
}

/// What the relaxation has left one user to choose from.
struct UserPoints {
    cutoffs: UserCutoffs,
    positions: Positions,
    /// The best point for each sum of the two positions.
    points: Vec<Point<LossBounds>>,
}

/// A lower and an upper bound on the loss of some users.
#[derive(Clone, Copy)]
struct LossBounds {
    least: f64,
    most: f64,
}

impl Merit for LossBounds {
    const NEUTRAL: Self = Self {
        least: 0.0,
        most: 0.0,
    };
    const USELESS: Self = Self {
        least: f64::INFINITY,
        most: f64::INFINITY,
    };

    fn with(self, other: Self) -> Self {
        Self {
            least: self.least + other.least,
            most: self.most + other.most,
        }
    }

    fn beats(self, other: Self) -> bool {
        self.least < other.least
    }
}

impl Optimum {
    /// `None` if the gain is provably less than `to_beat`.
    ///
    /// `powers` are the n-th powers of the task's `distributions`. `prices` are where the search for
    /// good ones starts, and are left where it ends.
    pub fn solve(
        task: &Task,
        n: usize,
        powers: &[&FloatPoly],
        to_beat: f64,
        prices: &mut Prices,
    ) -> Option<Self> {
        let most_loss = loss_allowed(to_beat, n);
        let budget = task.budget(n);
        let cutoffs = cutoffs::of_task(task, n, powers, most_loss)?;
        let mut positions = prices.narrow(&cutoffs, budget, most_loss)?;
        if task.rule == Rule::Free {
            positions = cases::narrow(prices, &cutoffs, task.glued, positions, budget, most_loss)?;
        }
        let mut users = Vec::with_capacity(cutoffs.len());
        for (cutoffs, positions) in cutoffs.into_iter().zip(positions) {
            users.push(UserPoints::new(cutoffs, positions));
        }
        let mut from_user = vec![Frontier::start()];
        for user in users.iter().rev() {
            from_user.insert(0, from_user[0].plus(&user.points));
        }
        let best = from_user[0].best_within(budget)?;
        (best.least <= most_loss).then_some(Self {
            n,
            best,
            budget,
            users,
            from_user,
        })
    }

    /// The best gain as the floats see it, to rank and to draw by.
    pub fn estimated_gain(&self) -> f64 {
        gain(self.best.least, self.n)
    }

    /// A gain that some gluing surely reaches.
    pub fn least_gain(&self) -> f64 {
        gain(self.best.most + LOSS_ROUNDING, self.n)
    }

    /// A gain that no gluing exceeds. It is above every gain that `may_reach` allows.
    pub fn most_gain(&self) -> f64 {
        gain(self.best.least - 2.0 * LOSS_ROUNDING, self.n)
    }

    /// Whether the floats leave it possible that some gluing gains this much.
    pub fn may_reach(&self, gain: f64) -> bool {
        self.best.least <= loss_allowed(gain, self.n)
    }

    /// The settings that must be counted to find the best.
    pub fn shortlist(&self, task: &Task) -> Shortlist {
        if let Some(settings) = self.near_best() {
            return Shortlist {
                n: self.n,
                settings,
                complete: true,
            };
        }
        let mut settings = self
            .one_best()
            .expect("the solution that set the loss is among the points");
        task.spend_the_rest(self.n, &mut settings);
        Shortlist {
            complete: false,
            ..Shortlist::of_one(self.n, settings)
        }
    }

    /// For each user, every setting that is part of a solution which the floats cannot tell from the
    /// best. `None` if there are too many.
    fn near_best(&self) -> Option<Vec<Vec<Setting>>> {
        let mut settings = Vec::new();
        let mut room = MOST_SETTINGS;
        let mut earlier = Frontier::start();
        for (index, user) in self.users.iter().enumerate() {
            let others = earlier.plus(self.from_user[index + 1].points());
            let own = self.near_best_of(user, &others, room)?;
            room -= own.len();
            settings.push(own);
            earlier = earlier.plus(&user.points);
        }
        Some(settings)
    }

    /// The same for one user, given all others added up. `None` if there are more than `room`.
    fn near_best_of(
        &self,
        user: &UserPoints,
        others: &Frontier<LossBounds>,
        room: usize,
    ) -> Option<Vec<Setting>> {
        let mut settings = Vec::new();
        for (sum, point) in user.points.iter().enumerate() {
            let Some(rest) = others.best_within(self.budget - point.cost) else {
                continue;
            };
            let is_near_best = |own_loss: f64| rest.least + own_loss <= self.best.most;
            if !is_near_best(point.merit.least) {
                continue;
            }
            for at in user.pairs_with_sum(sum) {
                if !is_near_best(user.cutoffs.least_loss(at)) {
                    continue;
                }
                if settings.len() == room || user.cutoffs.is_at_open_end(at) {
                    return None;
                }
                settings.push(user.cutoffs.setting(at));
            }
        }
        Some(settings)
    }

    /// One solution with the least loss that the floats see.
    fn one_best(&self) -> Option<Vec<Setting>> {
        let mut settings = Vec::new();
        let mut unspent = self.budget;
        for (user, later) in self.users.iter().zip(&self.from_user[1..]) {
            let total_loss = |sum: usize| {
                let point = user.points[sum];
                let rest = later.best_within(unspent - point.cost)?;
                Some(point.merit.least + rest.least)
            };
            let sum = least_by(0..user.points.len(), total_loss)?;
            let own_loss = |at| Some(user.cutoffs.least_loss(at));
            let at = least_by(user.pairs_with_sum(sum), own_loss)?;
            unspent -= user.points[sum].cost;
            settings.push(user.cutoffs.setting(at));
        }
        Some(settings)
    }
}

impl UserPoints {
    fn new(cutoffs: UserCutoffs, positions: Positions) -> Self {
        let bounds = |tail| LossBounds {
            least: loss(tail),
            most: cutoffs.most_loss(tail),
        };
        Self {
            points: frontier::points(&cutoffs, &positions, bounds),
            cutoffs,
            positions,
        }
    }

    /// The pairs of positions that have the cost of `points[sum]`.
    fn pairs_with_sum(&self, sum: usize) -> impl Iterator<Item = [usize; 2]> {
        let [firsts, seconds] = &self.positions;
        let total = firsts.start + seconds.start + sum;
        firsts.clone().filter_map(move |first| {
            let second = total.checked_sub(first)?;
            seconds.contains(&second).then_some([first, second])
        })
    }
}

/// The first item with the least value, among those that have one.
fn least_by<T: Copy>(
    items: impl Iterator<Item = T>,
    value: impl Fn(T) -> Option<f64>,
) -> Option<T> {
    let valued = items.filter_map(|item| Some((item, value(item)?)));
    let (least, _) = valued.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(least)
}
