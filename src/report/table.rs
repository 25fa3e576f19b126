//! One table, four formats. Text from a user stays text in each of them.

use super::latex;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Csv,
    Markdown,
    Latex,
}

#[derive(Clone, Debug)]
pub enum Cell {
    /// A number that this program wrote. It is set flush right.
    Number(String),
    /// Anything else. It is escaped.
    Text(String),
}

impl Cell {
    pub fn number(value: impl ToString) -> Self {
        Self::Number(value.to_string())
    }

    pub fn text(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    /// A number, or an empty cell.
    pub fn optional(value: Option<impl ToString>) -> Self {
        Self::Number(value.map_or(String::new(), |value| value.to_string()))
    }

    pub(super) fn content(&self) -> &str {
        let (Self::Number(content) | Self::Text(content)) = self;
        content
    }

    fn render(&self, format: Format) -> String {
        let text = match self {
            Self::Number(number) => return number.clone(),
            Self::Text(text) => text.replace(char::is_control, " "),
        };
        let escape = |escape: &dyn Fn(char) -> Option<String>| {
            text.chars()
                .map(|c| escape(c).unwrap_or(c.into()))
                .collect()
        };
        match format {
            // A spreadsheet would run a cell that starts like a formula.
            Format::Csv if text.trim_start().starts_with(['=', '+', '-', '@']) => {
                format!("'{text}")
            }
            Format::Text | Format::Csv | Format::Latex => text,
            Format::Markdown => {
                escape(&|c| "\\`*_[]<>|&~$!#".contains(c).then(|| format!("\\{c}")))
            }
        }
    }
}

/// Lays out rows a few at a time, so that a long table need not be held.
pub struct Table {
    format: Format,
    headers: Vec<Cell>,
    widths: Vec<usize>,
    numeric: Vec<bool>,
}

impl Table {
    /// A layout whose columns fit these rows.
    pub fn fitting(format: Format, headers: &[&str], rows: &[Vec<Cell>]) -> Self {
        let column = |index: usize| rows.iter().map(move |row| &row[index]);
        let headers: Vec<Cell> = headers.iter().map(Cell::text).collect();
        let width = |index| {
            column(index)
                .chain([&headers[index]])
                .map(|cell| cell.render(format).chars().count())
                .max()
                .unwrap_or(0)
        };
        let numeric = |index| column(index).all(|cell| matches!(cell, Cell::Number(_)));
        Self {
            format,
            widths: (0..headers.len()).map(width).collect(),
            numeric: (0..headers.len()).map(numeric).collect(),
            headers,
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
            let cells = row.iter().map(|cell| cell.render(self.format));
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
        let mut writer = csv::Writer::from_writer(Vec::new());
        let bytes = writer
            .write_record(cells)
            .ok()
            .and_then(|()| writer.into_inner().ok());
        String::from_utf8_lossy(&bytes.expect("writing to memory cannot fail")).into()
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
