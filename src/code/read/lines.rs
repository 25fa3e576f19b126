//! The grammar of a line. It sorts the tokens into statements, labels, codewords and prose.
//!
//! ```text
//! line = [label] row | prose | [prose] {[label] list connectives} [label]
//! ```
//!
//! A statement such as `d = 4` may stand anywhere outside a list or a row.

use super::lists::{self, Node, take};
use super::prose::{self, Place};
use super::tokens::{Kind, Token, at, starts_with};
use super::{error_at, tables};
use crate::error::Result;

/// What stands between something and the space `{0,1}^d` that it lies in.
const INCLUSIONS: &str = "in of over from on space ⊂ ⊆ ∈ \\in \\subset \\subseteq";

#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub name: Token<'a>,
    /// The number that it gives a user.
    pub number: Option<usize>,
    /// Whether it ends in `=`, so that it cannot be a mere heading.
    pub assigns: bool,
}

impl Label<'_> {
    fn defines_user(&self) -> bool {
        self.assigns && self.number.is_some()
    }
}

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
    /// The start of the line of prose above it.
    pub heading: Option<Token<'a>>,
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
    /// The lines that were passed over.
    pub prose: Vec<(Place, Vec<Token<'a>>)>,
    /// The opening brackets of numbers like `(1)` that were passed over.
    pub equation_numbers: Vec<Token<'a>>,
    block: Block<'a>,
    /// The open brackets of a dictionary, whose entries are read as labelled lists.
    dictionary: Vec<Token<'a>>,
    table: tables::Table<'a>,
    has_values: bool,
}

