//! `--bin`: classes of a number.

use recapture::{Error, Options, Result, words};

use super::BIN;
use crate::read::source::Source;
use crate::read::table::{Added, Making};
use crate::read::values::{Labels, shorten};

const WANTED: &str = "a column with rising bounds, such as length=450,520, or with a width above 0, \
                      such as length=25";
/// The class of an animal that was not measured.
const UNMEASURED: &str = "NA";

pub(super) struct Bin {
    column: String,
    /// The bounds between the classes; or one number, their width.
    numbers: Vec<f64>,
}

impl Bin {
    pub fn given(options: &Options) -> Result<Vec<Self>> {
        let bins = options.parse(BIN.name, WANTED, Self::parse)?;
        Ok(bins.unwrap_or_default())
    }

    /// `length=450,520,weight=10`. R and Python repeat the name: `length=450,length=520`.
    fn parse(text: &str) -> Option<Vec<Self>> {
        let mut bins: Vec<Self> = Vec::new();
        for mut item in text.split(',') {
            if let Some((column, number)) = item.rsplit_once('=') {
                item = number;
                let column = column.trim().to_owned();
                if bins.last().is_none_or(|last| last.column != column) {
                    let numbers = Vec::new();
                    bins.push(Self { column, numbers });
                }
            }
            let number = item.trim().parse::<f64>().ok()?;
            (number.abs() < 1e15).then_some(())?;
            bins.last_mut()?.numbers.push(number);
        }
        let is_sound = |bin: &Self| match bin.numbers[..] {
            [width] => width >= 1e-6,
            _ => bin.numbers.is_sorted_by(|a, b| a < b),
        };
        bins.iter().all(is_sound).then_some(bins)
    }

    /// The place of the class that holds `number`. A lower bound belongs to its class.
    fn place(&self, number: f64) -> i64 {
        match self.numbers[..] {
            // In floating point, 0.3 / 0.1 is a little under 3.
            [width] => (number / width + 1e-9).floor() as i64,
            _ => self.numbers.partition_point(|&bound| bound <= number) as i64,
        }
    }

    fn name(&self, place: i64) -> String {
        let bounds = &self.numbers[..];
        let (low, high) = match (bounds, place as usize) {
            (&[width], _) => {
                let bound = |place: f64| (place * width * 1e9).round() / 1e9;
                (bound(place as f64), bound(place as f64 + 1.0))
            }
            (_, 0) => return format!("<{}", bounds[0]),
            (_, at) if at == bounds.len() => return format!(">={}", bounds[at - 1]),
            (_, at) => (bounds[at - 1], bounds[at]),
        };
        let joint = if low < 0.0 { " to " } else { "-" };
        format!("{low}{joint}{high}")
    }

    /// Lays the classes over their column.
    pub fn apply(&self, source: &mut Source) -> Result<()> {
        let table = &source.table;
        let column = source.need_named(&self.column)?;
        if column.is_classed() {
            let name = shorten(&self.column);
            return Err(Error::usage(format!("--bin names \"{name}\" twice")));
        }
        let rows = [&table.rows[..], &table.unfished, &table.emptied].concat();
        let labels = Labels::of(column.texts(&rows));
        let place = |text: &&str| Some(self.place(table.grid.decimal.number(text)?));
        let places: Vec<Option<i64>> = labels.names.iter().map(place).collect();
        let mut unmeasured = 0;
        for (&row, &code) in table.rows.iter().zip(&labels.codes) {
            if places[code as usize].is_none() {
                column.optional_number(row)?;
                unmeasured += 1;
            }
        }
        let mut classes: Vec<i64> = places.iter().flatten().copied().collect();
        classes.sort_unstable();
        classes.dedup();
        let class = |place: &Option<i64>| {
            let found = place.and_then(|place| classes.binary_search(&place).ok());
            found.unwrap_or(classes.len()) as u32
        };
        let codes: Vec<u32> = places.iter().map(class).collect();
        let names = classes.iter().map(|&place| self.name(place));
        let added = Added {
            texts: names.chain([UNMEASURED.to_owned()]).collect(),
            codes: table.spread(&rows, labels.codes.iter().map(|&of| codes[of as usize])),
            making: Making::Classes,
            is_free: false,
            is_joined: column.is_joined(),
        };
        let name = column.name();
        let mut remark = format!("The classes of {name} each hold their lower bound.");
        if unmeasured > 0 {
            let rows = words::counted(unmeasured, "row");
            remark += &format!(" The class {UNMEASURED} is for no {name}, as in {rows}.");
        }
        let index = column.index;
        source.table.remarks.push(remark);
        source.table.lay_over(index, added);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(bin: &str, number: f64) -> String {
        let bin = Bin::parse(bin).unwrap().remove(0);
        bin.name(bin.place(number))
    }

    #[test]
    fn a_lower_bound_belongs_to_its_class() {
        let classes = [449.9, 450.0, 520.0].map(|length| class("length=450,520", length));
        assert_eq!(classes, ["<450", "450-520", ">=520"]);
        assert_eq!(class("length=450,length=520", 500.0), "450-520");
        assert_eq!(class("length=25", 125.0), "125-150");
        assert_eq!(class("mass=0.1", 0.3), "0.3-0.4");
        assert_eq!(class("depth=5", -0.5), "-5 to 0");
    }

    #[test]
    fn bounds_rise_and_a_width_is_above_0() {
        for text in ["length", "25", "length=", "x=0", "x=5,5", "x=9,3", "x=NaN"] {
            assert!(Bin::parse(text).is_none(), "{text}");
        }
    }
}
