//! The best real scores for one high code.
//!
//! With the margin fixed at 1, the least weighted sum of deviations is a second-order cone
//! programme. Reweighting turns it into a sequence of least-norm problems, which Hildreth's method
//! solves one inequality at a time. That keeps its multipliers while the weights change and while
//! audits add inequalities, and it may stop early, since roundings are tightened anyway.

use std::ops::Range;

use fastrand::Rng;

use super::high_codes::HighCode;
use super::scoring::Scoring;
use super::tighten::Tightener;

/// Passes over the inequalities between reweightings, and reweightings between audits.
const PASSES: usize = 4;
const REWEIGHTINGS: usize = 3;
/// The audits that the weights take to settle, and the most that are made.
const ROUNDS: Range<usize> = 15..120;
/// The integer that stands for a margin of 1 in an audit, and the violation that is let pass.
const UNIT: f64 = 4096.0;
const SLACK: i32 = 40;
/// No group's deviation is taken to be less than this share of the spread, so that it can return.
const LEAST_SHARE: f64 = 1e-3;

/// Below this ratio the first gain would come past any n that is tried.
const LEAST_RATIO: f64 = 2e-3;
/// Another high code is worth solving for if it adds this much to the margin.
const LEAST_GROWTH: f64 = 0.01;

/// One user's words, or one half's.
struct Group {
    words: Range<usize>,
    /// What its deviation counts for in the spread.
    weight: f64,
    /// How far a unit of multiplier moves a score.
    compliance: f64,
}

struct Inequality {
    /// Its pairs of words in `Relaxation::pairs`. The last is that of the low and the high word.
    pairs: Range<usize>,
    multiplier: f64,
}

pub struct Relaxation {
    high_code: HighCode,
    /// The users that are not glued, the low half and the high half.
    groups: Vec<Group>,
    /// For each word, its group's compliance, and its score but for the centring of the halves.
    compliances: Vec<f64>,
    scores: Vec<f64>,
    /// The first word of a pair is pulled up, and the second down.
    pairs: Vec<[u32; 2]>,
    inequalities: Vec<Inequality>,
    /// The sum of the multipliers.
    total: f64,
    /// For each high word, how many of its watched sums are among the inequalities.
    taken: Vec<usize>,
    /// The bound on margin over spread that the multipliers have shown.
    pub most_ratio: f64,
}

impl Relaxation {
    fn new(tightener: &Tightener, high_code: HighCode, weights: &[f64]) -> Self {
        let premise = tightener.premise;
        let low = premise.other_words.len();
        let high = low + premise.low_words.len();
        let end = high + high_code.len();
        let ranges = premise.others.iter().cloned().chain([low..high, high..end]);
        let mut relaxation = Self {
            taken: vec![0; high_code.len()],
            high_code,
            groups: Vec::new(),
            compliances: vec![0.0; end],
            scores: vec![0.0; end],
            pairs: Vec::new(),
            inequalities: Vec::new(),
            total: 0.0,
            most_ratio: f64::INFINITY,
        };
        for (words, weight) in ranges.zip(weights) {
            let ends = if words.start < low { 2.0 } else { 1.0 };
            let compliance = words.len() as f64 / (ends * weight);
            relaxation.compliances[words.clone()].fill(compliance);
            relaxation.groups.push(Group {
                words,
                weight: ends * weight,
                compliance,
            });
        }
        relaxation
    }

    fn halves(&self) -> [&Group; 2] {
        [2, 1].map(|back| &self.groups[self.groups.len() - back])
    }

    /// `weights` scale the deviation of each user that is not glued, and then of each half.
    pub fn solve(
        tightener: &mut Tightener,
        high_code: HighCode,
        weights: &[f64],
        allowance: u64,
    ) -> Self {
        let mut relaxation = Self::new(tightener, high_code, weights);
        let end = tightener.work + allowance;
        for round in 0..ROUNDS.end {
            relaxation.take_watched(tightener);
            tightener.work += relaxation.improve();
            let passed = tightener.audit(&relaxation.rounded(UNIT, || 0.5), SLACK);
            let is_solved = passed && round >= ROUNDS.start;
            if is_solved || tightener.work > end || relaxation.most_ratio < LEAST_RATIO {
                break;
            }
        }
        relaxation
    }

    /// Makes some passes and reweightings, and returns their work.
    fn improve(&mut self) -> u64 {
        for _ in 0..REWEIGHTINGS {
            (0..PASSES).for_each(|_| self.pass());
            self.most_ratio = self.most_ratio.min(self.reweight());
        }
        let pass_work = 3 * self.pairs.len() + 4 * self.inequalities.len();
        (REWEIGHTINGS * (PASSES * pass_work + 10 * self.scores.len())) as u64
    }