/// The label that starts the tokens, and its length. Only a user's name needs no `=` or `:`.
fn label<'a>(tokens: &[Token<'a>], may_be_number: bool) -> Option<(Label<'a>, usize)> {
    let name = at(tokens, 0);
    let (number, mut length) = match (prose::user_name(tokens), name.kind) {
        (Some((number, length)), _) => (Some(number), length),
        (None, Kind::Name) => (None, 1),
        // `0:7` and `0 : 7` are ranges.
        (None, Kind::Number) if may_be_number && at(tokens, 1).is(": ->") => {
            let value = at(tokens, 2);
            let is_range = value.kind == Kind::Number
                && (value.space.is_empty() || !at(tokens, 1).space.is_empty());
            (Some(name.text.parse().ok().filter(|_| !is_range)?), 1)
        }
        _ => return None,
    };
    let ornaments = [
        "'",
        "^ *",
        "^ { * }",
        "^ \\prime",
        "^ { \\prime }",
        "^ \\ast",
    ];
    if let Some(ornament) = ornaments
        .iter()
        .find(|ornament| starts_with(&tokens[length..], ornament))
    {
        length += ornament.split(' ').count();
    }
    let sign = at(tokens, length);
    let assigns = sign.kind == Kind::Assign && !sign.is(":");
    if sign.kind == Kind::Assign {
        length += 1;
    } else if number.is_none() || (sign.space.is_empty() && !sign.is(", ; {") && !sign.ends_line())
    {
        return None;
    }
    while !assigns && at(tokens, length).is(", ;") {
        length += 1;
    }
    Some((
        Label {
            name,
            number,
            assigns,
        },
        length,
    ))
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
fn is_operand(start: Token, gap: &[Token], after_list: bool) -> bool {
    let follows_operator = gap.last().map_or(after_list, |last| !last.is(", ; : = ("));
    let is_assigned = at(gap, gap.len().wrapping_sub(2)).is("=");
    follows_operator && (start.space.is_empty() || is_assigned)
}

impl<'a> Document<'a> {
    pub fn read(mut tokens: &[Token<'a>]) -> Result<Self> {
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
        Ok(document)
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

    fn place(&self, otherwise: Place) -> Place {
        let is_pending = self.block.label.is_some_and(|label| label.assigns);
        if self.has_values || is_pending {
            Place::Below
        } else {
            otherwise
        }
    }

    /// Reads up to the end of the line on which all brackets are closed.
    fn line(&mut self, tokens: &mut &[Token<'a>]) -> Result<()> {
        if self.row(tokens)? {
            return Ok(());
        }
        let is_bullet = at(tokens, 0).is("- * •") && !at(tokens, 1).space.is_empty();
        if is_bullet && (at(tokens, 1).kind == Kind::Name || at(tokens, 1).is("[ {")) {
            take(tokens, 1);
        }
        // The tokens since the last list, and whether this line has had one.
        let (mut gap, mut after_list, mut sentence) = (Vec::new(), false, None);
        while !at(tokens, 0).ends_line() {
            if self.statement(tokens, &gap) || self.dictionary_bracket(tokens, &gap) {
                continue;
            }
            let is_first = gap.iter().all(|token: &Token| token.is(", ;"));
            let may_be_number = is_first && (!after_list || !self.dictionary.is_empty());
            let label = label(tokens, may_be_number).filter(|&(label, length)| {
                let is_last = is_first && at(tokens, length).ends_line();
                is_last || label.defines_user() || lists::starts_list(&tokens[length..])
            });
            // A bracket that starts a line opens a list whatever it holds, but for a title like `[Draft]`.
            let is_title =
                prose::count_words(&tokens[..tokens.len().min(2)]) == 1 && at(tokens, 2).is("]");
            let is_list =
                lists::starts_list(tokens) || (is_first && tokens[0].is("{ [") && !is_title);
            if label.is_none() && (!is_list || is_aside(tokens, &gap)) {
                gap.push(take(tokens, 1));
                continue;
            }
            let goes_on = sentence.is_some() && gap.iter().take(2).any(|token| token.is("and"));
            if !after_list || goes_on {
                self.lead(&gap, label.is_some())?;
            } else {
                prose::require_connectives(&gap, label.is_none())?;
            }
            if let Some((label, length)) = label {
                take(tokens, length);
                self.start_block(label);
            } else if is_operand(tokens[0], &gap, after_list) {
                let operator = gap.last().unwrap_or(&tokens[0]);
                return Err(operator.error("is not understood before a list; write the words out"));
            } else {
                sentence = sentence.or(gap
                    .iter()
                    .copied()
                    .find(|token| token.kind == Kind::Name && !token.is("and")));
            }
            if !at(tokens, 0).ends_line() {
                let node = lists::list(tokens, 0)?;
                self.add(node, false, sentence.filter(|_| label.is_none()));
            }
            (gap, after_list) = (Vec::new(), true);
        }
        self.rest_of_line(gap, after_list)
    }

    /// Checks what precedes the first list or label of a line.
    fn lead(&self, gap: &[Token], is_labelled: bool) -> Result<()> {
        // Prose may hold symbols and commands, but one that comes last applies to what follows.
        if let Some(last) = gap.last()
            && (last.text.starts_with('\\')
                || last.says("not")
                || (is_labelled && last.is("="))
                || (last.kind == Kind::Symbol && !last.is(", ; . ) ]")))
        {
            return Err(last.error("is not understood before a list; write the words out"));
        }
        prose::require_prose(gap, self.place(Place::Lead))
    }

    fn rest_of_line(&mut self, mut gap: Vec<Token<'a>>, after_list: bool) -> Result<()> {
        let tail = gap.len().saturating_sub(3);
        let stands_apart = |token: &Token| !token.space.is_empty() || (tail == 0 && !after_list);
        if starts_with(&gap[tail..], "( N )")
            && stands_apart(&gap[tail])
            && prose::count_words(&gap) == 0
        {
            self.equation_numbers.push(gap[tail]);
            gap.truncate(tail);
        }
        let place = self.place(Place::Title);
        if after_list {
            prose::require_connectives(&gap, false)?;
        } else if !gap.iter().all(|token| token.is(", ; . ( )")) {
            if self.has_values || !self.table.header(&gap)? {
                prose::require_prose(&gap, place)?;
            }
            self.end_block();
            self.block.heading = Some(gap[0]);
        }
        self.prose.push((place, gap));
        Ok(())
    }

    /// Reads the line if it is a row of words without brackets.
    fn row(&mut self, tokens: &mut &[Token<'a>]) -> Result<bool> {
        let line = &tokens[..tokens
            .iter()
            .position(Token::ends_line)
            .unwrap_or(tokens.len())];
        let margin = line.iter().take_while(|token| token.is(", ;")).count();
        let label = label(&line[margin..], true).filter(|(label, _)| label.number.is_some());
        let words = &line[margin + label.map_or(0, |(_, length)| length)..];
        if label.is_some_and(|(label, _)| !label.assigns)
            && !self.has_values
            && prose::user_name(words).is_some()
        {
            return Err(error_at(line[0].line, tables::USERS_ACROSS));
        }
        let first = at(words, 0);
        let is_signed =
            first.is("+ -") && at(words, 1).kind == Kind::Number && prose::count_words(words) == 0;
        let is_wordy =
            prose::count_words(line) >= 2 || words.iter().any(|token| token.says("user users"));
        let may_be_prose =
            label.is_none_or(|(label, _)| !label.assigns) && (is_wordy || prose::is_rate(&first));
        let is_cell = label.is_some()
            && first.space.is_empty()
            && !first.ends_line()
            && !first.is("{ [ (")
            && line[line.len() - words.len() - 1].is(", ;");
        if !(first.kind == Kind::Number || is_signed || is_cell || first.text.starts_with('#'))
            || (may_be_prose && prose::suspect(line, self.place(Place::Title)).is_none())
            || (may_be_prose && words.iter().any(|token| token.kind == Kind::Assign))
        {
            return Ok(false);
        }
        let node = lists::row(words)?;
        match label {
            Some((label, length)) => {
                if line[margin + length - 1].is(", ;") {
                    self.table.align(&line[..=margin + length])?;
                }
                self.start_block(label);
            }
            None => self.table.admit(line, margin, node.items().len())?,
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
            self.spaces.extend(
                exponent
                    .text
                    .parse()
                    .ok()
                    .map(|value| Statement { name, value }),
            );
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
        let starts_line = gap.iter().all(|token| token.is(", ;"));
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
        if self.has_values || !gap.is_empty() || prose::user_name(tokens).is_some() {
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
