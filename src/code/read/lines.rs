//! The grammar of a line. It sorts the tokens into statements, labels, codewords and prose.
//!
//! ```text
//! line = [label] row | prose | [prose] {[label] list remark} [label]
//! ```
//!
//! A statement such as `d = 4` may stand anywhere outside a list or a row. A *gap* is what stands
//! on a line before, between or after its lists. It must be plainly free of codewords.

use super::dictionary::Dictionary;
use super::document::{Document, OuterList, Paragraph, Prose};
use super::labels::{Label, label};
use super::lists;
use super::prose::{self, ProsePlace};
use super::tables::{self, TableRow};
use super::tokens::{SEPARATORS, Token, TokenKind, at, from_end, starts_with, take};
use crate::error::Result;

const BEFORE_LIST: &str = "is not understood before a list; write the words out";

/// Sorts all the tokens of a text.
pub fn read<'a>(mut tokens: &'a [Token<'a>]) -> Result<Document<'a>> {
    let mut reader = LineReader::default();
    while !tokens.is_empty() {
        if !reader.take_row(&mut tokens)? {
            reader.take_line(&mut tokens)?;
        }
        let line_end = take(&mut tokens, 1);
        if line_end.kind == TokenKind::Blank {
            reader.end_paragraph();
        }
    }
    reader.dictionary.require_closed()?;
    tables::check(&reader.header, &reader.rows)?;
    reader.document.paragraphs.push(reader.paragraph);
    Ok(reader.document)
}

#[derive(Default)]
struct LineReader<'a> {
    document: Document<'a>,
    /// The paragraph that is not yet finished.
    paragraph: Paragraph<'a>,
    dictionary: Dictionary<'a>,
    rows: Vec<TableRow<'a>>,
    /// The last line of prose above all codewords.
    header: Vec<Token<'a>>,
    has_codewords: bool,
}

/// How far the reading of one line has come.
struct LineSoFar<'a> {
    /// The tokens since the last list, without the separators that would start them.
    gap: Vec<Token<'a>>,
    /// Whether a list or a label has come.
    is_after_list: bool,
    /// Whether the gap comes after a separator, or starts the line.
    is_parted: bool,
    /// The first word of the sentence that the line's lists stand in.
    sentence: Option<Token<'a>>,
}

