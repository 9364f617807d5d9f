//! The order of the lists. Random streams and ties follow it, so the methods work in a canonical
//! order that the counts decide, and results are shown in the user's.

use std::cmp::Reverse;

use super::cells::members;
use crate::Result;
use crate::study::{Lists, MAX_LISTS};

/// For each place in a new order, the list's place in the old one.
pub(super) struct Order(Vec<usize>);

impl Order {
    /// The longest list first. Lists of one length go by how many of their people are on one list,
    /// on two and so on, and only then by name.
    pub fn canonical(study: &Lists) -> Self {
        let names = study.names();
        // Each list's length, then its people by the number of lists that they are on.
        let mut counts = vec![[0; MAX_LISTS + 1]; names.len()];
        for &(pattern, people) in study.patterns() {
            for list in members(pattern) {
                counts[list][0] += people;
                counts[list][pattern.count_ones() as usize] += people;
            }
        }
        Self::by_key(names, |list| (Reverse(counts[list]), &names[list]))
    }

    /// The order in which `names` stand among those `given`.
    pub fn like(names: &[String], given: &[String]) -> Self {
        Self::by_key(names, |list| {
            given.iter().position(|name| *name == names[list])
        })
    }

    fn by_key<K: Ord>(names: &[String], key: impl Fn(usize) -> K) -> Self {
        let mut places: Vec<usize> = (0..names.len()).collect();
        places.sort_by_key(|&list| key(list));
        Self(places)
    }

    /// A set of lists, from the old order to the new.
    pub fn set(&self, old: usize) -> usize {
        let bit = |(new, list): (usize, &usize)| (old >> list & 1) << new;
        self.0.iter().enumerate().map(bit).sum()
    }

    /// A set of lists, from the new order to the old.
    pub fn old_set(&self, new: usize) -> usize {
        members(new).map(|list| 1 << self.0[list]).sum()
    }

    pub fn names(&self, old: &[String]) -> Vec<String> {
        self.0.iter().map(|&list| old[list].clone()).collect()
    }

    pub fn study(&self, old: &Lists) -> Result<Lists> {
        let mut patterns = old.patterns().to_vec();
        // Patterns are added fastest in rising order.
        patterns.sort_by_cached_key(|&(pattern, _)| self.set(pattern));
        let mut study = Lists::new(self.names(old.names()))?;
        for (pattern, people) in patterns {
            study.add(self.0.iter().map(|list| pattern >> list & 1 == 1), people)?;
        }
        Ok(study)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::designs::lists::testing::{outcome, sparse_tables, study};
    use crate::numeric::seeded;
    use crate::{Design, Estimate, ModelFit, Options, Outcome, analyse};

    /// Everything but the text that names the lists in their order.
    fn numbers(study: &Lists) -> Outcome {
        let options = Options::new().set("method", "all").set("replicates", "20");
        let options = options
            .set("chains", "1")
            .set("classes", "2")
            .set("iterations", "100");
        let mut analysis = analyse(Design::Lists, &study.clone().into(), &options).unwrap();
        let mut found = analysis.results.remove(0);
        found
            .estimates
            .iter_mut()
            .for_each(|row: &mut Estimate| row.model = None);
        // The rows of completeness follow the lists as they were given.
        found.estimates.sort_by_key(|row| row.at.clone());
        found
            .models
            .iter_mut()
            .for_each(|row: &mut ModelFit| row.model = None);
        found
            .warnings
            .iter_mut()
            .for_each(|warning| warning.message.clear());
        found
            .tables
            .retain(|table| ["posterior", "sampler"].contains(&table.name.as_str()));
        found
    }

    fn shuffled_tables() -> impl Strategy<Value = (Vec<u64>, Vec<usize>)> {
        sparse_tables(2..=4).prop_flat_map(|people| {
            let places: Vec<usize> = (0..(people.len() + 1).ilog2() as usize).collect();
            (Just(people), Just(places).prop_shuffle())
        })
    }

    proptest! {
        #![proptest_config(seeded(24))]
        #[test]
        fn shuffling_the_columns_changes_no_result((people, places) in shuffled_tables()) {
            let study = study(&people);
            prop_assert_eq!(numbers(&Order(places).study(&study).unwrap()), numbers(&study));
        }
    }

    #[test]
    fn results_name_the_lists_in_the_order_given() {
        // C is the longest list, and A and B depend on each other.
        let people = [40, 60, 90, 300, 20, 30, 45];
        let found = outcome(&people, &[("replicates", "5")]);
        assert_eq!(found.models[0].model.as_deref(), Some("A*B + C"));
        let table = |name| {
            found
                .tables
                .iter()
                .find(|table| table.name == name)
                .unwrap()
        };
        let overlaps = table("overlaps");
        assert_eq!(overlaps.columns[..3], ["A", "B", "C"]);
        for (row, people) in overlaps.rows.iter().zip([40.0, 60.0, 300.0, 90.0]) {
            assert_eq!(row[3].number(), Some(people));
            assert!((row[4].number().unwrap() - people).abs() < 1e-6);
        }
        for name in ["dependence", "links"] {
            assert_eq!(table(name).rows[0][0].text(), Some("A and B"));
        }
        assert!(table("links").rows[0][1].number() > Some(0.99));
    }
}
