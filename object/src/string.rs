use core::marker::PhantomData;
use core::{fmt, mem};

use redlet_base::{Error, Heap, Quota, Text, Value, index};
use redlet_sds::Sds;

use crate::Encoding;
use crate::profile::{Embedded, Profile};

/// The longest text that needs no allocation.
const INLINE: usize = 10;

/// Redis's limit, so that a server accepts any string that a device holds.
const MAX_LEN: usize = 512 << 20;

/// A string of any bytes, which is also a counter when it holds a number.
///
/// Setting it to an integer, or to a text of up to 10 bytes, allocates nothing.
/// [`append`](Self::append) and [`set_range`](Self::set_range) move any string to the heap. It
/// holds at most 512 MiB.
///
/// ```
/// use redlet_object::{Encoding, Str};
///
/// let mut boots = Str::try_from_value("41")?;
/// assert_eq!(boots.increment(1)?, 42);
/// assert_eq!(boots.encoding(), Encoding::Int);
///
/// boots.append(" boots")?;
/// assert_eq!(boots.get(), "42 boots");
/// assert_eq!(boots.encoding(), Encoding::Raw);
/// # Ok::<(), redlet_object::Error>(())
/// ```
pub struct Str<P: Profile = Embedded> {
    repr: Repr,
    profile: PhantomData<fn() -> P>,
}

enum Repr {
    Inline {
        len: u8,
        bytes: [u8; INLINE],
    },
    /// Bytes rather than an `i64`, whose alignment would make an object 24 bytes.
    Int([u8; 8]),
    Block(Heap),
    Raw(Sds),
}

impl Repr {
    fn int(integer: i64) -> Self {
        Self::Int(integer.to_ne_bytes())
    }

    fn text(text: &[u8], embstr_bytes: usize) -> Result<Self, Error> {
        checked_end(0, text.len())?;
        if text.len() > embstr_bytes {
            return Sds::try_from_value(text).map(Self::Raw);
        }
        let mut bytes = [0; INLINE];
        let Some(start) = bytes.get_mut(..text.len()) else {
            return Heap::copy_of(text).map(Self::Block);
        };
        start.copy_from_slice(text);
        Ok(Self::Inline { len: text.len() as u8, bytes })
    }
}

/// Where `len` bytes from `start` end, unless that is past the longest string.
fn checked_end(start: usize, len: usize) -> Result<usize, Error> {
    start.checked_add(len).filter(|&end| end <= MAX_LEN).ok_or(Error::TooLarge)
}

constructors!(Str, Str::of(Repr::Inline { len: 0, bytes: [0; INLINE] }));

impl Str {
    /// A string holding a copy of `value`. For another profile, use `Str::<P>::try_from`.
    pub fn try_from_value<'v>(value: impl Into<Value<'v>>) -> Result<Self, Error> {
        Self::try_from(value.into())
    }
}

impl<P: Profile> Str<P> {
    const fn of(repr: Repr) -> Self {
        Self { repr, profile: PhantomData }
    }

    /// As `try_from`, but a long text is moved instead of copied.
    pub(crate) fn take_sds(text: &mut Sds) -> Result<Self, Error> {
        const LONGEST_INTEGER: usize = "-9223372036854775808".len();
        if text.len() <= P::limits().embstr_bytes.max(LONGEST_INTEGER) {
            return Self::try_from(Value::Bytes(text));
        }
        checked_end(0, text.len()).map(|_| Self::of(Repr::Raw(mem::take(text))))
    }