    fn take_watched(&mut self, tightener: &Tightener) {
        let premise = tightener.premise;
        let [low, high] = self.halves().map(|half| half.words.start as u32);
        for (place, &word) in self.high_code.iter().enumerate() {
            for shared in &tightener.watched(word)[self.taken[place]..] {
                let start = self.pairs.len();
                let ups = premise.words_of(shared.with_low);
                for (up, down) in ups.zip(premise.words_of(shared.with_high)) {
                    if up != down {
                        self.pairs.push([up as u32, down as u32]);
                    }
                }
                self.pairs
                    .push([low + shared.low_word, high + place as u32]);
                self.inequalities.push(Inequality {
                    pairs: start..self.pairs.len(),
                    multiplier: 0.0,
                });
            }
            self.taken[place] = tightener.watched(word).len();
        }
    }

    /// Projects on each inequality in turn: the centred scores of its pairs must differ by 1 in all.
    fn pass(&mut self) {
        let [low, high] = self
            .halves()
            .map(|half| half.compliance / half.words.len() as f64);
        // Each unit of multiplier moves the means of the halves apart by this, which centring undoes.
        let centring = low + high;
        for inequality in &mut self.inequalities {
            let pairs = &self.pairs[inequality.pairs.clone()];
            let mut shortfall = 1.0 + centring * self.total;
            for &[up, down] in pairs {
                shortfall -= self.scores[up as usize] - self.scores[down as usize];
            }
            if shortfall <= 0.0 && inequality.multiplier == 0.0 {
                continue;
            }
            let mut stiffness = -centring * (1.0 - 1e-6);
            for &[up, down] in pairs {
                stiffness += self.compliances[up as usize] + self.compliances[down as usize];
            }
            let change = (shortfall / stiffness).max(-inequality.multiplier);
            inequality.multiplier += change;
            self.total += change;
            for &[up, down] in pairs {
                self.scores[up as usize] += change * self.compliances[up as usize];
                self.scores[down as usize] -= change * self.compliances[down as usize];
            }
        }
    }

    fn mean(&self, group: &Group) -> f64 {
        self.scores[group.words.clone()].iter().sum::<f64>() / group.words.len() as f64
    }

    fn deviation(&self, group: &Group) -> f64 {
        let mean = self.mean(group);
        let scores = self.scores[group.words.clone()].iter();
        let squares: f64 = scores.map(|score| (score - mean) * (score - mean)).sum();
        (squares / group.words.len() as f64).sqrt()
    }

    /// Makes each group's compliance proportional to its deviation. Returns the bound on margin
    /// over spread that the multipliers prove.
    fn reweight(&mut self) -> f64 {
        let deviations: Vec<f64> = self
            .groups
            .iter()
            .map(|group| self.deviation(group))
            .collect();
        let least = LEAST_SHARE * deviations.iter().sum::<f64>().max(1.0);
        let mut greatest_pull = 0.0f64;
        for (group, deviation) in self.groups.iter_mut().zip(deviations) {
            let per_deviation = group.words.len() as f64 / group.weight;
            greatest_pull = greatest_pull.max(deviation * per_deviation / group.compliance);
            let compliance = deviation.max(least) * per_deviation;
            for score in &mut self.scores[group.words.clone()] {
                *score *= compliance / group.compliance;
            }
            self.compliances[group.words.clone()].fill(compliance);
            group.compliance = compliance;
        }
        if self.total > 0.0 {
            greatest_pull / self.total
        } else {
            f64::INFINITY
        }
    }

    /// The scores for a given margin, each group rounded down after adding an offset of its own.
    pub fn rounded(&self, margin: f64, mut offset: impl FnMut() -> f64) -> Scoring {
        // Far from overflow, even in the sum over all users.
        const MOST_SCORE: f64 = 1e6;
        let mut scores = Vec::with_capacity(self.scores.len());
        for (index, group) in self.groups.iter().enumerate() {
            let lead = if index + 1 == self.groups.len() {
                1.0
            } else {
                0.0
            };
            let shift = (lead - self.mean(group)) * margin + offset();
            for score in &self.scores[group.words.clone()] {
                scores.push(
                    (score * margin + shift)
                        .clamp(-MOST_SCORE, MOST_SCORE)
                        .floor() as i32,
                );
            }
        }
        let [low, high] = self.halves().map(|half| half.words.start);
        Scoring {
            high: scores.split_off(high),
            low: scores.split_off(low),
            others: scores,
            high_code: self.high_code.clone(),
        }
    }

    /// A high code that scores more than ours under our other scores, if one is found.
    pub fn better_code(&self, tightener: &mut Tightener, rng: &mut Rng) -> Option<HighCode> {
        let premise = tightener.premise;
        if premise.high.codes.len() < 2 {
            return None;
        }
        let scoring = self.rounded(UNIT, || 0.5);
        // A word far above the rest adds more to the deviation than it does to the margin.
        let ceiling = *scoring.bounds().end() + UNIT as i32;
        let scores = tightener.best_high_scores(&scoring, ceiling);
        let weights: Vec<f64> = scores
            .iter()
            .map(|&score| f64::from(score) / UNIT)
            .collect();
        let work = &mut tightener.work;
        let code = premise
            .high
            .heaviest(scoring.high_code, &weights, work, rng);
        let total = |code: &HighCode| code.iter().map(|&word| weights[word]).sum::<f64>();
        let growth = (total(&code) - total(&self.high_code)) / code.len() as f64;
        (growth > LEAST_GROWTH).then_some(code)
    }
}
