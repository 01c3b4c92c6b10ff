//! CRC-32C, four bits at a time, which takes a table of 64 bytes.

const POLYNOMIAL: u32 = 0x82f6_3b78;

const TABLE: [u32; 16] = {
    let (mut table, mut step) = ([0; 16], 0);
    while step < 16 * 4 {
        let crc = if step % 4 == 0 { step as u32 / 4 } else { table[step / 4] };
        table[step / 4] = (crc >> 1) ^ (POLYNOMIAL * (crc & 1));
        step += 1;
    }
    table
};

/// The checksum of the bytes so far. More can be added to one that was read back from flash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Crc(pub(crate) u32);

impl Crc {
    #[inline(never)]
    pub(crate) fn with(self, bytes: &[u8]) -> Self {
        let step = |crc: u32| (crc >> 4) ^ TABLE[crc as usize % 16];
        Self(!bytes.iter().fold(!self.0, |crc, &byte| step(step(crc ^ u32::from(byte)))))
    }
}

#[cfg(test)]
mod tests {
    use super::Crc;

    #[test]
    fn has_the_standard_check_value() {
        assert_eq!(Crc::default().with(b"1234").with(b"56789"), Crc(0xe306_9283));
    }
}
