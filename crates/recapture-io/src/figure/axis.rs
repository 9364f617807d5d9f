//! Axes: from values to pixels, with round ticks whose labels do not touch.

use recapture::words;

use super::canvas::{Anchor, Canvas, GREY, INK, Pen};
use super::font::{self, LINE};

/// Values spread wider than this ratio get a log scale, on an axis that allows one.
const WIDE_RATIO: f64 = 25.0;

/// Larger values are left out, so that no sum on an axis overflows.
const LARGEST: f64 = 1e150;

/// The most room for the name of a tick, in pixels.
const WIDEST_NAME: f64 = 90.0;

/// What an axis measures.
#[derive(Debug, Clone, Default)]
pub(super) struct Axis {
    label: String,
    is_whole: bool,
    is_percent: bool,
    may_be_log: bool,
    is_open: bool,
    /// Values that it reaches even if the data do not.
    included: Vec<f64>,
    /// Its ticks in order, if they are not round numbers.
    names: Vec<(f64, String)>,
}

impl Axis {
    pub fn new(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    /// Adds a remark to the label, in brackets.
    pub fn noting(mut self, remark: Option<String>) -> Self {
        self.label
            .extend(remark.map(|remark| format!(" ({remark})")));
        self
    }

    /// Ticks fall on whole numbers only.
    pub fn whole(mut self) -> Self {
        self.is_whole = true;
        self
    }

    /// Ticks fall on these values only, which are in order, and bear their names.
    pub fn named(mut self, names: Vec<(f64, String)>) -> Self {
        if let [(first, _), .., (last, _)] = names[..] {
            let margin = 0.4 * (last - first) / (names.len() - 1) as f64;
            self.included.extend([first - margin, last + margin]);
        }
        self.names = names;
        self
    }

    /// Values are shares, and ticks are percentages.
    pub fn percent(mut self) -> Self {
        self.is_percent = true;
        self
    }

    /// A log scale, if the values are positive and far apart.
    pub fn log_if_wide(mut self) -> Self {
        self.may_be_log = true;
        self
    }

    pub fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    /// Leaves room past the largest value, for the arrow of an interval with no end.
    pub fn open_if(mut self, is_open: bool) -> Self {
        self.is_open |= is_open;
        self
    }

    /// The scale that holds `values`.
    pub fn scale(&self, values: impl IntoIterator<Item = f64>) -> Scale<'_> {
        let values = values.into_iter().chain(self.included.iter().copied());
        let (low, high) = (values.filter(|value| value.abs() <= LARGEST))
            .map(|value| (value, value))
            .reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
            .unwrap_or((0.0, 1.0));
        let is_log = self.may_be_log && low > 1.0 / LARGEST && high > WIDE_RATIO * low;
        let (mut start, mut end) = if is_log {
            (low.log10(), high.log10())
        } else {
            (low, high)
        };
        if end - start <= 1e-9 * end.abs().max(1e-100) {
            let reach = if end == 0.0 { 1.0 } else { 0.2 * end.abs() };
            let reach = reach.max(if self.is_whole { 1.0 } else { 0.0 });
            (start, end) = (start - reach, end + reach);
        }
        let span = end - start;
        start -= 0.05 * span;
        end += if self.is_open { 0.2 } else { 0.05 } * span;
        if !is_log && low >= 0.0 {
            start = start.max(0.0);
        }
        Scale {
            axis: self,
            is_log,
            values: (start, end),
            pixels: (0.0, 1.0),
        }
    }
}

/// An axis fitted to its values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    is_log: bool,
    /// The ends; their logarithms on a log scale.
    values: (f64, f64),
    pub pixels: (f64, f64),
}

