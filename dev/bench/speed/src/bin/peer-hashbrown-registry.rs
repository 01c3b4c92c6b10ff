//! hashbrown, as a map of devices whose fields are in a second map or in a vector.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::boxed::Box;
use alloc::vec::Vec;

use bench_speed::BytesState;
use bench_speed::scenario::registry::{self, Registry};
use hashbrown::HashMap;
use redlet_object::Value;

type Map<V> = HashMap<Box<[u8]>, V, BytesState>;
type Pairs = Vec<(Box<[u8]>, Field)>;

#[cortex_m_rt::entry]
fn main() -> ! {
    bench_speed::run(|| {
        registry::measure::<Devices<Map<Field>>>("hashbrown");
        registry::measure::<Devices<Pairs>>("hashbrown+Vec");
    })
}

enum Field {
    Text(Box<[u8]>),
    /// As an `i64` it would be aligned to eight bytes, and pad every entry.
    Counter([u8; 8]),
}

impl From<Value<'_>> for Field {
    fn from(value: Value<'_>) -> Self {
        match value {
            Value::Bytes(text) => Self::Text(text.into()),
            Value::Int(count) => Self::Counter(count.to_le_bytes()),
        }
    }
}

trait Fields: Default {
    fn find(&mut self, name: &[u8]) -> Option<&mut Field>;
    fn add(&mut self, name: &[u8], field: Field);
}

impl Fields for Map<Field> {
    fn find(&mut self, name: &[u8]) -> Option<&mut Field> {
        self.get_mut(name)
    }

    fn add(&mut self, name: &[u8], field: Field) {
        self.insert(name.into(), field);
    }
}

impl Fields for Pairs {
    fn find(&mut self, name: &[u8]) -> Option<&mut Field> {
        self.iter_mut().find_map(|(other, field)| (**other == *name).then_some(field))
    }

    fn add(&mut self, name: &[u8], field: Field) {
        self.push((name.into(), field));
    }
}

#[derive(Default)]
struct Devices<F>(Map<F>);

impl<F: Fields> Registry for Devices<F> {
    fn set(&mut self, device: &[u8], field: &[u8], value: Value<'_>) -> bool {
        let fields = self.0.entry_ref(device).or_default();
        if let Some(old) = fields.find(field) {
            *old = value.into();
            return false;
        }
        fields.add(field, value.into());
        true
    }

    fn increment(&mut self, device: &[u8], field: &[u8], by: i64) -> i64 {
        let Some(Field::Counter(count)) = self.0.get_mut(device).unwrap().find(field) else {
            panic!("the field is not a counter");
        };
        let sum = i64::from_le_bytes(*count) + by;
        *count = sum.to_le_bytes();
        sum
    }

    fn get(&mut self, device: &[u8], field: &[u8]) -> Option<Value<'_>> {
        Some(match self.0.get_mut(device)?.find(field)? {
            Field::Text(text) => Value::Bytes(text),
            Field::Counter(count) => Value::Int(i64::from_le_bytes(*count)),
        })
    }
}
