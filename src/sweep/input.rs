//! Splits the input of a sweep into its seeds, without reading them yet.
//!
//! The input has one seed a line, or is JSON in any layout: an array of seeds, or several values as `jq`
//! prints them. One line that is not a seed must spoil only its own result. But a text that was not meant
//! as one seed a line is refused as a whole, or it would give a useless result for every line.

use std::borrow::Cow;

use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use crate::certificate::Base;
use crate::code::read::{self, Hints};
use crate::encoding;
use crate::error::{Error, Result};
use crate::json::Json;

/// Bytes of the hash that a stamp keeps.
const HASH_BYTES: usize = 16;

/// One seed or certificate, as one line of text.
pub struct InputSeed<'a> {
    /// The line of the input on which it starts.
    pub line: usize,
    pub text: Cow<'a, str>,
}

/// Identifies the input in the stamp of each result.
pub fn hash(seeds: &[InputSeed]) -> String {
    let mut hash = Sha256::new();
    for seed in seeds {
        hash.update(seed.text.as_bytes());
        hash.update("\n");
    }
    let bytes = &hash.finalize()[..HASH_BYTES];
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Splits the input into seeds. `saved` is the hash in the results that are being resumed, if any.
pub fn split<'a>(text: &'a str, hints: &Hints, saved: Option<&str>) -> Result<Vec<InputSeed<'a>>> {
    let mut lines = lines(text);
    // Results that were saved for the lines as seeds go on so, whatever else the text could be.
    if saved.is_some_and(|saved| saved == hash(&lines)) {
        return Ok(lines);
    }

    // These are comments, and the fences of a block of code in Markdown.
    lines.retain(|line| !line.text.starts_with("//") && !line.text.starts_with("```"));
    if lines.is_empty() {
        return Err(Error::input("there are no seeds here; write one a line"));
    }
    let is_binary = |line: &&InputSeed| encoding::control_character(&line.text).is_some();
    let binary_lines = lines.iter().filter(is_binary).count();
    if binary_lines > lines.len() / 2 {
        return Err(Error::input("this is a binary file, not text"));
    }

    let whole = Base::read(text, hints);
    let is_one_seed = whole.is_ok();
    if is_one_seed && lines.len() == 1 {
        return Ok(lines);
    }

    let document = join(&lines);
    let values = json_values(&document);
    let is_one_a_line = values.len() == lines.len() && values.len() > 1;
    if !is_one_a_line && let Some(seeds) = json_seeds(&values, is_one_seed) {
        return Ok(on_one_line_each(&document, &seeds));
    }

    if is_one_seed {
        return Err(Error::input(
            "this is one seed on several lines; a sweep takes one seed a line, and `improve` takes this",
        ));
    }
    if lines.len() > 1 && is_spread_out(&lines) {
        // A fault in the syntax, or in the one seed, says more than the error below.
        Json::parse(&document)?;
        if read::is_json_object(text) {
            whole?;
        }
        return Err(Error::input(
            "this is neither an array of seeds in JSON nor one seed a line",
        ));
    }
    Ok(lines)
}

/// Every line that is not blank or a `#` comment.
fn lines(text: &str) -> Vec<InputSeed<'_>> {
    let mut seeds = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.trim_start_matches('\u{feff}').trim();
        if !text.is_empty() && !text.starts_with('#') {
            let text = text.into();
            seeds.push(InputSeed { line, text });
        }
    }
    seeds
}

/// The lines as one text, in which each keeps its number.
fn join(lines: &[InputSeed]) -> String {
    let mut document = String::new();
    let mut line = 1;
    for seed in lines {
        document += &"\n".repeat(seed.line - line);
        document += &seed.text;
        line = seed.line;
    }
    document
}

/// The values that follow one another in the text, or none if it is not all JSON.
fn json_values(document: &str) -> Vec<&RawValue> {
    let values = serde_json::Deserializer::from_str(document).into_iter();
    values
        .collect::<serde_json::Result<_>>()
        .unwrap_or_default()
}

/// The seeds in several values, as `jq` prints them, or in one array.
fn json_seeds<'a>(values: &[&'a RawValue], is_one_seed: bool) -> Option<Vec<&'a RawValue>> {
    let seeds: Vec<&RawValue> = match values {
        [array] => serde_json::from_str(array.get()).ok()?,
        _ => values.to_vec(),
    };
    let is_seed = |value: &&RawValue| {
        let text = value.get();
        // Lists of lists may instead be one seed's users, whose words are vectors.
        let is_nested = text.starts_with('[') && text[1..].trim_start().starts_with('[');
        text.starts_with('{') || (is_nested && !is_one_seed)
    };
    seeds.iter().any(is_seed).then_some(seeds)
}

/// Each value of `document` on one line. It loses its layout, so that the hash does not depend on it.
fn on_one_line_each<'a>(document: &str, values: &[&RawValue]) -> Vec<InputSeed<'a>> {
    let mut seeds = Vec::new();
    let mut offset = 0;
    let mut line = 1;
    for value in values {
        // A raw value is a slice of the document, so its address gives its place.
        let start = value.get().as_ptr() as usize - document.as_ptr() as usize;
        line += document[offset..start].matches('\n').count();
        offset = start;
        let text = compact(value.get()).into();
        seeds.push(InputSeed { line, text });
    }
    seeds
}

/// JSON without the white space between its tokens.
fn compact(json: &str) -> String {
    let mut compact = String::new();
    let mut in_string = false;
    let mut escaped = false;
    for c in json.chars() {
        if in_string || !c.is_whitespace() {
            compact.push(c);
        }
        if c == '"' && !escaped {
            in_string = !in_string;
        }
        escaped = c == '\\' && !escaped;
    }
    compact
}

/// Whether the first line opens a bracket that the next goes on with, so that lines are not seeds.
fn is_spread_out(lines: &[InputSeed]) -> bool {
    let first = &lines[0].text;
    let last = &lines[lines.len() - 1].text;
    let is_open = open_brackets(first) > 0;
    let is_closed_later = open_brackets(last) < 0;
    is_open && (is_closed_later || first.ends_with(['[', '{']))
}

/// How many more brackets a line opens than it closes.
fn open_brackets(line: &str) -> isize {
    let opened = line.matches(['[', '{']).count();
    let closed = line.matches([']', '}']).count();
    opened as isize - closed as isize
}
