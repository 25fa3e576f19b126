//! From bytes to text with plain line ends.
//!
//! Saved certificates rely on all that is read here, and `checker/check.py` reads the same.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::limits;

/// The bytes by which UTF-16 without a byte-order mark is recognised.
const SAMPLE_BYTES: usize = 1024;
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// Ctrl-Z, with which DOS ended a file.
const END_OF_FILE_MARK: char = '\x1a';
/// A carriage return, a vertical tab and a page break.
const OTHER_LINE_ENDS: [char; 3] = ['\r', '\x0b', '\x0c'];

/// Reads to the end, unless that is past the limit on file size.
pub fn read_limited(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // One byte more shows that the limit is passed.
    let mut source = source.take(limits::FILE_BYTES + 1);
    source.read_to_end(&mut bytes).map_err(Error::input)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::limit(format!(
            "the input is past the limit of {} bytes",
            limits::FILE_BYTES
        )));
    }
    Ok(bytes)
}

/// As `transcode`, and refuses what is not text.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let text = transcode(bytes)?;
    if let Some(at) = control_character(&text) {
        let line = text[..at].matches('\n').count() + 1;
        let byte = text.as_bytes()[at];
        return Err(Error::input(format!(
            "line {line}: this is a binary file, not text (it holds the byte {byte:#04x})"
        )));
    }
    Ok(text)
}

/// The place of the first character that no text file holds.
pub fn control_character(text: &str) -> Option<usize> {
    let is_control = |byte: u8| byte < b' ' && !matches!(byte, b'\n' | b'\t');
    text.bytes().position(is_control)
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub fn transcode(bytes: &[u8]) -> Result<String> {
    let text = match utf16_encoding(bytes) {
        Some(encoding) => from_utf16(bytes, encoding)?,
        None => from_utf8_or_windows_1252(bytes),
    };
    // A doubled byte-order mark and an end-of-file mark both come from ordinary tools.
    let text = text.trim_start_matches(BYTE_ORDER_MARK);
    let text = text.trim_end_matches(END_OF_FILE_MARK);
    Ok(text.replace("\r\n", "\n").replace(OTHER_LINE_ENDS, "\n"))
}

/// Recognises UTF-16 by its byte-order mark, or by the zero byte in most of its characters.
fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let mut little_endian = 0;
    let mut big_endian = 0;
    for character in sample.chunks_exact(2) {
        match character {
            [low, 0] if *low != 0 => little_endian += 1,
            [0, low] if *low != 0 => big_endian += 1,
            _ => {}
        }
    }
    // A character has two bytes.
    let half_of_the_characters = sample.len() / 4;
    if little_endian > half_of_the_characters {
        Some(UTF_16LE)
    } else if big_endian > half_of_the_characters {
        Some(UTF_16BE)
    } else {
        None
    }
}

fn from_utf16<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    let (text, is_malformed) = encoding.decode_with_bom_removal(bytes);
    if is_malformed {
        let message = "this is a binary file, or UTF-16 text that is cut short";
        return Err(Error::input(message));
    }
    Ok(text)
}

/// Any bytes are text in Windows-1252, so it is taken for all that is not UTF-8.
fn from_utf8_or_windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    let mark = BYTE_ORDER_MARK.as_bytes();
    let bytes = bytes.strip_prefix(mark).unwrap_or(bytes);
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let (text, _is_malformed) = WINDOWS_1252.decode_without_bom_handling(bytes);
    text
}
