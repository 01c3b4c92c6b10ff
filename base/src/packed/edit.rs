//! Changing a list.
//!
//! Each change is first tried in the current buffer, by a function that takes only slices. If it
//! does not fit, the storage grows and the change is retried. So one copy of the logic serves
//! every kind of storage.

use core::slice;

use super::{Codec, CursorMut, Format, Packed, PackedView, Shortfall, Span, frame};
use crate::{Error, Partial, Storage, Value, index, storage};

impl<F: Format, S: Storage> Packed<F, S> {
    /// Adds `value` at the front.
    #[doc(alias = "lpPrepend")]
    pub fn push_front<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.splice(Span::empty(F::HEADER), &[value.into()]).map(drop)
    }

    /// Adds `value` at the back.
    #[doc(alias = "lpAppend", alias = "ziplistPush")]
    #[inline]
    pub fn push_back<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.push(&value.into())
    }

    /// Adds all of `values` or none at the back.
    #[doc(alias = "lpBatchAppend")]
    pub fn push_all_back(&mut self, values: &[Value<'_>]) -> Result<(), Error> {
        match values.iter().position(|value| self.push(value).is_err()) {
            None => Ok(()),
            Some(pushed) => self.push_all_again(pushed, values),
        }
    }

    /// Adds each of `values` at the back, and stops at the first that does not fit.
    pub fn try_extend<'v>(
        &mut self,
        values: impl IntoIterator<Item: Into<Value<'v>>>,
    ) -> Result<(), Partial> {
        Partial::each(values, |value| self.push_back(value))
    }

    /// Adds all the entries of `other` or none at the back, without decoding them.
    #[doc(alias = "lpMerge", alias = "ziplistMerge")]
    pub fn append(&mut self, other: PackedView<'_, F>) -> Result<(), Error> {
        while let Err(Shortfall(size)) =
            append(self.storage.buffer_mut(), other, F::HEADER, other.len())
        {
            storage::grow(&mut self.storage, size, || other.as_bytes().len())?;
        }
        Ok(())
    }

    /// Inserts `value` before the entry at `index`, where -1 is the last. An `index` equal to the
    /// length appends.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`], or the storage cannot grow.
    pub fn insert<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        let at = match self.cursor(index) {
            Some(cursor) => cursor.position.offset,
            None if usize::try_from(index) == Ok(self.len()) => self.view().end(),
            None => return Err(Error::OutOfRange),
        };
        self.splice(Span::empty(at), &[value.into()]).map(drop)
    }

    /// Replaces the entry at `index`, where -1 is the last.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`], or the storage cannot grow.
    pub fn replace<'v>(&mut self, index: i64, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.cursor_mut(index).ok_or(Error::OutOfRange)?.replace(value)
    }

    /// Calls `take` with the first entry, and then removes that entry.
    pub fn pop_front_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.pop_at(F::HEADER, take)
    }

    /// Calls `take` with the last entry, and then removes that entry.
    pub fn pop_back_with<R>(&mut self, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        self.pop_at(self.view().before(self.view().end())?, take)
    }

    /// Removes the entries from `start` to `stop`, both included, as far as they exist.
    ///
    /// This cannot fail in a listpack, nor at either end of a ziplist. See [`Format::Removal`].
    #[doc(alias = "lpDeleteRange", alias = "ziplistDeleteRange")]
    pub fn remove_range(&mut self, start: i64, stop: i64) -> F::Removal {
        F::removal(self.splice(span_of_range(self.view(), start, stop), &[]).map(drop))
    }

    /// Removes the entries for which `keep` is false. The rest move once for each removed run.
    ///
    /// This cannot fail in a listpack. A ziplist stops at the first run that it cannot remove, and
    /// the runs before it stay removed. See [`Format::Removal`].
    ///
    /// If `keep` panics, every entry that it has not rejected is still in the list.
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) -> F::Removal {
        F::removal(self.retain_dyn(&mut keep))
    }

    /// A cursor that can change the list, on the entry at `index`, where -1 is the last.
    pub fn cursor_mut(&mut self, index: i64) -> Option<CursorMut<'_, F, S>> {
        let position = self.cursor(index)?.position;
        Some(CursorMut::new(self, position))
    }

    /// As [`find`](Self::find), with a cursor that can change the list.
    pub fn find_mut<'v>(
        &mut self,
        value: impl Into<Value<'v>>,
        stride: usize,
    ) -> Option<CursorMut<'_, F, S>> {
        let position = self.find(value, stride)?.position;
        Some(CursorMut::new(self, position))
    }

    #[inline]
    fn push(&mut self, value: &Value<'_>) -> Result<(), Error> {
        F::push_short(self.storage.buffer_mut(), value).map_or_else(|| self.push_any(value), Ok)
    }

    #[inline(never)]
    fn push_any(&mut self, value: &Value<'_>) -> Result<(), Error> {
        while let Err(Shortfall(size)) = push::<F>(self.storage.buffer_mut(), value) {
            storage::grow(&mut self.storage, size, || size_alone::<F>(slice::from_ref(value)))?;
        }
        Ok(())
    }

    /// Removes the `pushed` values that did fit, and retries with one reservation for all of
    /// `values`. That may succeed. If not, its error describes the whole batch.
    #[cold]
    fn push_all_again(&mut self, pushed: usize, values: &[Value<'_>]) -> Result<(), Error> {
        let end = self.view().end();
        let start = frame::assured(self.view().step_back(end, pushed));
        self.remove_at_an_end(Span { start, end, count: pushed });
        self.splice(Span::empty(start), values).map(drop)
    }

    fn retain_dyn(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool) -> Result<(), Error> {
        let mut at = F::HEADER;
        while let Some(run) = next_rejected_run(self.view(), at, keep) {
            self.splice(run, &[])?;
            // Skip the entry that ended the run, because `keep` has already accepted it.
            at = Span::of::<F>(self.as_bytes(), run.start, 1).end;
        }
        Ok(())
    }

    fn pop_at<R>(&mut self, at: usize, take: impl FnOnce(Value<'_>) -> R) -> Option<R> {
        let taken = take(self.view().value_at(at)?);
        self.remove_at_an_end(Span::of::<F>(self.as_bytes(), at, 1));
        Some(taken)
    }

    fn remove_at_an_end(&mut self, span: Span) {
        // No entry gets a larger predecessor, so even a ziplist cannot grow.
        let removed = self.splice(span, &[]);
        debug_assert!(removed.is_ok(), "a removal at an end needed more capacity");
    }

    /// Removes `span`, and keeps the capacity. Only in the middle of a ziplist can it fail.
    #[doc(hidden)]
    pub fn cut(&mut self, span: Span) -> F::Removal {
        let result = splice::<F>(self.storage.buffer_mut(), span, &[]);
        F::removal(result.map(drop).map_err(|_| Error::Full))
    }

    /// Replaces `span` with `values`, and returns the offset where they end.
    #[doc(hidden)]
    pub fn splice(&mut self, span: Span, values: &[Value<'_>]) -> Result<usize, Error> {
        let end = loop {
            match splice::<F>(self.storage.buffer_mut(), span, values) {
                Ok(end) => break end,
                Err(Shortfall(size)) => {
                    storage::grow(&mut self.storage, size, || size_alone::<F>(values))?;
                }
            }
        };
        if span.count > 0 && end != span.end {
            self.storage.release(self.bytes_to_keep());
        }
        Ok(end)
    }
}

#[cfg(feature = "alloc")]
impl<F: Format> Packed<F> {
    /// Moves the entries from `index` on to a new list, where -1 is the last. An `index` equal to
    /// the length moves none.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] or [`Error::OutOfMemory`].
    pub fn split_off(&mut self, index: i64) -> Result<Self, Error> {
        let (list, len) = (self.view(), self.len());
        let at = index::boundary(index, len).ok_or(Error::OutOfRange)?;
        let count = len - at;
        let span = Span { start: list.seek(at, len).offset, end: list.end(), count };
        let mut tail = Self::new();
        while let Err(Shortfall(size)) = append(tail.storage.bytes_mut(), list, span.start, count) {
            tail.storage.resize(size)?;
        }
        self.remove_at_an_end(span);
        Ok(tail)
    }
}

fn push<F: Codec>(buffer: &mut [u8], value: &Value<'_>) -> Result<(), Shortfall> {
    F::push(buffer, value)?;
    frame::adjust_count::<F>(buffer, 0, 1);
    Ok(())
}

fn splice<F: Codec>(
    buffer: &mut [u8],
    span: Span,
    values: &[Value<'_>],
) -> Result<usize, Shortfall> {
    if span.count == 0 && values.is_empty() {
        return Ok(span.end);
    }
    let end = F::splice(buffer, span, values)?;
    if span.count != values.len() {
        frame::adjust_count::<F>(buffer, span.count, values.len());
    }
    Ok(end)
}

/// Adds the last `count` entries of `source`, which start at `at`.
fn append<F: Format>(
    buffer: &mut [u8],
    source: PackedView<'_, F>,
    at: usize,
    count: usize,
) -> Result<(), Shortfall> {
    if count > 0 {
        F::append(buffer, source.as_bytes(), at)?;
        frame::adjust_count::<F>(buffer, 0, count);
    }
    Ok(())
}

/// The size of a list that holds only `values`.
fn size_alone<F: Codec>(values: &[Value<'_>]) -> usize {
    splice::<F>(&mut [], Span::empty(F::HEADER), values).err().map_or(0, |Shortfall(size)| size)
}

fn span_of_range<F: Format>(list: PackedView<'_, F>, start: i64, stop: i64) -> Span {
    let len = list.len();
    let range = index::range(start, stop, len);
    Span::of::<F>(list.as_bytes(), list.seek(range.start, len).offset, range.len())
}

/// Finds the first run of entries, from `at` on, for which `keep` is false.
fn next_rejected_run<F: Format>(
    list: PackedView<'_, F>,
    at: usize,
    keep: &mut dyn FnMut(Value<'_>) -> bool,
) -> Option<Span> {
    let mut run = Span::empty(at);
    while let Some(value) = list.value_at(run.end) {
        let end = F::next(list.as_bytes(), run.end)?;
        run = match (keep(value), run.count) {
            (true, 0) => Span::empty(end),
            (true, _) => break,
            (false, count) => Span { end, count: count + 1, ..run },
        };
    }
    (run.count > 0).then_some(run)
}
