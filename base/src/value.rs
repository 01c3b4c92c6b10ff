use core::cmp::Ordering;
use core::fmt::{self, Write};
use core::hash::{Hash, Hasher};
use core::ops::{Deref, Range};

use crate::bytes;
use crate::integer::{self, Digits};

/// A borrowed element: an integer, or any bytes.
///
/// Text, bytes and integers all convert into one. Values compare, order and hash by their text,
/// so which variant a container hands back changes no answer: prefer [`to_int`](Self::to_int) and
/// [`text`](Self::text) to matching on it.
///
/// ```
/// use redlet_base::Value;
///
/// assert_eq!(Value::from(42), "42");
/// assert_ne!(Value::from(42), "042");
/// assert_eq!(Value::from("-7").to_int(), Some(-7));
/// assert!(Value::from(10) < Value::from(9)); // as text
/// ```
///
/// | To put in | Pass |
/// |---|---|
/// | a `&str`, a `&[u8]`, a `&mut [u8]`, or an integer that always fits an `i64` | it |
/// | a `String`, a `Vec<u8>` or an array | a reference to it |
/// | any `u64`, such as an EUI-64 | `&Text::from(eui)` |
/// | a `usize` | `Value::try_from(count)?` |
/// | a float, or a key made of parts | a reference to a [`Formatted`](crate::Formatted) |
/// | a slice of integers, to `try_extend` | `slice.iter().copied()` |
///
/// | To get out | Call |
/// |---|---|
/// | an integer | [`to_int`](Self::to_int), or `u64::try_from(value)?` and its like |
/// | an array, such as a MAC address | `<[u8; 6]>::try_from(value)?` |
/// | the bytes of any value, or a `&str` | [`text`](Self::text), and then [`to_str`](Text::to_str) |
/// | a slice that borrows from the container | [`as_bytes`](Self::as_bytes) or [`as_str`](Self::as_str) |
/// | a float | `parse_float` of `redlet-object` |
/// | a copy to keep | `try_from_value` of `redlet-object`'s `Str`, or of `Sds` |
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// An integer, which stands for its decimal text.
    Int(i64),
    /// Any bytes.
    Bytes(&'a [u8]),
}

impl<'a> Value<'a> {
    /// The integer, if the text is exactly what printing one gives: not `007`, `-0` or `+1`.
    #[doc(alias = "string2ll")]
    #[inline]
    pub fn to_int(self) -> Option<i64> {
        match self {
            Self::Int(integer) => Some(integer),
            Self::Bytes(bytes) => integer::parse(bytes),
        }
    }

    /// The value as bytes. An integer is printed into the result, so nothing is allocated.
    #[doc(alias = "ll2string")]
    #[inline]
    pub fn text(self) -> Text<'a> {
        Text(match self {
            Self::Int(integer) => Repr::Digits(Digits::new(integer)),
            Self::Bytes(bytes) => Repr::Borrowed(bytes),
        })
    }

    /// Lends the value's bytes to `read`. It takes less stack and time than a [`Text`] does.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_text<R>(self, read: impl FnOnce(&[u8]) -> R) -> R {
        let digits;
        read(match self {
            Self::Bytes(bytes) => bytes,
            Self::Int(integer) => {
                digits = Digits::new(integer);
                digits.as_bytes()
            }
        })
    }

    /// The bytes, borrowed for as long as the container is. `None` for an [`Int`](Self::Int).
    ///
    /// A container may store text such as `"42"` as an integer, which has no bytes to lend. Use
    /// [`text`](Self::text) wherever the value could be a number.
    ///
    /// ```
    /// use redlet_base::Value;
    ///
    /// assert_eq!(Value::from("shed").as_bytes(), Some(&b"shed"[..]));
    /// assert_eq!(Value::from(42).as_bytes(), None);
    /// ```
    #[inline]
    pub const fn as_bytes(self) -> Option<&'a [u8]> {
        match self {
            Self::Int(_) => None,
            Self::Bytes(bytes) => Some(bytes),
        }
    }

    /// As [`as_bytes`](Self::as_bytes), but also `None` if the bytes are not UTF-8.
    pub fn as_str(self) -> Option<&'a str> {
        str::from_utf8(self.as_bytes()?).ok()
    }

    /// The length of the text in bytes.
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Int(integer) => integer::text_len(integer),
            Self::Bytes(bytes) => bytes.len(),
        }
    }

    /// Whether this is the empty string.
    pub fn is_empty(self) -> bool {
        matches!(self, Self::Bytes([]))
    }

    /// The same value, as `Int` if it can be one.
    #[doc(hidden)]
    #[inline]
    pub fn canonical(self) -> Self {
        self.to_int().map_or(self, Self::Int)
    }

    fn equals(self, other: Value<'_>) -> bool {
        match (self, other) {
            (Self::Bytes(left), Value::Bytes(right)) => bytes::equal(left, right),
            _ => self.to_int() == other.to_int(),
        }
    }
}

