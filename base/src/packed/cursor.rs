use core::fmt;

use super::{Format, Packed, PackedView, Span};
use crate::{Error, Heap, Storage, Value};

/// An entry or the terminator.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) offset: usize,
    pub(super) index: usize,
}

/// A place in a packed list: on an entry, or past the last one. It does not wrap around.
pub struct Cursor<'a, F> {
    list: PackedView<'a, F>,
    pub(super) position: Position,
}

impl<'a, F: Format> Cursor<'a, F> {
    pub(super) fn new(list: PackedView<'a, F>, position: Position) -> Self {
        Self { list, position }
    }

    /// How many entries come before the cursor.
    pub fn index(&self) -> usize {
        self.position.index
    }

    /// The run of up to `most` entries from the current one on.
    #[doc(hidden)]
    #[inline]
    pub fn span(&self, most: usize) -> Span {
        Span::of::<F>(self.list.as_bytes(), self.position.offset, most)
    }

    /// The entry under the cursor. `None` past the end.
    #[doc(alias = "lpGet", alias = "ziplistGet")]
    #[inline]
    pub fn current(&self) -> Option<Value<'a>> {
        self.list.value_at(self.position.offset)
    }

    /// The entry after the current one: in a hash, a field's value.
    #[inline]
    pub fn peek_next(&self) -> Option<Value<'a>> {
        self.list.value_at(F::next(self.list.as_bytes(), self.position.offset)?)
    }

    /// Steps forward, or returns `false` if already past the end.
    #[doc(alias = "lpNext", alias = "ziplistNext")]
    pub fn move_next(&mut self) -> bool {
        let next = F::next(self.list.as_bytes(), self.position.offset);
        next.map(|offset| self.position = Position { offset, index: self.index() + 1 }).is_some()
    }

    /// Steps back, or returns `false` and stays if nothing comes before.
    #[doc(alias = "lpPrev", alias = "ziplistPrev")]
    pub fn move_prev(&mut self) -> bool {
        let before = self.list.before(self.position.offset);
        before.map(|offset| self.position = Position { offset, index: self.index() - 1 }).is_some()
    }
}

impl<F> Clone for Cursor<'_, F> {
    fn clone(&self) -> Self {
        Self { list: self.list, position: self.position }
    }
}

impl<F: Format> fmt::Debug for Cursor<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Cursor");
        fields.field("index", &self.index()).field("current", &self.current()).finish()
    }
}

/// A [`Cursor`] that can change the list. A change that fails leaves both as they were.
pub struct CursorMut<'a, F, S = Heap> {
    list: &'a mut Packed<F, S>,
    position: Position,
}

impl<'a, F: Format, S: Storage> CursorMut<'a, F, S> {
    pub(super) fn new(list: &'a mut Packed<F, S>, position: Position) -> Self {
        Self { list, position }
    }

    fn as_cursor(&self) -> Cursor<'_, F> {
        Cursor::new(self.list.view(), self.position)
    }

    /// How many entries come before the cursor.
    pub fn index(&self) -> usize {
        self.position.index
    }

    /// The entry under the cursor. `None` past the end.
    pub fn current(&self) -> Option<Value<'_>> {
        self.as_cursor().current()
    }

    /// The entry after the current one: in a hash, a field's value.
    pub fn peek_next(&self) -> Option<Value<'_>> {
        self.as_cursor().peek_next()
    }

    /// Steps forward, or returns `false` if already past the end.
    pub fn move_next(&mut self) -> bool {
        let mut cursor = self.as_cursor();
        let moved = cursor.move_next();
        self.position = cursor.position;
        moved
    }

    /// Steps back, or returns `false` and stays if nothing comes before.
    pub fn move_prev(&mut self) -> bool {
        let mut cursor = self.as_cursor();
        let moved = cursor.move_prev();
        self.position = cursor.position;
        moved
    }

    /// Inserts `value` before the current entry, on which the cursor stays. Past the end, it
    /// appends.
    #[doc(alias = "lpInsert", alias = "ziplistInsert")]
    pub fn insert_before<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.insert_all_before(&[value.into()])
    }

    /// Inserts all of `values` or none before the current entry, with one reservation.
    #[doc(alias = "lpBatchInsert")]
    pub fn insert_all_before(&mut self, values: &[Value<'_>]) -> Result<(), Error> {
        let offset = self.list.splice(Span::empty(self.position.offset), values)?;
        self.position = Position { offset, index: self.index() + values.len() };
        Ok(())
    }

    /// Replaces the current entry, and stays on the new one.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] past the end, or the storage cannot grow.
    #[doc(alias = "lpReplace", alias = "ziplistReplace")]
    pub fn replace<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        match self.span(1) {
            Span { count: 0, .. } => Err(Error::OutOfRange),
            span => self.list.splice(span, &[value.into()]).map(drop),
        }
    }

    /// Removes up to `count` entries from the current one on, and lands on what followed them.
    ///
    /// This cannot fail in a listpack. See [`Format::Removal`].
    #[doc(alias = "lpDelete", alias = "ziplistDelete")]
    pub fn remove(&mut self, count: usize) -> F::Removal {
        F::removal(self.list.splice(self.span(count), &[]).map(drop))
    }

    fn span(&self, most: usize) -> Span {
        self.as_cursor().span(most)
    }
}

impl<F: Format, S: Storage> fmt::Debug for CursorMut<'_, F, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_cursor().fmt(f)
    }
}
