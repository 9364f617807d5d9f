//! Exact hypergeometric draws, in a time that does not grow with the counts.
//!
//! Symmetry first makes both the marked and the caught at most half of the population. Rare
//! marks are then drawn by skipping from one to the next, a small mean by inversion from zero, and
//! any other by the ratio of uniforms.
//!
//! Stadlober (1990), J. Comput. Appl. Math. 31: 181-189, for the rectangle that holds the ratio.

use super::Stream;
use crate::numeric::mass::Hypergeometric;

/// The mean under which skipping is the fastest, if few of the population are touched.
const TINY_MEAN: f64 = 4.0;

/// The share of the population, marked or caught, that counts as few.
const FEW: f64 = 0.03;

/// The mean under which inversion is the faster.
const SMALL_MEAN: f64 = 10.0;

/// The variance under which stepping out from the mode is faster than taking logarithms.
const SMALL_VARIANCE: f64 = 100.0;

/// The rectangle's width is `WIDTH_SLOPE`·√(variance + ½) + `WIDTH_START`: 2√(2/e) and 3 − 2√(3/e).
const WIDTH_SLOPE: f64 = 1.715_527_769_921_413_5;
const WIDTH_START: f64 = 0.898_916_162_058_898_8;

impl Stream {
    /// How many of `marked` animals are among `caught` drawn from `population`.
    #[inline]
    pub fn hypergeometric(&mut self, population: u64, marked: u64, caught: u64) -> u64 {
        let (unmarked, left) = (population - marked, population - caught);
        let (fewer_marked, fewer_caught) = (marked.min(unmarked), caught.min(left));
        let mut count = 0;
        if fewer_marked > 0 && fewer_caught > 0 {
            // Signed integers convert to and from floating point in one instruction.
            let urn = Hypergeometric {
                population: population as i64 as f64,
                marked: fewer_marked as i64 as f64,
                caught: fewer_caught as i64 as f64,
            };
            let (pairs, touched) = (urn.marked * urn.caught, urn.marked + urn.caught);
            count = if pairs < TINY_MEAN * urn.population && touched < FEW * urn.population {
                self.by_skipping(urn)
            } else if pairs < SMALL_MEAN * urn.population {
                self.by_inversion(urn)
            } else {
                self.by_ratio(urn)
            };
        }
        if marked > unmarked {
            count = fewer_caught - count;
        }
        if caught > left { marked - count } else { count }
    }

    /// Goes through the sample animal by animal, but jumps to the next that may be marked. Each is
    /// such a candidate with a chance a little above its own, 1 − exp(−1/`gap`), and is thinned to it.
    #[inline]
    fn by_skipping(&mut self, urn: Hypergeometric) -> u64 {
        let gap = (urn.population - urn.marked - urn.caught) / urn.marked;
        let (mut passed, mut marks_left, mut count) = (0.0, urn.marked, 0);
        loop {
            let jump = self.exponential() * gap;
            if jump >= urn.caught - passed {
                return count;
            }
            passed += whole(jump);
            let point = self.uniform() * (urn.population - passed);
            if point < marks_left * gap || point * -(-1.0 / gap).exp_m1() < marks_left {
                (marks_left, count) = (marks_left - 1.0, count + 1);
            }
            passed += 1.0;
        }
    }

    #[inline]
    fn by_inversion(&mut self, urn: Hypergeometric) -> u64 {
        let none = ln_chance_of_none(urn).exp();
        loop {
            let (mut left, mut mass) = (self.uniform(), none);
            let (mut count, mut real_count) = (0, 0.0);
            // Rounding may leave a sliver past the last count, and then the draw is made again.
            while mass > 0.0 {
                if left < mass {
                    return count;
                }
                left -= mass;
                mass *= urn.step_up(real_count);
                (count, real_count) = (count + 1, real_count + 1.0);
            }
        }
    }

    fn by_ratio(&mut self, urn: Hypergeometric) -> u64 {
        let variance = urn.variance();
        let centre = urn.mean() + 0.5;
        let width = WIDTH_SLOPE * (variance + 0.5).sqrt() + WIDTH_START;
        let mode = whole((urn.marked + 1.0) * (urn.caught + 1.0) / (urn.population + 2.0));
        let end = urn.marked.min(urn.caught) + 1.0;
        loop {
            let height = 1.0 - self.uniform();
            let point = centre + width * (self.uniform() - 0.5) / height;
            if !(0.0..end).contains(&point) {
                continue;
            }
            let count = whole(point);
            let is_accepted = if variance < SMALL_VARIANCE {
                stays_above(urn, mode, count, height * height)
            } else {
                let (bar, (rough, slack)) = (2.0 * height.ln(), rough_ln_ratio(urn, mode, count));
                rough - slack >= bar
                    || (rough + slack >= bar && urn.ln_mass(count) - urn.ln_mass(mode) >= bar)
            };
            if is_accepted {
                return count as i64 as u64;
            }
        }
    }
}