    /// The contents.
    #[doc(alias = "GET")]
    pub fn get(&self) -> Value<'_> {
        Value::Bytes(match &self.repr {
            Repr::Int(bytes) => return Value::Int(i64::from_ne_bytes(*bytes)),
            Repr::Inline { len, bytes } => bytes.get(..usize::from(*len)).unwrap_or_default(),
            Repr::Block(block) => block.bytes(),
            Repr::Raw(sds) => sds,
        })
    }

    /// Replaces the contents, and chooses the encoding anew.
    #[doc(alias = "SET")]
    pub fn set<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<(), Error> {
        self.assign(value.into(), Quota::UNLIMITED)
    }

    pub(crate) fn assign(&mut self, value: Value<'_>, quota: Quota<'_>) -> Result<(), Error> {
        quota.admit_element(value)?;
        self.replace(Self::try_from(value)?.repr, quota)
    }

    fn replace(&mut self, repr: Repr, quota: Quota<'_>) -> Result<(), Error> {
        let new = Self::of(repr);
        quota.require_swap(self.heap_bytes(), || new.heap_bytes()).map(|()| *self = new)
    }

    /// The bytes, to change in place. An integer becomes its text first, which may need memory.
    ///
    /// ```
    /// let mut frame = redlet_object::Str::try_from_value(&[0x10, 0x20])?;
    /// frame.bytes_mut()?[1] |= 1;
    /// assert_eq!(frame.get(), &[0x10, 0x21]);
    /// # Ok::<(), redlet_object::Error>(())
    /// ```
    pub fn bytes_mut(&mut self) -> Result<&mut [u8], Error> {
        self.text_mut(Quota::UNLIMITED)
    }

    pub(crate) fn text_mut(&mut self, quota: Quota<'_>) -> Result<&mut [u8], Error> {
        if let integer @ Value::Int(_) = self.get() {
            self.replace(Repr::text(&integer.text(), P::limits().embstr_bytes)?, quota)?;
        }
        Ok(match &mut self.repr {
            Repr::Int(_) => &mut [],
            Repr::Inline { len, bytes } => bytes.get_mut(..usize::from(*len)).unwrap_or_default(),
            Repr::Block(block) => block.bytes_mut(),
            Repr::Raw(sds) => sds,
        })
    }

    /// The length in bytes.
    #[doc(alias = "STRLEN")]
    pub fn len(&self) -> usize {
        self.get().len()
    }

    /// Whether this is the empty string.
    pub fn is_empty(&self) -> bool {
        self.get().is_empty()
    }

    /// `Int`, `Embstr` or `Raw`.
    pub fn encoding(&self) -> Encoding {
        match self.repr {
            Repr::Int(_) => Encoding::Int,
            Repr::Inline { .. } | Repr::Block(_) => Encoding::Embstr,
            Repr::Raw(_) => Encoding::Raw,
        }
    }

    /// The bytes requested from the allocator.
    pub fn heap_bytes(&self) -> usize {
        match &self.repr {
            Repr::Int(_) | Repr::Inline { .. } => 0,
            Repr::Block(block) => block.heap_bytes(),
            Repr::Raw(sds) => sds.heap_bytes(),
        }
    }

    /// A copy with the same encoding.
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self::of(match self.repr {
            Repr::Inline { len, bytes } => Repr::Inline { len, bytes },
            Repr::Int(bytes) => Repr::Int(bytes),
            Repr::Block(ref block) => Repr::Block(Heap::copy_of(block.bytes())?),
            Repr::Raw(ref sds) => Repr::Raw(sds.try_clone()?),
        }))
    }

    /// The bytes from `start` to `stop`, both included. Negative indexes count from the end.
    #[doc(alias("GETRANGE", "SUBSTR"))]
    pub fn range(&self, start: i64, stop: i64) -> Text<'_> {
        let text = self.get().text();
        text.slice(index::substring(start, stop, text.len()))
    }

    /// Adds `value` at the end, and returns the new length.
    #[doc(alias = "APPEND")]
    pub fn append<'v>(&mut self, value: impl Into<Value<'v>>) -> Result<usize, Error> {
        self.append_text(&value.into().text(), Quota::UNLIMITED)
    }

    pub(crate) fn append_text(&mut self, text: &[u8], quota: Quota<'_>) -> Result<usize, Error> {
        let Repr::Raw(sds) = &mut self.repr else { return self.write_at(self.len(), text, quota) };
        let len = checked_end(sds.len(), text.len())?;
        if quota.is_limited() {
            sds.reserve_within(len, quota)?;
        }
        sds.append(text).map(|()| len)
    }

    /// Overwrites from `offset` on, filling any gap with zeros, and returns the new length.
    #[doc(alias = "SETRANGE")]
    pub fn set_range<'v>(
        &mut self,
        offset: usize,
        value: impl Into<Value<'v>>,
    ) -> Result<usize, Error> {
        self.overwrite(offset, &value.into().text(), Quota::UNLIMITED)
    }

    pub(crate) fn overwrite(
        &mut self,
        offset: usize,
        text: &[u8],
        quota: Quota<'_>,
    ) -> Result<usize, Error> {
        if text.is_empty() { Ok(self.len()) } else { self.write_at(offset, text, quota) }
    }

    fn write_at(&mut self, offset: usize, text: &[u8], quota: Quota<'_>) -> Result<usize, Error> {
        let len = checked_end(offset, text.len())?.max(self.len());
        let write = |sds: &mut Sds| {
            if len > sds.len() {
                sds.reserve_within(len, quota)?;
                sds.grow_zeroed(len)?;
            }
            sds.iter_mut().skip(offset).zip(text).for_each(|(slot, byte)| *slot = *byte);
            Ok(len)
        };
        if let Repr::Raw(sds) = &mut self.repr {
            return write(sds);
        }
        quota.require_swap(self.heap_bytes(), || {
            if len == 0 { 0 } else { Sds::heap_bytes_for(len) }
        })?;
        let mut sds = Sds::new();
        sds.try_reserve_exact(len)?;
        sds.append(self.get())?;
        write(&mut sds)?;
        self.repr = Repr::Raw(sds);
        Ok(len)
    }

    /// Adds `by` to the integer held, and returns the sum. It allocates nothing.
    #[doc(alias("INCR", "INCRBY", "DECR", "DECRBY"))]
    pub fn increment(&mut self, by: i64) -> Result<i64, Error> {
        let sum = add_integer(self.get(), by)?;
        self.repr = Repr::int(sum);
        Ok(sum)
    }

    /// Adds `by` to the number held, and returns the sum.
    ///
    /// The addition is decimal, so 0.1 and 0.2 make `0.3`. The text has no exponent, and at most
    /// 20 significant digits and 17 decimals.
    #[doc(alias = "INCRBYFLOAT")]
    pub fn increment_float(&mut self, by: f64) -> Result<f64, Error> {
        self.add_float(by, Quota::UNLIMITED)
    }

    pub(crate) fn add_float(&mut self, by: f64, quota: Quota<'_>) -> Result<f64, Error> {
        let (sum, text) = redlet_float::add(self.get(), by)?;
        self.replace(Repr::text(&text, P::limits().embstr_bytes)?, quota).map(|()| sum)
    }

    pub(crate) fn most_growth(&self, bytes: usize) -> Option<usize> {
        let len = self.len().saturating_add(bytes);
        Some(match &self.repr {
            Repr::Raw(sds) if len <= sds.capacity() => 0,
            // An sds at most doubles what it needs.
            _ => Sds::heap_bytes_for(len.saturating_mul(2)).saturating_sub(self.heap_bytes()),
        })
    }

    /// Frees the spare capacity that appending reserved, if the allocator allows.
    pub fn shrink_to_fit(&mut self) {
        if let Repr::Raw(sds) = &mut self.repr {
            sds.shrink_to_fit();
        }
    }

    /// Makes this the empty string, and frees its memory.
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

#[inline(always)]
pub(crate) fn add_integer(stored: Value<'_>, by: i64) -> Result<i64, Error> {
    stored.to_int().ok_or(Error::NotAnInteger)?.checked_add(by).ok_or(Error::Overflow)
}

impl<P: Profile> From<i64> for Str<P> {
    fn from(integer: i64) -> Self {
        Self::of(Repr::int(integer))
    }
}

impl<P: Profile> TryFrom<Value<'_>> for Str<P> {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self, Error> {
        match value.canonical() {
            Value::Int(integer) => Ok(integer.into()),
            Value::Bytes(text) => Repr::text(text, P::limits().embstr_bytes).map(Self::of),
        }
    }
}

impl<'a, P: Profile> From<&'a Str<P>> for Value<'a> {
    fn from(string: &'a Str<P>) -> Self {
        string.get()
    }
}

impl<P: Profile> PartialEq for Str<P> {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl<P: Profile> Eq for Str<P> {}

impl<P: Profile> fmt::Debug for Str<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.get(), f)
    }
}

/// As [`Value`] displays it, with control characters escaped.
impl<P: Profile> fmt::Display for Str<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.get(), f)
    }
}
