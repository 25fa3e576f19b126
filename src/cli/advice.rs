//! The library's advice, in terms of flags and commands.

use crate::advice;
use crate::error::{Advice, Error};

/// An error's message, followed by what to type about it.
pub fn explain(error: &Error) -> String {
    error.explained(with_flags)
}

/// The command line's words for a piece of advice.
pub fn with_flags(advice: Advice) -> &'static str {
    match advice {
        advice::RAISE_MEMORY_LIMIT => "--max-memory sets it",
        advice::WIDEN_N => "--n allows it",
        advice::RAISE_EFFORT => "the search is a heuristic, and --effort extends it",
        advice::ALLOW_OTHER_USERS => "leave out --as-given",
        advice::TRY_PER_WORD => {
            "--method per-word gives every word its own score, and often gains more"
        }
        advice::USE_WEIGHTED => "use --method weighted",
        advice::TAKE_THE_SEED => "`cosidon seed` gives its seed",
        advice::EXPAND_PARTS => "`concat --expand` writes it out",
        advice::STATE_DECIMAL => "if all are decimals, pass `--words decimal`",
        advice::STATE_BITS => "for bit strings pass `--words bits`",
        advice::STATE_NOTATION => "pass `--words decimal` or `--words bits`",
        advice::OTHER_FOLDER => {
            "the file is left as it is, so move it away or choose another --dir"
        }
        advice::OTHER_OUTPUT => "the file is left as it is, so choose another --out",
        Advice(plain) => plain,
    }
}
