//! Profiles whose limits `CONFIG SET` can change.

use redlet_keyspace::{Limits, Profile};

/// A [`Profile`] that reads its limits from a place that can be written, such as a `static`.
pub trait Tunable: Profile {
    /// Makes [`Profile::limits`] return `limits` from now on.
    fn set_limits(limits: Limits);
}

#[cfg(feature = "std")]
pub use self::per_thread::PerThread;

#[cfg(feature = "std")]
mod per_thread {
    use core::any::TypeId;
    use core::cell::Cell;
    use core::hash::BuildHasher;
    use core::marker::PhantomData;

    use redlet_keyspace::{BaseProfile, Classic, DefaultHashBuilder, Limits, Modern, Profile};

    /// The profile `B` with the hasher `H`, and limits that each thread sets for itself.
    ///
    /// They start as those of `B`, and outlive any one console.
    #[derive(Debug)]
    pub struct PerThread<B, H = DefaultHashBuilder>(PhantomData<fn() -> (B, H)>);

    std::thread_local! {
        /// One for each base profile.
        static LIMITS: [Cell<Option<Limits>>; 3] = const { [const { Cell::new(None) }; 3] };
    }

    fn slot<B: BaseProfile>() -> usize {
        match TypeId::of::<B>() {
            base if base == TypeId::of::<Modern>() => 1,
            base if base == TypeId::of::<Classic>() => 2,
            _ => 0,
        }
    }

    impl<B: BaseProfile, H: BuildHasher + Clone + Default + 'static> Profile for PerThread<B, H> {
        type Base = B;
        type Hasher = H;

        fn limits() -> Limits {
            LIMITS.with(|all| all[slot::<B>()].get()).unwrap_or_else(B::limits)
        }

        fn hasher() -> H {
            H::default()
        }
    }

    impl<B, H> super::Tunable for PerThread<B, H>
    where
        B: BaseProfile,
        Self: Profile,
    {
        fn set_limits(limits: Limits) {
            LIMITS.with(|all| all[slot::<B>()].set(Some(limits)));
        }
    }
}
