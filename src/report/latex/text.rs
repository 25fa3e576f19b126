//! Setting any text in LaTeX: escaping its characters, estimating its width and breaking its lines.
//!
//! A text is *printable* if pdflatex can set all its characters without a package.

/// Letters beyond ASCII that LaTeX's default fonts can set.
const ACCENTED: &str = "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿßćčěğıłńňőřśşšůűźżž\
                        ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝĆČĚĞŁŃŇŐŘŚŞŠŮŰŹŻŽ";

/// The text with a code point, like `<U+4E2D>`, for each character that pdflatex would stop at.
pub fn printable(text: &str) -> String {
    let mut printable = String::new();
    for c in text.chars() {
        if c.is_control() {
            printable.push(' ');
        } else if c.is_ascii() || ACCENTED.contains(c) {
            printable.push(c);
        } else {
            printable += &format!("<U+{:04X}>", u32::from(c));
        }
    }
    printable
}

/// LaTeX that sets a printable text as it stands.
pub fn escape(text: &str) -> String {
    let mut latex = String::new();
    for c in text.chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex.extend(['\\', c]),
            '\\' => latex += "\\textbackslash{}",
            '~' => latex += "\\textasciitilde{}",
            '^' => latex += "\\textasciicircum{}",
            '<' => latex += "\\textless{}",
            '>' => latex += "\\textgreater{}",
            '|' => latex += "\\textbar{}",
            '"' => latex += "\\texttt{\\char34}",
            // After a row's `\\`, these would be read as its options.
            '[' | '*' => latex.extend(['{', c, '}']),
            // These would merge with the character before them.
            '-' | '\'' | '`' if latex.ends_with([c, '!', '?']) => latex.extend(['{', '}', c]),
            _ => latex.push(c),
        }
    }
    latex
}

/// No less than the width of a printable text in Computer Modern, kerns included, in ems.
pub fn width(text: &str) -> f64 {
    text.chars().map(character_width).sum()
}

fn character_width(c: char) -> f64 {
    match c {
        '0'..='9' | '/' => 0.5,
        ',' | '.' | ':' | ';' => 0.28,
        'i' | 'j' | 'l' => 0.31,
        'f' | 'r' | 's' | 't' | '(' | ')' => 0.4,
        ' ' | 'c' | 'e' | 'z' => 0.45,
        'm' | 'w' => 0.84,
        'a'..='z' | '_' => 0.59,
        'M' | 'W' => 1.06,
        _ => 0.82,
    }
}

/// Breaks a printable text into lines of at most this width, between words where it can.
pub fn wrap(text: &str, most: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split_inclusive([' ', ',', '/']) {
        let word_width = width(word.trim_end());
        if word_width <= most && width(&line) + word_width > most {
            lines.push(std::mem::take(&mut line));
        }
        let mut used = width(&line);
        for c in word.chars() {
            if c != ' ' && word_width > most && used + character_width(c) > most {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            }
            line.push(c);
            used += character_width(c);
        }
    }
    lines.push(line);
    lines.iter().map(|line| line.trim_end().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_stays_text() {
        assert_eq!(
            escape(&printable("[é中--|\n\\input{a}_&")),
            r"{[}é\textless{}U+4E2D\textgreater{}-{}-\textbar{} \textbackslash{}input\{a\}\_\&"
        );
    }

    #[test]
    fn wrapping_loses_nothing_and_keeps_within_the_width() {
        let mut rng = fastrand::Rng::with_seed(3);
        let alphabet: Vec<char> = "WWmi0123456789,/ ".chars().collect();
        for _ in 0..300 {
            let length = rng.usize(..200);
            let text: String = (0..length).filter_map(|_| rng.choice(&alphabet)).collect();
            let most = 2.0 + 20.0 * rng.f64();
            let lines = wrap(&text, most);
            assert!(lines.iter().all(|line| width(line) <= most + 1e-9));
            assert_eq!(lines.concat().replace(' ', ""), text.replace(' ', ""));
        }
    }
}
