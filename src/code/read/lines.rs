//! The grammar of a line. It sorts the tokens into statements, labels, codewords and prose.
//!
//! ```text
//! line = [label] row | prose | [prose] {[label] list remark} [label]
//! ```
//!
//! A statement such as `d = 4` may stand anywhere outside a list or a row.

use super::labels::{Label, label, user_name};
use super::lists::{self, Node, take};
use super::prose::{self, Place};
use super::tables::{self, Row};
use super::tokens::{Kind, Token, at, starts_with};
use crate::error::Result;

const BEFORE_LIST: &str = "is not understood before a list; write the words out";
/// What stands between something and the space `{0,1}^d` that it lies in.
const INCLUSIONS: &str = "in of over from on space ⊂ ⊆ ∈ \\in \\subset \\subseteq";

/// A list, or a row without brackets.
pub struct Value<'a> {
    pub node: Node<'a>,
    pub is_row: bool,
    /// The first word of the sentence that it stands in, if it has no label.
    pub sentence: Option<Token<'a>>,
}

/// Values that no label, blank line or prose parts.
#[derive(Default)]
pub struct Block<'a> {
    pub label: Option<Label<'a>>,
    /// The line of prose above it, if any.
    pub heading: Vec<Token<'a>>,
    pub values: Vec<Value<'a>>,
}

/// A number that the text states.
pub struct Statement<'a> {
    pub name: Token<'a>,
    pub value: usize,
}

#[derive(Default)]
pub struct Document<'a> {
    pub blocks: Vec<Block<'a>>,
    pub dimensions: Vec<Statement<'a>>,
    /// The exponents of `{0,1}^d`.
    pub spaces: Vec<Statement<'a>>,
    pub user_counts: Vec<Statement<'a>>,
    /// What was passed over.
    pub prose: Vec<(Place, Vec<Token<'a>>)>,
    block: Block<'a>,
    /// The open brackets of a dictionary, whose entries are read as labelled lists.
    dictionary: Vec<Token<'a>>,
    rows: Vec<Row<'a>>,
    /// The last line of prose above all codewords.
    header: Vec<Token<'a>>,
    has_values: bool,
}

/// Whether the bracket that starts the tokens holds a citation, a year or a remark.
fn is_aside(tokens: &[Token], lead: &[Token]) -> bool {
    let after_word = lead
        .last()
        .is_some_and(|last| last.kind == Kind::Name || last.is(") ."));
    let goes_on = at(tokens, 2).kind == Kind::Name || at(tokens, 2).is("- /");
    let is_remark = starts_with(tokens, "( N")
        && (at(tokens, 2).is(") users words") || (after_word && goes_on));
    let are_sizes = lead.last().is_some_and(|last| last.says("size sizes")) && tokens[0].is("(");
    is_remark || are_sizes || (after_word && starts_with(tokens, "[ N ]"))
}

/// Whether something is applied to the list at `start`, as in `f(1, 2)` and `A = f [1, 2]`.
fn is_operand(start: Token, gap: &[Token], is_parted: bool) -> bool {
    let follows_operator = gap.last().map_or(!is_parted, |last| !last.is(", ; : = ("));
    let is_assigned = at(gap, gap.len().wrapping_sub(2)).is("=");
    follows_operator && (start.touches() || is_assigned)
}

