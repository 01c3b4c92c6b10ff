use serde::{Serialize, Serializer};

use super::library::{Library, unwritable};

/// A sorted set's score. JSON cannot hold an infinite one, so writing that is an error.
#[derive(Clone, Copy, Debug)]
pub struct Score(pub f64);

impl Serialize for Score {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Library::of::<S::Error>() {
            // Both would write `null` and report success.
            Library::SerdeJson | Library::SerdeJsonCore if self.0.is_infinite() => {
                Err(unwritable(serializer, "JSON cannot hold an infinite score"))
            }
            _ => serializer.serialize_f64(self.0),
        }
    }
}
