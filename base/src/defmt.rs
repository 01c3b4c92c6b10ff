use defmt::{Format, Formatter, write};

use crate::{Rejected, Text, Value};

impl Format for Value<'_> {
    fn format(&self, f: Formatter<'_>) {
        match *self {
            Self::Int(integer) => write!(f, "{=i64}", integer),
            // `:a` makes the decoder escape whatever is not printable.
            Self::Bytes(bytes) => write!(f, "{=[u8]:a}", bytes),
        }
    }
}

impl Format for Text<'_> {
    fn format(&self, f: Formatter<'_>) {
        Value::Bytes(self).format(f);
    }
}

impl<T> Format for Rejected<T> {
    fn format(&self, f: Formatter<'_>) {
        self.error().format(f);
    }
}
