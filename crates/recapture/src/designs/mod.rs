//! A folder for each design in the registry, and the way from a [`Design`] to its definition.

pub(crate) mod closed;
mod lists;
mod open;
mod petersen;
mod removal;
mod schnabel;
pub(crate) mod stratified;
#[cfg(test)]
mod tests;

use crate::definition::{Definition, Interface, Registry};
use crate::registry::with_designs;
use crate::{Design, Method, Setting};

macro_rules! definitions {
    ($($variant:ident => $folder:ident: $about:literal,)*) => {
        pub(crate) const REGISTRY: Registry = &[$(&$folder::DEFINITION),*];
    };
}
with_designs!(definitions);

impl Design {
    pub(crate) const fn definition(self) -> &'static Definition {
        REGISTRY[self as usize]
    }

    /// The heading of its results: `Schnabel census`.
    pub fn title(self) -> &'static str {
        self.definition().title
    }

    /// What must be true of a study for its estimates to be right, a sentence each.
    pub fn assumptions(self) -> &'static [&'static str] {
        self.definition().assumptions
    }

    /// The works that its methods cite, each starting as the citation does: `Chapman (1951). ...`.
    pub fn references(self) -> &'static [&'static str] {
        self.definition().references
    }

    /// Its estimators.
    pub fn methods(self) -> Vec<Method> {
        (self.definition().methods)()
    }

    /// The options that [`analyse`](crate::analyse) takes for it.
    pub fn settings(self) -> Vec<Setting> {
        self.definition().all_settings()
    }

    #[doc(hidden)]
    pub const fn interface(self) -> &'static Interface {
        &self.definition().interface
    }
}
