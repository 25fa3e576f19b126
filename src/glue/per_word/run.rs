//! One run of the search for scores: a start, an annealing, and an appraisal of what it found.
//!
//! The fractions that are passed around here are shares of the run's allowance.

use std::f64::consts::LN_2;
use std::ops::{Range, RangeInclusive};

use fastrand::Rng;

use super::anneal::{Objective, Plan, anneal};
use super::draw::{spread_over, weighted};
use super::find::Find;
use super::high_codes::HighCode;
use super::moves::Freedom;
use super::premise::Premise;
use super::promise::ratio_for;
use super::relax::Relaxation;
use super::rounding::{self, MOST_SPAN, Measure};
use super::scoring::{Scoring, span};
use super::tighten::Tightener;

/// Up to this separation, a gain is counted quickly enough to anneal on it.
const COUNTABLE: f64 = 300.0;
/// A find is polished if it has this share of the best gain.
const WORTH_POLISHING: f64 = 0.6;
/// Scores are given up if their ratio is below this share of that of the best gain.
const HOPELESS: f64 = 0.7;
/// A short run has fewer blocks than this.
const FEW_BLOCKS: f64 = 24.0;
/// The least logarithm of a growth that temperatures are measured by.
const LEAST_EXPECTED: f64 = 0.2;
/// With a smaller high code, its power must have this many times the words that the best gain
/// adds, or else this share of the low one's.
const SPARE: f64 = 1.5;
const AMPLE_SHARE: f64 = 0.5;

/// First temperatures: from nothing, from a known scoring, and for a last polish.
const HOT: Range<f64> = 0.05..0.25;
const WARM: Range<f64> = 0.01..0.12;
const COLD: Range<f64> = 0.002..0.02;
/// The spans of scores to anneal in from nothing, and how often. Most winners score only 0 and 1.
const SPANS: [(i32, u32); 5] = [(1, 6), (2, 6), (3, 2), (4, 2), (7, 1)];

/// The factors by which a varied relaxation weighs each user's deviation.
const VARIED_WEIGHTS: Range<f64> = 0.6..1.7;
/// How often a relaxation may move on to a high code that does better under its scores.
const MOST_EXCHANGES: usize = 4;
/// The margins that real scores are scaled to.
const MARGINS: Range<f64> = 0.04..8.0;
/// Any rounding within this share of the best gain may be the one that is annealed.
const LUCK: f64 = 0.1;

/// Where a run begins.
pub enum Start {
    /// Scores of 0, annealed on their promise.
    Blank(HighCode),
    /// The best real scores, rounded. If `varied`, the users' deviations get random weights.
    Relaxed { high_code: HighCode, varied: bool },
    /// Either of those, annealed on the gain with a few blocks, where the high code may be smaller.
    Short(HighCode),
    /// An earlier find.
    Known(Find),
    /// An earlier find, combined with a like one and rounded at other scales.
    Blended(Find, Find),
}

pub struct Run<'a> {
    premise: &'a Premise,
    tightener: Tightener<'a>,
    blocks: &'a RangeInclusive<usize>,
    /// The best gain so far, or a guess.
    expected: f64,
    allowance: f64,
    rng: Rng,
    finds: Vec<Find>,
}

impl<'a> Run<'a> {
    pub fn new(
        premise: &'a Premise,
        blocks: &'a RangeInclusive<usize>,
        expected: f64,
        allowance: f64,
        rng: Rng,
    ) -> Self {
        Self {
            premise,
            tightener: Tightener::new(premise),
            blocks,
            expected,
            allowance,
            rng,
            finds: Vec::new(),
        }
    }

    /// What it finds, and the work that it did.
    pub fn carry_out(mut self, start: Start) -> (Vec<Find>, u64) {
        match start {
            Start::Blank(high_code) => self.start_blank(high_code),
            Start::Relaxed { high_code, varied } => self.start_relaxed(high_code, varied),
            Start::Short(high_code) => self.start_short(high_code),
            Start::Known(find) => self.start_known(find),
            Start::Blended(find, partner) => self.start_blended(&find, &partner),
        }
        (self.finds, self.tightener.work)
    }

    fn start_blank(&mut self, high_code: HighCode) {
        let span = weighted(&SPANS, &mut self.rng);
        let find = self.on_promise(Scoring::blank(self.premise, high_code), span, HOT, 0.75);
        self.polish(find, 0.25);
    }

