//! What the `aborting` feature of every crate is built from: std's traits that cannot return an
//! error, on top of the fallible methods.

use crate::Error;

/// Unwraps `result`, or fails as std's collections do: through `handle_alloc_error` when memory
/// runs out, and with a panic for any other error.
#[inline]
#[track_caller]
pub fn or_abort<T>(result: Result<T, impl Into<Error>>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => fail(error.into()),
    }
}

#[cold]
#[track_caller]
fn fail(error: Error) -> ! {
    #[cfg(feature = "alloc")]
    if error == Error::OutOfMemory {
        // An `Error` does not record the size that was refused, so the handler is told 0.
        alloc::alloc::handle_alloc_error(core::alloc::Layout::new::<()>());
    }
    panic!("{error}")
}

/// Copies the whole block, spare capacity included, and aborts if memory runs out. This is what
/// makes a listpack, a ziplist or an intset on the heap `Clone`.
#[cfg(feature = "alloc")]
impl Clone for crate::Heap {
    #[track_caller]
    fn clone(&self) -> Self {
        or_abort(Self::copy_of(self.bytes()))
    }
}

/// Implements `Clone` with `try_clone`, `Extend` with `try_extend`, and `FromIterator` with
/// `Default` and `Extend`. Generic parameters and their bounds go in square brackets.
///
/// `Append` is for strings. It implements `Extend` and `FromIterator` with `append`, for slices,
/// bytes and characters.
///
/// ```text
/// aborting_impls! {
///     impl[T: Clone] Clone for List<T>;
///     impl[T] Extend<T> for List<T>;
///     impl[T] FromIterator<T> for List<T>;
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! aborting_impls {
    ($(impl[$($generics:tt)*] $name:ident $(<$item:ty>)? for $type:ty;)*) => {
        $($crate::aborting_impls!(@$name [$($generics)*] $type $(, $item)?);)*
    };
    (@Clone [$($generics:tt)*] $type:ty) => {
        /// Aborts where `try_clone` would run out of memory.
        impl<$($generics)*> ::core::clone::Clone for $type {
            #[track_caller]
            fn clone(&self) -> Self {
                $crate::or_abort(self.try_clone())
            }
        }
    };
    (@Extend [$($generics:tt)*] $type:ty, $item:ty) => {
        /// Aborts where `try_extend` would run out of memory, and panics on its other errors.
        impl<$($generics)*> ::core::iter::Extend<$item> for $type {
            #[track_caller]
            fn extend<Items: IntoIterator<Item = $item>>(&mut self, items: Items) {
                $crate::or_abort(self.try_extend(items));
            }
        }
    };
    (@FromIterator [$($generics:tt)*] $type:ty, $item:ty) => {
        /// Aborts or panics where `extend` would.
        impl<$($generics)*> ::core::iter::FromIterator<$item> for $type {
            #[track_caller]
            fn from_iter<Items: IntoIterator<Item = $item>>(items: Items) -> Self {
                let mut collection = <Self as ::core::default::Default>::default();
                ::core::iter::Extend::extend(&mut collection, items);
                collection
            }
        }
    };
    (@Append [$($generics:tt)*] $type:ty) => {
        $crate::aborting_impls!(
            @append ['a, T: AsRef<[u8]> + ?Sized, $($generics)*] $type, |text: &'a T| text
        );
        $crate::aborting_impls!(@append [$($generics)*] $type, |byte: u8| &[byte]);
        $crate::aborting_impls!(
            @append [$($generics)*] $type, |character: char| character.encode_utf8(&mut [0; 4])
        );
    };
    (@append [$($generics:tt)*] $type:ty, |$item:ident: $item_type:ty| $bytes:expr) => {
        /// Appends the bytes of each item, and aborts if memory runs out.
        impl<$($generics)*> ::core::iter::Extend<$item_type> for $type {
            #[track_caller]
            fn extend<Items: IntoIterator<Item = $item_type>>(&mut self, items: Items) {
                for $item in items {
                    $crate::or_abort(self.append($bytes));
                }
            }
        }

        $crate::aborting_impls!(@FromIterator [$($generics)*] $type, $item_type);
    };
}