/// The whole part of a positive number, without the library call that `floor` makes.
fn whole(value: f64) -> f64 {
    value as i64 as f64
}

/// Whether P(`count`) / P(`mode`) is at least `bar`. The ratio only falls on the way out.
fn stays_above(urn: Hypergeometric, mode: f64, count: f64, bar: f64) -> bool {
    let marked_left = urn.marked - mode;
    let unmarked_caught = urn.caught - mode;
    let unmarked_left = urn.population - urn.marked - unmarked_caught;
    // Each step moves one animal from two cells of the two-by-two table to the other two.
    let (mut from, mut to) = ([marked_left, unmarked_caught], [mode, unmarked_left]);
    if count < mode {
        (from, to) = (to, from);
    }
    let mut ratio = 1.0;
    for _ in 0..(count - mode).abs() as i64 {
        to = to.map(|cell| cell + 1.0);
        ratio *= from[0] * from[1] / (to[0] * to[1]);
        from = from.map(|cell| cell - 1.0);
        if ratio < bar {
            return false;
        }
    }
    true
}

/// ln P(`count`) − ln P(`mode`) as if every step between them were the middle one, and the most by
/// which that can be wrong: the midpoint rule's bound, from the smallest cell of the two-by-two
/// table on the way.
fn rough_ln_ratio(urn: Hypergeometric, mode: f64, count: f64) -> (f64, f64) {
    let (low, high, steps) = (mode.min(count), mode.max(count), count - mode);
    let smallest = (low + 1.0).min(urn.marked.min(urn.caught) - high + 1.0);
    (
        steps * urn.step_up(0.5 * (mode + count - 1.0)).ln(),
        steps.abs().powi(3) / (12.0 * smallest * smallest),
    )
}

