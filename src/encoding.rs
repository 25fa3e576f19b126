//! From bytes to text with plain line ends.
//!
//! Saved certificates rely on all that is read here, and `checker/check.py` reads the same.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::limits;

/// The bytes by which UTF-16 without a byte-order mark is recognised.
const SAMPLE_BYTES: usize = 1024;

/// Reads to the end, unless that is past the limit on file size.
pub fn read_limited(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::input)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::limit(format!(
            "the input is past the limit of {} bytes",
            limits::FILE_BYTES
        )));
    }
    Ok(bytes)
}

/// Recognises UTF-16 by its byte-order mark, or by the zero half of its ASCII characters.
fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding).filter(|&encoding| encoding != UTF_8);
    }
    let head = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    for (zero, encoding) in [(1, UTF_16LE), (0, UTF_16BE)] {
        let is_narrow = |pair: &&[u8]| pair[zero] == 0 && pair[1 - zero] != 0;
        let narrow = head.chunks_exact(2).filter(is_narrow).count();
        // More than half of the characters, which have two bytes each.
        if 4 * narrow > head.len() {
            return Some(encoding);
        }
    }
    None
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
    text.bytes()
        .position(|byte| byte < b' ' && !matches!(byte, b'\n' | b'\t'))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub fn transcode(bytes: &[u8]) -> Result<String> {
    let text = match utf16_encoding(bytes) {
        Some(encoding) => match encoding.decode_with_bom_removal(bytes) {
            (text, false) => text,
            (_, true) => {
                return Err(Error::input(
                    "this is a binary file, or UTF-16 text that is cut short",
                ));
            }
        },
        None => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            match std::str::from_utf8(bytes) {
                Ok(text) => text.into(),
                Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
            }
        }
    };
    // A doubled byte-order mark and the DOS end-of-file mark both come from ordinary tools.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok(text
        .replace("\r\n", "\n")
        .replace(['\r', '\x0b', '\x0c'], "\n"))
}
