//! How many passes a removal study needs.

use super::Planner;
use crate::Error;

pub(crate) static PLANNER: Planner = Planner {
    settings: &[],
    plan: |_, _| Err(Error::usage("removal studies cannot be planned")),
};