    fn start_relaxed(&mut self, mut high_code: HighCode, varied: bool) {
        high_code.truncate(self.premise.low_words.len());
        let weights = self.weights(varied);
        let mut relaxation = self.relax(high_code, &weights);
        for _ in 0..MOST_EXCHANGES {
            match relaxation.better_code(&mut self.tightener, &mut self.rng) {
                Some(code) => relaxation = self.relax(code, &weights),
                None => break,
            }
        }
        if relaxation.most_ratio < self.least_ratio() {
            return;
        }
        let Some(find) = self.round_relaxation(&relaxation, Measure::Promise) else {
            return;
        };
        let annealed = self.on_promise(find.scoring.clone(), find.span, COLD, 0.2);
        self.polish(
            if annealed.gain > find.gain {
                annealed
            } else {
                find
            },
            0.2,
        );
    }

    fn start_short(&mut self, high_code: HighCode) {
        let n = self.few_blocks();
        if self.rng.bool() {
            let span = weighted(&SPANS, &mut self.rng);
            return self.on_gain(Scoring::blank(self.premise, high_code), n, span, HOT, 1.0);
        }
        let high = &self.premise.high;
        let mut changed = high_code.clone();
        if let Some(word) = high.next_word(&changed, &high.all, &mut self.rng) {
            high.force(&mut changed, word, &high.all, usize::MAX, &mut self.rng);
        }
        let is_large_enough = changed.len() >= self.least_size(high_code.len(), n);
        let weights = self.weights(true);
        let relaxation = self.relax(if is_large_enough { changed } else { high_code }, &weights);
        let least_ratio = self.least_ratio().min(0.5 / (n as f64).sqrt());
        if let Some(find) = self.round_relaxation(&relaxation, Measure::Gain { n, least_ratio }) {
            let span = self.span_for(&find.scoring) + 1;
            self.on_gain(find.scoring, find.n, span, WARM, 0.7);
        }
    }

    fn start_known(&mut self, find: Find) {
        let span = self.span_for(&find.scoring) + self.rng.i32(0..=1);
        if !find.scoring.is_even() || (find.separation <= COUNTABLE && self.rng.bool()) {
            self.on_gain(find.scoring, find.n, span, WARM, 1.0);
        } else {
            let find = self.on_promise(find.scoring, span, WARM, 0.75);
            self.polish(find, 0.25);
        }
    }

    fn start_blended(&mut self, find: &Find, partner: &Find) {
        let premise = self.premise;
        let blended = |rng: &mut Rng| {
            let factors = blending_factors([find.span, partner.span], rng);
            find.scoring.blend(&partner.scoring, premise, factors, rng)
        };
        let least_ratio = self.least_ratio();
        let measure = match self.rng.u32(..3) {
            0 => Measure::Promise,
            1 => Measure::Gain {
                n: find.n,
                least_ratio,
            },
            _ => Measure::Gain {
                n: self.rng.usize(self.near(find.n)),
                least_ratio,
            },
        };
        if let Some(find) = self.round(blended, measure, 0.4) {
            self.polish(find, 0.5);
        }
    }

    fn share(&self, share: f64) -> u64 {
        (self.allowance * share) as u64
    }

    fn least_ratio(&self) -> f64 {
        HOPELESS * ratio_for(self.expected)
    }

    /// The least freedom that allows a scoring.
    fn span_for(&self, scoring: &Scoring) -> i32 {
        let halves = span(&scoring.low).max(span(&scoring.high));
        let windows = scoring.windows(self.premise).map(span);
        windows.fold((halves + 1) / 2, i32::max).max(1)
    }

    /// A small n at which the best gain so far can still be matched, or the nearest that is allowed.
    fn few_blocks(&mut self) -> usize {
        let mut most = (LN_2 / self.expected).clamp(2.0, FEW_BLOCKS);
        if self.premise.is_rigid() {
            // A high code that lacks one word has little left past this n.
            most = most.min(2.0 * self.premise.low_words.len() as f64);
        }
        let n = spread_over(1.0..most, &mut self.rng) as usize;
        n.clamp(*self.blocks.start(), *self.blocks.end())
    }

    /// The numbers of blocks that a scoring may move to from n.
    fn near(&self, n: usize) -> RangeInclusive<usize> {
        let reach = n / 4 + 1;
        (n - reach).max(*self.blocks.start())..=(n + reach).min(*self.blocks.end())
    }

    /// The fewest words with which a high code that has `size` of them could still win at n.
    fn least_size(&self, size: usize, n: usize) -> usize {
        let full = size.max(self.premise.low_words.len()) as f64;
        let needed = (SPARE * self.expected * n as f64).min(AMPLE_SHARE);
        let least = (full * libm::pow(needed, 1.0 / n as f64)).ceil() as usize;
        least.min(size)
    }

