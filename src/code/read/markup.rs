//! Strips what is not content: comments, prompts, LaTeX and typography. Lines keep their numbers.

use std::sync::LazyLock;

use regex::{Captures, Regex};

/// Compiles a pattern of this crate's own.
pub fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is well formed")
}

/// Stands for LaTeX's `\\`, which ends a row but not a line. It counts as white space.
pub const ROW_END: char = '\x0b';

/// Stands for the `#` of a spreadsheet's `#N/A`, which starts no comment.
pub const CELL_ERROR: char = '＃';

/// Patterns and their replacements, applied in order.
static RULES: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
    let rules = [
        // These come first because they may hold or precede what looks like a comment.
        (r"\\\\\*?(?:\[[-0-9. ]+[a-z]{2}\])?", "\x0b"),
        (r"(?m)^[ \t]*Out\[[0-9]*\] ?// ?[A-Za-z]+ ?=", " "),
        // Comments. A spreadsheet's `#N/A` in a cell and a percentage are damaged words, not comments.
        (
            r"#(N/A|REF!|VALUE!|NUM!|NULL!|DIV/0!|NAME\?|#+[,;])",
            "＃$1",
        ),
        (
            r"(?ms)\(\*.*?\*\)|/\*.*?\*/|^[ \t]*(?:#|%|//|--|```)[^\n]*",
            " ",
        ),
        (r"(?:#|//)[^\n]*", ""),
        (r"([^0-9\\])%[^\n]*", "$1"),
        // Notebook prompts.
        (
            r"(?m)^[ \t]*(?:sage:|gap>|>>>|\.\.\.\.?:|>|(?:In|Out) ?\[[0-9]*\] ?(?::=|=|:))",
            " ",
        ),
        // GAP wraps a long line anywhere, even inside a number.
        (r"([0-9])\\\n([0-9]+)", "$1$2"),
        // The keys of a dictionary become names.
        (
            r#"([{,]\s*)["']?([0-9]{1,3})["']? *:(\s*[\[{(])"#,
            "${1}C$2:$3",
        ),
        // NumPy's types.
        (r"\b(?:np|numpy)\.u?int[0-9]*\(([0-9]+)\)", "$1"),
        (r",\s*dtype *= *[A-Za-z0-9_.']+", ""),
        // Numbers in a sentence that are plainly not words.
        (
            r"(?i)\$T *= *[0-9]+(?:, *[0-9]+)+\$|\b(sizes?) +(?:\([0-9, ]+\)|[0-9]+(?:(?:,| and|, and) *[0-9]+)+\b)",
            "$1",
        ),
        // LaTeX that only lays things out.
        (r"\\begin\{(?:array|tabular|alignat\*?)\}\{[^{}\n]*\}", " "),
        (
            r"\\(?:begin|end|[vh]space|[vh]?phantom|label|tag|cite|ref|eqref|documentclass|usepackage)\*?(?:\[[^\]\n]*\])?\{[^{}\n]*\}",
            " ",
        ),
        (
            r"\\(?:math[a-z]+|text[a-z]*|mbox|operatorname|bm|boldsymbol|emph|caption|(?:sub)*section\*?)\{([^{}\n]*)\}",
            " $1",
        ),
        (r"\\lbrace\b|\\\{", "{"),
        (r"\\rbrace\b|\\\}", "}"),
        (r"\\(?:[lc]?dots[bc]?)\b", "..."),
        (r"\\(?:emptyset|varnothing)\b|∅", "{}"),
        (r"\\coloneqq\b", "="),
        (
            r"\\(?:q?quad|left|right|[bB]igg?[lr]?|noindent|nonumber|notag|displaystyle|newline|hline|hfill|centering|par|item|allowbreak|(?:en|thin|med|thick)space|(?:small|med|big)skip)\b|\\[,;:!> \[\]()]|(?m:\\$)|[$~]",
            " ",
        ),
        (r"_\{ *([0-9]+) *\}", "_$1"),
        // The ambient space, unless it stands alone like a user, and a primed or starred name.
        (
            r"([^\s,;{(\[][ \t]*)\{ *0 *, *1 *\}(?:\^(?:\{[^{}\n]*\}|\w+)|[⁰¹²³⁴-⁹ᵈⁿ]+)",
            "$1 ",
        ),
        (r"\^\{? *(?:\*|\\ast|\\prime) *\}?", " "),
    ];
    rules
        .map(|(source, replacement)| (pattern(source), replacement))
        .into()
});

/// The content of the text, in plain characters and on the same lines.
pub fn strip(text: &str) -> String {
    let mut text: String = text.chars().filter_map(plain).collect();
    for (regex, replacement) in RULES.iter() {
        let replace = |found: &Captures| {
            let mut new = String::new();
            found.expand(replacement, &mut new);
            let lost_lines = found[0].matches('\n').count() - new.matches('\n').count();
            new + &"\n".repeat(lost_lines)
        };
        text = regex.replace_all(&text, replace).into_owned();
    }
    text.replace('&', " ")
}

/// The keyboard's version of a typographic character, or `None` for an invisible one.
fn plain(c: char) -> Option<char> {
    match c {
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\n' | '\t' => Some(c),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        '‘' | '’' | '′' => Some('\''),
        '“' | '”' => Some('"'),
        '−' => Some('-'),
        '≔' => Some('='),
        '𝐶' | '𝒞' | '𝐂' => Some('C'),
        '𝑑' => Some('d'),
        '𝑇' => Some('T'),
        _ if c.is_whitespace() => Some(' '),
        _ => Some(c),
    }
}
