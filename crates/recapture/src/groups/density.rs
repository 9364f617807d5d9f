//! Sizes for each unit of area, length or population.

use crate::programme::Programme;
use crate::study::Group;
use crate::study::extent::{Extent, Unit};
use crate::{Error, Estimate, Outcome, Quantity, Result};

/// The groups' areas, and the amounts that the options give, all in the areas' own unit.
pub(super) struct Areas<'a> {
    groups: &'a [Group],
    /// The area that a density is for.
    amount: f64,
    /// That area in words, if it was given or has a unit.
    pub per: Option<String>,
    /// The size of the whole stream or region.
    pub whole: Option<f64>,
    pub notes: Vec<String>,
}

impl<'a> Areas<'a> {
    pub fn new(groups: &'a [Group], asked: &Programme) -> Result<Self> {
        let known = groups.iter().find_map(|group| group.area_unit);
        let written = [asked.per, asked.expand].into_iter().flatten();
        let assumed = written.filter_map(|extent| extent.unit).next();
        let unit = known.or(assumed);
        let amount = |option: &str, extent: Option<Extent>| -> Result<Option<f64>> {
            let Some(extent) = extent else {
                return Ok(None);
            };
            if groups.iter().all(|group| group.area.is_none()) {
                return Err(
                    Error::usage(format!("--{option} needs the size of what was sampled"))
                        .with_remedy("Give it with --area, as a number or a column."),
                );
            }
            converted(option, extent, unit).map(Some)
        };
        let per = Extent {
            amount: asked.per.map_or(1.0, |per| per.amount),
            unit: asked.per.and_then(|per| per.unit).or(unit),
        };
        let note = |unit: Unit| format!("--area has no unit, and is taken to be in {unit}.");
        Ok(Self {
            groups,
            amount: amount("per", asked.per)?.unwrap_or(1.0),
            per: (asked.per.is_some() || unit.is_some()).then(|| per.to_string()),
            whole: amount("expand", asked.expand)?,
            notes: Vec::from_iter(assumed.filter(|_| known.is_none()).map(note)),
        })
    }

    /// `row` as the density `quantity` in this `area`.
    pub fn density(&self, row: &Estimate, quantity: Quantity, area: f64) -> Estimate {
        let per_area = |value: Option<f64>| value.map(|value| value / area * self.amount);
        Estimate {
            quantity,
            estimate: per_area(row.estimate),
            se: per_area(row.se),
            lower: per_area(row.lower),
            upper: per_area(row.upper),
            ..row.clone()
        }
    }

    /// Adds a density for each of a group's sizes, if it has an area.
    pub fn add_densities(&self, group: usize, outcome: &mut Outcome) -> Result<()> {
        let Some(area) = self.groups[group].area else {
            return Ok(());
        };
        if !(1e-100..=1e100).contains(&area) {
            return Err(Error::data(format!(
                "the area is {area}, but it must be a number above 0"
            )));
        }
        let by_stratum = outcome.population().is_some();
        let densities: Vec<Estimate> = (outcome.estimates.iter())
            .filter(|row| row.quantity == Quantity::Size && !(by_stratum && row.at.is_some()))
            .map(|row| self.density(row, Quantity::Density, area))
            .collect();
        outcome.estimates.reserve_exact(densities.len());
        outcome.estimates.extend(densities);
        Ok(())
    }
}

fn converted(option: &str, extent: Extent, into: Option<Unit>) -> Result<f64> {
    let Some((own, into)) = extent.unit.zip(into) else {
        return Ok(extent.amount);
    };
    let factor = own.in_units_of(into).ok_or_else(|| {
        Error::usage(format!("--{option} is in {own}, but --area is in {into}"))
            .with_remedy("Give both as lengths, or both as areas.")
    })?;
    Ok(extent.amount * factor)
}
