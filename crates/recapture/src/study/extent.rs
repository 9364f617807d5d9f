//! An amount of area, length or anything else that animals are counted per, with its unit.

use std::fmt;

use crate::words;

/// A unit of length or of area.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    is_area: bool,
    /// In metres or square metres.
    size: f64,
}

/// Each unit's symbol, whether it is an area, its size, and its other spellings.
const UNITS: [(&str, bool, f64, &str); 10] = [
    ("m", false, 1.0, "metre metres meter meters"),
    (
        "km",
        false,
        1e3,
        "kilometre kilometres kilometer kilometers",
    ),
    ("ft", false, 0.3048, "foot feet"),
    ("mi", false, 1_609.344, "mile miles"),
    ("m²", true, 1.0, "m2 m^2 sqm"),
    ("ha", true, 1e4, "hectare hectares"),
    ("km²", true, 1e6, "km2 km^2 sqkm"),
    ("ft²", true, 0.092_903_04, "ft2 ft^2 sqft"),
    ("ac", true, 4_046.856_422_4, "acre acres"),
    ("mi²", true, 2_589_988.110_336, "mi2 mi^2 sqmi"),
];

impl Unit {
    /// The unit that `name` spells, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().to_lowercase();
        UNITS.iter().find_map(|&(symbol, is_area, size, others)| {
            let is_it = name == symbol || others.split(' ').any(|other| other == name);
            is_it.then_some(Self {
                symbol,
                is_area,
                size,
            })
        })
    }

    /// How many of `other` make one of these; `None` between a length and an area.
    pub fn in_units_of(self, other: Self) -> Option<f64> {
        (self.is_area == other.is_area).then(|| self.size / other.size)
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.symbol)
    }
}

/// A number above 0, with its unit if one was written.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// How many.
    pub amount: f64,
    /// Of what.
    pub unit: Option<Unit>,
}

impl Extent {
    /// What [`parse`](Self::parse) takes, to follow "must be".
    pub const WANTED: &str =
        "a number above 0, with a unit if you like (m, km, m2, ha, km2, ft, mi, acre)";

    /// Reads `100`, `1e5`, `3.2ha`, `100 m2`, or a unit alone for one of it.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let split = |at: usize| {
            let (number, unit) = text.split_at_checked(at)?;
            let amount = if at == 0 {
                1.0
            } else {
                number.trim().parse().ok()?
            };
            let unit = if at == text.len() {
                None
            } else {
                Some(Unit::named(unit)?)
            };
            (1e-100..=1e100)
                .contains(&amount)
                .then_some(Self { amount, unit })
        };
        (0..=text.len().min(64))
            .rev()
            .find_map(split)
            .filter(|_| !text.is_empty())
    }
}

impl fmt::Display for Extent {
    /// `100 m²`, `ha`, `100,000`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let amount = match self.amount.fract() {
            0.0 => words::size(self.amount),
            _ => self.amount.to_string(),
        };
        match self.unit {
            Some(unit) if self.amount == 1.0 => write!(f, "{unit}"),
            Some(unit) => write!(f, "{amount} {unit}"),
            None => f.write_str(&amount),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_amount_is_parted_from_its_unit() {
        let written = |text| Extent::parse(text).map(|extent| extent.to_string());
        let read = ["100m2", "3.2 HA", "km²", "1e5"].map(|text| written(text).unwrap());
        assert_eq!(read, ["100 m²", "3.2 ha", "km²", "100,000"]);
        for text in ["", "0", "-1ha", "3 furlongs", "inf", "NaN", "1,5"] {
            assert_eq!(written(text), None, "{text}");
        }
    }

    #[test]
    fn a_length_is_never_taken_for_an_area() {
        let [hectare, square, metre] = ["ha", "m2", "m"].map(|name| Unit::named(name).unwrap());
        assert_eq!(hectare.in_units_of(square), Some(1e4));
        assert_eq!(hectare.in_units_of(metre), None);
    }
}
