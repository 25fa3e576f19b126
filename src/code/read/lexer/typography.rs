//! Undoes what word processors and PDF files do to characters.

/// The text in the keyboard's version of each typographic character, without invisible ones.
pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut in_name = false;
    for c in text.chars() {
        let c = match c {
            // The soft hyphen, and spaces and marks without width.
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => continue,
            '\n' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            // The subscript of `C₁` numbers a user, but that of `11₂` is a base.
            '₀'..='₉' if in_name => shifted(c, '₀', '0'),
            // The full-width forms of ASCII.
            '！'..='～' => shifted(c, '！', '!'),
            // A superscript on a set is a power of it.
            '⁰' | '¹' | '²' | '³' | '⁴'..='⁹' | 'ᵈ' | 'ⁿ' if plain.ends_with('}') => {
                plain.push('^');
                c
            }
            '‘' | '’' | '′' => '\'',
            '“' | '”' => '"',
            '−' => '-',
            '≔' => '=',
            '∎' | '□' | '✓' => ' ',
            '𝐶' | '𝒞' | '𝐂' => 'C',
            '𝑑' => 'd',
            '𝑇' => 'T',
            _ if c.is_whitespace() && c != '\t' => ' ',
            _ => c,
        };
        in_name = c.is_alphabetic() || (in_name && c.is_ascii_digit());
        plain.push(c);
    }
    plain
}

/// The character that is as far from `to` as `c` is from `from`.
fn shifted(c: char, from: char, to: char) -> char {
    char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c)
}
