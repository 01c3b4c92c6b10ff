//! What the bytes on flash mean. `docs/flash-format.md` has the same as a specification.

mod crc;
pub(crate) mod frame;
mod geometry;
mod header;
mod record;
mod votes;

pub(crate) use self::crc::Crc;
pub(crate) use self::geometry::{Bank, Geometry};
pub(crate) use self::header::Header;
pub(crate) use self::record::{Op, Part, Record, SHORT};
pub(crate) use self::votes::{Side, Votes};

/// Whether `bytes` read as erased.
#[inline(never)]
pub(crate) fn is_blank(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == u8::MAX)
}

/// Copies `bytes` to the start of `space` as far as they fit, and returns how many did.
#[inline(never)]
pub(crate) fn copy(space: &mut [u8], bytes: &[u8]) -> usize {
    space.iter_mut().zip(bytes).for_each(|(to, byte)| *to = *byte);
    space.len().min(bytes.len())
}
