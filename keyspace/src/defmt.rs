use defmt::{Format, Formatter};
use redlet_base::format_map;

use crate::{Keyspace, Profile, Value};

impl<P: Profile> Format for Keyspace<P> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.iter().map(|(key, object)| (Value::Bytes(key), object)));
    }
}
