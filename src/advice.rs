//! What a caller can do about an error, in words that fit any interface.
//!
//! The library knows no flags. The command line has its own words for each of these.

use crate::error::Advice;

pub const RAISE_MEMORY_LIMIT: Advice = Advice("a memory limit can be set");
pub const WIDEN_N: Advice = Advice("the range of n can be widened");
pub const RAISE_EFFORT: Advice = Advice("the search is a heuristic, and more effort extends it");
pub const ALLOW_OTHER_USERS: Advice = Advice("let the search choose the user to glue");
pub const TRY_PER_WORD: Advice =
    Advice("the per-word method gives every word its own score, and often gains more");
pub const USE_WEIGHTED: Advice = Advice("use the weighted method");
pub const TAKE_THE_SEED: Advice = Advice("glue its seed instead");
pub const EXPAND_PARTS: Advice = Advice("give it by its codewords instead");
pub const STATE_DECIMAL: Advice = Advice("if all are decimals, write them without leading zeros");
pub const STATE_BITS: Advice = Advice("for bit strings, write 0b before each");
pub const STATE_NOTATION: Advice =
    Advice("state the dimension, or write 0b before each bit string");
pub const OTHER_FOLDER: Advice =
    Advice("the file is left as it is, so move it away or choose another folder");
pub const OTHER_OUTPUT: Advice = Advice("the file is left as it is, so choose another for output");
