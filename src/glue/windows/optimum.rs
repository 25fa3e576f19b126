//! The best loss of one task at one n, to within the error of the floats, and the settings that
//! might attain it. This is the min-plus convolution over the users, on what relaxation leaves.

use crate::engine::Shape;
use crate::glue::task::{Rule, Setting, Shortlist, Task, gain};
use crate::glue::windows::cutoffs::{self, Positions, UserCutoffs, loss};
use crate::glue::windows::relaxation::Prices;

/// More settings than this are not worth counting exactly; they tie to far more than twelve decimals.
const MOST_SETTINGS: usize = 4000;

/// A way to spend `cost`, with bounds on its loss.
#[derive(Clone, Copy)]
struct Point {
    cost: i64,
    least: f64,
    most: f64,
}

/// Points in ascending order of cost, each with a smaller `least` than the one before.
struct Frontier(Vec<Point>);

impl Frontier {
    fn start() -> Self {
        Self(vec![Point {
            cost: 0,
            least: 0.0,
            most: 0.0,
        }])
    }

    /// Every sum of one of our points and one of `others`, which ascend in cost.
    fn plus(&self, others: &[Point]) -> Self {
        let (mut merged, mut scratch) = (Self(Vec::new()), Self(Vec::new()));
        for a in &self.0 {
            let mut old = merged.0.iter().peekable();
            for b in others {
                let new = Point {
                    cost: a.cost + b.cost,
                    least: a.least + b.least,
                    most: a.most + b.most,
                };
                while let Some(&point) = old.next_if(|point| point.cost <= new.cost) {
                    scratch.offer(point);
                }
                scratch.offer(new);
            }
            old.for_each(|&point| scratch.offer(point));
            std::mem::swap(&mut merged, &mut scratch);
            scratch.0.clear();
        }
        merged
    }

    /// Adds a point that costs no less than any so far, if it loses less than all of them.
    fn offer(&mut self, point: Point) {
        if point.least < self.0.last().map_or(f64::INFINITY, |last| last.least) {
            self.0.pop_if(|last| last.cost == point.cost);
            self.0.push(point);
        }
    }

    fn best_within(&self, budget: i64) -> Option<Point> {
        self.0[..self.0.partition_point(|point| point.cost <= budget)]
            .last()
            .copied()
    }
}

/// One task at one n.
pub struct Optimum {
    pub n: usize,
    users: Vec<UserCutoffs>,
    ranges: Vec<Positions>,
    budget: i64,
    /// For each user, its best point at each cost.
    points: Vec<Vec<Point>>,
    /// `later[i]` combines user i and all after it.
    later: Vec<Frontier>,
    /// Bounds on the best loss.
    pub loss: [f64; 2],
}

impl Optimum {
    /// `None` if the loss provably exceeds `most_loss`.
    pub fn solve(
        task: &Task,
        n: usize,
        shapes: &[&Shape],
        most_loss: f64,
        prices: &mut Prices,
    ) -> Option<Self> {
        let (users, budget) = (cutoffs::users(task, n, shapes, most_loss)?, task.budget(n));
        let mut ranges = prices.narrow(&users, budget, most_loss)?;
        if task.rule == Rule::Free {
            ranges = prices.narrow_by_cases(&users, task.glued, &ranges, budget, most_loss)?;
        }
        let points: Vec<Vec<Point>> = users
            .iter()
            .zip(&ranges)
            .map(|(user, ranges)| best_by_cost(user, ranges))
            .collect();
        let mut later = vec![Frontier::start()];
        for points in points.iter().rev() {
            later.insert(0, later[0].plus(points));
        }
        let best = later[0]
            .best_within(budget)
            .filter(|best| best.least <= most_loss)?;
        Some(Self {
            n,
            users,
            ranges,
            budget,
            points,
            later,
            loss: [best.least, best.most],
        })
    }