    fn keep(&mut self, scoring: Scoring, hint: usize) -> Find {
        let work = &mut self.tightener.work;
        let find = Find::appraise(self.premise, scoring, self.blocks, hint, work);
        self.finds.push(find.clone());
        find
    }

    fn weights(&mut self, varied: bool) -> Vec<f64> {
        let mut weights = vec![1.0; self.premise.others.len() + 2];
        if varied {
            weights.fill_with(|| spread_over(VARIED_WEIGHTS, &mut self.rng));
        }
        weights
    }

    fn relax(&mut self, high_code: HighCode, weights: &[f64]) -> Relaxation {
        let allowance = self.share(0.3);
        Relaxation::solve(&mut self.tightener, high_code, weights, allowance)
    }

    fn round_relaxation(&mut self, relaxation: &Relaxation, measure: Measure) -> Option<Find> {
        let rounded = |rng: &mut Rng| relaxation.rounded(spread_over(MARGINS, rng), || rng.f64());
        self.round(rounded, measure, 0.1)
    }

    /// Keeps the leading roundings, and returns one of the best.
    fn round(
        &mut self,
        rounded: impl Fn(&mut Rng) -> Scoring,
        measure: Measure,
        share: f64,
    ) -> Option<Find> {
        let allowance = self.share(share);
        let hint = match measure {
            Measure::Gain { n, .. } => n,
            Measure::Promise => 1,
        };
        let (mut chosen, mut best) = (None, -1.0);
        for scoring in rounding::leaders(
            &mut self.tightener,
            rounded,
            measure,
            allowance,
            &mut self.rng,
        ) {
            let find = self.keep(scoring, hint);
            let value = find.gain * (1.0 + LUCK * self.rng.f64());
            if value > best {
                best = value;
                chosen = Some(find);
            }
        }
        chosen
    }

    fn on_promise(
        &mut self,
        mut scoring: Scoring,
        span: i32,
        heat: Range<f64>,
        share: f64,
    ) -> Find {
        let size = scoring.low.len();
        scoring.high_code.truncate(size);
        scoring.high.truncate(size);
        let plan = Plan {
            objective: Objective::Promise,
            expected: self.expected,
            // A gain goes by the square of a ratio.
            temperature: spread_over(heat, &mut self.rng) / 2.0,
            freedom: Freedom {
                span,
                least_size: size,
                most_size: size,
            },
            allowance: self.share(share),
        };
        let best = anneal(&mut self.tightener, scoring, 0, &plan, &mut self.rng);
        self.keep(best.scoring, 1)
    }

    fn on_gain(&mut self, scoring: Scoring, n: usize, span: i32, heat: Range<f64>, share: f64) {
        let plan = Plan {
            objective: Objective::Gain(self.near(n)),
            expected: self.expected.max(LEAST_EXPECTED / n as f64),
            temperature: spread_over(heat, &mut self.rng),
            freedom: Freedom {
                span,
                least_size: self.least_size(scoring.high.len(), n),
                most_size: usize::MAX,
            },
            allowance: self.share(share),
        };
        let best = anneal(&mut self.tightener, scoring, n, &plan, &mut self.rng);
        self.keep(best.scoring, best.n);
    }

    /// Anneals a find on its gain, if that is quick to count and near the best.
    fn polish(&mut self, find: Find, share: f64) {
        if find.separation <= COUNTABLE && find.gain > WORTH_POLISHING * self.expected {
            let span = self.span_for(&find.scoring) + 1;
            self.on_gain(find.scoring, find.n, span, COLD, share);
        }
    }
}

/// What to multiply two scorings with these spans by: the first alone at another scale, or a
/// point on the line through both, up to one and a half steps beyond the first.
fn blending_factors(spans: [i32; 2], rng: &mut Rng) -> [f64; 2] {
    const MOST_WHOLE_FACTOR: i32 = 6;
    if rng.u32(..4) == 0 {
        // Whole factors lose nothing to rounding.
        let factor = rng.i32(1..=MOST_WHOLE_FACTOR);
        return [factor, rng.i32(-factor..=2)].map(f64::from);
    }
    let [first, second] = spans.map(|span| f64::from(span.max(1)));
    let span = spread_over(1.0..MOST_SPAN.into(), rng);
    let beyond = if rng.bool() {
        0.0
    } else {
        2.5 * rng.f64() - 1.0
    };
    [span * (1.0 + beyond) / first, -span * beyond / second]
}
