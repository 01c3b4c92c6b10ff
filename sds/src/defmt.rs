use defmt::{Format, Formatter};
use redlet_base::Value;

use crate::Sds;

impl Format for Sds {
    fn format(&self, f: Formatter<'_>) {
        Value::from(self).format(f);
    }
}