    pub fn shortlist(&self, task: &Task) -> Shortlist {
        let settings = self.near_best();
        let only_one = || {
            let mut settings = self.one_best();
            task.spend_the_rest(self.n, &mut settings);
            settings.into_iter().map(|setting| vec![setting]).collect()
        };
        Shortlist {
            n: self.n,
            complete: settings.is_some(),
            settings: settings.unwrap_or_else(only_one),
        }
    }

    /// The pairs of positions of a user that have the cost of one of its points, and their losses.
    fn pairs(&self, index: usize, point: usize) -> impl Iterator<Item = ([usize; 2], f64)> {
        let ([first, second], [a, b]) = (&self.ranges[index], &self.users[index].knobs);
        let sum = first.start + second.start + point;
        let positions = first.clone().filter_map(move |i| {
            sum.checked_sub(i)
                .filter(|j| second.contains(j))
                .map(|j| [i, j])
        });
        positions.map(|[i, j]| ([i, j], loss(a.tails[i] + b.tails[j])))
    }

    /// Every setting that is part of a solution which the floats cannot tell from the best.
    fn near_best(&self) -> Option<Vec<Vec<Setting>>> {
        let (mut earlier, mut settings, mut count) = (Frontier::start(), Vec::new(), 0);
        for (index, user) in self.users.iter().enumerate() {
            let (others, mut kept) = (earlier.plus(&self.later[index + 1].0), Vec::new());
            for (number, point) in self.points[index].iter().enumerate() {
                let Some(rest) = others
                    .best_within(self.budget - point.cost)
                    .filter(|rest| rest.least + point.least <= self.loss[1])
                else {
                    continue;
                };
                for (positions, _) in self
                    .pairs(index, number)
                    .filter(|(_, loss)| rest.least + loss <= self.loss[1])
                {
                    count += 1;
                    if count > MOST_SETTINGS
                        || user
                            .knobs
                            .iter()
                            .zip(positions)
                            .any(|(knob, at)| knob.open_ended && at + 1 == knob.tails.len())
                    {
                        return None;
                    }
                    kept.push(user.setting(positions));
                }
            }
            settings.push(kept);
            earlier = earlier.plus(&self.points[index]);
        }
        Some(settings)
    }

    /// One solution with the least loss that the floats see.
    fn one_best(&self) -> Vec<Setting> {
        let mut left = self.budget;
        let choose = |(index, points): (usize, &Vec<Point>)| {
            let total = |(number, point): (usize, &Point)| {
                Some((
                    number,
                    point.least + self.later[index + 1].best_within(left - point.cost)?.least,
                ))
            };
            let (number, _) = points
                .iter()
                .enumerate()
                .filter_map(total)
                .min_by(|a, b| a.1.total_cmp(&b.1))?;
            left -= points[number].cost;
            let (positions, _) = self
                .pairs(index, number)
                .min_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(self.users[index].setting(positions))
        };
        self.points
            .iter()
            .enumerate()
            .map(choose)
            .map(|setting| setting.expect("the solution that set the loss is among the points"))
            .collect()
    }
}

/// For each sum of the two positions, the least that a user can lose.
fn best_by_cost(user: &UserCutoffs, [first, second]: &Positions) -> Vec<Point> {
    let mut tails = vec![f64::INFINITY; first.len() + second.len() - 1];
    for (offset, a) in user.knobs[0].tails[first.clone()].iter().enumerate() {
        for (best, b) in tails[offset..]
            .iter_mut()
            .zip(&user.knobs[1].tails[second.clone()])
        {
            *best = best.min(a + b);
        }
    }
    let cost: i64 = user.setting([first.start, second.start]).iter().sum();
    (0..)
        .zip(tails)
        .map(|(offset, tail)| Point {
            cost: cost + user.step * offset,
            least: loss(tail),
            most: user.most_loss(tail),
        })
        .collect()
}

/// A gain that the problem surely reaches.
pub fn least_gain(problem: &Optimum) -> f64 {
    gain(problem.loss[1] + 8.0 * f64::EPSILON, problem.n)
}
