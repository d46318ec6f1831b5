//! From bytes to text with plain line ends.

use crate::error::{Error, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Follows a byte-order mark; without one, tries UTF-16 by its zero bytes, then UTF-8, then Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf_32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf_32(rest, u32::from_be_bytes),
        (_, Some((encoding, _))) => encoding.decode(bytes).0.into_owned(),
        _ if zeros(1) > bytes.len() / 4 => UTF_16LE.decode(bytes).0.into_owned(),
        _ if zeros(0) > bytes.len() / 4 => UTF_16BE.decode(bytes).0.into_owned(),
        _ => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0.into_owned(), str::to_owned),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') || text.starts_with("%PDF") {
        let hint = "save a spreadsheet as CSV; from a document, paste the tableau into a text file";
        return Err(Error::new("this is not a text file").with_hint(hint));
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf_32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|&chunk| char::from_u32(word(chunk)).unwrap_or('\u{fffd}')).collect()
}
