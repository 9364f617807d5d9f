//! Sums and changes, on small programmes worked by hand and on simulated ones.

use std::collections::BTreeMap;

use crate::interface::{Dimension, Trait, Unit, Weights};
use crate::numeric::assert_close;
use crate::numeric::random::Stream;
use crate::numeric::special::{logistic, logit};
use crate::study::Passes;
use crate::{Analysis, Design, Estimate, Group, Options, Outcome, Quantity, Result, parallel};

fn key(name: &str, value: u32, dimension: Dimension) -> Trait {
    Trait {
        name: name.into(),
        value: value.to_string().into(),
        number: Some(value.into()),
        rank: value,
        key: Some(dimension),
    }
}

fn visit(site: u32, year: u32, area: f64, catches: &[u64]) -> Group {
    let study = Passes::new(catches).map(Into::into);
    let mut group = Group::new(Some(format!("{site} / {year}")), study);
    group.traits = vec![
        key("site", site, Dimension::Place),
        key("year", year, Dimension::Time),
    ];
    group.area = Some(area);
    group
}

fn run(groups: &[Group], line: &str) -> Result<Analysis> {
    let pairs = line.split(' ').filter_map(|pair| pair.split_once('='));
    let options = pairs.fold(Options::new().set("threads", 1), |all, (name, value)| {
        all.set(name, value)
    });
    crate::analyse_groups(Design::Removal, groups, &options)
}

fn row(outcome: &Outcome, quantity: Quantity) -> &Estimate {
    let is_it = |row: &&Estimate| row.quantity == quantity && row.method == outcome.recommended;
    outcome.estimates.iter().find(is_it).unwrap()
}

fn estimate(outcome: &Outcome, quantity: Quantity) -> f64 {
    row(outcome, quantity).estimate.unwrap()
}

fn codes(outcome: &Outcome) -> Vec<&str> {
    outcome
        .warnings
        .iter()
        .map(|warning| &*warning.code)
        .collect()
}

/// Every second pass catches half the first, so p is ½ and the sizes are 80, 40, 120 and 60.
fn halving() -> Vec<Group> {
    vec![
        visit(1, 2020, 100.0, &[40, 20]),
        visit(2, 2020, 200.0, &[20]),
        visit(1, 2022, 100.0, &[60, 30]),
        visit(2, 2022, 200.0, &[30, 15]),
    ]
}

#[test]
fn sums_densities_and_changes_follow_from_the_sizes() {
    let analysis = run(&halving(), "p=~1 change=year per=100 expand=3000").unwrap();
    assert_close(estimate(&analysis.results[1], Quantity::Size), 40.0, 1e-6);
    let [first, second] = &analysis.subtotals[..] else {
        panic!("not two years")
    };
    assert_eq!(
        (first.group.as_deref(), &*first.keys["year"]),
        (Some("2020"), "2020")
    );
    assert_close(estimate(first, Quantity::Size), 120.0, 1e-6);
    assert_close(estimate(second, Quantity::Density), 60.0, 1e-6);
    assert_close(estimate(first, Quantity::ExpandedSize), 1_200.0, 1e-6);
    assert_close(estimate(&analysis.changes[0], Quantity::Ratio), 1.5, 1e-6);
    assert_close(
        estimate(&analysis.changes[0], Quantity::Trend),
        1.5_f64.sqrt(),
        1e-6,
    );
    assert_eq!(analysis.time.as_deref(), Some("year"));
}

#[test]
fn a_shared_chance_widens_a_sum_and_cancels_in_a_ratio() {
    let groups: Vec<Group> = (0..40)
        .map(|at| visit(at / 2, at % 2, 1.0, &[12, 6]))
        .collect();
    let analysis = run(&groups, "change=year").unwrap();
    let se = |outcome, quantity| row(outcome, quantity).se.unwrap();
    let sum = &analysis.subtotals[0];
    assert!(
        se(sum, Quantity::Size) > 1.2 * 20_f64.sqrt() * se(&analysis.results[0], Quantity::Size)
    );
    let as_if_apart = 2_f64.sqrt() * se(sum, Quantity::Size) / estimate(sum, Quantity::Size);
    assert!(se(&analysis.changes[0], Quantity::Ratio) < 0.8 * as_if_apart);
}

