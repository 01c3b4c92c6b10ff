//! The CRC-64 that ends a file or a payload: Jones's polynomial, reflected, starting from 0.
//!
//! The usual table of 256 entries takes 2 KiB of flash. A CRC is linear, so each of its entries is
//! the XOR of those for the index's two halves, and two tables of 16 are enough.

const POLYNOMIAL: u64 = 0x95ac_9329_ac4b_c9b5;

static HALVES: [[u64; 16]; 2] = [entries(0), entries(4)];

/// The table's entries for the indexes that are four bits shifted left by `shift`.
const fn entries(shift: u32) -> [u64; 16] {
    let (mut table, mut index) = ([0; 16], 0);
    while index < table.len() {
        let (mut crc, mut bits) = ((index as u64) << shift, 0);
        while bits < u8::BITS {
            (crc, bits) = (crc >> 1 ^ ((crc & 1) * POLYNOMIAL), bits + 1);
        }
        (table[index], index) = (crc, index + 1);
    }
    table
}

/// The checksum of some bytes, to which more can be added.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) const EMPTY: Self = Self(0);

    #[inline]
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |crc, &byte| {
            let index = usize::from(crc as u8 ^ byte);
            crc >> 8 ^ HALVES[0][index & 0xf] ^ HALVES[1][index >> 4]
        });
    }

    pub(crate) const fn get(self) -> u64 {
        self.0
    }
}
