//! The best real scores for one high code.
//!
//! With the margin fixed at 1, the normal approximation asks for the least *spread*: the sum of the
//! codes' standard deviations, each counted once for every cut in it. That is a second-order cone
//! programme. Reweighting turns it into a sequence of least-norm problems, which Hildreth's method
//! solves one inequality at a time.
//!
//! Think of each score as held to its code's mean by a spring, and of each inequality as pulling
//! its words apart with a force, its multiplier. A *pass* sets each force in turn to just what its
//! inequality needs. A *reweighting* softens the springs of the codes that are stretched most.
//! The forces carry over from one reweighting to the next, and while audits add inequalities. The
//! method may stop early, since roundings are tightened anyway.

use std::ops::Range;

use crate::glue::per_word::prepare::HighCode;
use crate::glue::per_word::scoring::{Scoring, Tightener};

const PASSES_PER_REWEIGHTING: usize = 4;
const REWEIGHTINGS_PER_AUDIT: usize = 3;
/// The audits that the springs take to settle, and the most that are made.
const SETTLING_AUDITS: usize = 15;
const MOST_AUDITS: usize = 120;
/// Below this ratio the first gain would come past any n that is tried.
const LEAST_RATIO: f64 = 2e-3;

/// Scaled to this margin, real scores lose next to nothing by rounding.
pub const FINE_MARGIN: f64 = 4096.0;
/// The violation that an audit lets pass at that scale: a hundredth of the margin.
const AUDIT_TOLERANCE: i32 = 40;
/// Rounded scores stay within this. It is far from overflow, even in the sum over all users.
const MOST_SCORE: f64 = 1e6;
/// No code's deviation is taken to be less than this share of all, so that it can grow again.
const LEAST_DEVIATION_SHARE: f64 = 1e-3;
/// A little less than 1, so that an inequality which no force can meet is no division by 0.
const NEARLY_ALL: f64 = 1.0 - 1e-6;

/// The work of a pass for each pair and each inequality, and of a reweighting for each word.
const PAIR_WORK: usize = 3;
const INEQUALITY_WORK: usize = 4;
const WORD_WORK: usize = 10;

/// The springs of one code: another user's, the low code or the high code.
struct Springs {
    /// The places of its words in `Relaxation::scores`.
    words: Range<usize>,
    /// What its deviation counts for in the spread.
    weight: f64,
    /// How far a unit of force moves one of its scores.
    compliance: f64,
}

impl Springs {
    fn new(words: Range<usize>, weight: f64) -> Self {
        Self {
            compliance: words.len() as f64 / weight,
            words,
            weight,
        }
    }

    /// How far a unit of force on one of its words moves its mean.
    fn compliance_of_mean(&self) -> f64 {
        self.compliance / self.words.len() as f64
    }
}

/// Two words, as places in `Relaxation::scores`. An inequality pulls one up and the other down.
#[derive(Clone, Copy)]
struct Pair {
    up: u32,
    down: u32,
}

/// One shared sum. With each code's scores centred, it says that over its pairs the words that
/// are pulled up outscore the others by at least the margin.
struct Inequality {
    /// Places in `Relaxation::pairs`. The last pair is that of the low and the high word.
    pairs: Range<usize>,
    force: f64,
}

pub struct Relaxation {
    /// The bound on margin over spread that the forces have shown.
    pub most_ratio: f64,
    high_code: HighCode,
    /// For each other user, then for the low code, and last for the high code.
    springs: Vec<Springs>,
    /// For each word in that order, its score, and the compliance of its springs.
    /// The scores of the low and the high code are not centred.
    scores: Vec<f64>,
    compliances: Vec<f64>,
    pairs: Vec<Pair>,
    inequalities: Vec<Inequality>,
    total_force: f64,
    /// For each high word, how many of its watched sums are among the inequalities.
    sums_taken: Vec<usize>,
}

impl Relaxation {
    /// `weights` scale the deviation of each other user, then of the low code, then of the high.
    pub fn solve(
        tightener: &mut Tightener,
        high_code: HighCode,
        weights: &[f64],
        allowance: u64,
    ) -> Self {
        let mut relaxation = Self::at_rest(tightener, high_code, weights);
        let most_work = tightener.work + allowance;
        for audits in 0..MOST_AUDITS {
            relaxation.take_watched_sums(tightener);
            tightener.work += relaxation.improve();
            let passed = tightener.audit_within(&relaxation.finely_rounded(), AUDIT_TOLERANCE);
            let is_solved = passed && audits >= SETTLING_AUDITS;
            if is_solved || tightener.work > most_work || relaxation.most_ratio < LEAST_RATIO {
                break;
            }
        }
        relaxation
    }

    /// With all scores 0, and no inequalities yet.
    fn at_rest(tightener: &Tightener, high_code: HighCode, weights: &[f64]) -> Self {
        let premise = tightener.premise;
        let low_start = premise.others.words.len();
        let high_start = low_start + premise.low_words.len();
        let end = high_start + high_code.len();

        let mut springs = Vec::new();
        for (words, weight) in premise.others.users.iter().zip(weights) {
            // A window has two cuts, and a half has one.
            springs.push(Springs::new(words.clone(), 2.0 * weight));
        }
        for words in [low_start..high_start, high_start..end] {
            springs.push(Springs::new(words, weights[springs.len()]));
        }
        let mut compliances = vec![0.0; end];
        for code in &springs {
            compliances[code.words.clone()].fill(code.compliance);
        }
        Self {
            most_ratio: f64::INFINITY,
            sums_taken: vec![0; high_code.len()],
            high_code,
            springs,
            scores: vec![0.0; end],
            compliances,
            pairs: Vec::new(),
            inequalities: Vec::new(),
            total_force: 0.0,
        }
    }

