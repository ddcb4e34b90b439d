//! Decodes text files, detecting their encoding.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

pub const MAX_MEBIBYTES: u64 = 32;

/// Reads a text file: UTF-8 or UTF-16, with or without a byte-order mark.
///
/// A legacy code page cannot be detected, so each byte that is not valid UTF-8 becomes U+FFFD. That is harmless in a
/// comment, and keeps column numbers right.
pub fn read_text(path: &Path) -> io::Result<String> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::new(ErrorKind::InvalidInput, "it is not a file"));
    }
    if metadata.len() > MAX_MEBIBYTES << 20 {
        let cause = format!("it is larger than the limit of {MAX_MEBIBYTES} MiB");
        return Err(io::Error::new(ErrorKind::FileTooLarge, cause));
    }
    Ok(decode(&fs::read(path)?))
}

pub fn decode(bytes: &[u8]) -> String {
    with_line_feeds(match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => from_utf8(rest),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        // JSON and WGSL start with an ASCII character, so a zero byte beside it means UTF-16.
        [1..=127, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => from_utf8(bytes),
    })
}

/// Converts a text whose lines all end in a carriage return alone. Every character keeps its place.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
}

fn from_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
    }
    text
}

fn from_utf16(bytes: &[u8], read_code_unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(read_code_unit).collect();
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "// café\nfn a() {}";
        let little_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big_endian: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            text.replace('\n', "\r").into_bytes(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [b"\xFF\xFE", &little_endian[..]].concat(),
            [b"\xFE\xFF", &big_endian[..]].concat(),
            little_endian,
            big_endian,
        ] {
            assert_eq!(decode(&bytes), text);
        }
        assert_eq!(decode(b"caf\xE9\x85!"), "caf\u{FFFD}\u{FFFD}!");
    }
}
