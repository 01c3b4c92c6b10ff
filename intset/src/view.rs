use core::fmt;

use redlet_base::packed::frame::{assured, is_blank, read_size};
use redlet_base::{Defect, FormatError, Random, index, random_below};

use crate::Iter;
use crate::width::Width;

/// A set of no members. It is all header: the width, then the count.
const EMPTY: &[u8] = &[2, 0, 0, 0, 0, 0, 0, 0];
/// The size of the header.
pub const HEADER: usize = EMPTY.len();
pub(crate) const COUNT_AT: usize = 4;

/// Checks the untrusted `header` of a set of `size` bytes, and returns the size of each member.
///
/// `redlet-rdb` calls this on a set that it never holds whole.
#[inline]
pub fn check_header(header: &[u8], size: usize) -> Result<usize, FormatError> {
    checked_width(header, size).map(Width::bytes)
}

#[inline]
fn checked_width(header: &[u8], size: usize) -> Result<Width, FormatError> {
    let (Some(width), Some(count)) = (read_size(header, 0), read_size(header, COUNT_AT)) else {
        return Err(FormatError::new(Defect::Truncated, header.len()));
    };
    let width = Width::from_field(width).ok_or(FormatError::new(Defect::UnknownEncoding, 0))?;
    if count.checked_mul(width.bytes()) != Some(size.wrapping_sub(HEADER)) {
        return Err(FormatError::new(Defect::WrongCount, COUNT_AT));
    }
    Ok(width)
}

/// A read-only intset over borrowed bytes, such as flash or a received packet.
///
/// The bytes are validated once and never copied. They need no alignment.
#[derive(Clone, Copy)]
pub struct IntsetView<'a> {
    bytes: &'a [u8],
    pub(crate) width: Width,
}

impl<'a> IntsetView<'a> {
    /// Checks that `bytes` are exactly one intset, in one pass over its members.
    ///
    /// # Errors
    ///
    /// The first defect, and its offset.
    #[doc(alias = "intsetValidateIntegrity")]
    pub fn new(bytes: &'a [u8]) -> Result<Self, FormatError> {
        let width = checked_width(bytes, bytes.len())?;
        let set = Self { bytes, width };
        match (1..set.len()).find(|&index| set.member(index - 1) >= set.member(index)) {
            Some(index) => {
                Err(FormatError::new(Defect::OutOfOrder, HEADER + index * width.bytes()))
            }
            None => Ok(set),
        }
    }

    /// Checks the intset at the start of `bytes`, and ignores what follows it, such as the erased
    /// rest of a flash page. [`as_bytes`](Self::as_bytes) tells where the set ends.
    ///
    /// # Errors
    ///
    /// The first defect, and its offset. A page that is erased or zeroed holds no set, and is
    /// [`Defect::UnknownEncoding`].
    pub fn from_prefix(bytes: &'a [u8]) -> Result<Self, FormatError> {
        let declared = || {
            let members = read_size(bytes, COUNT_AT)?.checked_mul(read_size(bytes, 0)?)?;
            bytes.get(..members.checked_add(HEADER)?)
        };
        // If the size is impossible, validating all of `bytes` names the defect.
        Self::new(declared().unwrap_or(bytes))
    }

    /// The set in a storage's buffer, which is valid by construction. A blank buffer is empty.
    pub(crate) fn of_buffer(buffer: &'a [u8]) -> Self {
        let stored = || {
            let (count, width) =
                (read_size(buffer, COUNT_AT)?, Width::from_field(read_size(buffer, 0)?)?);
            Some(Self { bytes: buffer.get(..HEADER + count * width.bytes())?, width })
        };
        debug_assert!(stored().is_some() || is_blank(buffer), "the header is corrupt");
        stored().unwrap_or(Self { bytes: EMPTY, width: Width::Two })
    }

    /// The set as Redis holds it, header included.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The number of members.
    #[doc(alias = "intsetLen")]
    #[inline]
    pub fn len(&self) -> usize {
        self.width.count_in(self.members().len())
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.members().is_empty()
    }

    /// Whether `member` is in the set, by binary search.
    #[doc(alias = "intsetFind")]
    #[inline]
    pub fn contains(&self, member: i64) -> bool {
        self.search(member).is_ok()
    }

    /// The member at `index` in ascending order, where -1 is the greatest.
    #[doc(alias = "intsetGet")]
    pub fn get(&self, index: i64) -> Option<i64> {
        self.member(index::position(index, self.len())?)
    }

    /// The smallest member.
    #[doc(alias = "intsetMin")]
    pub fn first(&self) -> Option<i64> {
        self.member(0)
    }

    /// The largest member.
    #[doc(alias = "intsetMax")]
    pub fn last(&self) -> Option<i64> {
        self.member(self.len().checked_sub(1)?)
    }

    /// A member chosen uniformly at random.
    #[doc(alias = "intsetRandom")]
    pub fn random(&self, random: &mut impl Random) -> Option<i64> {
        self.member(random_below(random, self.len()))
    }

    /// The members in ascending order.
    pub fn iter(&self) -> Iter<'a> {
        Iter::new(*self)
    }

    /// Returns `Ok` with the index of `member`, or `Err` with the index at which to insert it.
    #[inline]
    pub(crate) fn search(&self, member: i64) -> Result<usize, usize> {
        self.width.search(self.members(), member)
    }

    pub(crate) fn member(&self, index: usize) -> Option<i64> {
        self.width.read(self.members(), index)
    }

    #[inline]
    fn members(&self) -> &'a [u8] {
        assured(self.bytes.get(HEADER..))
    }
}

impl Default for IntsetView<'_> {
    fn default() -> Self {
        Self::of_buffer(&[])
    }
}

impl fmt::Debug for IntsetView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

/// Sets are equal when their members are, whatever their widths.
impl PartialEq for IntsetView<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other)
    }
}

impl Eq for IntsetView<'_> {}

impl<'a> IntoIterator for IntsetView<'a> {
    type Item = i64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        Iter::new(self)
    }
}

impl<'a> IntoIterator for &IntsetView<'a> {
    type Item = i64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        Iter::new(*self)
    }
}
