//! From bytes to text: UTF-8, UTF-16 and legacy code pages.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use recapture::{Error, Result};

/// How much of a file is looked at to tell what it is.
const SAMPLE: usize = 4096;

/// The first bytes of files that are given by mistake, and what they are.
const SIGNATURES: [(&[u8], &str); 9] = [
    (b"%PDF", "a PDF document"),
    (
        b"\x1f\x8b",
        "a compressed file (gzip, or R's .rds or .RData)",
    ),
    (b"\x89PNG", "a picture"),
    (b"\xff\xd8\xff", "a picture"),
    (b"SQLite format", "a database"),
    (b"\0\x01\0\0Standard", "an Access database"),
    (b"PAR1\x15", "a Parquet file"),
    (b"{\\rtf", "a word processor's document"),
    (b"<?xml", "an XML document"),
];

/// The text, and the name of its code page if that had to be guessed.
pub(super) fn text<'a>(
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
) -> Result<(Cow<'a, str>, Option<&'static str>)> {
    if let Some((_, kind)) = SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start))
    {
        return Err(not_a_table(kind));
    }
    let mut guessed = None;
    let known = Encoding::for_bom(bytes).or(given.map(|encoding| (encoding, 0)));
    let text = match known.or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) if encoding == UTF_8 => mostly_utf8(&bytes[mark..]),
        Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        None => std::str::from_utf8(bytes)
            .map(Cow::from)
            .unwrap_or_else(|_| match code_page(bytes) {
                None => mostly_utf8(bytes),
                Some(encoding) => {
                    guessed = Some(encoding.name());
                    encoding.decode_without_bom_handling(bytes).0
                }
            }),
    };
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let is_control = |byte: &&u8| **byte < b' ' && !b"\t\n\r\x0c\x1a\x1b".contains(byte);
    if sample.iter().filter(is_control).count() > 2 + sample.len() / 16 {
        return Err(not_a_table("not text"));
    }
    Ok((text, guessed))
}

fn not_a_table(kind: &str) -> Error {
    Error::data(format!("the file is {kind}, and cannot be read as a table"))
        .with_remedy("Save or export the table as CSV or as an Excel workbook.")
}

/// UTF-16 without its mark shows by the zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let pairs = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        let zeros = pairs.clone().filter(|pair| pair[side] == 0).count();
        2 * zeros > pairs.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => Some((UTF_16LE, 0)),
        (true, false) => Some((UTF_16BE, 0)),
        _ => None,
    }
}

/// The likeliest code page; `None` for UTF-8 with a few stray bytes.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks().take(SAMPLE) {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        stray += chunk.invalid().len();
    }
    if sound >= stray {
        return None;
    }
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let sample = &bytes[first..bytes.len().min(first + 16 * SAMPLE)];
    // The detector needs words to go by. Lone accented letters are most often Western.
    let in_runs = sample.windows(3).any(|run| run.iter().all(|&b| b >= 0x80));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, first + sample.len() == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    let trusted = in_runs || guess.is_single_byte();
    Some(if trusted { guess } else { WINDOWS_1252 })
}

/// UTF-8 in which any stray byte is taken to be Windows-1252, as after an edit in another program.
fn mostly_utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// The lines of `text`, whichever way each ends.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = text;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        let line = &rest[..end];
        rest = &rest[end + line_end(&rest.as_bytes()[end..])..];
        Some(line)
    })
}

/// The length of the line end at the start of `bytes`. A doubled carriage return is what Python
/// and R write to a text file on Windows.
#[inline]
pub(super) fn line_end(bytes: &[u8]) -> usize {
    match bytes {
        [] => 0,
        [b'\r', b'\n', ..] => 2,
        [b'\r', b'\r', b'\n', ..] => 3,
        _ => 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_pages_are_told_apart() {
        let samples = [
            (WINDOWS_1252, "site\nÉtang Noël\n"),
            (encoding_rs::WINDOWS_1251, "site\nБольшое озеро\n"),
            (encoding_rs::SHIFT_JIS, "site\n琵琶湖の北がわ\n"),
        ];
        for (encoding, written) in samples {
            assert_eq!(text(&encoding.encode(written).0, None).unwrap().0, written);
        }
    }

    #[test]
    fn utf16_needs_no_mark() {
        let bytes: Vec<u8> = "a\té\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(text(&bytes, None).unwrap().0, "a\té\n");
    }

    #[test]
    fn a_stray_byte_does_not_spoil_utf8() {
        assert_eq!(text(b"No\xc3\xabl No\xebl", None).unwrap().0, "Noël Noël");
    }
}
