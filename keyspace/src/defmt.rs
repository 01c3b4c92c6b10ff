use defmt::{Format, Formatter, write};

use crate::{Keyspace, Profile, Value};

impl<P: Profile> Format for Keyspace<P> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{{");
        for (index, (key, object)) in self.iter().enumerate() {
            if index > 0 {
                write!(f, ", ");
            }
            write!(f, "{}: {}", Value::Bytes(key), object);
        }
        write!(f, "}}");
    }
}
