//! A cell of a table. It knows whether it is a number, since only text must be escaped.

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
}
