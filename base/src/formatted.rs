use core::fmt::{self, Write};

use crate::{Error, Value};

/// Up to 64 bytes, put together on the stack: a key made of parts, or a float to store.
///
/// It replaces `format!`, which needs a heap and aborts when that is full. A reference to it
/// converts into a [`Value`].
///
/// ```
/// use redlet_base::{Formatted, Value};
///
/// let id = 7;
/// let key = Formatted::new(format_args!("device:{id:02}"))?;
/// assert_eq!(Value::from(&key), "device:07");
/// assert_eq!(Value::from(&Formatted::new(21.5)?), "21.5");
/// # Ok::<(), redlet_base::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Formatted {
    bytes: [u8; 64],
    len: u8,
}

impl Formatted {
    const EMPTY: Self = Self { bytes: [0; _], len: 0 };

    /// Formats `text` with its `Display`.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if that is over 64 bytes, or if `text` fails to format.
    pub fn new(text: impl fmt::Display) -> Result<Self, Error> {
        let mut writer = Writer(Self::EMPTY);
        write!(writer, "{text}").map_err(|_| Error::TooLarge)?;
        Ok(writer.0)
    }

    /// `prefix` followed by `suffix`. Each is text, raw bytes or an integer's digits.
    ///
    /// Nothing is escaped, and `core::fmt` is not linked. For more parts, nest the calls.
    ///
    /// ```
    /// use redlet_base::{Formatted, Value};
    ///
    /// let mac = [0x02, 0x00, 0x5e, 0xff, 0x00, 0x01];
    /// let key = Formatted::concat("seen:", &mac)?;
    /// assert_eq!(Value::from(&key), b"seen:\x02\x00\x5e\xff\x00\x01");
    /// # Ok::<(), redlet_base::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if they are over 64 bytes together.
    pub fn concat<'p, 's>(
        prefix: impl Into<Value<'p>>,
        suffix: impl Into<Value<'s>>,
    ) -> Result<Self, Error> {
        let mut joined = Self::EMPTY;
        joined.push(&prefix.into().text())?;
        joined.push(&suffix.into().text())?;
        Ok(joined)
    }

    fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let spare = self.bytes.get_mut(usize::from(self.len)..).unwrap_or_default();
        spare.get_mut(..bytes.len()).ok_or(Error::TooLarge)?.copy_from_slice(bytes);
        self.len += bytes.len() as u8;
        Ok(())
    }
}

impl AsRef<[u8]> for Formatted {
    fn as_ref(&self) -> &[u8] {
        self.bytes.get(..usize::from(self.len)).unwrap_or_default()
    }
}

impl fmt::Debug for Formatted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&Value::from(self), f)
    }
}

/// As [`Value`] displays it, with control characters escaped.
impl fmt::Display for Formatted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::from(self), f)
    }
}

struct Writer(Formatted);

impl Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push(text.as_bytes()).map_err(|_| fmt::Error)
    }
}