impl<'a> LineReader<'a> {
    /// Reads the line if it is a row of words without brackets.
    fn take_row(&mut self, tokens: &mut &'a [Token<'a>]) -> Result<bool> {
        let end = tokens.iter().position(Token::ends_line);
        let line = &tokens[..end.unwrap_or(tokens.len())];
        let empty_cells = line.iter().take_while(|token| token.is(SEPARATORS)).count();
        let cells = &line[empty_cells..];
        if !self.has_codewords {
            tables::require_no_users_across(cells)?;
        }

        let label = label(cells, true).filter(|label| label.number.is_some());
        let start = empty_cells + label.map_or(0, |label| label.length);
        let words = &line[start..];
        // In a table, a user's name is a cell like the others.
        let has_name_cell = label.is_some() && line[start - 1].is(SEPARATORS);
        if !starts_row(words, has_name_cell) || self.is_sentence(line, label, words) {
            return Ok(false);
        }

        let node = lists::row(words)?;
        if label.is_none() || has_name_cell {
            self.rows.push(TableRow {
                tokens: line,
                start,
                width: node.items().len(),
            });
        }
        if let Some(label) = label {
            self.start_paragraph(label);
        }
        self.add(OuterList {
            node,
            is_row: true,
            sentence: None,
        });
        take(tokens, line.len());
        Ok(true)
    }

    /// Whether a line whose `words` start like a row is rather prose, as `3 users, d = 4` is.
    fn is_sentence(&self, line: &[Token], label: Option<Label>, words: &[Token]) -> bool {
        if label.is_some_and(|label| label.assigns) {
            return false;
        }
        let counts_users = words.iter().any(|token| token.says("user users"));
        let is_wordy = prose::count_words(line) > 1 || counts_users;
        if !is_wordy && !prose::is_rate(&at(words, 0)) {
            return false;
        }
        words.iter().any(Token::is_assign)
            || prose::suspect(line, self.place_of_own_line(), self.is_below()).is_none()
    }

    /// Reads up to the end of the line on which all brackets are closed.
    fn take_line(&mut self, tokens: &mut &'a [Token<'a>]) -> Result<()> {
        if starts_with_bullet(tokens) {
            take(tokens, 1);
        }
        let mut line = LineSoFar {
            gap: Vec::new(),
            is_after_list: false,
            is_parted: true,
            sentence: None,
        };
        while !at(tokens, 0).ends_line() {
            if line.gap.is_empty() && tokens[0].is(SEPARATORS) {
                take(tokens, 1);
                line.is_parted = true;
                continue;
            }
            if self.take_statement_or_dictionary(tokens, &line.gap) {
                continue;
            }
            let label = self.label_of_codewords(tokens, &line);
            if label.is_some() || starts_codewords(tokens, &line.gap) {
                self.check_gap(&line, label.is_some())?;
                self.take_codewords(tokens, label, &mut line)?;
            } else {
                line.gap.push(take(tokens, 1));
            }
        }

        if line.is_after_list {
            self.check_remark(&line.gap, line.is_parted)
        } else {
            self.check_line_of_prose(line.gap)
        }
    }

    /// Reads a statement, or a part of a dictionary that holds no codewords, if that comes next.
    fn take_statement_or_dictionary(&mut self, tokens: &mut &[Token<'a>], gap: &[Token]) -> bool {
        if self.dictionary.take_description(tokens) || self.document.statements.take(tokens, gap) {
            return true;
        }
        if self.dictionary.is_open() {
            return self.dictionary.take_closing(tokens);
        }
        // A dictionary holds the whole seed.
        !self.has_codewords && gap.is_empty() && self.dictionary.take_opening(tokens)
    }

    /// The label that comes next, if codewords follow it on this line or may on the next.
    fn label_of_codewords(&self, tokens: &[Token<'a>], line: &LineSoFar) -> Option<Label<'a>> {
        let is_first = line.gap.is_empty();
        let may_be_number = is_first && (!line.is_after_list || self.dictionary.is_open());
        let label = label(tokens, may_be_number)?;

        let after = &tokens[label.length..];
        let stands_alone = is_first && at(after, 0).ends_line();
        let defines_user = label.assigns && label.number.is_some();
        (stands_alone || defines_user || lists::starts_list(after)).then_some(label)
    }

    /// Reads a label, a list, or both.
    fn take_codewords(
        &mut self,
        tokens: &mut &'a [Token<'a>],
        label: Option<Label<'a>>,
        line: &mut LineSoFar<'a>,
    ) -> Result<()> {
        let mut sentence = None;
        if let Some(label) = label {
            take(tokens, label.length);
            self.start_paragraph(label);
        } else {
            require_no_operator(tokens[0], &line.gap, line.is_parted)?;
            if line.sentence.is_none() {
                let is_word = |token: &&Token| token.is_name() && !token.is("and");
                line.sentence = line.gap.iter().find(is_word).copied();
            }
            sentence = line.sentence;
        }

        if !at(tokens, 0).ends_line() {
            self.add(OuterList {
                node: lists::list(tokens, 0)?,
                is_row: false,
                sentence,
            });
        }
        line.gap.clear();
        line.is_after_list = true;
        line.is_parted = false;
        Ok(())
    }

    /// Checks the gap before a list or a label.
    fn check_gap(&mut self, line: &LineSoFar<'a>, is_labelled: bool) -> Result<()> {
        let sentence_goes_on = line.sentence.is_some() && at(&line.gap, 0).is("and");
        if !line.is_after_list || sentence_goes_on {
            return self.check_lead(&line.gap, is_labelled);
        }
        if is_labelled {
            return self.check_remark(&line.gap, line.is_parted);
        }
        match line.gap.iter().find(|token| !token.is(", ; and")) {
            Some(token) => {
                Err(token.error("is not understood between two lists; write the words out"))
            }
            None => Ok(()),
        }
    }

    /// Checks what precedes the first list or label of a line.
    fn check_lead(&mut self, gap: &[Token<'a>], is_labelled: bool) -> Result<()> {
        let Some(last) = gap.last() else {
            return Ok(());
        };
        // Prose may hold symbols and commands, but one that comes last applies to what follows.
        let ends_type = is_labelled && last.is(">") && last.touches();
        let is_operator = last.is_symbol() && !last.is(", ; . ) ]") && !ends_type;
        let is_command = last.text.starts_with('\\');
        let assigns_again = is_labelled && last.is("=");
        if is_operator || is_command || assigns_again || last.says("not but") {
            return Err(last.error(BEFORE_LIST));
        }
        if from_end(gap, 1).is("generated") && last.is("by") {
            return Err(from_end(gap, 1).error(BEFORE_LIST));
        }
        self.note_prose(ProsePlace::Lead, gap.to_vec());
        prose::require_prose(gap, ProsePlace::Lead, self.is_below())
    }

    /// Checks what follows a list. After a comma, it might be the next of the users.
    fn check_remark(&mut self, gap: &[Token<'a>], is_parted: bool) -> Result<()> {
        let place = if is_parted || at(gap, 0).is(".") {
            ProsePlace::Below
        } else {
            ProsePlace::Remark
        };
        self.note_prose(place, gap.to_vec());
        let remark = match prose::equation_number(gap) {
            // `{0, 3}(1)` might pick an item of the list.
            Some(start) if !gap[start].touches() => &gap[..start],
            _ => gap,
        };
        prose::require_remark(remark, is_parted)
    }

    /// Checks a line without codewords, which parts the paragraphs around it.
    fn check_line_of_prose(&mut self, line: Vec<Token<'a>>) -> Result<()> {
        let text = &line[..prose::equation_number(&line).unwrap_or(line.len())];
        let is_only_punctuation = text.iter().all(|token| token.is(", ; . ( )"));
        if !is_only_punctuation {
            if self.has_codewords || !tables::numbers_words(text) {
                prose::require_prose(text, self.place_of_own_line(), self.is_below())?;
            }
            if !self.has_codewords {
                self.header = line.clone();
            }
            self.end_paragraph();
            self.paragraph.heading = line.clone();
        }
        self.note_prose(self.place_of_own_line(), line);
        Ok(())
    }

    fn end_paragraph(&mut self) {
        if !self.paragraph.lists.is_empty() {
            let finished = std::mem::take(&mut self.paragraph);
            self.document.paragraphs.push(finished);
        }
    }

    fn start_paragraph(&mut self, label: Label<'a>) {
        let finished = std::mem::take(&mut self.paragraph);
        self.document.paragraphs.push(finished);
        self.paragraph.label = Some(label);
    }

    fn add(&mut self, list: OuterList<'a>) {
        self.paragraph.lists.push(list);
        self.has_codewords = true;
    }

    fn note_prose(&mut self, place: ProsePlace, tokens: Vec<Token<'a>>) {
        self.document.prose.push(Prose { place, tokens });
    }

    /// Whether codewords have come, or a label waits for them.
    fn is_below(&self) -> bool {
        self.has_codewords || self.paragraph.label.is_some_and(|label| label.assigns)
    }

    /// Where a line stands that holds only prose.
    fn place_of_own_line(&self) -> ProsePlace {
        if self.is_below() {
            ProsePlace::Below
        } else {
            ProsePlace::Title
        }
    }
}

/// Whether the tokens start with a word, or with something that must be refused as a bad word.
fn starts_row(words: &[Token], follows_name_cell: bool) -> bool {
    let first = at(words, 0);
    let is_signed = first.is("+ -") && at(words, 1).is_number() && prose::count_words(words) == 0;
    let is_cell = follows_name_cell && first.touches() && !first.is("{ [ ( \n");
    let is_damaged_cell = first.text.starts_with('#');
    first.is_number() || is_signed || is_cell || is_damaged_cell
}

/// Whether a line starts as an item of a bulleted list does.
fn starts_with_bullet(tokens: &[Token]) -> bool {
    let next = at(tokens, 1);
    at(tokens, 0).is("- * •") && !next.touches() && (next.is_name() || next.is("[ {"))
}

/// Whether the tokens, which come after `gap`, start a list of words.
fn starts_codewords(tokens: &[Token], gap: &[Token]) -> bool {
    // A bracket that starts a line opens a list, unless it holds a title like `[Draft]`.
    let is_title = prose::is_word(&at(tokens, 1)) && at(tokens, 2).is("]");
    let is_first_bracket = gap.is_empty() && tokens[0].is("{ [") && !is_title;
    (lists::starts_list(tokens) || is_first_bracket) && !is_aside(tokens, gap)
}

/// Whether the bracket that starts the tokens holds a citation, a year, sizes or a remark.
fn is_aside(tokens: &[Token], gap: &[Token]) -> bool {
    let before = from_end(gap, 0);
    let is_after_word = before.is_name() || before.is(") .");
    let is_citation = is_after_word && starts_with(tokens, "[ N ]");
    let are_sizes = before.says("size sizes") && tokens[0].is("(");

    // `(2024)`, `(3 users)`, or in a sentence `(2 of them)` and `(1998-99)`.
    let after_number = at(tokens, 2);
    let goes_on = after_number.is_name() || after_number.is("- /");
    let is_remark = starts_with(tokens, "( N")
        && (after_number.is(") users words") || (is_after_word && goes_on));
    is_citation || are_sizes || is_remark
}

/// Refuses something that is applied to the list at `start`, as in `f(1, 2)` and `A = f [1, 2]`.
fn require_no_operator(start: Token, gap: &[Token], is_parted: bool) -> Result<()> {
    let may_follow_operator = match gap.last() {
        Some(last) => !last.is(", ; : = ("),
        // It follows another list, which it might index.
        None => !is_parted,
    };
    let is_assigned = from_end(gap, 1).is("=");
    if may_follow_operator && (start.touches() || is_assigned) {
        return Err(gap.last().unwrap_or(&start).error(BEFORE_LIST));
    }
    Ok(())
}
