//! The first bytes of a bank.

use super::{Bank, Crc, Geometry, is_blank};
use crate::error::Fault;

const MAGIC: [u8; 4] = *b"RDLF";
const VERSION: u8 = 1;

/// What was found where a header belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Header {
    Blank,
    /// Torn, half erased, decayed or not ours.
    Unreadable,
    /// A bank with this generation, which goes up by one with each image.
    Valid(u32),
    /// A header that this store cannot use.
    Unfit(Fault),
}

impl Header {
    pub(crate) const BYTES: usize = 24;

    /// The header of `bank`, and its checksum, from which those of the commits go on.
    #[inline(never)]
    pub(crate) fn encode(geometry: &Geometry, bank: Bank, generation: u32) -> ([[u8; 4]; 6], Crc) {
        let mut words = [
            MAGIC,
            [VERSION, 0, bank as u8, geometry.unit as u8],
            geometry.page.get().to_le_bytes(),
            geometry.bank_bytes.to_le_bytes(),
            generation.to_le_bytes(),
            [0; 4],
        ];
        let crc = checksum(&words);
        words[5] = crc.0.to_le_bytes();
        (words, crc)
    }

    #[inline(never)]
    pub(crate) fn decode(geometry: &Geometry, bank: Bank, bytes: &[u8]) -> Self {
        let Some(words) = bytes.as_chunks::<4>().0.first_chunk::<6>() else {
            return Self::Unreadable;
        };
        let [magic, [version, ..], _, _, generation, crc] = *words;
        let generation = u32::from_le_bytes(generation);
        if magic != MAGIC || checksum(words).0 != u32::from_le_bytes(crc) {
            if is_blank(words.as_flattened()) { Self::Blank } else { Self::Unreadable }
        } else if version != VERSION {
            Self::Unfit(Fault::Version(version))
        } else if *words != Self::encode(geometry, bank, generation).0 {
            Self::Unfit(Fault::Geometry)
        } else {
            Self::Valid(generation)
        }
    }
}

fn checksum([covered @ .., _]: &[[u8; 4]; 6]) -> Crc {
    Crc::default().with(covered.as_flattened())
}
