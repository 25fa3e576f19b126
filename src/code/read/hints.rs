//! What a caller may say about a text that is to be read.

/// How codewords are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Decimal numerals: the bit of value 1 is coordinate 0.
    Decimal,
    /// Binary numerals: the last digit is coordinate 0.
    Bits,
}

/// Each hint that is given overrides what the text states or suggests.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    pub dimension: Option<usize>,
    pub notation: Option<Notation>,
}
