//! Code that the five types share.

/// `new`, `with_profile` and `Default` for a type whose empty value is `$empty`.
macro_rules! constructors {
    ($name:ident, $empty:expr) => {
        impl $name {
            /// Creates an empty value with the default profile. It allocates nothing.
            pub const fn new() -> Self {
                Self::with_profile($crate::Embedded)
            }
        }

        impl<P: $crate::Profile> $name<P> {
            /// Creates an empty value with another profile. It allocates nothing.
            pub const fn with_profile(profile: P) -> Self {
                // Only its type matters, and a `const fn` cannot drop a generic value.
                core::mem::forget(profile);
                $empty
            }
        }

        impl<P: $crate::Profile> Default for $name<P> {
            fn default() -> Self {
                $empty
            }
        }
    };
}

/// The public iterator of a collection, which hides `$inner`, and `IntoIterator` for it.
macro_rules! iterator {
    ($(#[$doc:meta])* $collection:ident, $inner:ty, $item:ty) => {
        $(#[$doc])*
        #[must_use = "iterators are lazy"]
        pub struct Iter<'a, P: $crate::Profile = $crate::Embedded>($inner);

        impl<'a, P: $crate::Profile> Iterator for Iter<'a, P> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                self.0.next()
            }

            fn nth(&mut self, n: usize) -> Option<$item> {
                self.0.nth(n)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            fn count(self) -> usize {
                self.len()
            }
        }

        impl<P: $crate::Profile> ExactSizeIterator for Iter<'_, P> {
            // The provided method asserts, which would link the panic handler.
            fn len(&self) -> usize {
                self.size_hint().0
            }
        }

        impl<P: $crate::Profile> core::iter::FusedIterator for Iter<'_, P> {}

        impl<P: $crate::Profile> Clone for Iter<'_, P> {
            fn clone(&self) -> Self {
                Self(self.0.clone())
            }
        }

        impl<P: $crate::Profile> core::fmt::Debug for Iter<'_, P> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }

        impl<'a, P: $crate::Profile> IntoIterator for &'a $collection<P> {
            type Item = $item;
            type IntoIter = Iter<'a, P>;

            fn into_iter(self) -> Iter<'a, P> {
                self.iter()
            }
        }
    };
}

/// Makes the iterator of an ordered collection double-ended.
macro_rules! double_ended {
    () => {
        impl<P: $crate::Profile> DoubleEndedIterator for Iter<'_, P> {
            fn next_back(&mut self) -> Option<Self::Item> {
                self.0.next_back()
            }

            fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
                self.0.nth_back(n)
            }
        }
    };
}

/// Evaluates `$body` with the access bits and the value in `$repr`, whatever its type.
macro_rules! for_any {
    ($repr:expr, |$bits:pat_param, $value:pat_param| $body:expr) => {
        match $repr {
            Repr::String($bits, $value) => $body,
            Repr::List($bits, $value) => $body,
            Repr::Hash($bits, $value) => $body,
            Repr::Set($bits, $value) => $body,
            Repr::SortedSet($bits, $value) => $body,
        }
    };
}
