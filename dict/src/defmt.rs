use defmt::{Format, Formatter, write};
use redlet_base::Value;

use crate::{BytesDict, Dict, DictSet, KeyDict};

impl<S> Format for BytesDict<S> {
    fn format(&self, f: Formatter<'_>) {
        write_braced(f, self.as_values().map(Pair));
    }
}

impl<V: Format, S> Format for KeyDict<V, S> {
    fn format(&self, f: Formatter<'_>) {
        write_braced(f, self.iter().map(|(key, value)| Pair((Value::Bytes(key), value))));
    }
}

impl<K: Format, V: Format, S> Format for Dict<K, V, S> {
    fn format(&self, f: Formatter<'_>) {
        write_braced(f, self.iter().map(Pair));
    }
}

impl<T: Format, S> Format for DictSet<T, S> {
    fn format(&self, f: Formatter<'_>) {
        write_braced(f, self.iter());
    }
}

struct Pair<K, V>((K, V));

impl<K: Format, V: Format> Format for Pair<K, V> {
    fn format(&self, f: Formatter<'_>) {
        let (key, value) = &self.0;
        write!(f, "{}: {}", key, value);
    }
}

fn write_braced(f: Formatter<'_>, mut entries: impl Iterator<Item: Format>) {
    write!(f, "{{");
    if let Some(first) = entries.next() {
        write!(f, "{}", first);
    }
    entries.for_each(|entry| write!(f, ", {}", entry));
    write!(f, "}}");
}