impl Default for Value<'_> {
    fn default() -> Self {
        Self::Bytes(&[])
    }
}

impl<'b, T: Into<Value<'b>> + Copy> PartialEq<T> for Value<'_> {
    fn eq(&self, other: &T) -> bool {
        self.equals((*other).into())
    }
}

impl Eq for Value<'_> {}

impl PartialOrd for Value<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Value<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        (*self.text()).cmp(&other.text())
    }
}

impl Hash for Value<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (*self.text()).hash(state);
    }
}

/// The text in quotes, with everything but printable ASCII escaped.
impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.text().escape_ascii())
    }
}

/// The text as it reads. Control characters and bytes that are not UTF-8 are escaped, so that a
/// value cannot drive a terminal or forge a line of a log. Plain text honours width and alignment.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text();
        if let Some(plain) = text.to_str().filter(|plain| !plain.contains(is_control)) {
            return f.pad(plain);
        }
        for chunk in text.utf8_chunks() {
            for character in chunk.valid().chars() {
                if is_control(character) {
                    character.escape_default().fmt(f)?;
                } else {
                    f.write_char(character)?;
                }
            }
            chunk.invalid().escape_ascii().fmt(f)?;
        }
        Ok(())
    }
}

/// Also counts Unicode's line and paragraph separators, and the characters that reorder text.
fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The bytes of a [`Value`]. Derefs to `[u8]`.
#[derive(Clone, Copy)]
pub struct Text<'a>(Repr<'a>);

#[derive(Clone, Copy)]
enum Repr<'a> {
    Borrowed(&'a [u8]),
    Digits(Digits),
}

impl Text<'_> {
    /// The bytes as a string, if they are UTF-8.
    pub fn to_str(&self) -> Option<&str> {
        str::from_utf8(self).ok()
    }

    /// The bytes at `positions`, or no bytes if the range is out of bounds.
    #[doc(hidden)]
    pub fn slice(self, positions: Range<usize>) -> Self {
        Self(match self.0 {
            Repr::Borrowed(bytes) => Repr::Borrowed(bytes.get(positions).unwrap_or_default()),
            Repr::Digits(digits) => Repr::Digits(digits.slice(positions)),
        })
    }
}

/// The digits of any `u64`. A reference to them converts into a [`Value`], and `u64::try_from`
/// reads the number back.
///
/// ```
/// use redlet_base::{Text, Value};
///
/// let eui: u64 = 0xa840_41ff_fe18_27c5;
/// assert_eq!(u64::try_from(Value::from(&Text::from(eui))), Ok(eui));
/// ```
impl From<u64> for Text<'_> {
    fn from(integer: u64) -> Self {
        Self(Repr::Digits(Digits::unsigned(integer)))
    }
}

impl Deref for Text<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.0 {
            Repr::Borrowed(bytes) => bytes,
            Repr::Digits(digits) => digits.as_bytes(),
        }
    }
}

impl AsRef<[u8]> for Text<'_> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::Bytes(self).fmt(f)
    }
}
