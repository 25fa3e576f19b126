//! One table, four formats. Text from a user stays text in each of them.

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
            Format::Text | Format::Csv => text,
            Format::Markdown => {
                escape(&|c| "\\`*_[]<>|&~$!#".contains(c).then(|| format!("\\{c}")))
            }
            Format::Latex => escape(&|c| match c {
                '&' | '%' | '$' | '#' | '_' | '{' | '}' => Some(format!("\\{c}")),
                '\\' => Some("\\textbackslash{}".into()),
                '~' => Some("\\textasciitilde{}".into()),
                '^' => Some("\\textasciicircum{}".into()),
                '<' => Some("\\textless{}".into()),
                '>' => Some("\\textgreater{}".into()),
                '|' => Some("\\textbar{}".into()),
                // After a row's `\\`, these would be read as its options.
                '[' | '*' => Some(format!("{{{c}}}")),
                _ => None,
            }),
        }
    }
}

/// Lays out rows one at a time, so that a long table need not be held.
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
        table.head() + &rows.iter().map(|row| table.row(row)).collect::<String>() + table.foot()
    }

    pub fn head(&self) -> String {
        let columns = |right, left| {
            self.numeric
                .iter()
                .map(|&numeric| if numeric { right } else { left })
                .collect::<String>()
        };
        let titles = self.row(&self.headers);
        match self.format {
            Format::Text | Format::Csv => titles,
            Format::Markdown => format!("{titles}|{}\n", columns("--:|", "---|")),
            Format::Latex => {
                format!(
                    "\\begin{{tabular}}{{{}}}\n\\hline\n{titles}\\hline\n",
                    columns("r", "l")
                )
            }
        }
    }

    pub fn row(&self, row: &[Cell]) -> String {
        let cells = row.iter().map(|cell| cell.render(self.format));
        match self.format {
            Format::Text => {
                let pad = |((cell, &width), &numeric): ((String, &usize), &bool)| {
                    let space = " ".repeat(width.saturating_sub(cell.chars().count()));
                    if numeric {
                        space + &cell
                    } else {
                        cell + &space
                    }
                };
                cells
                    .zip(&self.widths)
                    .zip(&self.numeric)
                    .map(pad)
                    .collect::<Vec<_>>()
                    .join("  ")
                    .trim_end()
                    .to_string()
                    + "\n"
            }
            Format::Csv => {
                let mut writer = csv::Writer::from_writer(Vec::new());
                let bytes = writer
                    .write_record(cells)
                    .ok()
                    .and_then(|()| writer.into_inner().ok());
                String::from_utf8_lossy(&bytes.expect("writing to memory cannot fail")).into()
            }
            Format::Markdown => format!("| {} |\n", cells.collect::<Vec<_>>().join(" | ")),
            Format::Latex => format!("{} \\\\\n", cells.collect::<Vec<_>>().join(" & ")),
        }
    }

    pub fn foot(&self) -> &'static str {
        if self.format == Format::Latex {
            "\\hline\n\\end{tabular}\n"
        } else {
            ""
        }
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
            r#"=A1,"x"\textbar{}\textless{}b\textgreater{} \textbackslash{}input\{a\}\_\& & -1 \\"#
        );
    }
}
