//! A certificate as a theorem, with all that a reader needs to recompute it.

use super::table::table;
use super::text::{escape, printable};
use crate::certificate::{Base, Certificate};
use crate::code::{Body, Code, Seed};
use crate::glue::feasible;
use crate::report::cell::Cell;
use crate::report::text::shortened;

/// The characters after which a line of the source ends.
const SOURCE_LINE: usize = 60;
/// TeX holds a paragraph in memory, so a longer list is set as several.
const ENTRIES_A_PARAGRAPH: usize = 2000;

const NOTATION: &str =
    "A word is written as the integer whose bit of value $2^j$ is its coordinate $j$.\n";

/// Why every gluing is uniquely decodable, given `WHY_LINEAR` or `WHY_LISTED`.
const PROOF: &str = "\
Two tuples of the code $(D_i)$ whose words of user $u$ both come from $C_u^n$, or both from $H^n$,
therefore differ in their sums. If one of each kind had the same sum, the second would score no more
than the first. But the first scores at most $a + \\sum_{i \\ne u} h_i$ and the second at least
$b + \\sum_{i \\ne u} l_i$, which is more. So the two parts of $D_u$ are disjoint, and $(D_i)$ is
uniquely decodable. Each size is a sum of coefficients of $(\\sum_c z^{s(c)})^n$, where $c$ runs over
$C_i$ or $H$.
";
const WHY_LINEAR: &str = "\
Complementing one user's words keeps a code uniquely decodable, so $(C_i)$ remains so with $H$ in
place of $C_u$. The score is linear, so tuples with equal sums have equal total scores.
";
const WHY_LISTED: &str = "\
Listing all sums shows that $(C_i)$ is uniquely decodable, that it remains so with $H$ in place of
$C_u$, and that a tuple with a word of $H$ never has a higher total score than a tuple of $(C_i)$
with the same sum.
";

/// The statement, the construction and the proof. `full` asks for every digit of the sizes.
///
/// The certificate must be true.
pub fn theorem(certificate: &Certificate, full: bool) -> String {
    let mut latex = String::from("\\par\\begingroup\\sloppy\n");
    latex += &statement(certificate);
    latex += "\n\\medskip\\noindent\\textbf{Construction.}\n";
    latex += &seed(certificate.seed());
    latex += &gluings(certificate, full);
    latex += &format!(
        "The sum rate is $\\log_2 (\\prod_i |D_i|) / {} \\ge {}$.\n",
        certificate.dimension,
        breakable(&certificate.rate)
    );
    latex += "\n\\medskip\\noindent\\textbf{Proof.}\n";
    if certificate.depth() > 1 {
        latex += "The same argument serves for each step in turn.\n";
    }
    latex += match certificate.version() {
        1 => WHY_LINEAR,
        _ => WHY_LISTED,
    };
    latex + PROOF + "\\par\\endgroup\n"
}

fn statement(certificate: &Certificate) -> String {
    let opening = if certificate.is_conditional() {
        "If a uniquely decodable code has the weight distributions below, then there"
    } else {
        "There"
    };
    let mut latex = format!(
        "\\noindent\\textbf{{Theorem.}}\n\\textit{{{opening} is a uniquely decodable code\n\
         for the ${}$-user binary adder channel with length ${}$\nand sum rate at least ${}$.}}\n",
        certificate.sizes.len(),
        certificate.dimension,
        breakable(&certificate.rate)
    );
    if let Some(reason) = feasible::obstacle(certificate) {
        let reason = escape(&printable(&reason));
        latex += &format!("The statement is vacuous, since {reason}.\n");
    }
    latex
}

/// A seed in any of its forms.
pub fn seed(seed: &Seed) -> String {
    let dimension = seed.dimension();
    let mut latex = format!("The seed $(C_i)$ has length $d = {dimension}$.\n");
    match &seed.body {
        Body::Parts(parts) if parts.len() == 1 => {
            latex += NOTATION;
            latex += &sets(&parts[0], "");
        }
        Body::Parts(parts) => {
            latex += &format!(
                "Each $C_i$ is the product of the sets $C_i^{{(k)}}$ for $k = 1, \\ldots, {}$,\n\
                 with the first in the lowest coordinates.\n{NOTATION}",
                parts.len()
            );
            for (number, part) in (1..).zip(parts) {
                latex += &format!("Part~{number} has length~${}$:\n", part.dimension);
                latex += &sets(part, &format!("^{{({number})}}"));
            }
        }
        Body::Distributions(users) => {
            latex +=
                "The list $A_i$ counts the words of $C_i$ by Hamming weight, from $0$ to $d$.\n";
            let mut lines = Vec::new();
            for (user, counts) in (1..).zip(users) {
                lines.push(format!("$A_{{{user}}} =$ ({})", entries(counts)));
            }
            latex += &display(&lines);
        }
    }
    latex
}

fn sets(code: &Code, superscript: &str) -> String {
    let mut lines = Vec::new();
    for (user, words) in (1..).zip(&code.users) {
        let words = entries(words);
        lines.push(format!("$C_{{{user}}}{superscript} =$ \\{{{words}\\}}"));
    }
    display(&lines)
}

