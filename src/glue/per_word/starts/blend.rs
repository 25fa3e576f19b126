//! New scorings from linear combinations of two candidates.

use std::ops::Range;

use fastrand::Rng;

use super::rounding::MOST_SPAN;
use crate::glue::per_word::estimate::Candidate;
use crate::glue::per_word::prepare::Premise;
use crate::glue::per_word::random::{log_uniform, one_in};
use crate::glue::per_word::scoring::Scoring;

/// One blend in this many has whole factors, which lose nothing to rounding.
const WHOLE_FACTOR_ODDS: u32 = 4;
const MOST_WHOLE_FACTOR: i32 = 6;
const MOST_WHOLE_PARTNER_FACTOR: i32 = 2;
/// Other blends lie on the line through the two scorings, with the partner at -1 and the candidate
/// at 0. They may go past the candidate, on the chance that what made it better will go on doing so.
const PLACES_ON_LINE: Range<f64> = -1.0..1.5;

/// A random combination of two candidates, with the first one's high code, in integers.
///
/// All its high words get one score, so it needs a tightening that the low side leads.
pub fn random_blend(
    premise: &Premise,
    candidate: &Candidate,
    partner: &Candidate,
    rng: &mut Rng,
) -> Scoring {
    let factors = Factors::random(candidate.span, partner.span, rng);
    let mut blend = candidate.scoring.clone();
    let partner = &partner.scoring;
    for places in &premise.others.users {
        let scores = &mut blend.others[places.clone()];
        factors.blend_code(scores, &partner.others[places.clone()], rng);
    }
    factors.blend_code(&mut blend.low, &partner.low, rng);
    let ceiling = factors.combine(blend.ceiling(), partner.ceiling(), rng.f64());
    blend.high.fill(ceiling);
    blend
}

/// What the scores of the candidate and of its partner are multiplied by.
struct Factors {
    own: f64,
    partner: f64,
}

impl Factors {
    fn random(own_span: i32, partner_span: i32, rng: &mut Rng) -> Self {
        if one_in(WHOLE_FACTOR_ODDS, rng) {
            let own = rng.i32(1..=MOST_WHOLE_FACTOR);
            let partner = rng.i32(-own..=MOST_WHOLE_PARTNER_FACTOR);
            return Self {
                own: own.into(),
                partner: partner.into(),
            };
        }
        // Both are scaled to one new span. Half of the time that is all, and the partner is not used.
        let span = log_uniform(1.0..MOST_SPAN.into(), rng);
        let place = if rng.bool() {
            0.0
        } else {
            PLACES_ON_LINE.start + (PLACES_ON_LINE.end - PLACES_ON_LINE.start) * rng.f64()
        };
        Self {
            own: span * (1.0 + place) / f64::from(own_span.max(1)),
            partner: -span * place / f64::from(partner_span.max(1)),
        }
    }

    /// Rounds all words of one code after the same random shift, so that equal scores stay equal.
    fn blend_code(&self, scores: &mut [i32], partner_scores: &[i32], rng: &mut Rng) {
        let shift = rng.f64();
        for (score, &partner_score) in scores.iter_mut().zip(partner_scores) {
            *score = self.combine(*score, partner_score, shift);
        }
    }

    fn combine(&self, own_score: i32, partner_score: i32, shift: f64) -> i32 {
        let real = self.own * f64::from(own_score) + self.partner * f64::from(partner_score);
        (real + shift).floor() as i32
    }
}

/// The correlation between two scorings, over the users that are not glued.
pub fn likeness(premise: &Premise, a: &Scoring, b: &Scoring) -> f64 {
    let variances = total_covariance(premise, a, a) * total_covariance(premise, b, b);
    total_covariance(premise, a, b) / variances.sqrt().max(f64::MIN_POSITIVE)
}

fn total_covariance(premise: &Premise, a: &Scoring, b: &Scoring) -> f64 {
    let mut total = 0.0;
    for (a_scores, b_scores) in a.other_users(premise).zip(b.other_users(premise)) {
        total += covariance(a_scores, b_scores);
    }
    total
}

fn covariance(a_scores: &[i32], b_scores: &[i32]) -> f64 {
    let mut a_sum = 0.0;
    let mut b_sum = 0.0;
    let mut products = 0.0;
    for (&a, &b) in a_scores.iter().zip(b_scores) {
        a_sum += f64::from(a);
        b_sum += f64::from(b);
        products += f64::from(a) * f64::from(b);
    }
    let size = a_scores.len() as f64;
    (products - a_sum * b_sum / size) / size
}
