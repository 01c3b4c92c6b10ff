//! A limit on how much heap one write may add.

use core::cell::Cell;

use crate::{Error, Value};

/// Free bytes up to this many are of more use as spare capacity than left for another value.
const LEAST_SPARE: usize = 64;

/// How many bytes a write may add to a value's `heap_bytes()`.
///
/// A write succeeds if it would add no more than this with no limit. Otherwise it goes without spare
/// capacity, and if that is not enough it fails with [`Error::OutOfMemory`] and records its
/// [`shortfall`](Self::shortfall). Only the size after the write counts: the old and the new form
/// of a value may exist together while it runs.
#[derive(Debug)]
pub struct Headroom {
    bytes: usize,
    max_element: usize,
    shortfall: Cell<usize>,
}

impl Headroom {
    /// Lets a write add up to `bytes`. `usize::MAX` is no limit.
    #[inline]
    pub const fn new(bytes: usize) -> Self {
        Self { bytes, max_element: usize::MAX, shortfall: Cell::new(0) }
    }

    /// Says that no element of more than `bytes` could ever be kept. A write that would have to
    /// copy one to learn its own size fails with [`Error::TooLarge`] instead.
    #[inline]
    #[must_use]
    pub const fn max_element(mut self, bytes: usize) -> Self {
        self.max_element = bytes;
        self
    }

    /// How many more bytes a refused write needed. It is 0 if this limit has refused nothing, so
    /// an [`Error::OutOfMemory`] then came from the allocator.
    #[inline]
    pub const fn shortfall(&self) -> usize {
        self.shortfall.get()
    }
}

/// A [`Headroom`] or none, as the structures pass it down to where they allocate.
///
/// Where a firmware never sets a limit this is always null, and the checks are optimised away.
#[derive(Clone, Copy, Debug)]
pub struct Quota<'a>(Option<&'a Headroom>);

impl<'a> Quota<'a> {
    /// No limit.
    pub const UNLIMITED: Self = Self(None);

    /// The limit that `headroom` sets.
    #[inline]
    pub fn of(headroom: &'a Headroom) -> Self {
        Self(Some(headroom).filter(|headroom| headroom.bytes != usize::MAX))
    }

    /// Whether there is a limit.
    #[inline]
    pub fn is_limited(self) -> bool {
        self.0.is_some()
    }

    /// Whether the write may add `bytes`.
    #[inline]
    pub fn covers(self, bytes: usize) -> bool {
        self.0.is_none_or(|headroom| bytes <= headroom.bytes)
    }

    /// Refuses the write unless it may add `bytes`.
    #[inline]
    pub fn require(self, bytes: usize) -> Result<(), Error> {
        match self.0 {
            Some(headroom) if bytes > headroom.bytes => {
                headroom.shortfall.set(bytes - headroom.bytes);
                Err(Error::OutOfMemory)
            }
            _ => Ok(()),
        }
    }

    /// Refuses the write unless something of `old` bytes may be replaced by one of `new()` bytes.
    #[inline]
    pub fn require_swap(self, old: usize, new: impl FnOnce() -> usize) -> Result<(), Error> {
        if self.is_limited() { self.require(new().saturating_sub(old)) } else { Ok(()) }
    }

    /// Whether something of `old` bytes may be replaced by one of `new` bytes.
    #[inline]
    pub fn covers_swap(self, old: usize, new: usize) -> bool {
        self.covers(new.saturating_sub(old))
    }

    /// Refuses an element that could never be kept.
    #[inline]
    pub fn admit_element(self, element: Value<'_>) -> Result<(), Error> {
        match self.0 {
            Some(headroom)
                if element.len() > headroom.max_element && element.to_int().is_none() =>
            {
                Err(Error::TooLarge)
            }
            _ => Ok(()),
        }
    }

    /// How many bytes to add to a block that has to gain `needed`, and would like `wanted`.
    ///
    /// If `wanted` does not fit, the block takes half of what is free as spare capacity. It then
    /// neither moves on every write nor leaves nothing for other values.
    #[inline]
    pub fn grant(self, needed: usize, wanted: usize) -> Result<usize, Error> {
        match self.0 {
            Some(headroom) if wanted > headroom.bytes => {
                self.require(needed)?;
                let free = headroom.bytes - needed;
                Ok(needed + (free / 2).max(free.min(LEAST_SPARE)))
            }
            _ => Ok(wanted),
        }
    }

    /// Runs one step of a longer write, whose earlier steps took a value from `start` bytes to
    /// `now`. The step gets what is left of the limit.
    #[inline]
    pub fn step<R>(
        self,
        start: usize,
        now: usize,
        step: impl FnOnce(Quota<'_>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let left = self
            .0
            .map_or(usize::MAX, |whole| whole.bytes.saturating_add(start).saturating_sub(now));
        let rest = Headroom::new(left).max_element(self.0.map_or(0, |whole| whole.max_element));
        step(Quota(self.0.and(Some(&rest)))).inspect_err(|_| {
            if let Some(whole) = self.0.filter(|_| rest.shortfall() > 0) {
                let overdraft = now.saturating_sub(start).saturating_sub(whole.bytes);
                whole.shortfall.set(rest.shortfall().saturating_add(overdraft));
            }
        })
    }

    /// How many more bytes the write needed, if the limit has refused it.
    #[inline]
    pub fn shortfall(self) -> usize {
        self.0.map_or(0, Headroom::shortfall)
    }

    /// Forgets a refusal that the write may recover from, and returns the bytes that were refused.
    #[inline]
    pub fn take_refused(self) -> usize {
        self.0.map_or(0, |headroom| headroom.bytes + headroom.shortfall.take())
    }
}