/// Every gluing of the chain of parents, from the seed's on.
fn gluings(certificate: &Certificate, full: bool) -> String {
    let mut latex = String::new();
    if let Base::Parent(parent) = &certificate.base {
        latex += &gluings(parent, full);
        latex += &format!(
            "\n\\medskip\\noindent\\textbf{{Step {}.}}\n\
             Now let $(C_i)$ be the code $(D_i)$ just built, so that $d = {}$.\n",
            certificate.depth(),
            parent.dimension
        );
    }
    latex + &scores(certificate) + &windows(certificate, full)
}

/// The glued user, the high code and the score of every word.
fn scores(certificate: &Certificate) -> String {
    let gluing = &certificate.gluing;
    let glued = gluing.glued + 1;
    if let Some(seeds) = gluing.seeds(certificate.seed()) {
        let high_code = entries(&seeds.high.code.users[gluing.glued]);
        let mut lines = vec![format!("$H =$ \\{{{high_code}\\}}")];
        for (user, scores) in (1..).zip(&seeds.low.scores) {
            lines.push(format!("$s(C_{{{user}}}) =$ ({})", entries(scores)));
        }
        let high_scores = entries(&seeds.high.scores[gluing.glued]);
        lines.push(format!("$s(H) =$ ({high_scores})"));
        return format!(
            "Let $u = {glued}$. Take the following set $H$, and give the words of each set,\n\
             in the order in which they are listed, these scores $s$:\n{}",
            display(&lines)
        );
    }
    let minus = if gluing.score[0] < 0 { "minus " } else { "" };
    let score = match &certificate.base {
        Base::Parent(_) => format!("{minus}its total score in the step before.\n"),
        Base::Seed(seed) if seed.parts().is_none() => format!("{minus}its Hamming weight.\n"),
        Base::Seed(_) => {
            let vector = format!("$(w_0, w_1, \\ldots) =$ ({})", entries(&gluing.score));
            format!("$\\sum_j w_j c_j$, where\n{}", display(&[vector]))
        }
    };
    format!(
        "Let $u = {glued}$, and let $H$ hold the complements of the words of $C_u$.\n\
         The score $s(c)$ of any word $c$ of length $d$ is {score}"
    )
}

/// The number of blocks, the thresholds, the windows and the sizes that they give.
fn windows(certificate: &Certificate, full: bool) -> String {
    let gluing = &certificate.gluing;
    let mut rows = Vec::new();
    let mut widths = 0;
    for (user, size) in certificate.sizes.iter().enumerate() {
        let window = gluing.windows[user];
        if let Some([lo, hi]) = window {
            widths += i128::from(hi) - i128::from(lo);
        }
        rows.push(vec![
            Cell::number(user + 1),
            Cell::optional(window.map(|[lo, _]| lo)),
            Cell::optional(window.map(|[_, hi]| hi)),
            Cell::number(shortened(size.to_string(), full)),
        ]);
    }
    let headers = ["user", "least score", "greatest score", "size"].map(Cell::text);
    let definitions = [
        "$D_u = \\{x \\in C_u^n : s(x) \\le a\\} \\cup \\{x \\in H^n : s(x) \\ge b\\}$,".into(),
        "$D_i = \\{x \\in C_i^n : l_i \\le s(x) \\le h_i\\}$ for $i \\ne u$.".into(),
    ];
    format!(
        "A word of several blocks scores the sum of their scores.\n\
         With $n = {}$ blocks and the thresholds $a = {}$ and $b = {}$, let\n{}\
         The table gives each user's least score $l_i$, greatest score $h_i$ and size $|D_i|$.\n\
         \\begin{{center}}\n{}\\end{{center}}\n\
         Here $b - a = {}$ exceeds $\\sum_{{i \\ne u}} (h_i - l_i) = {widths}$,\n\
         and the length is $dn = {}$.\n",
        gluing.n,
        gluing.low_max,
        gluing.high_min,
        display(&definitions),
        table(&headers, &[true; 4], &rows),
        i128::from(gluing.high_min) - i128::from(gluing.low_max),
        certificate.dimension
    )
}

/// Lines that are set off from the text, and may each run on over lines and pages.
fn display(lines: &[String]) -> String {
    let mut latex = String::from(
        "\\begin{list}{}{\\leftmargin=5em \\itemindent=-3em \\itemsep=0pt \\parsep=0pt}\\raggedright\n",
    );
    for line in lines {
        latex += &format!("\\item {line}\n");
    }
    latex + "\\end{list}\n"
}

/// Integers with commas between them. They are text, since a formula does not break at commas.
fn entries<T: ToString>(values: &[T]) -> String {
    let mut latex = String::new();
    let mut line_start = 0;
    for (index, value) in values.iter().enumerate() {
        if index > 0 && index % ENTRIES_A_PARAGRAPH == 0 {
            latex += ",\\par\n";
            line_start = latex.len();
        } else if latex.len() - line_start > SOURCE_LINE {
            latex += ",\n  ";
            line_start = latex.len();
        } else if index > 0 {
            latex += ", ";
        }
        let number = breakable(&value.to_string());
        if number.starts_with('-') {
            latex += &format!("${number}$");
        } else {
            latex += &number;
        }
    }
    latex
}

/// A number that can be broken if it is too long for a line.
fn breakable(number: &str) -> String {
    /// The digits of a 128-bit word, which stay together.
    const MOST_TOGETHER: usize = 39;
    /// The digits between two places where a longer number may break.
    const GROUP: usize = 10;
    if number.len() <= MOST_TOGETHER {
        return number.into();
    }
    let groups = number.as_bytes().chunks(GROUP).map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join("\\allowbreak\n")
}
