//! A table as plain text, CSV, Markdown or LaTeX.
//!
//! A cell may hold what a user wrote, such as a file name, so each format escapes its text.

use super::cell::Cell;
use super::latex;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Csv,
    Markdown,
    Latex,
}

/// A spreadsheet would run a cell that starts with one of these, as a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];
/// The characters that mean something in Markdown.
const MARKDOWN_SIGNS: &str = "\\`*_[]<>|&~$!#";

/// The cell as it is written in a format. LaTeX is escaped later, when its lines are broken.
fn written(cell: &Cell, format: Format) -> String {
    let text = match cell {
        Cell::Number(number) => return number.clone(),
        Cell::Text(text) => text.replace(char::is_control, " "),
    };
    match format {
        Format::Csv if text.trim_start().starts_with(FORMULA_STARTS) => format!("'{text}"),
        Format::Text | Format::Csv | Format::Latex => text,
        Format::Markdown => escape_markdown(&text),
    }
}

fn escape_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if MARKDOWN_SIGNS.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// Lays out rows a few at a time, so that a long table need not be held.
pub struct Table {
    format: Format,
    headers: Vec<Cell>,
    widths: Vec<usize>,
    /// For each column, whether it holds only numbers, and so is set flush right.
    numeric: Vec<bool>,
}

impl Table {
    /// A layout whose columns fit these rows.
    pub fn fitting(format: Format, headers: &[&str], rows: &[Vec<Cell>]) -> Self {
        let headers: Vec<Cell> = headers.iter().map(Cell::text).collect();
        let width = |cell: &Cell| written(cell, format).chars().count();
        let mut widths: Vec<usize> = headers.iter().map(width).collect();
        let mut numeric = vec![true; headers.len()];
        for row in rows {
            for (column, cell) in row.iter().enumerate() {
                widths[column] = widths[column].max(width(cell));
                numeric[column] &= matches!(cell, Cell::Number(_));
            }
        }
        Self {
            format,
            headers,
            widths,
            numeric,
        }
    }

    /// A whole table.
    pub fn render(format: Format, headers: &[&str], rows: &[Vec<Cell>]) -> String {
        let table = Self::fitting(format, headers, rows);
        table.head() + &table.rows(rows)
    }

    /// What stands before the first rows.
    pub fn head(&self) -> String {
        let titles = std::slice::from_ref(&self.headers);
        match self.format {
            Format::Text | Format::Csv => self.rows(titles),
            Format::Markdown => {
                let rule = |&is_numeric: &bool| if is_numeric { "--:|" } else { "---|" };
                let rules: String = self.numeric.iter().map(rule).collect();
                format!("{}|{rules}\n", self.rows(titles))
            }
            Format::Latex => String::new(),
        }
    }

    /// Some rows. In LaTeX they are a table of their own, with its head.
    pub fn rows(&self, rows: &[Vec<Cell>]) -> String {
        let line = match self.format {
            Format::Text => Self::text_line,
            Format::Csv => Self::csv_line,
            Format::Markdown => Self::markdown_line,
            Format::Latex => return latex::table(&self.headers, &self.numeric, rows),
        };
        let mut text = String::new();
        for row in rows {
            let cells = row.iter().map(|cell| written(cell, self.format));
            text += &line(self, cells.collect());
        }
        text
    }

    fn text_line(&self, cells: Vec<String>) -> String {
        let mut padded = Vec::new();
        for (index, cell) in cells.into_iter().enumerate() {
            let space = " ".repeat(self.widths[index].saturating_sub(cell.chars().count()));
            padded.push(if self.numeric[index] {
                space + &cell
            } else {
                cell + &space
            });
        }
        format!("{}\n", padded.join("  ").trim_end())
    }

    fn csv_line(&self, cells: Vec<String>) -> String {
        const IN_MEMORY: &str = "writing to memory cannot fail";
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(cells).expect(IN_MEMORY);
        let bytes = writer.into_inner().expect(IN_MEMORY);
        String::from_utf8_lossy(&bytes).into()
    }

    fn markdown_line(&self, cells: Vec<String>) -> String {
        format!("| {} |\n", cells.join(" | "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_users_text_stays_text() {
        let rows = [vec![
            Cell::text("=A1,\"x\"|<b>\n\\input{a}_&"),
            Cell::number(-1),
        ]];
        let last_row = |format, back: usize| {
            Table::render(format, &["file", "n"], &rows)
                .lines()
                .nth_back(back)
                .unwrap()
                .to_string()
        };
        assert_eq!(
            last_row(Format::Csv, 0),
            r#""'=A1,""x""|<b> \input{a}_&",-1"#
        );
        assert_eq!(
            last_row(Format::Markdown, 0),
            r#"| =A1,"x"\|\<b\> \\input{a}\_\& | -1 |"#
        );
        assert_eq!(
            last_row(Format::Latex, 2),
            r#"=A1,\texttt{\char34}x\texttt{\char34}\textbar{}\textless{}b\textgreater{} \textbackslash{}input\{a\}\_\& & $-1$ \\"#
        );
    }
}
