//! A population whose animals differ, die, arrive and lose their marks, kept as counts.
//!
//! Catchabilities that vary continuously are gamma, with shape a and mean 1. An animal's own is
//! not drawn until it is first caught, at total exposure t, when it is gamma with shape a + 1 and
//! rate a + t. Until then it is one of a pool, of which the share (a/(a + t))ᵃ remains.

use super::Breaches;
use super::capture_times::{self, Group, Part, Quota};
use crate::numeric::random::Stream;
use crate::{Error, Result, words};

/// The most schools that are followed one by one.
const MAX_FOLLOWED: u64 = 2_000_000;

/// Schools of one class whose own catchabilities are not yet drawn.
struct Pool {
    /// The rate of their gamma distribution: its shape plus their exposure so far.
    rate: f64,
    catchability: f64,
    groups: Vec<Group>,
}

pub(super) struct Population<'a> {
    breaches: &'a Breaches,
    population: u64,
    /// The gamma shape, if catchability varies continuously.
    shape: Option<f64>,
    pools: Vec<Pool>,
    groups: Vec<Group>,
}

impl<'a> Population<'a> {
    pub fn new(population: u64, breaches: &'a Breaches, stream: &mut Stream) -> Self {
        let cv = breaches.catchability_cv;
        let mut pond = Self {
            breaches,
            population,
            shape: (cv > 0.0).then(|| cv.powi(-2)),
            pools: Vec::new(),
            groups: Vec::new(),
        };
        pond.add(population, stream);
        pond
    }

    /// Adds animals never caught, in classes and schools.
    fn add(&mut self, animals: u64, stream: &mut Stream) {
        let classes = match &self.breaches.classes[..] {
            [] => &[(1.0, 1.0)],
            classes => classes,
        };
        // Rounding from one random offset keeps whole shares exact, and the others true on average.
        let (offset, mut share_so_far, mut placed) = (stream.uniform(), 0.0, 0);
        for (index, &(share, catchability)) in classes.iter().enumerate() {
            share_so_far += share;
            let rounded = ((animals as f64 * share_so_far + offset) as u64).min(animals);
            let count = if index + 1 == classes.len() {
                animals
            } else {
                rounded
            } - placed;
            placed += count;
            let size = self.breaches.school_size;
            let groups = [(count / size, size), (1, count % size)].into_iter();
            let groups =
                groups
                    .filter(|(schools, size)| schools * size > 0)
                    .map(|(schools, size)| Group {
                        schools,
                        size,
                        marked: 0,
                        catchability,
                        was_caught: false,
                    });
            match self.shape {
                Some(rate) if catchability > 0.0 => {
                    self.pools.push(Pool {
                        rate,
                        catchability,
                        groups: groups.collect(),
                    });
                }
                _ => self.groups.extend(groups),
            }
        }
    }

    /// The time between two samples.
    pub fn wait(&mut self, stream: &mut Stream) {
        let &Breaches {
            tag_loss,
            deaths,
            recruitment,
            ..
        } = self.breaches;
        split(&mut self.groups, tag_loss, stream, marked, |group, lost| {
            group.marked -= lost
        });
        for pool in &mut self.pools {
            split(&mut pool.groups, deaths, stream, unmarked, kill_unmarked);
            merge(&mut pool.groups);
        }
        split(&mut self.groups, deaths, stream, unmarked, kill_unmarked);
        self.tidy();
        split(&mut self.groups, deaths, stream, marked, |group, dead| {
            (group.size, group.marked) = (group.size - dead, group.marked - dead);
        });
        if recruitment > 0.0 {
            let recruits = stream.poisson(recruitment * self.population as f64);
            self.add(recruits, stream);
        }
        self.tidy();
    }

    /// Takes a sample and puts it back, with new marks if `marks` is set. Gives the numbers caught
    /// and seen to be marked.
    pub fn sample(&mut self, quota: Quota, marks: bool, stream: &mut Stream) -> Result<(u64, u64)> {
        let (mut held, mut caught, mut recaptured) = (Vec::new(), 0, 0);
        let mut rest = quota;
        loop {
            let catch = self.catch(rest, stream)?;
            let found = total(&catch, marked);
            caught += total(&catch, |group| group.size);
            recaptured += stream.binomial(found, 1.0 - self.breaches.overlooked);
            held.extend(catch);
            match quota {
                Quota::Marked(wanted) if found > 0 && recaptured < wanted => {
                    rest = Quota::Marked(wanted - recaptured);
                }
                _ => break,
            }
        }
        if marks {
            self.mark_and_release(held, stream);
        } else {
            self.groups.append(&mut held);
        }
        Ok((caught, recaptured))
    }

