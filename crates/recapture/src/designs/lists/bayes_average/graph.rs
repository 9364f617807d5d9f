//! Decomposable graphs: those with no cycle of four or more lists that lacks a chord.

use crate::designs::lists::cells::{members, pairs};
use crate::study::MAX_LISTS;

/// Which lists are linked: each list's neighbours, as a set.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Graph([u16; MAX_LISTS]);

/// A set of lists with its power in a graph's likelihood: 1 for a clique, and for a separator −1
/// each time that it separates.
pub(super) type Factor = (usize, i32);

impl Graph {
    /// Every graph on that many lists, decomposable or not.
    pub fn all(lists: usize) -> Vec<Self> {
        let mut graphs = vec![Self::default()];
        for pair in pairs(lists) {
            let linked: Vec<Self> = graphs.iter().map(|graph| graph.toggled(pair)).collect();
            graphs.extend(linked);
        }
        graphs
    }

    pub fn toggled(mut self, pair: usize) -> Self {
        for list in members(pair) {
            self.0[list] ^= (pair ^ 1 << list) as u16;
        }
        self
    }

    /// Whether every two lists of `set` are linked.
    pub fn links(&self, set: usize) -> bool {
        members(set).all(|list| set & !self.neighbours(list) == 1 << list)
    }

    fn neighbours(&self, list: usize) -> usize {
        self.0[list].into()
    }

    /// Its cliques and separators, if it is decomposable and not complete.
    ///
    /// The lists are taken in turn, each time the one with the most neighbours among those taken.
    /// The graph is decomposable just if those neighbours are always all linked (Tarjan and
    /// Yannakakis 1984).
    pub fn factors(&self, lists: usize) -> Option<Vec<Factor>> {
        let every = (1 << lists) - 1;
        let mut factors: Vec<Factor> = Vec::with_capacity(2 * lists);
        let mut taken = 0;
        while let Some(list) =
            members(every & !taken).max_by_key(|&list| (self.neighbours(list) & taken).count_ones())
        {
            let earlier = self.neighbours(list) & taken;
            if !self.links(earlier) {
                return None;
            }
            for (set, power) in [(earlier, -1), (earlier | 1 << list, 1)] {
                match factors.iter_mut().find(|factor| factor.0 == set) {
                    Some(factor) => factor.1 += power,
                    None => factors.push((set, power)),
                }
            }
            taken |= 1 << list;
        }
        factors.retain(|&(set, power)| set != 0 && power != 0);
        (!self.links(every)).then_some(factors)
    }
}
