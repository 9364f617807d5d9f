//! The table of all 2ᴷ patterns, and sums over its subsets.
//!
//! A set of lists is a number with one bit a list. It stands for a pattern (the cell of the people
//! on exactly those lists) or for a term of a model. Yates's algorithm gives a sum for every set at
//! once in K·2ᴷ⁻¹ steps, which is all that a log-linear fit needs: no design matrix is ever made.

/// The lists of `set`, in order.
pub(super) fn members(set: usize) -> impl Iterator<Item = usize> + Clone {
    let nonempty = |rest: usize| (rest != 0).then_some(rest);
    std::iter::successors(nonempty(set), move |rest| nonempty(rest & (rest - 1)))
        .map(|rest| rest.trailing_zeros() as usize)
}

/// Every set of two of that many lists, in column order.
pub(super) fn pairs(lists: usize) -> impl Iterator<Item = usize> + Clone {
    (0..lists).flat_map(move |first| (first + 1..lists).map(move |second| 1 << first | 1 << second))
}

/// Calls `merge(without, with)` on each two sets that differ by one list, a list at a time.
fn yates(values: &mut [f64], merge: impl Fn(&mut f64, &mut f64)) {
    // The first two lists are done together, because loops of one or two steps are slow.
    for [none, first, second, both] in values.as_chunks_mut().0 {
        merge(none, first);
        merge(second, both);
        merge(none, second);
        merge(first, both);
    }
    for list in 2..values.len().ilog2() {
        for block in values.chunks_exact_mut(2 << list) {
            let (without, with) = block.split_at_mut(1 << list);
            for (without, with) in without.iter_mut().zip(with) {
                merge(without, with);
            }
        }
    }
}

/// Replaces each set's value by the sum over the sets that contain it.
pub(super) fn sum_supersets(values: &mut [f64]) {
    yates(values, |without, with| *without += *with);
}

/// Replaces each set's value by the sum over the sets inside it.
pub(super) fn sum_subsets(values: &mut [f64]) {
    yates(values, |without, with| *with += *without);
}

/// Replaces each set's value by the product over the sets inside it.
pub(super) fn multiply_subsets(values: &mut [f64]) {
    yates(values, |without, with| *with *= *without);
}

/// A table to fit. The cell of those on no list takes part only if it holds somebody.
#[derive(Debug, Clone)]
pub(super) struct Cells {
    pub lists: usize,
    /// The people with each pattern.
    pub people: Vec<f64>,
    /// For each set, the people on all its lists.
    pub totals: Vec<f64>,
    /// For each set, how many cells that contain it hold somebody.
    pub filled: Vec<f64>,
    /// The people on some list.
    pub seen: f64,
}

impl Cells {
    pub fn new(lists: usize, patterns: &[(usize, u64)]) -> Self {
        let mut people = vec![0.0; 1 << lists];
        let mut filled = people.clone();
        for &(pattern, count) in patterns {
            people[pattern] = count as f64;
            filled[pattern] = f64::from(count > 0);
        }
        let mut totals = people.clone();
        sum_supersets(&mut totals);
        sum_supersets(&mut filled);
        Self {
            lists,
            seen: totals[0],
            people,
            totals,
            filled,
        }
    }

    /// Completes the table with a positive number of people on no list.
    pub fn set_unseen(&mut self, unseen: f64) {
        self.filled[0] += f64::from(!self.is_complete());
        self.people[0] = unseen;
        self.totals[0] = self.seen + unseen;
    }

    pub fn is_complete(&self) -> bool {
        self.people[0] > 0.0
    }
}
