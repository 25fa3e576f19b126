//! A text after its lines have been sorted into codewords, statements and prose.

use super::labels::Label;
use super::node::Node;
use super::prose::ProsePlace;
use super::statements::Statements;
use super::tokens::Token;

#[derive(Default)]
pub struct Document<'a> {
    pub paragraphs: Vec<Paragraph<'a>>,
    pub statements: Statements<'a>,
    /// What was passed over.
    pub prose: Vec<Prose<'a>>,
}

/// Lists or rows that no label, blank line or prose parts.
#[derive(Default)]
pub struct Paragraph<'a> {
    pub label: Option<Label<'a>>,
    /// The line of prose above it, if any.
    pub heading: Vec<Token<'a>>,
    pub lists: Vec<OuterList<'a>>,
}

/// A list that no other holds, or a row without brackets.
pub struct OuterList<'a> {
    pub node: Node<'a>,
    pub is_row: bool,
    /// The first word of the sentence that it stands in, if it has no label.
    pub sentence: Option<Token<'a>>,
}

/// Tokens of one line that hold no codewords.
pub struct Prose<'a> {
    pub place: ProsePlace,
    pub tokens: Vec<Token<'a>>,
}

impl<'a> Document<'a> {
    /// The lists and rows of all paragraphs.
    pub fn lists(&self) -> impl Iterator<Item = &OuterList<'a>> {
        self.paragraphs
            .iter()
            .flat_map(|paragraph| &paragraph.lists)
    }
}

impl OuterList<'_> {
    /// Whether it is a line that holds one number and nothing else.
    pub fn is_lone_word(&self) -> bool {
        self.is_row && self.node.items().len() == 1
    }
}
