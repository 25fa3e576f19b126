//! The best candidates for one glued user, and the choice of where its next trial starts.

use fastrand::Rng;

use super::start::{Start, Weights};
use crate::glue::per_word::estimate::Candidate;
use crate::glue::per_word::prepare::{HighCode, Premise};
use crate::glue::per_word::random::{by_weight, favouring_first};
use crate::glue::per_word::starts::likeness;

const MOST_CANDIDATES: usize = 24;

#[derive(Clone, Copy)]
enum StartKind {
    Zero,
    Relaxed,
    SmallN,
    Earlier,
    Blended,
}

/// Each kind of start, and how often it is drawn. Trials at a small n are the briefest.
const START_KINDS: [(StartKind, u32); 5] = [
    (StartKind::Zero, 1),
    (StartKind::Relaxed, 2),
    (StartKind::SmallN, 4),
    (StartKind::Earlier, 3),
    (StartKind::Blended, 2),
];

#[derive(Clone, Copy)]
enum CodeSource {
    GoodCandidate,
    AnyKnown,
    PromisingKnown,
}

/// Where a start's high code may come from, and how often it does.
const CODE_SOURCES: [(CodeSource, u32); 3] = [
    (CodeSource::GoodCandidate, 1),
    (CodeSource::AnyKnown, 1),
    (CodeSource::PromisingKnown, 2),
];

pub struct CandidatePool {
    pub premise: Premise,
    /// The answer of `Premise::is_rigid`.
    pub is_rigid: bool,
    /// Different candidates that gain, the best first.
    pub candidates: Vec<Candidate>,
}

impl CandidatePool {
    pub fn new(premise: Premise) -> Self {
        Self {
            is_rigid: premise.is_rigid(),
            premise,
            candidates: Vec::new(),
        }
    }

    pub fn best_gain(&self) -> f64 {
        self.candidates.first().map_or(0.0, |best| best.gain)
    }

    /// Of candidates that tie, keeps the one with the least span. Among those it keeps the newest,
    /// which scores other words and so has other neighbours.
    pub fn add(&mut self, new: Candidate) {
        if let Some(twin) = self.candidates.iter().position(|old| old.ties_with(&new)) {
            if self.candidates[twin].span < new.span {
                return;
            }
            self.candidates.remove(twin);
        }
        if new.gain > 0.0 {
            let place = self.candidates.partition_point(|old| old.gain >= new.gain);
            self.candidates.insert(place, new);
            self.candidates.truncate(MOST_CANDIDATES);
        }
    }

    /// While there is no candidate, a start that needs one gives way to a fresh one.
    pub fn random_start(&self, rng: &mut Rng) -> Start {
        let kind = by_weight(&START_KINDS, rng);
        let candidate = favouring_first(&self.candidates, rng);
        match (kind, candidate) {
            (StartKind::Earlier, Some(candidate)) => Start::Earlier(candidate.clone()),
            (StartKind::Blended, Some(candidate)) => Start::Blended {
                candidate: candidate.clone(),
                partner: self.random_partner(candidate, rng).clone(),
            },
            _ => self.fresh_start(kind, rng),
        }
    }

    fn fresh_start(&self, kind: StartKind, rng: &mut Rng) -> Start {
        let high_code = self.random_high_code(rng);
        if self.is_rigid {
            return Start::SmallN(high_code);
        }
        match kind {
            StartKind::SmallN => Start::SmallN(high_code),
            StartKind::Zero | StartKind::Earlier => Start::Zero(high_code),
            StartKind::Relaxed | StartKind::Blended => {
                let weights = if rng.bool() {
                    Weights::Random
                } else {
                    Weights::Equal
                };
                Start::Relaxed { high_code, weights }
            }
        }
    }

    /// One of the candidates that are most like this one, or itself if there is no other.
    fn random_partner<'a>(&'a self, candidate: &'a Candidate, rng: &mut Rng) -> &'a Candidate {
        let mut partners = Vec::new();
        for other in &self.candidates {
            if !other.ties_with(candidate) {
                let likeness = likeness(&self.premise, &candidate.scoring, &other.scoring);
                partners.push((likeness, other));
            }
        }
        partners.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        match favouring_first(&partners, rng) {
            Some((_, partner)) => partner,
            None => candidate,
        }
    }

    /// A high code that is no smaller than the low code.
    fn random_high_code(&self, rng: &mut Rng) -> HighCode {
        let high = &self.premise.high;
        let drawn = match by_weight(&CODE_SOURCES, rng) {
            CodeSource::GoodCandidate => {
                let candidate = favouring_first(&self.candidates, rng);
                candidate.map(|candidate| &candidate.scoring.high_code)
            }
            CodeSource::AnyKnown => rng.choice(&high.known),
            CodeSource::PromisingKnown => favouring_first(&high.known, rng),
        };
        match drawn {
            Some(code) if code.len() >= self.premise.low_words.len() => code.clone(),
            _ => high.complement().clone(),
        }
    }
}
