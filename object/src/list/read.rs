use core::ops::Range;

use either::Either::{self, Left, Right};
use redlet_base::{Value, index, packed};
use redlet_quicklist::LongList;

use super::{List, LongOf, Repr};
use crate::iter::Window;
use crate::profile::{FormatOf, Profile};

impl<P: Profile> List<P> {
    /// The element at `index`. It walks from the nearer end, and skips whole quicklist nodes.
    #[doc(alias = "LINDEX")]
    pub fn get(&self, index: i64) -> Option<Value<'_>> {
        match &self.0 {
            Repr::Packed(packed) => packed.get(index),
            Repr::Long(long) => long.get(index::position(index, long.len())?),
        }
    }

    /// The first element.
    pub fn front(&self) -> Option<Value<'_>> {
        match &self.0 {
            Repr::Packed(packed) => packed.front(),
            Repr::Long(long) => long.front(),
        }
    }

    /// The last element.
    pub fn back(&self) -> Option<Value<'_>> {
        self.get(-1)
    }

    /// The index of the first element that equals `value`.
    ///
    /// To find the last one or several, or to search only a part, use [`iter`](Self::iter).
    #[doc(alias = "LPOS")]
    pub fn position<'v>(&self, value: impl Into<Value<'v>>) -> Option<usize> {
        let value = value.into();
        self.iter().position(|element| element == value)
    }

    /// Every element, front to back.
    pub fn iter(&self) -> Iter<'_, P> {
        self.iter_positions(0..self.len())
    }

    /// The elements from `start` to `stop`, both included, as far as they exist.
    #[doc(alias = "LRANGE")]
    pub fn range(&self, start: i64, stop: i64) -> Iter<'_, P> {
        let (len, positions) = (self.len(), index::range(start, stop, self.len()));
        match &self.0 {
            Repr::Long(long) if positions.start > len / 2 => {
                let (tail, tail_len) = long.tail(len - positions.start);
                let skipped = len - tail_len;
                let positions = positions.start - skipped..positions.end - skipped;
                Iter(Window::new(Right(tail), tail_len, positions))
            }
            _ => self.iter_positions(positions),
        }
    }

    fn iter_positions(&self, positions: Range<usize>) -> Iter<'_, P> {
        let all = match &self.0 {
            Repr::Packed(packed) => Left(packed.iter()),
            Repr::Long(long) => Right(long.iter()),
        };
        Iter(Window::new(all, self.len(), positions))
    }
}

type Elements<'a, P> =
    Either<packed::Iter<'a, FormatOf<P>>, <LongOf<P> as LongList<FormatOf<P>>>::Iter<'a>>;

iterator! {
    /// Consecutive elements of a [`List`].
    List, Window<Elements<'a, P>>, Value<'a>
}

double_ended!();