#[test]
fn years_are_never_added_up() {
    let analysis = run(&halving(), "p=~1 total-by=site").unwrap();
    let names = Vec::from_iter(
        analysis
            .subtotals
            .iter()
            .filter_map(|sum| sum.group.as_deref()),
    );
    assert_eq!(names, ["1 / 2020", "1 / 2022", "2 / 2020", "2 / 2022"]);
}

#[test]
fn species_at_one_site_share_its_area() {
    let mut groups = [visit(1, 1, 50.0, &[40, 20]), visit(1, 2, 50.0, &[20, 10])];
    (groups.iter_mut()).for_each(|group| group.traits[1].key = Some(Dimension::Class));
    let total = run(&groups, "p=~1").unwrap().total.unwrap();
    assert_close(estimate(&total, Quantity::Density), 120.0 / 50.0, 1e-6);
}

#[test]
fn a_ratio_rests_on_the_sites_fished_in_both_years() {
    let mut groups = halving();
    groups.push(visit(3, 2022, 100.0, &[400, 200]));
    let change = &run(&groups, "p=~1 change=year").unwrap().changes[0];
    assert_close(estimate(change, Quantity::Ratio), 1.5, 1e-6);
    assert_eq!(codes(change), ["unmatched-groups"]);
}

#[test]
fn a_site_with_no_upper_limit_stays_in_the_total_and_is_named() {
    let groups = [
        visit(1, 1, 1.0, &[400, 100, 25]),
        visit(2, 1, 1.0, &[5, 5, 4]),
    ];
    let total = run(&groups, "method=carle-strub").unwrap().total.unwrap();
    assert_eq!(
        (total.seen, row(&total, Quantity::Size).upper),
        (Some(539.0), None)
    );
    let message = &total.warnings[0].message;
    assert!(
        message.contains("2 / 1") && message.contains("come to 53"),
        "{message}"
    );
}

#[test]
fn a_site_with_no_catch_counts_as_none_with_its_area() {
    let groups = [visit(1, 1, 10.0, &[40, 20]), visit(2, 1, 30.0, &[0, 0])];
    for line in ["method=zippin", "p=~1"] {
        let total = run(&groups, line).unwrap().total.unwrap();
        assert_close(estimate(&total, Quantity::Density), 2.0, 1e-6);
    }
}

#[test]
fn single_passes_alone_give_no_number() {
    let groups: Vec<Group> = (0..8).map(|site| visit(site, 1, 1.0, &[10])).collect();
    for line in ["method=shared", "p=~1"] {
        let outcome = &run(&groups, line).unwrap().results[0];
        let size = row(outcome, Quantity::Size);
        assert_eq!(
            (size.estimate, size.lower, size.upper),
            (None, Some(10.0), None)
        );
        assert_eq!(codes(outcome), ["unknown-catchability"]);
    }
}

#[test]
fn biomass_is_the_size_times_the_mean_weight() {
    let mut groups = halving();
    groups
        .iter_mut()
        .for_each(|group| group.weights = Some(Weights::default()));
    for (group, weight) in [(0, 10.0), (0, 20.0), (2, 30.0)] {
        groups[group].weights.as_mut().unwrap().add(weight, 1.0);
    }
    let analysis = run(&groups, "p=~1 total-by=year").unwrap();
    assert_close(
        estimate(&analysis.results[0], Quantity::Biomass),
        80.0 * 15.0,
        1e-6,
    );
    assert_eq!(codes(&analysis.results[1]), ["not-weighed"]);
    assert_close(
        estimate(&analysis.subtotals[0], Quantity::Biomass),
        1_200.0 + 40.0 * 20.0,
        1e-6,
    );
}

