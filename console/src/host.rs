use core::fmt;

/// What the console needs from the program around it. A closure that returns the time implements
/// it.
pub trait Host {
    /// The time in milliseconds: since 1970 if the date is known, and otherwise since any fixed
    /// moment.
    fn now(&mut self) -> u64;

    /// Stores an RDB file for `SAVE`, or returns the reason that it failed.
    ///
    /// Each call of `read` puts the file's next bytes in a buffer and returns how many, or 0 at the
    /// end.
    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn fmt::Display> {
        let _ = read;
        Err(&NowhereToSave)
    }
}

/// A `&str` in its place would link the padding of text into every console, even without `SAVE`.
struct NowhereToSave;

impl fmt::Display for NowhereToSave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("this console has nowhere to save")
    }
}

impl<F: FnMut() -> u64> Host for F {
    fn now(&mut self) -> u64 {
        self()
    }
}
