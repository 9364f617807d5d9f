//! A copy of the font with only the letters that a document uses: some 5 kB in place of 200.
//!
//! The tables are those that the OpenType specification requires of a TrueType font.

use std::collections::BTreeSet;

use base64::prelude::{BASE64_STANDARD, Engine};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{GlyphId, MetadataProvider, Tag};

use super::font::FACE;

/// The style rule that embeds the font for these letters.
pub(crate) fn font_rule(letters: &BTreeSet<char>) -> String {
    let file = BASE64_STANDARD.encode(subset(letters));
    format!("@font-face{{font-family:Figure;src:url(data:font/ttf;base64,{file})}}")
}

fn subset(letters: &BTreeSet<char>) -> Vec<u8> {
    let map = FACE.charmap();
    let (codes, glyphs): (Vec<u16>, Vec<GlyphId>) = (letters.iter())
        .filter_map(|&letter| Some((u16::try_from(letter).ok()?, map.map(letter)?)))
        .unzip();
    let metrics = FACE.glyph_metrics(Size::unscaled(), LocationRef::default());
    let (mut outlines, mut offsets, mut advances) = (Vec::new(), vec![0; 4], Vec::new());
    for &glyph in [GlyphId::NOTDEF].iter().chain(&glyphs) {
        let outline = Outline::of(glyph);
        let advance = metrics.advance_width(glyph).unwrap_or_default();
        advances.extend(words([advance as u16, outline.bounds()[0] as u16]));
        outlines.extend(outline.bytes());
        offsets.extend((outlines.len() as u32).to_be_bytes());
    }
    let count = glyphs.len() as u16 + 1;
    let mut glyph_names = copied(b"post", &[(0, 3), (2, 0)]);
    glyph_names.truncate(32);
    font_file(&[
        (b"OS/2", copied(b"OS/2", &[])),
        (b"cmap", letter_map(&codes)),
        (b"glyf", outlines),
        // No checksum of the whole file, and offsets of 32 bits.
        (b"head", copied(b"head", &[(8, 0), (10, 0), (50, 1)])),
        (b"hhea", copied(b"hhea", &[(34, count)])),
        (b"hmtx", advances),
        (b"loca", offsets),
        (b"maxp", copied(b"maxp", &[(4, count)])),
        // It holds the font's copyright and licence.
        (b"name", copied(b"name", &[])),
        (b"post", glyph_names),
    ])
}

fn words(values: impl IntoIterator<Item = u16>) -> Vec<u8> {
    values.into_iter().flat_map(u16::to_be_bytes).collect()
}

/// One of the font's tables, with new words at some offsets.
fn copied(tag: &[u8; 4], changes: &[(usize, u16)]) -> Vec<u8> {
    let table = FACE.table_data(Tag::new(tag));
    let mut bytes = table.map_or(Vec::new(), |table| table.as_bytes().to_vec());
    for &(offset, word) in changes {
        bytes[offset..offset + 2].copy_from_slice(&word.to_be_bytes());
    }
    bytes
}

/// What a reader needs for a binary search among `count` records of `size` bytes.
fn search_hints(count: u16, size: u16) -> [u16; 3] {
    let steps = count.ilog2() as u16;
    [size << steps, steps, count * size - (size << steps)]
}

/// A `cmap` table of format 4, with a segment for each letter and the closing one.
fn letter_map(codes: &[u16]) -> Vec<u8> {
    let segments = codes.len() as u16 + 1;
    let codes = || codes.iter().copied().chain([0xFFFF]);
    let glyphs = (1..segments).chain([0]);
    let shifts = glyphs
        .zip(codes())
        .map(|(glyph, code)| glyph.wrapping_sub(code));
    let mut table = words([0, 1, 3, 1, 0, 12, 4, 16 + 8 * segments, 0, 2 * segments]);
    table.extend(words(search_hints(segments, 2)));
    table.extend(words(codes().chain([0]).chain(codes()).chain(shifts)));
    table.extend(words(codes().map(|_| 0)));
    table
}