    fn low(&self) -> &Springs {
        &self.springs[self.springs.len() - 2]
    }

    fn high(&self) -> &Springs {
        &self.springs[self.springs.len() - 1]
    }

    /// Adds an inequality for each watched sum that has none yet.
    fn take_watched_sums(&mut self, tightener: &Tightener) {
        let others = &tightener.premise.others;
        let low_start = self.low().words.start as u32;
        let high_start = self.high().words.start as u32;
        for (place, &word) in self.high_code.iter().enumerate() {
            let watched = tightener.watched(word);
            for sum in &watched[self.sums_taken[place]..] {
                let first_pair = self.pairs.len();
                for words in others.differing_words(sum.with_low, sum.with_high) {
                    self.pairs.push(Pair {
                        up: words.with_low as u32,
                        down: words.with_high as u32,
                    });
                }
                self.pairs.push(Pair {
                    up: low_start + sum.low_word,
                    down: high_start + place as u32,
                });
                self.inequalities.push(Inequality {
                    pairs: first_pair..self.pairs.len(),
                    force: 0.0,
                });
            }
            self.sums_taken[place] = watched.len();
        }
    }

    /// Makes the passes and reweightings between two audits, and returns their work.
    fn improve(&mut self) -> u64 {
        for _ in 0..REWEIGHTINGS_PER_AUDIT {
            for _ in 0..PASSES_PER_REWEIGHTING {
                self.pass();
            }
            self.reweight();
        }
        let pass_work = PAIR_WORK * self.pairs.len() + INEQUALITY_WORK * self.inequalities.len();
        let work = PASSES_PER_REWEIGHTING * pass_work + WORD_WORK * self.scores.len();
        (REWEIGHTINGS_PER_AUDIT * work) as u64
    }

    /// Sets the force of each inequality in turn to the least that meets it, and not below 0.
    fn pass(&mut self) {
        // Each unit of force moves the means of the two sides apart by this, which centring undoes.
        let centring = self.low().compliance_of_mean() + self.high().compliance_of_mean();
        for inequality in &mut self.inequalities {
            let pairs = &self.pairs[inequality.pairs.clone()];
            let mut shortfall = 1.0 + centring * self.total_force;
            for &Pair { up, down } in pairs {
                shortfall -= self.scores[up as usize] - self.scores[down as usize];
            }
            if shortfall <= 0.0 && inequality.force == 0.0 {
                continue;
            }
            // How much of the shortfall a unit of force makes up.
            let mut compliance = -centring * NEARLY_ALL;
            for &Pair { up, down } in pairs {
                compliance += self.compliances[up as usize] + self.compliances[down as usize];
            }
            let added_force = (shortfall / compliance).max(-inequality.force);
            inequality.force += added_force;
            self.total_force += added_force;
            for &Pair { up, down } in pairs {
                self.scores[up as usize] += added_force * self.compliances[up as usize];
                self.scores[down as usize] -= added_force * self.compliances[down as usize];
            }
        }
    }

    /// Makes each code's compliance proportional to its deviation, and leaves the forces as they
    /// are. By duality they bound the ratio, so this also lowers `most_ratio`.
    fn reweight(&mut self) {
        let mut deviations = Vec::with_capacity(self.springs.len());
        for code in &self.springs {
            deviations.push(deviation(&self.scores[code.words.clone()]));
        }
        let least_deviation = LEAST_DEVIATION_SHARE * deviations.iter().sum::<f64>().max(1.0);
        // The greatest force on any one code, over its weight.
        let mut greatest_pull = 0.0f64;
        for (code, deviation) in self.springs.iter_mut().zip(deviations) {
            let per_deviation = code.words.len() as f64 / code.weight;
            greatest_pull = greatest_pull.max(deviation * per_deviation / code.compliance);
            let compliance = deviation.max(least_deviation) * per_deviation;
            for score in &mut self.scores[code.words.clone()] {
                *score *= compliance / code.compliance;
            }
            self.compliances[code.words.clone()].fill(compliance);
            code.compliance = compliance;
        }
        if self.total_force > 0.0 {
            self.most_ratio = self.most_ratio.min(greatest_pull / self.total_force);
        }
    }

    /// The scores for a given margin. Each code's are rounded down after a shift of their own, which
    /// `next_shift` draws from 0 to 1.
    pub fn rounded(&self, margin: f64, mut next_shift: impl FnMut() -> f64) -> Scoring {
        let low_start = self.low().words.start;
        let high_start = self.high().words.start;
        let mut rounded = Vec::with_capacity(self.scores.len());
        for code in &self.springs {
            let scores = &self.scores[code.words.clone()];
            let is_high = code.words.start == high_start;
            let wanted_mean = if is_high { 1.0 } else { 0.0 };
            let shift = (wanted_mean - mean(scores)) * margin + next_shift();
            for score in scores {
                let real = (score * margin + shift).clamp(-MOST_SCORE, MOST_SCORE);
                rounded.push(real.floor() as i32);
            }
        }
        let high = rounded.split_off(high_start);
        let low = rounded.split_off(low_start);
        Scoring {
            others: rounded,
            low,
            high,
            high_code: self.high_code.clone(),
        }
    }

    /// The scores for the `FINE_MARGIN`, each rounded to the nearest integer.
    pub fn finely_rounded(&self) -> Scoring {
        self.rounded(FINE_MARGIN, || 0.5)
    }
}

fn mean(scores: &[f64]) -> f64 {
    scores.iter().sum::<f64>() / scores.len() as f64
}

fn deviation(scores: &[f64]) -> f64 {
    let mean = mean(scores);
    let mut squares = 0.0;
    for score in scores {
        squares += (score - mean) * (score - mean);
    }
    (squares / scores.len() as f64).sqrt()
}
