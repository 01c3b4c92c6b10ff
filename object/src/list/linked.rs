use core::iter::Map;
use core::marker::PhantomData;
use core::ops::Range;

use redlet_base::packed::{Format, Packed};
use redlet_base::{Error, Heap, Quota, Value};
use redlet_linkedlist::{CursorMut, LinkedList};
use redlet_quicklist::{End, LongList};

/// A list this short wastes little, and is not packed again. A queue that hovers near empty would
/// otherwise convert for each long element.
const MOST_LEFT_LINKED: usize = 4;

/// The `linkedlist` encoding: a node for each element, and a block for its text.
#[derive(Debug)]
pub struct Linked<F> {
    elements: LinkedList<Heap>,
    /// The size of all the blocks of text.
    text_bytes: usize,
    /// The most heap that the list has held.
    peak_bytes: usize,
    format: PhantomData<fn() -> F>,
}

impl<F: Format> Linked<F> {
    fn of<'v>(values: impl Iterator<Item = Value<'v>>) -> Result<Self, Error> {
        let mut list =
            Self { elements: LinkedList::new(), text_bytes: 0, peak_bytes: 0, format: PhantomData };
        for value in values {
            list.push(End::Back, value, Quota::UNLIMITED)?;
        }
        Ok(list)
    }

    /// Walks from the nearer end, and returns a cursor on the element at `position`.
    fn seek(&mut self, position: usize) -> CursorMut<'_, Heap> {
        let from_back = self.len().saturating_sub(position + 1);
        if position <= from_back {
            let mut cursor = self.elements.cursor_front_mut();
            (0..position).for_each(|_| cursor.move_next());
            cursor
        } else {
            let mut cursor = self.elements.cursor_back_mut();
            (0..from_back).for_each(|_| cursor.move_prev());
            cursor
        }
    }
}

fn value_of(element: &Heap) -> Value<'_> {
    Value::Bytes(element.bytes())
}

impl<F: Format> LongList<F> for Linked<F> {
    type Iter<'a>
        = Map<redlet_linkedlist::Iter<'a, Heap>, fn(&Heap) -> Value<'_>>
    where
        F: 'a;

    fn copy_of(packed: &Packed<F>) -> Result<Self, Error> {
        Self::of(packed.iter())
    }

    fn take_if_small(&mut self) -> Option<Packed<F>> {
        None
    }

    // Waiting until half is gone spreads the cost of the copy over the removals.
    fn is_thinned(&self) -> bool {
        self.len() > MOST_LEFT_LINKED && self.heap_bytes() <= self.peak_bytes / 2
    }

    fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { peak_bytes: self.peak_bytes, ..Self::of(self.iter())? })
    }

    fn excerpt(&self, positions: Range<usize>) -> Result<(Self, usize), Error> {
        let elements = self.iter().skip(positions.start).take(positions.len() + 1);
        Ok((Self::of(elements)?, positions.start))
    }

    fn len(&self) -> usize {
        self.elements.len()
    }

    fn heap_bytes(&self) -> usize {
        self.elements.heap_bytes() + self.text_bytes
    }

    fn most_growth(&self, len: usize) -> usize {
        Heap::size_for(len).saturating_add(LinkedList::<Heap>::NODE_BYTES)
    }

    fn shrink_to_fit(&mut self) {}

    fn iter(&self) -> Self::Iter<'_> {
        self.elements.iter().map(value_of)
    }

    fn tail(&self, count: usize) -> (Self::Iter<'_>, usize) {
        (self.elements.iter().tail(count).map(value_of), count.min(self.len()))
    }

    fn get(&self, position: usize) -> Option<Value<'_>> {
        let (mut elements, from_back) =
            (self.elements.iter(), self.len().checked_sub(position + 1)?);
        let element = if position <= from_back {
            elements.nth(position)
        } else {
            elements.nth_back(from_back)
        };
        element.map(value_of)
    }

    fn push(&mut self, end: End, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
        let position = if end == End::Front { 0 } else { self.len().saturating_sub(1) };
        self.insert(position, end, value, quota)
    }

    fn insert(
        &mut self,
        position: usize,
        side: End,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let text = value.text();
        quota.require(self.most_growth(text.len()))?;
        let element = Heap::copy_of(&text)?;
        let bytes = element.heap_bytes();
        match side {
            End::Front => self.seek(position).insert_before(element)?,
            End::Back => self.seek(position).insert_after(element)?,
        }
        self.text_bytes += bytes;
        self.peak_bytes = self.peak_bytes.max(self.heap_bytes());
        Ok(())
    }

    fn replace(
        &mut self,
        position: usize,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let element = self.elements.get_mut(position as i64).ok_or(Error::OutOfRange)?;
        let text = value.text();
        quota.require_swap(element.heap_bytes(), || Heap::size_for(text.len()))?;
        let old = core::mem::replace(element, Heap::copy_of(&text)?);
        self.text_bytes = self.text_bytes - old.heap_bytes() + element.heap_bytes();
        self.peak_bytes = self.peak_bytes.max(self.heap_bytes());
        Ok(())
    }

    fn trim(&mut self, end: End, count: usize) {
        for _ in 0..count {
            let element = match end {
                End::Front => self.elements.pop_front(),
                End::Back => self.elements.pop_back(),
            };
            self.text_bytes -= element.map_or(0, |element| element.heap_bytes());
        }
    }

    fn remove_equal(&mut self, value: Value<'_>, end: End, mut most: usize) {
        let mut cursor = match end {
            End::Front => self.elements.cursor_front_mut(),
            End::Back => self.elements.cursor_back_mut(),
        };
        while most > 0
            && let Some(element) = cursor.current()
        {
            let is_equal = value_of(element) == value;
            if is_equal {
                self.text_bytes -= element.heap_bytes();
                cursor.remove_current();
                most -= 1;
            }
            // A removal leaves the cursor on the element after it.
            match end {
                End::Front if is_equal => {}
                End::Front => cursor.move_next(),
                End::Back => cursor.move_prev(),
            }
        }
    }

    fn retain(&mut self, keep: &mut dyn FnMut(Value<'_>) -> bool) {
        self.elements.retain(|element| {
            let kept = keep(value_of(element));
            self.text_bytes -= if kept { 0 } else { element.heap_bytes() };
            kept
        });
    }
}
