//! The code that the four containers share.

/// The constructors and size queries of a container whose fields are `table` and `hasher`.
macro_rules! container {
    ($name:ident $(, $param:ident)*) => {
        impl<$($param),*> $name<$($param),*> {
            /// An empty container. It allocates nothing.
            #[doc(alias = "dictCreate")]
            pub const fn new() -> Self {
                Self::with_hasher(DefaultHashBuilder::new())
            }
        }

        impl<$($param,)* S> $name<$($param,)* S> {
            /// An empty container that hashes with `hasher`. It allocates nothing.
            pub const fn with_hasher(hasher: S) -> Self {
                Self { table: Table::new(), hasher }
            }

            /// The hasher.
            pub const fn hasher(&self) -> &S {
                &self.hasher
            }

            /// The number of entries.
            #[doc(alias = "dictSize")]
            pub const fn len(&self) -> usize {
                self.table.len()
            }

            /// Whether there are no entries.
            pub const fn is_empty(&self) -> bool {
                self.table.is_empty()
            }

            /// The bytes requested from the allocator, apart from any that the entries own.
            #[doc(alias = "dictMemUsage")]
            pub const fn heap_bytes(&self) -> usize {
                self.table.heap_bytes()
            }

            /// Removes every entry and frees all memory. O(n).
            #[doc(alias = "dictEmpty")]
            pub fn clear(&mut self) {
                self.table.clear();
            }

            /// Gives back the buckets that [`try_reserve`](Self::try_reserve) added and no entry
            /// needs. Removals free memory without this.
            #[doc(alias = "dictResize")]
            pub fn shrink_to_fit(&mut self) {
                self.table.shrink_to_fit();
            }
        }

        impl<$($param,)* S: Default> Default for $name<$($param,)* S> {
            fn default() -> Self {
                Self::with_hasher(S::default())
            }
        }
    };
}

/// Defines an iterator that wraps one from the pool and converts each item.
macro_rules! iterator {
    (
        $(#[$doc:meta])*
        $name:ident<$($life:lifetime,)? $($param:ident),*>($inner:ty) -> $item:ty, $convert:expr
    ) => {
        $(#[$doc])*
        #[must_use = "an iterator does nothing until it is used"]
        pub struct $name<$($life,)? $($param),*>($inner);

        impl<$($life,)? $($param),*> Iterator for $name<$($life,)? $($param),*> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map($convert)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($life,)? $($param),*> ExactSizeIterator for $name<$($life,)? $($param),*> {
            #[inline]
            fn len(&self) -> usize {
                self.0.size_hint().0
            }
        }

        impl<$($life,)? $($param),*> core::iter::FusedIterator for $name<$($life,)? $($param),*> {}

        impl<$($life,)? $($param),*> core::fmt::Debug for $name<$($life,)? $($param),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).field("len", &self.len()).finish_non_exhaustive()
            }
        }
    };
}

/// Defines an iterator that removes the items for which the user's closure returns true.
macro_rules! extract_if {
    (
        $(#[$doc:meta])*
        $name:ident<$($param:ident),*>($item:ty), FnMut($($argument:ty),*),
        |$select:ident, $stored:pat_param, $key:pat_param| $is_selected:expr
    ) => {
        $(#[$doc])*
        #[must_use = "nothing is removed until the iterator is used; `retain` removes at once"]
        pub struct $name<'a, $($param,)* F> {
            sweep: Sweep<'a, $item>,
            select: F,
        }

        impl<$($param,)* F: FnMut($($argument),*) -> bool> Iterator for $name<'_, $($param,)* F> {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                let Self { sweep, select: $select } = self;
                let ((), item) = sweep.remove_next(|$stored, $key, _| $is_selected.then_some(()))?;
                Some(item)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.sweep.max_len()))
            }
        }

        impl<$($param,)* F> core::iter::FusedIterator for $name<'_, $($param,)* F>
        where
            F: FnMut($($argument),*) -> bool,
        {
        }

        impl<$($param,)* F> core::fmt::Debug for $name<'_, $($param,)* F> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

/// The methods of an enum whose variants are `Occupied` and `Vacant`.
macro_rules! entry_methods {
    ($life:lifetime, key: $key:ty, rejected: $rejected:ty) => {
        /// The key.
        pub fn key(&self) -> &$key {
            match self {
                Self::Occupied(entry) => entry.key(),
                Self::Vacant(entry) => entry.key(),
            }
        }

        /// Calls `change` on the value, if there is one.
        pub fn and_modify(mut self, change: impl FnOnce(&mut V)) -> Self {
            if let Self::Occupied(entry) = &mut self {
                change(entry.get_mut());
            }
            self
        }

        /// The value, after inserting `value` if there is none. Fails as
        /// [`VacantEntry::insert`] does.
        pub fn or_insert(self, value: V) -> Result<&$life mut V, Rejected<$rejected>> {
            self.or_insert_with(|| value)
        }

        /// As [`or_insert`](Self::or_insert), but calls `make` only if a value is needed.
        pub fn or_insert_with(
            self,
            make: impl FnOnce() -> V,
        ) -> Result<&$life mut V, Rejected<$rejected>> {
            match self {
                Self::Occupied(entry) => Ok(entry.into_mut()),
                Self::Vacant(entry) => entry.insert(make()),
            }
        }

        /// As [`or_insert`](Self::or_insert), with the default value.
        pub fn or_default(self) -> Result<&$life mut V, Rejected<$rejected>>
        where
            V: Default,
        {
            self.or_insert_with(V::default)
        }
    };
}
