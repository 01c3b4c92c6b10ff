//! How far an operation had got when it was cut.

use fastrand::Rng;

/// What became of a bit that the operation was to change.
pub(crate) enum Bit {
    Undone,
    Weak,
    Done,
}

/// The chances that a bit has moved at all, and that it has then moved all the way.
///
/// The extremes are drawn most often, since a cut that barely shows is the hardest to recover from.
pub(crate) struct Tear {
    moved: f64,
    done: f64,
    /// For an operation that goes in order, the byte that it was at.
    front: Option<usize>,
}

impl Tear {
    pub(crate) fn random(rng: &mut Rng, len: usize) -> Self {
        // This is the chance for about one of the bits.
        let rare = 0.25 / len as f64;
        let (moved, done) = match rng.u8(..10) {
            0 => (0.0, 0.0),
            1..=3 => (rare, 0.0),
            4 => (1.0, 0.0),
            5 | 6 => (1.0, 1.0 - rare),
            7 => (1.0, 1.0),
            _ => (rng.f64(), rng.f64()),
        };
        Self { moved, done, front: (rng.u8(..5) == 0).then(|| rng.u32(..len as u32) as usize) }
    }

    pub(crate) fn bit(&self, rng: &mut Rng, byte: usize) -> Bit {
        match self.front {
            Some(front) if byte < front => Bit::Done,
            Some(front) if byte > front => Bit::Undone,
            _ if rng.f64() >= self.moved => Bit::Undone,
            _ if rng.f64() < self.done => Bit::Done,
            _ => Bit::Weak,
        }
    }
}
