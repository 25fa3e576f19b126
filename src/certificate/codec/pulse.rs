//! Lets a caller end the codec's work, whose steps are too many and too small to report one by one.

use std::cell::Cell;

use num_bigint::BigUint;

use crate::certificate::watch::Watch;
use crate::error::Result;

/// Word operations between two questions to the watch: about a millisecond.
const WORK_BETWEEN_QUESTIONS: u64 = 1 << 20;

/// The word operations that a step's calls and allocations are worth, however small its numbers.
const WORK_OF_A_STEP: u64 = 40;

/// Adds up the work that is done, and asks the watch whether to go on whenever there is enough.
pub struct Pulse<'a> {
    watch: &'a Watch<'a>,
    work: Cell<u64>,
}

impl<'a> Pulse<'a> {
    pub fn new(watch: &'a Watch<'a>) -> Self {
        Self {
            watch,
            work: Cell::new(0),
        }
    }

    /// Notes a step of about so many word operations. Fails if the watch declines to go on.
    pub fn spend(&self, word_operations: u64) -> Result<()> {
        let work = self.work.get() + word_operations + WORK_OF_A_STEP;
        if work < WORK_BETWEEN_QUESTIONS {
            self.work.set(work);
            return Ok(());
        }
        self.work.set(0);
        self.watch.ask_to_go_on()
    }

    /// Multiplies, as one step.
    pub fn product(&self, a: &BigUint, b: &BigUint) -> Result<BigUint> {
        self.spend(machine_words(a) * machine_words(b))?;
        Ok(a * b)
    }
}

/// The length of a number in 64-bit words.
pub fn machine_words(number: &BigUint) -> u64 {
    number.bits().div_ceil(u64::BITS.into())
}
