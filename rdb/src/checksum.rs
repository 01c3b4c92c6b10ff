//! The CRC-64 that ends a file or a payload: Jones's polynomial, reflected, starting from 0.
//!
//! The usual table of 256 entries takes 2 KiB of flash. This one has 16, and takes in half a byte
//! at a time.

const POLYNOMIAL: u64 = 0x95ac_9329_ac4b_c9b5;

static TABLE: [u64; 16] = {
    let (mut table, mut index) = ([0; 16], 0);
    while index < table.len() {
        let (mut crc, mut bits) = (index as u64, 0);
        while bits < 4 {
            (crc, bits) = (crc >> 1 ^ ((crc & 1) * POLYNOMIAL), bits + 1);
        }
        (table[index], index) = (crc, index + 1);
    }
    table
};

/// The checksum of some bytes, to which more can be added.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) const EMPTY: Self = Self(0);

    #[inline(never)]
    pub(crate) fn update(&mut self, bytes: &[u8]) {
        let step = |crc: u64| crc >> 4 ^ TABLE[crc as usize & 0xf];
        self.0 = bytes.iter().fold(self.0, |crc, &byte| step(step(crc ^ u64::from(byte))));
    }

    pub(crate) const fn get(self) -> u64 {
        self.0
    }
}
