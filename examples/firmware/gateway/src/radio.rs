//! A stand-in for the radio. It repeats exactly, so that what was stored can be checked.

const MODELS: [&str; 3] = ["thermometer", "hygrometer", "door contact"];

pub struct Device {
    pub address: u16,
    pub model: &'static str,
    pub dbm: i8,
}

/// The devices in range.
pub fn devices() -> impl ExactSizeIterator<Item = Device> {
    (0..40u16).map(|n| Device {
        address: 1001 + 7 * n,
        model: MODELS[usize::from(n) % MODELS.len()],
        dbm: -90 + (n * 17 % 53) as i8,
    })
}

/// An endless series of temperatures, in thousandths of a degree.
pub fn readings() -> impl Iterator<Item = i32> {
    (0..).map(|n| 19_000 + n * 613 % 4_000)
}
