//! Other tables at the side of the data, beyond a blank column.

use super::header::Vocabulary;
use crate::read::cells::{Grid, Row};
use crate::read::roles::Name;
use crate::read::values::tick;

/// Columns that stand together.
struct Block<'a> {
    columns: &'a [(usize, Name)],
    /// How many rows hold anything in it.
    height: usize,
    /// Whether those rows follow each other, as a table's do and scattered remarks do not.
    is_solid: bool,
}

impl<'a> Block<'a> {
    fn new(grid: &Grid, columns: &'a [(usize, Name)], rows: &[Row]) -> Self {
        let is_filled = |&row: &Row| (columns.iter()).any(|of| !grid.cell(row, of.0).is_empty());
        let height = rows.iter().filter(|row| is_filled(row)).count();
        let first = rows.iter().position(is_filled).unwrap_or(0);
        let last = rows.iter().rposition(is_filled).unwrap_or(0);
        Self {
            columns,
            height,
            is_solid: height > 1 && 5 * height >= 4 * (last + 1 - first),
        }
    }

    fn names(&self) -> impl Iterator<Item = &'a Name> + use<'a> {
        self.columns.iter().map(|(_, name)| name)
    }

    /// Whether it holds only yes and no, where a blank may be an answer too.
    fn is_ticked(&self, grid: &Grid, rows: &[Row]) -> bool {
        let cells = |&row: &Row| self.columns.iter().map(move |of| grid.cell(row, of.0));
        (rows.iter().flat_map(cells)).all(|text| text.is_empty() || tick(text).is_some())
    }
}

/// The places of the columns that belong to other tables.
///
/// A blank column may also be a mere spacer, so a table at the side must be clearly shorter or
/// longer than the data. The data are the block that the options name, or else the longest of
/// those with known names.
pub(super) fn other_tables(
    grid: &Grid,
    columns: &[(usize, Name)],
    rows: &[Row],
    vocabulary: &Vocabulary,
) -> Vec<usize> {
    let blocks = || columns.chunk_by(|left, right| left.0 + 1 == right.0);
    if blocks().filter(|block| block.len() > 1).count() < 2 {
        return Vec::new();
    }
    let blocks: Vec<Block> = blocks().map(|of| Block::new(grid, of, rows)).collect();
    let is_typed = |block: &Block| {
        let is_typed = |name: &Name| vocabulary.typed.iter().any(|typed| name.answers_to(typed));
        block.names().any(is_typed)
    };
    let rank = |block: &&Block| {
        let known = block.names().filter(|name| vocabulary.knows(&name.text));
        (is_typed(block), known.count().min(2), block.height)
    };
    let Some(data) = blocks.iter().rev().max_by_key(rank) else {
        return Vec::new();
    };
    if !data.is_solid || data.is_ticked(grid, rows) {
        return Vec::new();
    }
    let shares_name = |block: &Block| {
        let mut names = block.names().take(20);
        names.any(|name| data.names().any(|own| own.answers_to(name)))
    };
    let is_other = |block: &&Block| {
        block.columns.len() > 1
            && block.is_solid
            && block.height.abs_diff(data.height) > (data.height.min(block.height) / 4).max(2)
            && (!is_typed(block) || shares_name(block))
            && !block.is_ticked(grid, rows)
            && !repeats_names(block, data)
    };
    let others = blocks.iter().filter(is_other);
    others.flat_map(|of| of.columns).map(|of| of.0).collect()
}

/// Whether a block is a second study like the first, of which neither may be dropped unasked.
fn repeats_names(block: &Block, data: &Block) -> bool {
    block.columns.len() == data.columns.len()
        && (block.names().zip(data.names())).all(|(one, other)| one.key() == other.key())
}
