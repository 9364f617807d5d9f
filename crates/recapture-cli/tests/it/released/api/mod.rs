//! A program that uses every documented item of the released crates, by its path and with its exact
//! types. Nothing here is run: the test is that it compiles. Add to it, and change no line of it.

#![allow(dead_code, clippy::type_complexity)]

/// The type has these traits, and those that the compiler gives to plain data.
macro_rules! traits {
    ($type:ty: $($bound:path),*) => {
        const _: () = {
            use std::panic::{RefUnwindSafe, UnwindSafe};
            const fn has<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe $(+ $bound)*>() {}
            has::<$type>();
        };
    };
}

macro_rules! fields {
    ($type:ty: $($field:ident: $kind:ty,)*) => {
        $(const _: fn($type) -> $kind = |value| value.$field;)*
    };
}

macro_rules! variants {
    ($type:ident: $($variant:ident),*) => {
        $(const _: fn($type) -> bool = |value| matches!(value, $type::$variant);)*
        const _: &[$type] = &[$($type::$variant),*];
    };
}

mod io;
mod statistics;
