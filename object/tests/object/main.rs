//! The five types against plain models, under every profile.

/// Makes a test of `$test::<P>()` for each profile listed.
macro_rules! for_profiles {
    ($test:ident: $($name:ident = $profile:ty),+) => {
        mod $test {
            #[allow(unused_imports)]
            use {crate::support::Tiny, redlet_object::{Classic, Embedded, Modern}};
            $(#[test] fn $name() { super::$test::<$profile>() })+
        }
    };
    ($test:ident) => {
        for_profiles!($test: embedded = Embedded, tiny_embedded = Tiny<Embedded>,
            tiny_modern = Tiny<Modern>, tiny_classic = Tiny<Classic>);
    };
}

#[cfg(feature = "aborting")]
mod aborting;
mod budget;
mod encodings;
mod floats;
mod hash;
mod list;
mod object;
mod panics;
mod sampling;
#[cfg(feature = "serde")]
mod serde;
mod servers;
mod set;
mod sorted_set;
mod string;
mod support;
mod thinning;