/// ln P(R = 0), which is −∫∫ψ′(N + 1 − s − t) over s up to M and t up to C. Where few of the
/// population are touched, its series about the middle reaches the last digit in four terms.
#[inline]
fn ln_chance_of_none(urn: Hypergeometric) -> f64 {
    let touched = urn.marked + urn.caught;
    if touched > FEW * urn.population {
        return urn.ln_mass(0.0);
    }
    let unit = 1.0 / (urn.population + 0.5 - 0.5 * touched);
    let [a, b, c] = [urn.marked * unit, urn.caught * unit, unit].map(|side| side * side);
    let second = (a + b - c) * (1.0 / 12.0);
    let fourth = (a * a + b * b - c * c) * (-1.0 / 120.0);
    let sixth = (a * a * a + b * b * b - c * c * c) * (1.0 / 252.0);
    let moments = second
        + (fourth + 3.0 * second * second)
        + (sixth + 15.0 * second * (fourth + second * second));
    -urn.marked * urn.caught * unit * (1.0 + moments)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::assert_close;
    use crate::numeric::distributions::chi_square_tail;

    fn urn(population: u64, marked: u64, caught: u64) -> Hypergeometric {
        Hypergeometric {
            population: population as f64,
            marked: marked as f64,
            caught: caught as f64,
        }
    }

    /// Populations from 1 to 1e12, with samples from none to all.
    fn grid() -> Vec<(u64, u64, u64)> {
        let mut cases = Vec::new();
        for population in [
            1,
            2,
            7,
            50,
            323,
            1_872,
            15_344,
            1_300_542,
            1 << 32,
            10u64.pow(12),
        ] {
            let root = (population as f64).sqrt() as u64;
            let mut counts = vec![0, 1, 100, root, 3 * root, 4 * root, 60 * root];
            counts.extend([3, 5, 9, 10].map(|tenths| population * tenths / 10));
            counts.retain(|&count| count <= population);
            counts.sort_unstable();
            counts.dedup();
            for &marked in &counts {
                cases.extend(counts.iter().map(|&caught| (population, marked, caught)));
            }
        }
        cases
    }

    /// Pearson's statistic and its degrees of freedom, on bins of about a third of a standard
    /// deviation.
    fn misfit(urn: Hypergeometric, draws: &[u64]) -> (f64, f64) {
        let sd = urn.variance().sqrt();
        let step = (sd / 3.0).ceil().max(1.0);
        let (mut statistic, mut bins, mut below, mut counted) = (0.0, 0.0, 0.0, 0.0);
        let total = draws.len() as f64;
        let mut add = |share: f64, count: f64| {
            statistic += (count - share * total).powi(2) / (share * total);
            bins += 1.0;
        };
        for edge in (-12..=12).map(|index| urn.mode() + f64::from(index) * step) {
            let share = if edge < urn.support().0 || edge >= urn.support().1 {
                continue;
            } else if sd < 2_000.0 {
                1.0 - urn.split(edge)[2]
            } else {
                crate::numeric::distributions::normal_cdf((edge + 0.5 - urn.mean()) / sd)
            };
            if (share - below).min(1.0 - share) * total >= 10.0 {
                let count = draws.iter().filter(|&&draw| draw as f64 <= edge).count() as f64;
                add(share - below, count - counted);
                (below, counted) = (share, count);
            }
        }
        add(1.0 - below, total - counted);
        (statistic, bins - 1.0)
    }

    #[test]
    fn draws_follow_the_distribution_over_a_wide_grid() {
        let (mut statistic, mut df) = (0.0, 0.0);
        for (number, (population, marked, caught)) in (0..).zip(grid()) {
            let mut stream = Stream::new(1938, number);
            let draws: Vec<u64> = (0..3_000)
                .map(|_| stream.hypergeometric(population, marked, caught))
                .collect();
            let urn = urn(population, marked, caught);
            let (fewest, most) = urn.support();
            assert!(
                draws
                    .iter()
                    .all(|&draw| (fewest..=most).contains(&(draw as f64)))
            );
            let fit = misfit(urn, &draws);
            assert!(
                fit.1 == 0.0 || chi_square_tail(fit.0, fit.1) > 1e-6,
                "{urn:?}: {fit:?}"
            );
            (statistic, df) = (statistic + fit.0, df + fit.1);
        }
        let p = chi_square_tail(statistic, df);
        assert!(
            df > 3_000.0 && (0.001..0.999).contains(&p),
            "{statistic} on {df}"
        );
    }

    #[test]
    fn each_way_of_drawing_stands_a_close_look() {
        for (population, marked, caught) in [
            (10_000, 140, 150),
            (10_000, 280, 3),
            (10_000, 3, 280),
            (100_000, 900, 900),
            (1_872, 900, 150),
            (5_000, 1_500, 1_200),
        ] {
            let mut stream = Stream::new(4, population + marked);
            let draws: Vec<u64> = (0..300_000)
                .map(|_| stream.hypergeometric(population, marked, caught))
                .collect();
            let fit = misfit(urn(population, marked, caught), &draws);
            assert!(chi_square_tail(fit.0, fit.1) > 1e-3, "{marked}: {fit:?}");
        }
    }

    #[test]
    fn the_rectangle_holds_the_whole_distribution() {
        for (population, marked, caught) in grid() {
            let urn = urn(population, marked, caught);
            if 2 * marked.max(caught) > population || urn.mean() < SMALL_MEAN {
                continue;
            }
            let spread = (urn.variance() + 0.5).sqrt();
            for step in -60..=60 {
                let count = (urn.mean() + f64::from(step) * spread / 20.0).round();
                let reach = (count - urn.mean()).abs() + 0.5;
                let height = ((urn.ln_mass(count) - urn.ln_mass(urn.mode())) / 2.0).exp();
                let half_width = (WIDTH_SLOPE * spread + WIDTH_START) / 2.0;
                assert!(reach * height <= half_width, "{urn:?} at {count}");
            }
        }
    }

    #[test]
    fn the_rough_ratio_is_within_its_bound() {
        for (population, marked, caught) in grid() {
            let urn = urn(population, marked, caught);
            if 2 * marked.max(caught) > population || urn.mean() < SMALL_MEAN {
                continue;
            }
            for step in -40..=40 {
                let count = (urn.mean() + f64::from(step) * urn.variance().sqrt() / 4.0).round();
                let count = count.clamp(0.0, urn.support().1);
                let (rough, slack) = rough_ln_ratio(urn, urn.mode(), count);
                let exact = urn.ln_mass(count) - urn.ln_mass(urn.mode());
                assert!((rough - exact).abs() <= slack + 1e-8, "{urn:?} at {count}");
            }
        }
    }

    #[test]
    fn the_series_for_no_recaptures_matches_the_product() {
        for (population, marked, caught) in
            [(70, 1, 1), (1_300_542, 15_800, 200), (9_000, 130, 139)]
        {
            let factor = |drawn| (-(marked as f64) / (population - drawn) as f64).ln_1p();
            let product: f64 = (0..caught).map(factor).sum();
            assert_close(
                ln_chance_of_none(urn(population, marked, caught)),
                product,
                1e-14,
            );
        }
    }
}
