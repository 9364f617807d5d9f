//! The options that work across groups, checked once.

use crate::study::extent::Extent;
use crate::{Options, Result, Setting};

const TOTAL_BY: Setting = Setting::new(
    "total-by",
    "COLUMN",
    "Add up the groups that share a value of this column, or of several joined by commas",
)
.repeatable();
const CHANGE: Setting = Setting::new(
    "change",
    "COLUMN",
    "Compare each year, or other time in this column of --by, with the one before; and give the trend",
);
const PER: Setting = Setting::new(
    "per",
    "AMOUNT",
    "Give density for this much of --area: 100, 100m2, 1km, 100000",
);
const EXPAND: Setting = Setting::new(
    "expand",
    "AMOUNT",
    "Also give the population of a whole stream or region of this size, of which the sites are a sample",
);

pub(crate) const SETTINGS: &[Setting] = &[PER, TOTAL_BY, CHANGE, EXPAND];

#[derive(Debug, Clone)]
pub(crate) struct Programme {
    pub total_by: Vec<String>,
    pub change: Option<String>,
    pub per: Option<Extent>,
    pub expand: Option<Extent>,
}

impl Programme {
    pub fn new(options: &Options) -> Result<Self> {
        let extent = |setting: Setting| options.parse(setting.name, Extent::WANTED, Extent::parse);
        let total_by = options.list(TOTAL_BY.name);
        Ok(Self {
            total_by: total_by.into_iter().map(str::to_owned).collect(),
            change: options.get(CHANGE.name).map(str::to_owned),
            per: extent(PER)?,
            expand: extent(EXPAND)?,
        })
    }

    /// The name of an option that asks for groups to be added up, if any does.
    pub fn sum_option(&self) -> Option<&'static str> {
        let asked = [
            (!self.total_by.is_empty(), TOTAL_BY),
            (self.change.is_some(), CHANGE),
            (self.expand.is_some(), EXPAND),
        ];
        (asked.iter()).find_map(|(is_asked, setting)| is_asked.then_some(setting.name))
    }

    /// Whether there are so many groups that each gets only what the sums and their table need.
    pub fn is_large(&self, groups: usize) -> bool {
        const MOST_IN_FULL: usize = 200;
        self.sum_option().is_some() && groups > MOST_IN_FULL
    }
}
