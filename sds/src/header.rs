//! The five headers, and the rules that choose a header and a capacity.

/// The longest text whose block, with the largest header and the NUL, fits within `isize`.
pub(crate) const MAX_LEN: usize = isize::MAX as usize - 18;

/// Growth doubles a string below this size, and adds this much above it.
const MAX_HEADROOM: usize = 1 << 20;

const TYPE_BITS: u32 = 3;
const TYPE_5_MAX_LEN: usize = 31;

/// The capacity to ask for when a string grows to `total` bytes.
pub(crate) fn with_headroom(total: usize) -> usize {
    total.saturating_add(total.min(MAX_HEADROOM)).min(MAX_LEN)
}

/// The low three bits of the flags byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Type5 = 0,
    Type8 = 1,
    Type16 = 2,
    Type32 = 3,
    #[cfg(target_pointer_width = "64")]
    Type64 = 4,
    /// A type 5 that was shortened. Its length no longer gives the size of its block, so the
    /// original length is kept in the byte after the NUL, which shortening freed.
    Shortened5 = 5,
}

impl Kind {
    #[inline]
    pub(crate) fn from_flags(flags: u8) -> Self {
        match flags & ((1 << TYPE_BITS) - 1) {
            0 => Self::Type5,
            1 => Self::Type8,
            2 => Self::Type16,
            3 => Self::Type32,
            #[cfg(target_pointer_width = "64")]
            4 => Self::Type64,
            _ => Self::Shortened5,
        }
    }

    /// The smallest header for a string of `len` bytes with no spare capacity.
    pub(crate) fn exact(len: usize) -> Self {
        if len <= TYPE_5_MAX_LEN { Self::Type5 } else { Self::growable(len) }
    }

    /// The smallest header that has a field for `capacity` as well as the length.
    pub(crate) fn growable(capacity: usize) -> Self {
        match capacity {
            0..=0xff => Self::Type8,
            0x100..=0xffff => Self::Type16,
            #[cfg(target_pointer_width = "64")]
            0x1_0000_0000.. => Self::Type64,
            _ => Self::Type32,
        }
    }

    /// The `len` and `alloc` fields, which double in width with each type, and the flags.
    #[inline]
    pub(crate) fn header_size(self) -> usize {
        match self {
            Self::Type5 | Self::Shortened5 => 1,
            sized => (1 << sized as u8) + 1,
        }
    }

    /// The header, `capacity` bytes and the NUL. `capacity` is at most [`MAX_LEN`].
    #[inline]
    pub(crate) fn block_size(self, capacity: usize) -> usize {
        self.header_size() + capacity + 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) kind: Kind,
    pub(crate) len: usize,
    /// Redis's `alloc`. For type 5 it is the length.
    pub(crate) capacity: usize,
}

impl Header {
    /// The header of a string that has no block. No real header is smaller.
    pub(crate) const EMPTY: Self = Self { kind: Kind::Type5, len: 0, capacity: 0 };

    /// Reads what [`write`](Self::write) wrote. `bytes` is the header and no more.
    #[inline]
    pub(crate) fn read(kind: Kind, bytes: &[u8]) -> Self {
        let (len, capacity) = match *bytes {
            [flags] => (usize::from(flags >> TYPE_BITS), usize::from(flags >> TYPE_BITS)),
            [len, capacity, _] => (len.into(), capacity.into()),
            [a, b, c, d, _] => {
                (u16::from_le_bytes([a, b]).into(), u16::from_le_bytes([c, d]).into())
            }
            _ => read_wide_fields(bytes),
        };
        Self { kind, len, capacity }
    }

    /// `bytes` has the size of this kind of header.
    pub(crate) fn write(self, bytes: &mut [u8]) {
        let Self { kind, len, capacity } = self;
        debug_assert_eq!(bytes.len(), kind.header_size());
        match bytes {
            [] => {}
            [flags] => *flags = (len as u8) << TYPE_BITS | kind as u8,
            [first, second, flags] => {
                [*first, *second, *flags] = [len as u8, capacity as u8, kind as u8]
            }
            [a, b, c, d, flags] => {
                ([*a, *b], [*c, *d]) =
                    ((len as u16).to_le_bytes(), (capacity as u16).to_le_bytes());
                *flags = kind as u8;
            }
            [fields @ .., flags] => {
                let (width, mut field) = (fields.len() / 2, len);
                for (offset, slot) in fields.iter_mut().enumerate() {
                    field = if offset == width { capacity } else { field };
                    *slot = field as u8;
                    field >>= u8::BITS;
                }
                *flags = kind as u8;
            }
        }
    }
}

#[cold]
fn read_wide_fields(header: &[u8]) -> (usize, usize) {
    let width = header.len() / 2;
    let field = |start: usize| {
        let bytes = header.get(start..start + width).unwrap_or_default();
        bytes.iter().rfold(0, |field, &byte| field << u8::BITS | usize::from(byte))
    };
    (field(0), field(width))
}

// The wide headers need strings too large to build, so these tests check the rules alone.
#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_encodes(len: usize, capacity: usize, expected: &[u8]) {
        let header = Header { kind: Kind::growable(capacity), len, capacity };
        let written = &mut [0xaa; 17][..header.kind.header_size()];
        header.write(written);
        assert_eq!(written, expected);
        assert_eq!(Header::read(Kind::from_flags(expected[expected.len() - 1]), expected), header);
    }

    #[test]
    fn fields_are_packed_before_the_flags() {
        assert_encodes(3, 0xff, &[3, 0xff, 1]);
        assert_encodes(3, 0x100, &[3, 0, 0, 1, 2]);
        assert_encodes(0xfffe, 0xffff, &[0xfe, 0xff, 0xff, 0xff, 2]);
        assert_encodes(0x1234, 0x1_0000, &[0x34, 0x12, 0, 0, 0, 0, 1, 0, 3]);
        assert_encodes(0x0102_0304, 0xffff_ffff, &[4, 3, 2, 1, 0xff, 0xff, 0xff, 0xff, 3]);
    }

    #[cfg(target_pointer_width = "64")]
    #[test]
    fn type_64_starts_at_four_gibibytes() {
        assert_encodes(5, 1 << 32, &[5, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 4]);
        let expected = [8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0x70, 4];
        assert_encodes(0x0102_0304_0506_0708, 0x70 << 56, &expected);
    }

    #[test]
    fn type_5_keeps_its_length_in_the_flags() {
        let header = Header { kind: Kind::exact(31), len: 31, capacity: 31 };
        let mut block = [0];
        header.write(&mut block);
        assert_eq!(block, [0b1111_1000]);
        assert_eq!(Header::read(Kind::from_flags(block[0]), &block), header);
    }

    #[test]
    fn the_largest_block_fits_a_layout() {
        assert_eq!(with_headroom(MAX_LEN - 1), MAX_LEN);
        assert!(Kind::growable(MAX_LEN).block_size(MAX_LEN) <= isize::MAX as usize);
    }
}
