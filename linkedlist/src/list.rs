use core::hash::{Hash, Hasher};
use core::ops::Deref;
use core::{fmt, iter};

use redlet_base::{Error, Partial, Rejected, index};

use crate::ring::Direction::{self, Next, Prev};
use crate::ring::{Editor, Position, Remaining, Ring};
use crate::{Cursor, CursorMut, Iter, IterMut};

/// A doubly linked list whose insertions can fail.
///
/// It can be sent to another thread only if its elements can:
///
/// ```compile_fail
/// fn send(list: redlet_linkedlist::LinkedList<std::rc::Rc<u8>>) -> impl Send { list }
/// ```
#[doc(alias = "adlist")]
pub struct LinkedList<T> {
    ring: Ring<T>,
}

impl<T> LinkedList<T> {
    /// An empty list. It allocates nothing.
    #[doc(alias = "listCreate")]
    pub const fn new() -> Self {
        Self { ring: Ring::new() }
    }

    /// A list of `values`, in their order.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter(values: impl IntoIterator<Item = T>) -> Result<Self, Error> {
        let mut list = Self::new();
        list.try_extend(values)?;
        Ok(list)
    }

    /// The number of elements.
    #[doc(alias = "listLength")]
    pub const fn len(&self) -> usize {
        self.ring.len()
    }

    /// Whether there are no elements.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The bytes of one node.
    #[doc(hidden)]
    pub const NODE_BYTES: usize = Ring::<T>::NODE_SIZE;

    /// The bytes of the nodes. What the elements themselves own is not counted.
    pub const fn heap_bytes(&self) -> usize {
        self.len() * Self::NODE_BYTES
    }

    /// The first element.
    #[doc(alias = "listFirst")]
    pub fn front(&self) -> Option<&T> {
        self.cursor_front().current()
    }

    /// The last element.
    #[doc(alias = "listLast")]
    pub fn back(&self) -> Option<&T> {
        self.cursor_back().current()
    }

    /// The first element, to change.
    pub fn front_mut(&mut self) -> Option<&mut T> {
        self.cursor_front_mut().0.into_mut()
    }

    /// The last element, to change.
    pub fn back_mut(&mut self) -> Option<&mut T> {
        self.cursor_back_mut().0.into_mut()
    }

    /// The element at `index`, reached from the nearer end. A negative index counts from the back.
    #[doc(alias = "listIndex")]
    pub fn get(&self, index: i64) -> Option<&T> {
        seek(&self.ring, index).get(None)
    }

    /// As [`get`](Self::get), to change.
    pub fn get_mut(&mut self, index: i64) -> Option<&mut T> {
        seek(&mut self.ring, index).into_mut()
    }

    /// Whether some element equals `value`.
    #[doc(alias = "listSearchKey")]
    pub fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        self.iter().any(|element| element == value)
    }

    /// Adds `value` at the front.
    #[doc(alias = "listAddNodeHead")]
    pub fn push_front(&mut self, value: T) -> Result<(), Rejected<T>> {
        Editor::at_ghost(&mut self.ring).insert(Next, value)
    }

    /// Adds `value` at the back.
    #[doc(alias = "listAddNodeTail")]
    pub fn push_back(&mut self, value: T) -> Result<(), Rejected<T>> {
        Editor::at_ghost(&mut self.ring).insert(Prev, value)
    }

    /// Adds each of `values` at the back, and stops at the first that fails, which is dropped.
    pub fn try_extend(&mut self, values: impl IntoIterator<Item = T>) -> Result<(), Partial> {
        Partial::each(values, |value| Ok(self.push_back(value)?))
    }

    /// Removes and returns the first element.
    pub fn pop_front(&mut self) -> Option<T> {
        self.cursor_front_mut().remove_current()
    }

    /// Removes and returns the last element.
    pub fn pop_back(&mut self) -> Option<T> {
        self.cursor_back_mut().remove_current()
    }

    /// Removes the elements for which `keep` returns false, from front to back.
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.extract_if(|element| !keep(element)).for_each(drop);
    }

    /// Removes and yields the elements for which `select` returns true, from front to back.
    /// Elements that the iterator has not reached when it is dropped stay in the list.
    pub fn extract_if(
        &mut self,
        mut select: impl FnMut(&mut T) -> bool,
    ) -> impl Iterator<Item = T> {
        let mut cursor = self.cursor_front_mut();
        iter::from_fn(move || {
            while !select(cursor.current()?) {
                cursor.move_next();
            }
            cursor.remove_current()
        })
    }

    /// Removes every element.
    #[doc(alias = "listEmpty")]
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Moves all of `other`'s elements to the back, in O(1) and without allocating.
    #[doc(alias = "listJoin")]
    pub fn append(&mut self, other: &mut Self) {
        self.ring.append(&mut other.ring);
    }

    /// Moves the element at `index` and all after it to a new list, without allocating.
    ///
    /// A negative index counts from the back, and one equal to the length gives an empty list. Any
    /// other index with no element is [`Error::OutOfRange`].
    pub fn split_off(&mut self, index: i64) -> Result<Self, Error> {
        if usize::try_from(index) == Ok(self.len()) {
            return Ok(Self::new());
        }
        let place = seek(&mut self.ring, index);
        place.index().ok_or(Error::OutOfRange)?;
        Ok(Self { ring: place.split_off() })
    }

    /// A copy. For elements whose own `clone` allocates, use
    /// [`try_clone_with`](Self::try_clone_with).
    #[doc(alias = "listDup")]
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        T: Clone,
    {
        self.try_clone_with(|element| Ok(element.clone()))
    }

    /// A copy whose elements are made by `clone`, which may fail.
    pub fn try_clone_with(
        &self,
        mut clone: impl FnMut(&T) -> Result<T, Error>,
    ) -> Result<Self, Error> {
        let mut copy = Self::new();
        for element in self {
            copy.push_back(clone(element)?)?;
        }
        Ok(copy)
    }

    /// The elements, front to back.
    #[doc(alias = "listGetIterator")]
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(Remaining::over(&self.ring))
    }

    /// The elements, front to back, to change.
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        IterMut(Remaining::over_mut(&mut self.ring))
    }

    /// A cursor at the first element, or at the ghost if there is none.
    pub fn cursor_front(&self) -> Cursor<'_, T> {
        Cursor(beside_ghost(&self.ring, Next))
    }

    /// A cursor at the last element, or at the ghost if there is none.
    pub fn cursor_back(&self) -> Cursor<'_, T> {
        Cursor(beside_ghost(&self.ring, Prev))
    }

    /// An editing cursor at the first element, or at the ghost if there is none.
    pub fn cursor_front_mut(&mut self) -> CursorMut<'_, T> {
        CursorMut(beside_ghost(&mut self.ring, Next))
    }

    /// An editing cursor at the last element, or at the ghost if there is none.
    pub fn cursor_back_mut(&mut self) -> CursorMut<'_, T> {
        CursorMut(beside_ghost(&mut self.ring, Prev))
    }
}

fn beside_ghost<R: Deref<Target = Ring<T>>, T>(ring: R, side: Direction) -> Position<R, T> {
    let mut place = Position::at_ghost(ring);
    place.step(side);
    place
}

/// The position of the element at `index`, or the ghost if there is none.
fn seek<R: Deref<Target = Ring<T>>, T>(ring: R, index: i64) -> Position<R, T> {
    let len = ring.len();
    let mut place = Position::at_ghost(ring);
    if let Some(position) = index::position(index, len) {
        let direction = if position < len / 2 { Next } else { Prev };
        while place.index() != Some(position) {
            place.step(direction);
        }
    }
    place
}

impl<T> Default for LinkedList<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for LinkedList<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().fmt(f)
    }
}

impl<T: PartialEq> PartialEq for LinkedList<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq> Eq for LinkedList<T> {}

impl<T: Hash> Hash for LinkedList<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.len());
        self.iter().for_each(|element| element.hash(state));
    }
}
