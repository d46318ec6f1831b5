//! From bytes to text with plain line ends.

use super::foreign;
use crate::error::{Error, Result};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Follows a byte-order mark; without one, tries UTF-32 and UTF-16 by their zero bytes, then UTF-8, then a code page.
/// The warning names an encoding that had to be inferred from the letters.
pub fn decode(bytes: &[u8]) -> Result<(String, Option<Error>)> {
    let mut warning = None;
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    foreign::refuse_binary(bytes)?;
    let is_utf_32 = |top: usize| {
        bytes.len().is_multiple_of(4) && bytes.iter().skip(top).step_by(4).all(|&byte| byte == 0)
    };
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf_32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf_32(rest, u32::from_be_bytes),
        (_, Some((encoding, _))) => encoding.decode(bytes).0.into_owned(),
        ([_, _, 0, 0, ..], _) if is_utf_32(3) => utf_32(bytes, u32::from_le_bytes),
        ([0, 0, ..], _) if is_utf_32(0) => utf_32(bytes, u32::from_be_bytes),
        _ if zeros(1) > bytes.len() / 4 => UTF_16LE.decode(bytes).0.into_owned(),
        _ if zeros(0) > bytes.len() / 4 => UTF_16BE.decode(bytes).0.into_owned(),
        _ if let Ok(text) = str::from_utf8(bytes) => text.to_owned(),
        _ => {
            let encoding = likeliest_encoding(bytes);
            let message = format!("this is not valid UTF-8, and was read as {}", encoding.name());
            warning = (encoding != WINDOWS_1252)
                .then(|| Error::new(message).with_hint("if a name looks wrong, save the file as UTF-8"));
            encoding.decode(bytes).0.into_owned()
        }
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        let hint = "save a spreadsheet as CSV; from a document, paste the tableau into a text file";
        return Err(Error::new("this is not a text file").with_hint(hint));
    }
    Ok((text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"), warning))
}

/// For bytes that are not valid UTF-8.
fn likeliest_encoding(bytes: &[u8]) -> &'static Encoding {
    let (mut sound, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        damaged += chunk.invalid().len();
    }
    if sound >= 3 * damaged {
        return UTF_8;
    }
    // Lone signs such as ½ and ² tell a detector nothing; words of another script do.
    let is_word = |window: &[u8]| window.iter().filter(|byte| !byte.is_ascii()).count() >= 4;
    if !bytes.windows(5).any(is_word) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

fn utf_32(bytes: &[u8], word: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|&chunk| char::from_u32(word(chunk)).unwrap_or('\u{fffd}')).collect()
}