    /// Adds or takes away marks by a catch of its own, until the records show about `wanted` in
    /// place of `recorded`. Gives what they then show.
    pub fn bring_marks_to(
        &mut self,
        wanted: u64,
        recorded: u64,
        stream: &mut Stream,
    ) -> Result<u64> {
        let is_adding = wanted > recorded;
        let quota = if is_adding {
            Quota::Unmarked
        } else {
            Quota::Marked
        }(wanted.abs_diff(recorded));
        let mut catch = self.catch(quota, stream)?;
        let change = total(&catch, |group| quota.worth(group));
        if is_adding {
            self.mark_and_release(catch, stream);
            return Ok(recorded + change);
        }
        catch.iter_mut().for_each(|group| group.marked = 0);
        self.groups.append(&mut catch);
        Ok(recorded - change)
    }

    fn mark_and_release(&mut self, mut catch: Vec<Group>, stream: &mut Stream) {
        split(
            &mut catch,
            self.breaches.marking_deaths,
            stream,
            unmarked,
            kill_unmarked,
        );
        for mut group in catch {
            if !group.was_caught {
                group.catchability *= self.breaches.trap_response;
            }
            (group.marked, group.was_caught) = (group.size, true);
            self.groups.push(group);
        }
        self.tidy();
    }

    /// Takes schools out of the pond until they meet the quota, or no more can count towards it.
    fn catch(&mut self, quota: Quota, stream: &mut Stream) -> Result<Vec<Group>> {
        let (mut catch, mut wanted) = (Vec::new(), quota.wanted());
        while wanted > 0 {
            let span = (wanted as f64 + (wanted as f64).sqrt()) / self.pace(quota);
            if !(span * 1e100).is_finite() {
                break;
            }
            let mut parts = Vec::new();
            capture_times::caught_within(&self.groups, span, stream, &mut parts);
            self.draw_from_pools(span, stream, &mut parts)?;
            for (index, schools) in
                capture_times::earliest(&self.groups, parts, span, (quota, wanted), stream)
            {
                let group = &mut self.groups[index];
                group.schools -= schools;
                wanted = wanted.saturating_sub(schools * quota.worth(group));
                catch.push(group.with_schools(schools));
            }
        }
        if self.shape.is_none() {
            merge(&mut catch);
        }
        Ok(catch)
    }

    /// How fast the quota is being filled.
    fn pace(&self, quota: Quota) -> f64 {
        let of = |groups: &[Group]| -> f64 {
            let pace =
                |group: &Group| (group.schools * quota.worth(group)) as f64 * group.catchability;
            groups.iter().map(pace).sum()
        };
        let shape = self.shape.unwrap_or_default();
        let pools = self
            .pools
            .iter()
            .map(|pool| of(&pool.groups) * shape / pool.rate);
        of(&self.groups) + pools.sum::<f64>()
    }

    /// Makes a group of each pooled school that would be caught within `span`, and adds it to `parts`.
    fn draw_from_pools(
        &mut self,
        span: f64,
        stream: &mut Stream,
        parts: &mut Vec<Part>,
    ) -> Result<()> {
        let shape = self.shape.unwrap_or_default();
        for pool in &mut self.pools {
            let exposure = pool.catchability * span;
            let chance = -(-shape * (exposure / pool.rate).ln_1p()).exp_m1();
            for group in &mut pool.groups {
                let count = stream.binomial(group.schools, chance);
                if count + self.groups.len() as u64 > MAX_FOLLOWED {
                    return Err(too_many());
                }
                group.schools -= count;
                for _ in 0..count {
                    let rate = pool.rate * (-(-chance * stream.uniform()).ln_1p() / shape).exp();
                    let catchability = pool.catchability * stream.gamma(shape + 1.0) / rate;
                    parts.push((self.groups.len(), 1));
                    self.groups.push(Group {
                        schools: 1,
                        catchability,
                        ..*group
                    });
                }
            }
            pool.rate += exposure;
        }
        Ok(())
    }

    /// Drops empty groups, and joins like ones where there can be any.
    fn tidy(&mut self) {
        self.groups
            .retain(|group| group.schools > 0 && group.size > 0);
        if self.shape.is_none() {
            merge(&mut self.groups);
        }
    }
}

fn too_many() -> Error {
    let limit = words::count(MAX_FOLLOWED);
    Error::usage(format!(
        "catchability_cv follows each animal caught, and the limit is {limit}"
    ))
    .with_remedy("Take smaller samples, or use class_catchability, which has no such limit.")
}

fn marked(group: &Group) -> u64 {
    group.marked
}

fn unmarked(group: &Group) -> u64 {
    group.size - group.marked
}

fn kill_unmarked(group: &mut Group, dead: u64) {
    group.size -= dead;
}

fn total(groups: &[Group], in_each_school: impl Fn(&Group) -> u64) -> u64 {
    groups
        .iter()
        .map(|group| group.schools * in_each_school(group))
        .sum()
}

