//! Every public item of release 0.1.0, used with its exact type. This is frozen: it only has to compile.

#![allow(dead_code, reason = "nothing here is called")]
#![allow(clippy::type_complexity, reason = "types are spelled out")]

/// Compiles only if the type has these traits.
macro_rules! implements {
    ($type:ty: $($traits:tt)+) => {
        const _: () = {
            const fn check<T: ?Sized + $($traits)+>() {}
            check::<$type>()
        };
    };
}

mod align;
mod host;
mod lm;
mod metric;
mod others;
mod reorder;
mod root;
mod text;
