use defmt::{Format, Formatter};
use redlet_base::{Value, format_map, format_set};

use crate::{BytesDict, Dict, DictSet, KeyDict};

impl<S> Format for BytesDict<S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.as_values());
    }
}

impl<V: Format, S> Format for KeyDict<V, S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.iter().map(|(key, value)| (Value::Bytes(key), value)));
    }
}

impl<K: Format, V: Format, S> Format for Dict<K, V, S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.iter());
    }
}

impl<T: Format, S> Format for DictSet<T, S> {
    fn format(&self, f: Formatter<'_>) {
        format_set(f, self.iter());
    }
}
