//! Small pieces of plain text: lists, long numbers, and names with their values.

/// A number with more digits than this is shortened. Any 128-bit number is not.
const MOST_DIGITS: usize = 40;
/// The digits that a shortened number keeps, enough to compare it with another by eye.
const FIRST_DIGITS: usize = 12;
const LAST_DIGITS: usize = 6;

/// A decimal number, with its middle left out if it is long and not wanted in full.
pub fn shortened(digits: String, full: bool) -> String {
    let length = digits.len();
    if full || length <= MOST_DIGITS {
        return digits;
    }
    let first = &digits[..FIRST_DIGITS];
    let last = &digits[length - LAST_DIGITS..];
    format!("{first}...{last} ({length} digits)")
}

pub fn join<T: ToString>(values: impl IntoIterator<Item = T>, separator: &str) -> String {
    let texts: Vec<String> = values.into_iter().map(|value| value.to_string()).collect();
    texts.join(separator)
}

/// A name and its value.
pub type NamedValue<'a> = (&'a str, String);

/// Names and values in two columns.
pub fn fields(fields: &[NamedValue]) -> String {
    let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut text = String::new();
    for (name, value) in fields {
        text += &format!("{name:width$}  {value}\n");
    }
    text
}