impl Scale<'_> {
    pub fn between(mut self, start: f64, end: f64) -> Self {
        self.pixels = (start, end);
        self
    }

    /// Where `value` lies; at the nearer end if it is outside.
    pub fn at(&self, value: f64) -> f64 {
        let value = if self.is_log {
            value.max(0.0).log10()
        } else {
            value
        };
        let share = (value - self.values.0) / (self.values.1 - self.values.0);
        self.pixels.0 + share.clamp(0.0, 1.0) * (self.pixels.1 - self.pixels.0)
    }

    pub fn label(&self) -> String {
        let note = if self.is_log { " (log scale)" } else { "" };
        format!("{}{note}", self.axis.label)
    }

    /// The densest round ticks whose labels, each taking `room`, stay apart: pixel and label.
    pub fn ticks(&self, room: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        if !self.axis.names.is_empty() {
            return self.named_ticks(room);
        }
        let candidates = if self.is_log {
            self.log_ticks()
        } else {
            self.even_ticks()
        };
        let mut sparsest = Vec::new();
        for values in candidates.iter().filter(|values| !values.is_empty()) {
            let pixels = values.iter().map(|&value| self.at(value));
            let ticks: Vec<(f64, String)> = pixels.zip(self.labels(values)).collect();
            let are_apart = ticks.windows(2).all(|pair| {
                (pair[1].0 - pair[0].0).abs() >= (room(&pair[0].1) + room(&pair[1].1)) / 2.0
            });
            if are_apart {
                return ticks;
            }
            sparsest = ticks;
        }
        sparsest.truncate(1);
        sparsest
    }

    /// The last name, and each earlier one that has room.
    fn named_ticks(&self, room: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let mut ticks: Vec<(f64, String)> = Vec::new();
        for (value, name) in self.axis.names.iter().rev() {
            let (pixel, name) = (self.at(*value), font::shortened(name, WIDEST_NAME));
            let is_apart = |(other, label): &(f64, String)| {
                (other - pixel).abs() >= (room(label) + room(&name)) / 2.0
            };
            if ticks.last().is_none_or(is_apart) {
                ticks.push((pixel, name));
            }
        }
        ticks.reverse();
        ticks
    }

    /// Multiples of 1, 2 or 5 times a power of ten, from dense to sparse.
    fn even_ticks(&self) -> Vec<Vec<f64>> {
        let (start, end) = self.values;
        let power = ((end - start) / 12.0).log10().floor() as i32;
        let steps = (power..power + 3)
            .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
            .filter(|&step| (end - start) / step <= 12.0 && (step >= 1.0 || !self.axis.is_whole));
        let multiples = |step: f64| {
            let range = (start / step).ceil() as i64..=(end / step).floor() as i64;
            range.map(|multiple| multiple as f64 * step).collect()
        };
        steps.map(multiples).collect()
    }

    fn log_ticks(&self) -> Vec<Vec<f64>> {
        let (start, end) = self.values;
        let ticks = |digits: &[f64], stride: i32| {
            let powers = (start.floor() as i32..=end as i32).filter(|power| power % stride == 0);
            let values = powers.flat_map(|power| digits.iter().map(move |d| d * 10f64.powi(power)));
            values
                .filter(|value| (start..=end).contains(&value.log10()))
                .collect()
        };
        let sparse = [1, 2, 3, 5, 10, 20, 50, 100].map(|stride| ticks(&[1.0], stride));
        [
            vec![ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0, 3.0], 1)],
            sparse.to_vec(),
        ]
        .concat()
    }

    fn labels(&self, values: &[f64]) -> Vec<String> {
        let (factor, unit) = if self.axis.is_percent {
            (100.0, "%")
        } else {
            (1.0, "")
        };
        let decimals = |value: f64| {
            let is_whole = |places: &i32| {
                let shifted = value * factor * 10f64.powi(*places);
                (shifted - shifted.round()).abs() <= 1e-12 * shifted.abs()
            };
            (0..12).find(is_whole).unwrap_or(12) as usize
        };
        let shared = values.iter().map(|&value| decimals(value)).max();
        let label = |&value: &f64| {
            let places = shared.filter(|_| !self.is_log).unwrap_or(decimals(value));
            let text = tick_label((value * factor).abs(), places);
            format!("{}{text}{unit}", if value < 0.0 { "−" } else { "" })
        };
        values.iter().map(label).collect()
    }

    /// The ticks of a horizontal axis.
    pub fn ticks_across(&self) -> Vec<(f64, String)> {
        self.ticks(|label| font::width(label) + 24.0)
    }

    /// Draws it as a horizontal axis below all else.
    pub fn draw_below(&self, canvas: &mut Canvas) {
        let y = canvas.height;
        canvas.line([(self.pixels.0, y), (self.pixels.1, y)], Pen::thin(GREY));
        for (x, label) in self.ticks_across() {
            canvas.line([(x, y), (x, y + 4.0)], Pen::thin(GREY));
            let half = font::width(&label) / 2.0;
            if x >= half && x + half <= canvas.width {
                canvas.text((x, y + 14.0), Anchor::Middle, INK, &label);
            }
        }
        canvas.height += LINE + 8.0;
        let middle = self.pixels.0.midpoint(self.pixels.1);
        canvas.paragraph(middle, Anchor::Middle, INK, &self.label());
    }
}

fn tick_label(size: f64, decimals: usize) -> String {
    if size == 0.0 {
        "0".to_owned()
    } else if !(1e-6..1e13).contains(&size) {
        let text = format!("{size:.10e}");
        let (digits, power) = text.split_once('e').unwrap_or_default();
        format!(
            "{}e{power}",
            digits.trim_end_matches('0').trim_end_matches('.')
        )
    } else if decimals == 0 {
        words::size(size)
    } else {
        format!("{size:.decimals$}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, values: [f64; 2]) -> String {
        let ticks = axis.scale(values).between(0.0, 300.0).ticks_across();
        let labels: Vec<String> = ticks.into_iter().map(|(_, label)| label).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round() {
        let plain = Axis::new("");
        assert_eq!(labels(&plain, [182.0, 872.0]), "200 400 600 800");
        assert_eq!(labels(&plain, [-0.1, 0.3]), "−0.1 0 0.1 0.2 0.3");
        assert_eq!(labels(&plain, [0.0, 3e-9]), "0 1e-9 2e-9 3e-9");
        assert_eq!(labels(&plain.clone().whole(), [1.0, 3.0]), "1 2 3");
        assert_eq!(
            labels(&plain.clone().percent(), [0.9, 1.0]),
            "90% 92% 94% 96% 98% 100%"
        );
        assert_eq!(
            labels(&plain.log_if_wide(), [90.0, 2e5]),
            "100 1,000 10,000 100,000"
        );
    }

    #[test]
    fn any_values_get_a_tick() {
        let values = [
            -1e300,
            -1.0,
            0.0,
            1e-300,
            1.0,
            1.0 + 1e-15,
            1e12,
            1e12 + 1.0,
            1e149,
        ];
        for axis in [Axis::new(""), Axis::new("").log_if_wide()] {
            for (low, high) in values
                .iter()
                .flat_map(|&low| values.map(|high| (low, high)))
            {
                assert!(!labels(&axis, [low, high]).is_empty(), "{low} {high}");
                assert!(axis.scale([low, high]).at(high).is_finite());
            }
        }
    }
}
