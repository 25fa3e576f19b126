//! The limits that work is cut to, so that no buffer, loop or submission is too large for a device.

use std::ops::Range;

#[derive(Clone, Copy, Debug)]
pub struct DeviceLimits {
    /// Words in one buffer of intermediate values.
    pub words: usize,
    /// Workgroups in one dispatch.
    pub groups: usize,
    /// Passes through the main loop of one invocation. Mesa silently ends loops after 65,535.
    pub iterations: usize,
    /// The work of one submission. Windows resets a device after 2 s, and a stop acts only between
    /// two submissions.
    pub submission: f64,
}

impl DeviceLimits {
    pub const DEFAULT: Self = Self {
        words: 1 << 23,
        groups: 65_535,
        iterations: 4096,
        submission: 1e9,
    };
    /// A software adapter has few threads to fill, and its buffers are the host's memory. It makes
    /// only about 1e9 products a second on each core.
    pub const SOFTWARE: Self = Self {
        words: 1 << 21,
        submission: 1e8,
        ..Self::DEFAULT
    };
    /// So small that even a test's jobs are cut in every way.
    pub const TINY: Self = Self {
        words: 1 << 12,
        groups: 3,
        iterations: 8,
        submission: 1e5,
    };

    /// Groups consecutive items, given the words of each, so that each group about fills a buffer.
    ///
    /// An item is never split, so a group may exceed the limit by its last item.
    pub fn buffer_loads(
        &self,
        item_words: impl ExactSizeIterator<Item = usize>,
    ) -> Vec<Range<usize>> {
        let count = item_words.len();
        let mut loads = Vec::new();
        let mut first = 0;
        let mut words = 0;
        for (index, own_words) in item_words.enumerate() {
            words += own_words;
            if words >= self.words || index + 1 == count {
                loads.push(first..index + 1);
                first = index + 1;
                words = 0;
            }
        }
        loads
    }
}
