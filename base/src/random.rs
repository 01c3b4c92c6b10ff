/// A source of random bits, supplied by the caller.
///
/// Any `FnMut() -> u32` is one, so a hardware generator or a `rand` one takes a closure.
pub trait Random {
    /// The next 32 uniformly random bits.
    fn next_u32(&mut self) -> u32;
}

impl<F: FnMut() -> u32> Random for F {
    fn next_u32(&mut self) -> u32 {
        self()
    }
}

/// A small, seedable generator for sampling. It is predictable: do not use it for secrets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Prng {
    counter: u32,
}

impl Prng {
    /// A generator that gives the same sequence for the same `seed`. Any seed will do.
    pub const fn new(seed: u32) -> Self {
        Self { counter: seed }
    }
}

impl Random for Prng {
    // A counter through a mixer has no bad state, so a zeroed one can sit in `.bss`.
    #[inline(never)]
    fn next_u32(&mut self) -> u32 {
        self.counter = self.counter.wrapping_add(0x9e37_79b9);
        let bits = (self.counter ^ self.counter >> 16).wrapping_mul(0x21f0_aaad);
        let bits = (bits ^ bits >> 15).wrapping_mul(0x735a_2d97);
        bits ^ bits >> 15
    }
}

/// A number below `bound`, or 0 if that is 0. The bias is at most `bound` in 2^32.
#[inline]
pub fn random_below(random: &mut (impl Random + ?Sized), bound: usize) -> usize {
    let bound = u32::try_from(bound).unwrap_or(u32::MAX);
    ((u64::from(random.next_u32()) * u64::from(bound)) >> 32) as usize
}
