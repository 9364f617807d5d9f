//! The size of an ods workbook, found before it is unpacked.
//!
//! A few bytes of ods can repeat a cell a million times in each direction, and the parser makes
//! every copy, so the repeats are added up first.

use memchr::memmem;
use recapture::Result;

use super::grid::beyond_limit;
use super::workbook::MAX_DENSE_CELLS;
use super::{MAX_BYTES, too_large};

/// Refuses a `content.xml` whose sheets, up to their last filled cells, are beyond the limits.
pub(super) fn check_extent(xml: &[u8]) -> Result<()> {
    let mut extent = Extent::default();
    for piece in xml.split(|&byte| byte == b'<') {
        let name = piece.split(|byte| b" \t\r\n/>".contains(byte)).next();
        extent.add(name.unwrap_or_default(), piece);
        if extent.earlier.saturating_add(extent.area()) > MAX_DENSE_CELLS {
            return Err(beyond_limit(MAX_DENSE_CELLS, "cells"));
        }
        if extent.bytes > MAX_BYTES {
            return Err(too_large("the text in the cells"));
        }
    }
    Ok(())
}

#[derive(Default)]
struct Extent {
    /// The cells of the sheets before this one.
    earlier: usize,
    /// The last row and column reached, and the last that held a value.
    reached: (usize, usize),
    filled: (usize, usize),
    /// How often the present row and cell are repeated.
    repeats: (usize, usize),
    bytes: usize,
}

impl Extent {
    fn area(&self) -> usize {
        self.filled.0.saturating_mul(self.filled.1)
    }

    /// Takes in one element's opening tag and the text after it.
    fn add(&mut self, name: &[u8], piece: &[u8]) {
        let mut length = piece.len();
        match name {
            b"table:table" => {
                self.earlier += self.area();
                (self.reached, self.filled, self.repeats) = Default::default();
            }
            b"table:table-row" => {
                self.repeats = (attribute(piece, b"number-rows-repeated"), 0);
                self.reached = (self.reached.0.saturating_add(self.repeats.0), 0);
            }
            b"table:table-cell" | b"table:covered-table-cell" => {
                self.repeats.1 = attribute(piece, b"number-columns-repeated");
                self.reached.1 = self.reached.1.saturating_add(self.repeats.1);
                let has = |word: &[u8]| memmem::find(piece, word).is_some();
                if has(b"value") || has(b"formula") {
                    self.filled = (self.reached.0, self.filled.1.max(self.reached.1));
                } else {
                    self.repeats.1 = 0;
                }
            }
            b"text:s" => length = attribute(piece, b"text:c"),
            _ => {}
        }
        let copies = self.repeats.0.saturating_mul(self.repeats.1);
        self.bytes = self.bytes.saturating_add(copies.saturating_mul(length));
    }
}

/// The whole number that an attribute holds, or else 1.
fn attribute(tag: &[u8], name: &[u8]) -> usize {
    let value = |start: usize| {
        let digits = (tag[start + name.len()..].iter())
            .skip_while(|byte| b" \t\r\n=\"'+".contains(byte))
            .take_while(|byte| byte.is_ascii_digit());
        digits.fold(0usize, |number, digit| {
            number
                .saturating_mul(10)
                .saturating_add(usize::from(digit - b'0'))
        })
    };
    memmem::find_iter(tag, name).map(value).fold(1, usize::max)
}