impl<'a> Document<'a> {
    pub fn read(mut tokens: &'a [Token<'a>]) -> Result<Self> {
        let mut document = Self::default();
        while !tokens.is_empty() {
            document.line(&mut tokens)?;
            if take(&mut tokens, 1).kind == Kind::Blank {
                document.end_block();
            }
        }
        if let Some(open) = document.dictionary.last() {
            return Err(open.error("is never closed"));
        }
        document.blocks.push(std::mem::take(&mut document.block));
        tables::check(&document.header, &document.rows)?;
        Ok(document)
    }

    pub fn values(&self) -> impl Iterator<Item = &Value<'a>> {
        self.blocks.iter().flat_map(|block| &block.values)
    }

    fn end_block(&mut self) {
        if !self.block.values.is_empty() {
            self.blocks.push(std::mem::take(&mut self.block));
        }
    }

    fn start_block(&mut self, label: Label<'a>) {
        self.blocks.push(std::mem::take(&mut self.block));
        self.block.label = Some(label);
    }

    fn add(&mut self, node: Node<'a>, is_row: bool, sentence: Option<Token<'a>>) {
        self.block.values.push(Value {
            node,
            is_row,
            sentence,
        });
        self.has_values = true;
    }

    /// Whether codewords have come, or a label waits for them.
    fn is_below(&self) -> bool {
        self.has_values || self.block.label.is_some_and(|label| label.assigns)
    }

    fn own_line(&self) -> Place {
        if self.is_below() {
            Place::Below
        } else {
            Place::Title
        }
    }

    /// Reads up to the end of the line on which all brackets are closed.
    fn line(&mut self, tokens: &mut &'a [Token<'a>]) -> Result<()> {
        if self.row(tokens)? {
            return Ok(());
        }
        let is_bullet = at(tokens, 0).is("- * •") && !at(tokens, 1).touches();
        if is_bullet && (at(tokens, 1).kind == Kind::Name || at(tokens, 1).is("[ {")) {
            take(tokens, 1);
        }
        // The tokens since the last list, without the separators that would start them.
        let mut gap: Vec<Token> = Vec::new();
        let (mut after_list, mut is_parted, mut sentence) = (false, true, None);
        while !at(tokens, 0).ends_line() {
            let is_first = gap.is_empty();
            if is_first && tokens[0].is(", ;") {
                take(tokens, 1);
                is_parted = true;
                continue;
            } else if self.statement(tokens, &gap) || self.dictionary_bracket(tokens, &gap) {
                continue;
            }
            let may_be_number = is_first && (!after_list || !self.dictionary.is_empty());
            let label = label(tokens, may_be_number).filter(|label| {
                let is_last = is_first && at(tokens, label.length).ends_line();
                let defines_user = label.assigns && label.number.is_some();
                is_last || defines_user || lists::starts_list(&tokens[label.length..])
            });
            // A bracket that starts a line opens a list, unless it holds a title like `[Draft]`.
            let is_title = prose::count_words(&[at(tokens, 1)]) == 1 && at(tokens, 2).is("]");
            let is_list =
                lists::starts_list(tokens) || (is_first && tokens[0].is("{ [") && !is_title);
            if label.is_none() && (!is_list || is_aside(tokens, &gap)) {
                gap.push(take(tokens, 1));
                continue;
            }
            let goes_on = sentence.is_some() && at(&gap, 0).is("and");
            if !after_list || goes_on {
                self.lead(&gap, label.is_some())?;
            } else if label.is_some() {
                self.remark(&gap, is_parted)?;
            } else if let Some(token) = gap.iter().find(|token| !token.is(", ; and")) {
                return Err(token.error("is not understood between two lists; write the words out"));
            }
            if let Some(label) = label {
                take(tokens, label.length);
                self.start_block(label);
            } else if is_operand(tokens[0], &gap, is_parted) {
                return Err(gap.last().unwrap_or(&tokens[0]).error(BEFORE_LIST));
            } else {
                let is_word = |token: &Token| token.kind == Kind::Name && !token.is("and");
                sentence = sentence.or(gap.iter().copied().find(is_word));
            }
            if !at(tokens, 0).ends_line() {
                let node = lists::list(tokens, 0)?;
                self.add(node, false, sentence.filter(|_| label.is_none()));
            }
            (gap, after_list, is_parted) = (Vec::new(), true, false);
        }
        match after_list {
            true => self.remark(&gap, is_parted),
            false => self.whole_line(gap),
        }
    }

    /// Checks what precedes the first list or label of a line.
    fn lead(&mut self, gap: &[Token<'a>], is_labelled: bool) -> Result<()> {
        let Some(last) = gap.last() else {
            return Ok(());
        };
        // Prose may hold symbols and commands, but one that comes last applies to what follows.
        let ends_type = is_labelled && last.is(">") && last.touches();
        if last.text.starts_with('\\')
            || last.says("not but")
            || (is_labelled && last.is("="))
            || (last.kind == Kind::Symbol && !last.is(", ; . ) ]") && !ends_type)
        {
            return Err(last.error(BEFORE_LIST));
        } else if at(gap, gap.len().wrapping_sub(2)).is("generated") && last.is("by") {
            return Err(gap[gap.len() - 2].error(BEFORE_LIST));
        }
        self.prose.push((Place::Lead, gap.to_vec()));
        prose::require_prose(gap, Place::Lead, self.is_below())
    }

    /// Checks what follows a list. After a comma, it might be the next of the users.
    fn remark(&mut self, gap: &[Token<'a>], is_parted: bool) -> Result<()> {
        let number = prose::equation_number(gap).filter(|&start| !gap[start].touches());
        let is_apart = is_parted || at(gap, 0).is(".");
        let place = if is_apart {
            Place::Below
        } else {
            Place::Remark
        };
        self.prose.push((place, gap.to_vec()));
        prose::require_remark(&gap[..number.unwrap_or(gap.len())], is_parted)
    }

    /// Checks a line without codewords, which parts the blocks around it.
    fn whole_line(&mut self, line: Vec<Token<'a>>) -> Result<()> {
        let text = &line[..prose::equation_number(&line).unwrap_or(line.len())];
        if !text.iter().all(|token| token.is(", ; . ( )")) {
            if self.has_values || !tables::numbers_words(text) {
                prose::require_prose(text, self.own_line(), self.is_below())?;
            }
            if !self.has_values {
                self.header = line.clone();
            }
            self.end_block();
            self.block.heading = line.clone();
        }
        self.prose.push((self.own_line(), line));
        Ok(())
    }

    /// Reads the line if it is a row of words without brackets.
    fn row(&mut self, tokens: &mut &'a [Token<'a>]) -> Result<bool> {
        let end = tokens.iter().position(Token::ends_line);
        let line = &tokens[..end.unwrap_or(tokens.len())];
        let margin = line.iter().take_while(|token| token.is(", ;")).count();
        let label = label(&line[margin..], true).filter(|label| label.number.is_some());
        let start = margin + label.map_or(0, |label| label.length);
        let (words, first) = (&line[start..], at(line, start));
        if !self.has_values {
            tables::require_no_users_across(&line[margin..])?;
        }
        let is_signed =
            first.is("+ -") && at(words, 1).kind == Kind::Number && prose::count_words(words) == 0;
        let is_in_table = label.is_none() || line[start - 1].is(", ;");
        let is_cell = label.is_some() && is_in_table && first.touches() && !first.is("{ [ ( \n");
        if !(first.kind == Kind::Number || is_signed || is_cell || first.text.starts_with('#')) {
            return Ok(false);
        }
        let is_wordy =
            prose::count_words(line) >= 2 || words.iter().any(|token| token.says("user users"));
        let may_be_prose =
            label.is_none_or(|label| !label.assigns) && (is_wordy || prose::is_rate(&first));
        let assigns = words.iter().any(|token| token.kind == Kind::Assign);
        if may_be_prose
            && (assigns || prose::suspect(line, self.own_line(), self.is_below()).is_none())
        {
            return Ok(false);
        }
        let node = lists::row(words)?;
        if is_in_table {
            let width = node.items().len();
            self.rows.push(Row {
                tokens: line,
                start,
                width,
            });
        }
        if let Some(label) = label {
            self.start_block(label);
        }
        self.add(node, true, None);
        take(tokens, line.len());
        Ok(true)
    }

    /// Reads `d = 4`, `T = 3`, `rate = 1.75` or `in {0,1}^4`, if that comes next.
    fn statement(&mut self, tokens: &mut &[Token<'a>], gap: &[Token]) -> bool {
        let (name, sign) = (at(tokens, 0), at(tokens, 1));
        if name.is(INCLUSIONS) && starts_with(&tokens[1..], "{ 0 , 1 } ^") {
            let is_grouped = at(tokens, 7).is("{") && at(tokens, 9).is("}");
            let exponent = at(tokens, 7 + usize::from(is_grouped));
            if let Ok(value) = exponent.text.parse() {
                self.spaces.push(Statement { name, value });
            }
            take(tokens, if is_grouped { 10 } else { 8 });
            return true;
        }
        let is_described = name.says(prose::DESCRIPTIONS) || at(tokens, 2).is("True False");
        if !self.dictionary.is_empty()
            && sign.kind == Kind::Assign
            && is_described
            && at(tokens, 3).is(", }")
        {
            take(tokens, 3);
            return true;
        }
        let starts_line = gap.is_empty();
        let is_cell = starts_line && name.says("d dim dimension");
        let length = match sign.kind {
            Kind::Assign if name.kind == Kind::Name => 2,
            Kind::Symbol if is_cell && sign.is(", ;") => 2,
            Kind::Number if is_cell || name.says("dimension") => 1,
            _ => return false,
        };
        // The number must be the whole value, and the name the whole left side.
        let (number, after) = (at(tokens, length), &tokens[tokens.len().min(length + 1)..]);
        let next = usize::from(at(after, 0).is(", ; + - * / ^ × · \\cdot \\times"));
        let goes_on = at(after, 0).is("^")
            || (at(after, next).kind == Kind::Number && !at(after, next + 1).is("users"));
        let is_part = gap.last().is_some_and(|last| last.is("* / + ^ distance"));
        if number.kind != Kind::Number || goes_on || is_part {
            return false;
        }
        match number.text.parse() {
            Ok(value) if name.says("d dim dimension length") => {
                self.dimensions.push(Statement { name, value })
            }
            Ok(value) if name.says("t users") => self.user_counts.push(Statement { name, value }),
            Err(_) if name.says("r rate") && starts_line => {}
            _ => return false,
        }
        take(tokens, length + 1);
        true
    }

    /// Passes the brackets of `{1: [0, 3], ..}` or of `rec(codes := ..)`, if they come next.
    fn dictionary_bracket(&mut self, tokens: &mut &[Token<'a>], gap: &[Token]) -> bool {
        if let Some(&open) = self.dictionary.last() {
            let closes = tokens[0].is(lists::closer(open));
            if closes {
                self.dictionary.pop();
                take(tokens, 1);
            }
            return closes;
        }
        if self.has_values || !gap.is_empty() || user_name(tokens).is_some() {
            return false;
        }
        // It may be assigned to a variable, or be the one item of a list.
        let mut rest = *tokens;
        take(&mut rest, if at(tokens, 1).is("=") { 2 } else { 0 });
        let is_record = starts_with(rest, "rec (") || starts_with(rest, "dict (");
        take(&mut rest, usize::from(is_record));
        let length = rest
            .iter()
            .take(4)
            .take_while(|token| token.is("[ { (") || token.ends_line())
            .count();
        let brackets = Vec::from_iter(rest[..length].iter().filter(|token| !token.ends_line()));
        // `{x : x in S}` is no dictionary.
        let (key, sign, value) = (at(rest, length), at(rest, length + 1), at(rest, length + 2));
        let has_key = sign.kind == Kind::Assign
            && value.text != key.text
            && (key.kind == Kind::Name || value.kind != Kind::Number);
        let opens = has_key
            && brackets
                .last()
                .is_some_and(|open| is_record || open.is("{"));
        if opens {
            self.dictionary.extend(brackets);
            *tokens = &rest[length..];
        }
        opens
    }
}
