//! What either exact algorithm is handed for one count.

/// A count that an algorithm is to run by its own kind of plan.
pub struct Assignment<'a, Plan> {
    pub n: usize,
    pub primes: &'a [u64],
    pub plan: &'a Plan,
    /// Where the results go. The recurrence writes two words for each lane and cut, and the
    /// transform one for each prime and cut.
    pub words: &'a mut Vec<u32>,
}