fn font_file(tables: &[(&[u8; 4], Vec<u8>)]) -> Vec<u8> {
    let count = tables.len() as u16;
    let mut directory = words([1, 0, count].into_iter().chain(search_hints(count, 16)));
    let start = directory.len() + 16 * tables.len();
    let mut body: Vec<u8> = Vec::new();
    for (tag, table) in tables {
        let offset = body.len();
        body.extend(table);
        body.resize(body.len().next_multiple_of(4), 0);
        let quads = body[offset..].as_chunks().0.iter();
        let checksum = quads.fold(0, |sum: u32, &quad| {
            sum.wrapping_add(u32::from_be_bytes(quad))
        });
        let record = [checksum, (start + offset) as u32, table.len() as u32];
        directory.extend(*tag);
        directory.extend(record.into_iter().flat_map(u32::to_be_bytes));
    }
    [directory, body].concat()
}

/// A glyph's contours: points, and whether each lies on the curve.
#[derive(Default)]
struct Outline(Vec<Vec<(f32, f32, bool)>>);

impl Outline {
    /// Accented letters come out whole, so they need no other glyph.
    fn of(glyph: GlyphId) -> Self {
        let mut outline = Self::default();
        let found = FACE.outline_glyphs().get(glyph);
        match found.map(|found| found.draw(Size::unscaled(), &mut outline)) {
            Some(Ok(_)) => outline,
            _ => Self::default(),
        }
    }

    fn points(&self) -> impl Iterator<Item = [i16; 2]> {
        let points = self.0.iter().flatten();
        points.map(|&(x, y, _)| [x.round() as i16, y.round() as i16])
    }

    /// Left, bottom, right and top.
    fn bounds(&self) -> [i16; 4] {
        let along = |axis: usize| self.points().map(move |point| point[axis]);
        [
            along(0).min(),
            along(1).min(),
            along(0).max(),
            along(1).max(),
        ]
        .map(Option::unwrap_or_default)
    }

    /// Its entry in the `glyf` table.
    fn bytes(&self) -> Vec<u8> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let ends = self.0.iter().scan(0, |count, contour| {
            *count += contour.len() as u16;
            Some(*count - 1)
        });
        let header = [self.0.len() as u16].into_iter();
        let bounds = self.bounds().map(|edge| edge as u16);
        let mut bytes = words(header.chain(bounds).chain(ends).chain([0]));
        bytes.extend(self.0.iter().flatten().map(|point| u8::from(point.2)));
        for axis in 0..2 {
            bytes.extend(words(self.points().scan(0, |last, point| {
                Some((point[axis] - std::mem::replace(last, point[axis])) as u16)
            })));
        }
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        bytes
    }

    fn add(&mut self, point: (f32, f32, bool)) {
        let Some(contour) = self.0.last_mut() else {
            return;
        };
        // A point halfway between two control points goes without saying.
        if let ([.., (x, y, false), middle], false) = (&contour[..], point.2)
            && ((x + point.0) / 2.0 - middle.0).abs() + ((y + point.1) / 2.0 - middle.1).abs()
                <= 1.0
        {
            contour.pop();
        }
        contour.push(point);
    }
}

impl OutlinePen for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.push(vec![(x, y, true)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.add((x, y, true));
    }

    fn quad_to(&mut self, control_x: f32, control_y: f32, x: f32, y: f32) {
        self.add((control_x, control_y, false));
        self.add((x, y, true));
    }

    /// TrueType outlines have no cubic curves.
    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, x: f32, y: f32) {
        self.line_to(x, y);
    }

    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use skrifa::FontRef;

    use super::*;

    #[test]
    fn a_subset_keeps_each_letters_size_and_no_other_letter() {
        let file = subset(&"Åñ 7g湖".chars().collect());
        let copy = FontRef::new(&file).unwrap();
        let measures = |font: &FontRef, letter: char| {
            let metrics = font.glyph_metrics(Size::unscaled(), LocationRef::default());
            let glyph = font.charmap().map(letter)?;
            Some((metrics.advance_width(glyph), metrics.bounds(glyph)))
        };
        for letter in "Åñ 7g".chars() {
            assert_eq!(measures(&copy, letter), measures(&FACE, letter), "{letter}");
        }
        assert_eq!(measures(&copy, 'x'), None);
        assert!(file.len() < 4_000);
    }
}
