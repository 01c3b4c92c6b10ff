use defmt::{Format, Formatter, write};

use crate::{Formatted, Rejected, Text, Value};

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

impl Format for Formatted {
    fn format(&self, f: Formatter<'_>) {
        Value::from(self).format(f);
    }
}

impl<T> Format for Rejected<T> {
    fn format(&self, f: Formatter<'_>) {
        // A derived `format` panics if it is called directly.
        write!(f, "{}", self.error());
    }
}

/// Writes `[a, b]`.
pub fn format_list(f: Formatter<'_>, items: impl Iterator<Item: Format>) {
    write!(f, "[");
    separate(f, items);
    write!(f, "]");
}

/// Writes `{a, b}`.
pub fn format_set(f: Formatter<'_>, members: impl Iterator<Item: Format>) {
    write!(f, "{{");
    separate(f, members);
    write!(f, "}}");
}

/// Writes `{a: 1, b: 2}`.
pub fn format_map(f: Formatter<'_>, entries: impl Iterator<Item = (impl Format, impl Format)>) {
    format_set(f, entries.map(|(key, value)| Entry(key, value)));
}

fn separate(f: Formatter<'_>, items: impl Iterator<Item: Format>) {
    for (index, item) in items.enumerate() {
        if index > 0 {
            write!(f, ", ");
        }
        write!(f, "{}", item);
    }
}

struct Entry<K, V>(K, V);

impl<K: Format, V: Format> Format for Entry<K, V> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{}: {}", self.0, self.1);
    }
}
