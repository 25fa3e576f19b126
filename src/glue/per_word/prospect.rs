//! What is known about gluing one user, and where to start the next run from.

use fastrand::Rng;

use super::draw::{early, weighted};
use super::find::Find;
use super::high_codes::HighCode;
use super::premise::Premise;
use super::run::Start;

/// Finds that are kept.
const KEPT: usize = 24;

#[derive(Clone, Copy)]
enum Kind {
    Blank,
    Relaxed,
    Short,
    Known,
    Blended,
}

/// Each kind of start, and how often it is drawn. Short runs are the briefest.
const KINDS: [(Kind, u32); 5] = [
    (Kind::Blank, 1),
    (Kind::Relaxed, 2),
    (Kind::Short, 4),
    (Kind::Known, 3),
    (Kind::Blended, 2),
];

pub struct Prospect {
    pub premise: Premise,
    /// If so, only a smaller high code can gain, and only with few blocks.
    pub is_rigid: bool,
    /// Different finds that gain, the best first.
    pub finds: Vec<Find>,
}

impl Prospect {
    pub fn new(premise: Premise) -> Self {
        Self {
            is_rigid: premise.is_rigid(),
            premise,
            finds: Vec::new(),
        }
    }

    pub fn gain(&self) -> f64 {
        self.finds.first().map_or(0.0, |find| find.gain)
    }

    /// Of finds that gain alike, keeps the one with the smallest scores. Among those it keeps the
    /// newest, which has other words and so other neighbours.
    pub fn add(&mut self, find: Find) {
        if let Some(twin) = self.finds.iter().position(|known| known.ties_with(&find)) {
            if self.finds[twin].span < find.span {
                return;
            }
            self.finds.remove(twin);
        }
        if find.gain > 0.0 {
            let place = self.finds.partition_point(|known| known.gain >= find.gain);
            self.finds.insert(place, find);
            self.finds.truncate(KEPT);
        }
    }

    pub fn start(&self, rng: &mut Rng) -> Start {
        match (weighted(&KINDS, rng), early(&self.finds, rng)) {
            (Kind::Known, Some(find)) => Start::Known(find.clone()),
            (Kind::Blended, Some(find)) => {
                Start::Blended(find.clone(), self.partner(find, rng).clone())
            }
            _ if self.is_rigid => Start::Short(self.high_code(rng)),
            (Kind::Short, _) => Start::Short(self.high_code(rng)),
            (Kind::Blank | Kind::Known, _) => Start::Blank(self.high_code(rng)),
            (Kind::Relaxed | Kind::Blended, _) => Start::Relaxed {
                high_code: self.high_code(rng),
                varied: rng.bool(),
            },
        }
    }

    /// One of the finds that are most like this one, or itself if there is no other.
    fn partner<'a>(&'a self, find: &'a Find, rng: &mut Rng) -> &'a Find {
        let mut others = Vec::new();
        for other in self.finds.iter().filter(|other| !other.ties_with(find)) {
            others.push((find.scoring.likeness(&other.scoring, &self.premise), other));
        }
        others.sort_by(|a, b| b.0.total_cmp(&a.0));
        early(&others, rng).map_or(find, |(_, other)| other)
    }

    /// A code of full size: that of a find, any known one, or a promising one.
    fn high_code(&self, rng: &mut Rng) -> HighCode {
        let codes = &self.premise.high.codes;
        let code = match rng.u32(..4) {
            0 => early(&self.finds, rng).map(|find| &find.scoring.high_code),
            1 => rng.choice(codes),
            _ => early(codes, rng),
        };
        let is_full = |code: &&HighCode| code.len() >= self.premise.low_words.len();
        code.filter(is_full).unwrap_or(&codes[0]).clone()
    }
}
