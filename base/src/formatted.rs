use core::fmt::{self, Write};

use crate::{Error, Value};

/// Up to 64 bytes of text, formatted on the stack: a key made of parts, or a float to store.
///
/// It stands in for `format!`, which needs a heap and aborts when that is full. A reference to it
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
    /// What `text` displays as.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if that is over 64 bytes, or if `text` fails to format.
    pub fn new(text: impl fmt::Display) -> Result<Self, Error> {
        let mut writer = Writer(Self { bytes: [0; _], len: 0 });
        write!(writer, "{text}").map_err(|_| Error::TooLarge)?;
        Ok(writer.0)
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
        let Formatted { bytes, len } = &mut self.0;
        let room = bytes.get_mut(usize::from(*len)..).and_then(|room| room.get_mut(..text.len()));
        room.ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        *len += text.len() as u8;
        Ok(())
    }
}
