//! The figures' one font, Noto Sans, and how much room text takes in it.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// The font's file, which the page serves for the figures that it shows.
#[doc(hidden)]
pub const FONT: &[u8] = ttf_noto_sans::REGULAR;

/// The size of all text, in pixels.
pub(super) const SIZE: f64 = 12.0;

/// The distance between two lines of text.
pub(super) const LINE: f64 = 17.0;

/// The room left for a letter that another font must supply, in ems. Emoji are the widest.
const FOREIGN_LETTER: f64 = 1.25;

pub(super) static FACE: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::new(FONT).expect("the built-in font is a TrueType file"));

fn advances(text: &str) -> impl Iterator<Item = f64> {
    let letters = FACE.charmap();
    let metrics = FACE.glyph_metrics(Size::new(SIZE as f32), LocationRef::default());
    text.chars().map(move |letter| {
        let advance = letters
            .map(letter)
            .and_then(|glyph| metrics.advance_width(glyph));
        advance.map_or(FOREIGN_LETTER * SIZE, f64::from)
    })
}

pub(super) fn width(text: &str) -> f64 {
    advances(text).sum()
}

pub(super) fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
    let widths = texts.into_iter().map(|text| width(text.as_ref()));
    widths.fold(0.0, f64::max)
}

/// `text`, without its middle if it is wider than `room`. Long names often differ only at the end.
pub(super) fn shortened(text: &str, room: f64) -> String {
    if width(text) <= room + 0.01 {
        return text.to_owned();
    }
    let room = room - width("…");
    let fitting = |text: &str, room: f64| -> String {
        let mut used = 0.0;
        let letters = text.chars().zip(advances(text));
        let letters = letters.take_while(|(_, advance)| {
            used += advance;
            used <= room
        });
        letters.map(|(letter, _)| letter).collect()
    };
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    let start = fitting(text, 0.55 * room);
    let end = reversed(&fitting(&reversed(text), room - width(&start)));
    format!("{}…{}", start.trim_end(), end.trim_start())
}

/// `text` broken between words into at most `most` lines, none wider than `room`.
pub(super) fn wrapped(text: &str, room: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let is_last = lines.len() == most;
        match lines.last_mut() {
            Some(line) if is_last || width(&format!("{line} {word}")) <= room + 0.01 => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|line| shortened(line, room)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_keeps_both_ends() {
        let short = shortened("Upper Clearwater River, side channel 12", 120.0);
        assert!(
            short.starts_with("Upper") && short.ends_with("12"),
            "{short}"
        );
        assert!(width(&short) <= 120.0);
    }

    #[test]
    fn wrapped_lines_fit() {
        let lines = wrapped(&"recaptured animals ".repeat(9), 130.0, 3);
        assert_eq!(lines.len(), 3);
        assert!(widest(&lines) <= 130.0);
    }
}
