//! Iterators over a [`Table`].

use core::marker::PhantomData;

use crate::raw::Walk;
use crate::table::{Entry, Table};

/// The entries of a table.
///
/// Like a `&T`, it can be sent to another thread only if `T` is `Sync`:
///
/// ```compile_fail,E0277
/// fn send(iter: redlet_pool::Iter<'_, core::cell::Cell<u8>>) -> impl Send { iter }
/// ```
#[derive(Debug)]
pub struct Iter<'a, T> {
    records: Walk<'a>,
    items: PhantomData<&'a T>,
}

impl<'a, T> Iter<'a, T> {
    /// Iterates over `table`.
    #[inline]
    pub fn new(table: &'a Table<T>) -> Self {
        Self { records: Walk::new(&table.raw), items: PhantomData }
    }
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self { records: self.records.clone(), items: PhantomData }
    }
}

impl<'a, T> Iterator for Iter<'a, T> {
    type Item = Entry<'a, T>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        // SAFETY: the record is in a `Table<T>` that is shared for `'a`.
        self.records.next().map(|record| unsafe { Entry::of(record) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.records.size_hint()
    }
}

/// The keys of a table, each with its item and its value to change.
///
/// It cannot be used to put a short-lived reference into a table of long-lived ones:
///
/// ```compile_fail
/// # use redlet_pool::IterMut;
/// fn shorten<'a>(iter: IterMut<'a, &'static str>) -> IterMut<'a, &'a str> { iter }
/// ```
///
/// Like a `&mut T`, it can be sent to another thread only if `T` is `Send`, even if `T` is `Sync`:
///
/// ```compile_fail,E0277
/// type Guard = std::sync::MutexGuard<'static, u8>;
/// fn send(iter: redlet_pool::IterMut<'_, Guard>) -> impl Send { iter }
/// ```
#[derive(Debug)]
pub struct IterMut<'a, T> {
    records: Walk<'a>,
    items: PhantomData<&'a mut T>,
}

impl<'a, T> IterMut<'a, T> {
    /// Iterates over `table`.
    #[inline]
    pub fn new(table: &'a mut Table<T>) -> Self {
        Self { records: Walk::new(&table.raw), items: PhantomData }
    }
}

impl<'a, T> Iterator for IterMut<'a, T> {
    type Item = (&'a [u8], &'a mut T, &'a mut [u8]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let record = self.records.next()?;
        // SAFETY: the table is borrowed exclusively for `'a`, and each record is visited once.
        Some(unsafe { (record.key(), record.item().as_mut(), record.value().as_mut()) })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.records.size_hint()
    }
}

/// The items of a table, by value.
#[derive(Debug)]
pub struct IntoIter<T> {
    table: Table<T>,
    bucket: usize,
}

impl<T> IntoIter<T> {
    /// Iterates over `table`.
    pub fn new(table: Table<T>) -> Self {
        Self { table, bucket: 0 }
    }

    /// The key of the next item.
    pub fn peek_key(&mut self) -> Option<&[u8]> {
        self.table.raw.first_from(&mut self.bucket).map(|record| record.key())
    }
}

impl<T> Iterator for IntoIter<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.table.pop_from(&mut self.bucket)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.table.len(), Some(self.table.len()))
    }
}
