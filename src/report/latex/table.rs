//! Tables that fit the page.
//!
//! A `tabular` breaks neither lines nor pages, and one cell can hold pages of digits. So cells are
//! broken into lines here, and a long table is set as several.

use super::text::{escape, printable, width, wrap};
use crate::report::cell::Cell;

/// The narrowest text of `article`, which is that at 11pt, in ems.
const TEXT_WIDTH: f64 = 32.8;
/// The lines of one `tabular`, its head included. A page at 12pt has 37.
const MOST_LINES: usize = 34;
/// A word up to this wide, such as a rate, is broken only as a last resort.
const WHOLE_WORD: f64 = 7.2;
/// The least width of a column, in ems. It holds any one character.
const NARROWEST_COLUMN: f64 = 1.5;
/// The ems by which the widest columns are narrowed at a time.
const NARROWING: f64 = 0.25;

/// A size of type, and the spacing that goes with it.
struct TypeSize {
    commands: &'static str,
    /// The width of a text, relative to that in the normal size.
    scale: f64,
    /// The space on both sides of a column, in ems of this size.
    padding: f64,
    /// The ems kept free for a paragraph's indent.
    indent: f64,
}

const NORMAL: TypeSize = TypeSize {
    commands: "",
    scale: 1.0,
    padding: 1.2,
    indent: 1.6,
};
const SMALL: TypeSize = TypeSize {
    commands: "\\footnotesize\\setlength{\\tabcolsep}{0.4em}",
    scale: 0.86,
    padding: 0.8,
    indent: 0.0,
};

impl TypeSize {
    fn fits(&self, widths: &[f64]) -> bool {
        let total: f64 = widths.iter().map(|width| width + self.padding).sum();
        self.indent + total * self.scale <= TEXT_WIDTH
    }
}

/// The widths of what stands in a column.
struct Column {
    header: f64,
    widest_cell: f64,
    /// Of the words that are kept whole, the header's included.
    widest_word: f64,
}

impl Column {
    fn new<'a>(header: &Cell, cells: impl Iterator<Item = &'a Cell>) -> Self {
        let mut column = Self {
            header: width(header.content()),
            widest_cell: 0.0,
            widest_word: widest_word(header.content()),
        };
        for cell in cells {
            let text = printable(cell.content());
            column.widest_cell = column.widest_cell.max(width(&text));
            column.widest_word = column.widest_word.max(widest_word(&text));
        }
        column
    }

    fn natural_width(&self) -> f64 {
        self.header.max(self.widest_cell)
    }
}

fn widest_word(text: &str) -> f64 {
    let words = text.split_inclusive([' ', ',']);
    let widths = words.map(|word| width(word.trim_end()));
    widths
        .filter(|&width| width <= WHOLE_WORD)
        .fold(0.0, f64::max)
}

/// Widths that fit in the small size. The headers give way first, and then the widest columns.
fn narrowed(columns: &[Column]) -> Vec<f64> {
    for longest_whole in [WHOLE_WORD, NARROWEST_COLUMN] {
        let mut cap = TEXT_WIDTH / SMALL.scale;
        while cap >= NARROWEST_COLUMN {
            let mut widths = Vec::new();
            for column in columns {
                let least = column.widest_word.min(longest_whole);
                widths.push(column.widest_cell.min(cap).max(least));
            }
            if SMALL.fits(&widths) {
                return widths;
            }
            cap -= NARROWING;
        }
    }
    vec![NARROWEST_COLUMN; columns.len()]
}

/// A cell as lines of LaTeX, each at most so many ems wide.
fn cell_lines(cell: &Cell, most: f64) -> Vec<String> {
    let text = printable(cell.content());
    if width(&text) > most {
        return wrap(&text, most).iter().map(|line| escape(line)).collect();
    }
    match cell {
        // Outside a formula, the minus would be set as a hyphen.
        Cell::Number(_) if text.starts_with('-') => vec![format!("${text}$")],
        _ => vec![escape(&text)],
    }
}

/// The lines of the `tabular` that one row takes.
fn lines(row: &[Cell], widths: &[f64]) -> Vec<String> {
    let mut cells = Vec::new();
    for (cell, &most) in row.iter().zip(widths) {
        cells.push(cell_lines(cell, most));
    }
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    let mut lines = Vec::new();
    for index in 0..height {
        let parts: Vec<&str> = cells
            .iter()
            .map(|cell| cell.get(index).map_or("", String::as_str))
            .collect();
        lines.push(format!("{} \\\\\n", parts.join(" & ")));
    }
    lines
}

/// The lines of the rows in groups of at most `room`. Only a row taller than that is divided.
fn pages(rows: &[Vec<Cell>], widths: &[f64], room: usize) -> Vec<Vec<String>> {
    let mut pages = Vec::new();
    let mut page = Vec::new();
    for row in rows {
        for part in lines(row, widths).chunks(room) {
            if page.len() + part.len() > room {
                pages.push(std::mem::take(&mut page));
            }
            page.extend_from_slice(part);
        }
    }
    pages.push(page);
    pages
}

/// `numeric` says which columns are set flush right.
pub fn table(headers: &[Cell], numeric: &[bool], rows: &[Vec<Cell>]) -> String {
    let mut columns = Vec::new();
    for (index, header) in headers.iter().enumerate() {
        columns.push(Column::new(header, rows.iter().map(|row| &row[index])));
    }
    let natural: Vec<f64> = columns.iter().map(Column::natural_width).collect();
    let fits_as_it_is = NORMAL.fits(&natural);
    let (size, widths) = if fits_as_it_is {
        (NORMAL, natural)
    } else if SMALL.fits(&natural) {
        (SMALL, natural)
    } else {
        (SMALL, narrowed(&columns))
    };

    let mut alignment = String::new();
    for (index, column) in columns.iter().enumerate() {
        let is_broken = column.widest_cell > widths[index].max(WHOLE_WORD);
        let is_flush_right = numeric[index] && !is_broken;
        alignment.push(if is_flush_right { 'r' } else { 'l' });
    }

    let head = lines(headers, &widths);
    let room = MOST_LINES.saturating_sub(head.len()).max(1);
    let pages = pages(rows, &widths, room);
    // A small table is left bare, to go wherever a `tabular` can.
    let is_bare = fits_as_it_is && pages.len() == 1;
    let mut latex = String::new();
    for page in pages {
        if !is_bare {
            latex += &format!("\\begin{{center}}{}\n", size.commands);
        }
        latex += &format!("\\begin{{tabular}}{{{alignment}}}\n");
        latex += &format!("\\hline\n{}\\hline\n{}", head.concat(), page.concat());
        latex += "\\hline\n\\end{tabular}\n";
        if !is_bare {
            latex += "\\end{center}\n";
        }
    }
    latex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_of_many_pages_keeps_every_digit() {
        let digits = "1234567890".repeat(1000);
        let latex = table(
            &[Cell::text("count")],
            &[true],
            &[vec![Cell::number(&digits)]],
        );
        let rows = latex.lines().filter_map(|line| line.strip_suffix(" \\\\"));
        let joined: String = rows.filter(|&row| row != "count").collect();
        assert_eq!(joined, digits);
        assert!(latex.matches("\\begin{tabular}").count() > 1);
    }
}