/// Strikes each of a school's animals `at_risk` with `chance`, and regroups the schools by how
/// many were struck, which `strike` records.
fn split(
    groups: &mut Vec<Group>,
    chance: f64,
    stream: &mut Stream,
    at_risk: fn(&Group) -> u64,
    strike: fn(&mut Group, u64),
) {
    if chance == 0.0 {
        return;
    }
    for index in 0..groups.len() {
        let (whole, animals) = (groups[index], at_risk(&groups[index]));
        if whole.schools == 1 {
            strike(&mut groups[index], stream.binomial(animals, chance));
            continue;
        }
        // `by_struck[k]` schools have lost k of the animals looked at so far.
        let mut by_struck = vec![whole.schools];
        for _ in 0..animals {
            by_struck.push(0);
            for struck in (0..by_struck.len() - 1).rev() {
                let more = stream.binomial(by_struck[struck], chance);
                by_struck[struck] -= more;
                by_struck[struck + 1] += more;
            }
            by_struck.truncate(
                by_struck
                    .iter()
                    .rposition(|&schools| schools > 0)
                    .unwrap_or(0)
                    + 1,
            );
        }
        groups[index].schools = by_struck[0];
        for (struck, &schools) in (0..)
            .zip(&by_struck)
            .skip(1)
            .filter(|(_, schools)| **schools > 0)
        {
            let mut part = whole.with_schools(schools);
            strike(&mut part, struck);
            groups.push(part);
        }
    }
}

fn merge(groups: &mut Vec<Group>) {
    groups.sort_unstable_by_key(|group| {
        (
            group.catchability.to_bits(),
            group.size,
            group.marked,
            group.was_caught,
        )
    });
    groups.dedup_by(|later, first| {
        let is_alike = later.with_schools(first.schools) == *first;
        first.schools += if is_alike { later.schools } else { 0 };
        is_alike
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::mass::Hypergeometric;
    use crate::numeric::{assert_close, mean_and_sd};

    /// The mean and sd of the recaptures in the last of some samples.
    fn recaptures(population: u64, breaches: &Breaches, sizes: &[u64]) -> (f64, f64) {
        let study = |number| {
            let stream = &mut Stream::new(5, number);
            let mut pond = Population::new(population, breaches, stream);
            let sample = |&size| pond.sample(Quota::Animals(size), true, stream).unwrap();
            let counts: Vec<(u64, u64)> = sizes.iter().map(sample).collect();
            assert!(counts.iter().map(|(caught, _)| caught).eq(sizes));
            counts[sizes.len() - 1].1 as f64
        };
        mean_and_sd(&(0..10_000).map(study).collect::<Vec<_>>())
    }

    #[test]
    fn like_animals_give_hypergeometric_counts_at_any_size() {
        for (population, marked, caught) in [
            (10, 4, 9),
            (323, 50, 41),
            (10u64.pow(12), 10u64.pow(9), 10u64.pow(11)),
        ] {
            let (mean, sd) = recaptures(population, &Breaches::NONE, &[marked, caught]);
            let [population, marked, caught] =
                [population, marked, caught].map(|count| count as f64);
            let urn = Hypergeometric {
                population,
                marked,
                caught,
            };
            assert!((mean - urn.mean()).abs() < 4.0 * sd / 100.0);
            assert_close(sd, urn.variance().sqrt(), 0.03);
        }
    }

    #[test]
    fn pools_give_what_following_every_animal_gives() {
        let (population, sizes) = (30, [8, 12, 10]);
        let by_animal = |number| {
            let mut stream = Stream::new(6, number);
            let mut animals: Vec<(f64, bool)> = (0..population)
                .map(|_| (stream.gamma(1.0 / 2.25), false))
                .collect();
            let mut found = 0.0;
            for size in sizes {
                let mut order: Vec<(f64, usize)> = (animals.iter().enumerate())
                    .map(|(index, (rate, _))| (stream.gamma(1.0) / rate, index))
                    .collect();
                order.sort_by(|a, b| a.0.total_cmp(&b.0));
                found = 0.0;
                for &(_, index) in &order[..size as usize] {
                    let (rate, is_marked) = animals[index];
                    found += f64::from(is_marked);
                    animals[index] = (if is_marked { rate } else { rate * 0.5 }, true);
                }
            }
            found
        };
        let wanted = mean_and_sd(&(0..10_000).map(by_animal).collect::<Vec<_>>());
        let breaches = Breaches {
            catchability_cv: 1.5,
            trap_response: 0.5,
            ..Breaches::NONE
        };
        let got = recaptures(population, &breaches, &sizes);
        assert!(
            (got.0 - wanted.0).abs() < 4.0 * 1.42 * wanted.1 / 100.0,
            "{got:?} {wanted:?}"
        );
        assert_close(got.1, wanted.1, 0.04);
    }

    #[test]
    fn a_sample_stops_when_nothing_more_can_be_caught() {
        let breaches = Breaches {
            classes: vec![(0.7, 1.0), (0.3, 0.0)],
            catchability_cv: 3.0,
            ..Breaches::NONE
        };
        let stream = &mut Stream::new(7, 0);
        let mut pond = Population::new(1_000, &breaches, stream);
        assert_eq!(pond.sample(Quota::Animals(900), true, stream), Ok((700, 0)));
    }
}