#[test]
fn units_are_converted_or_refused() {
    let mut groups = [visit(1, 1, 0.5, &[40, 20])];
    groups[0].area_unit = Unit::named("ha");
    let analysis = run(&groups, "p=~1 per=100m2").unwrap();
    assert_close(estimate(&analysis.results[0], Quantity::Density), 1.6, 1e-6);
    assert_eq!(analysis.per.as_deref(), Some("100 m²"));
    let error = run(&groups, "per=1km").unwrap_err();
    assert_eq!(error.message(), "--per is in km, but --area is in ha");
}

/// A river's monitoring programme over three years.
#[derive(Clone, Copy)]
struct River {
    name: &'static str,
    sites: u32,
    /// The mean population of a site, and the SD between sites of its logarithm.
    population: (f64, f64),
    /// A typical chance of capture, and the SDs of its log odds between sites, visits and years.
    capture: (f64, [f64; 3]),
    /// The passes at each site, in turn.
    passes: &'static [usize],
}

/// The whole river has this many times the sites that are fished.
const WHOLE: u32 = 12;

/// Whether each figure's interval held the truth, its width and its error as shares of the truth.
type Trials = Vec<(&'static str, bool, f64, f64)>;

impl River {
    fn trials(&self, seed: u64, number: u64, options: &str) -> Trials {
        let mut stream = Stream::new(seed, number);
        let (chance, [between, by_visit, by_year]) = self.capture;
        let years = [1.0, 1.25, 0.9].map(|factor| (factor, by_year * stream.normal()));
        let (mut groups, mut sites) = (Vec::new(), Vec::new());
        let (mut sums, mut weights, mut whole, mut length) = ([0.0; 3], [0.0; 3], [0.0; 3], 0.0);
        for site in 0..self.sites * WHOLE {
            let (mean, sd) = self.population;
            let area = 0.6 + 0.8 * stream.uniform();
            let expected = area * mean * (sd * stream.normal() - sd * sd / 2.0).exp();
            let (odds, grams) = (
                logit(chance) + between * stream.normal(),
                2.5 + 0.3 * stream.normal(),
            );
            length += area;
            for (year, (factor, flow)) in years.into_iter().enumerate() {
                let luck = (0.25 * stream.normal()).exp();
                let size = stream.poisson(expected * factor * luck);
                whole[year] += size as f64;
                if site >= self.sites {
                    continue;
                }
                let (p, mut left) = (logistic(odds + flow + by_visit * stream.normal()), size);
                let pass = |_| {
                    let caught = stream.binomial(left, p);
                    left -= caught;
                    caught
                };
                let catches =
                    Vec::from_iter((0..self.passes[site as usize % self.passes.len()]).map(pass));
                let mut weighed = Weights::default();
                for animal in 0..size {
                    let weight = (grams + 0.7 * stream.normal()).exp();
                    weights[year] += weight;
                    weighed.add(weight, f64::from(animal >= left));
                }
                sums[year] += size as f64;
                sites.push(size as f64);
                groups.push(visit(site, year as u32, area, &catches));
                groups.last_mut().unwrap().weights = Some(weighed);
            }
        }
        let analysis = run(&groups, &format!("change=year expand={length} {options}")).unwrap();
        let mut trials = Trials::new();
        let mut judge = |name, row: &Estimate, truth: f64| {
            let (lower, upper) = (
                row.lower.unwrap_or(f64::INFINITY),
                row.upper.unwrap_or(f64::INFINITY),
            );
            let error = row
                .estimate
                .map_or(f64::INFINITY, |estimate| (estimate - truth).abs());
            let width = if upper.is_finite() {
                upper - lower
            } else {
                f64::INFINITY
            };
            trials.push((
                name,
                lower <= truth && truth <= upper,
                width / truth.max(1.0),
                error / truth.max(1.0),
            ));
        };
        for (outcome, &truth) in analysis.results.iter().zip(&sites) {
            judge("site", row(outcome, Quantity::Size), truth);
        }
        for (year, sum) in analysis.subtotals.iter().enumerate() {
            judge("subtotal", row(sum, Quantity::Size), sums[year]);
            if sum.estimates.len() > 1 {
                judge("expansion", row(sum, Quantity::ExpandedSize), whole[year]);
                judge("biomass", row(sum, Quantity::Biomass), weights[year]);
            }
        }
        let change = &analysis.changes[0].estimates;
        judge("ratio", &change[0], sums[1] / sums[0]);
        judge("ratio", &change[1], sums[2] / sums[1]);
        judge("trend", &change[2], (sums[2] / sums[0]).sqrt());
        trials
    }

    /// Each figure's coverage, median width and median error.
    fn performance(
        &self,
        seed: u64,
        replicates: u64,
        options: &str,
    ) -> BTreeMap<&'static str, [f64; 3]> {
        let all = parallel::with_threads(0, || {
            parallel::map(0..replicates, |number| self.trials(seed, number, options))
        });
        let mut figures: BTreeMap<_, Trials> = BTreeMap::new();
        (all.concat().into_iter())
            .for_each(|trial| figures.entry(trial.0).or_default().push(trial));
        let median = |mut values: Vec<f64>| {
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        let summary = |(name, trials): (_, Trials)| {
            let coverage =
                trials.iter().filter(|trial| trial.1).count() as f64 / trials.len() as f64;
            let [width, error] = [true, false].map(|is_width| {
                median(
                    trials
                        .iter()
                        .map(|trial| if is_width { trial.2 } else { trial.3 })
                        .collect(),
                )
            });
            (name, [coverage, width, error])
        };
        figures.into_iter().map(summary).collect()
    }
}

const RIVERS: [River; 6] = [
    River {
        name: "6 sites",
        sites: 6,
        population: (30.0, 0.6),
        capture: (0.55, [0.35, 0.25, 0.0]),
        passes: &[3, 2, 2],
    },
    River {
        name: "14 thin sites",
        sites: 14,
        population: (12.0, 0.5),
        capture: (0.5, [0.45, 0.2, 0.0]),
        passes: &[2, 3],
    },
    River {
        name: "24 sites, half with one pass",
        sites: 24,
        population: (28.0, 0.7),
        capture: (0.6, [0.3, 0.4, 0.0]),
        passes: &[1, 3],
    },
    River {
        name: "8 rich sites",
        sites: 8,
        population: (200.0, 0.5),
        capture: (0.45, [0.3, 0.35, 0.0]),
        passes: &[3, 4],
    },
    River {
        name: "18 sites, wet and dry years",
        sites: 18,
        population: (35.0, 0.6),
        capture: (0.5, [0.35, 0.25, 0.3]),
        passes: &[2, 3, 3],
    },
    River {
        name: "50 sites",
        sites: 50,
        population: (25.0, 0.6),
        capture: (0.55, [0.4, 0.3, 0.0]),
        passes: &[2, 3, 1],
    },
];

#[test]
fn intervals_hold_where_the_chance_of_capture_varies() {
    for (figure, [coverage, ..]) in RIVERS[1].performance(1, 60, "method=shared") {
        assert!(coverage > 0.87, "{figure} covers {coverage}");
    }
}

#[test]
fn thin_sites_do_better_together_than_alone() {
    let [together, alone] =
        ["method=shared", "method=carle-strub"].map(|method| RIVERS[1].performance(1, 30, method));
    assert!(
        together["site"][1] < 0.7 * alone["site"][1],
        "{together:?} {alone:?}"
    );
    assert!(
        together["subtotal"][2] < alone["subtotal"][2],
        "{together:?} {alone:?}"
    );
}

/// Prints the table of `docs/programme.md`.
#[test]
#[ignore = "takes a few minutes"]
fn programme_coverage() {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (seed, replicates) = (number("SEED", 3), number("REPLICATES", 500));
    for options in ["method=shared", "p=~1", "method=carle-strub"] {
        for river in RIVERS {
            let figures = river.performance(seed, replicates, options);
            let cell = |(name, figures): (&&str, &[f64; 3])| {
                let [coverage, width, error] = figures.map(|share| 100.0 * share);
                format!("{name} {coverage:.1}% ({width:.0}%, {error:.1}%)")
            };
            println!(
                "{options} | {} | {}",
                river.name,
                Vec::from_iter(figures.iter().map(cell)).join(" | ")
            );
            assert_eq!(figures.len(), 6);
        }
    }
}
