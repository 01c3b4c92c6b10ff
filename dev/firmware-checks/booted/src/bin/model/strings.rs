//! Strings, beside an array of bytes.

use fastrand::Rng;
use redlet_object::{Encoding, Error, Profile, Str, Value};
use redlet_sds::Sds;

use crate::{STEPS_PER_ROUND, inputs};

pub trait Text: Default {
    fn set(&mut self, value: Value) -> Result<(), Error>;
    fn append(&mut self, value: Value) -> Result<(), Error>;
    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error>;
    fn value(&self) -> Value<'_>;
    fn encoding(&self) -> Option<Encoding>;
}

pub fn round<T: Text>(rng: &mut Rng) -> Result<Option<Encoding>, Error> {
    const LONGEST: usize = 600;
    let elements = inputs::for_round(rng);
    let (mut text, mut model) = (T::default(), heapless::Vec::<u8, LONGEST>::new());
    for _ in 0..STEPS_PER_ROUND {
        let value = inputs::pick(rng, elements);
        let (bytes, offset) = (value.text(), rng.usize(..model.len() + 4));
        match rng.u8(..4) {
            0 if model.extend_from_slice(&bytes).is_ok() => text.append(value)?,
            1 if !bytes.is_empty() && offset + bytes.len() <= LONGEST => {
                text.write_at(offset, &bytes)?;
                model.resize(model.len().max(offset + bytes.len()), 0).unwrap();
                model[offset..][..bytes.len()].copy_from_slice(&bytes);
            }
            _ => {
                text.set(value)?;
                model = heapless::Vec::from_slice(&bytes).unwrap();
            }
        }
        assert_eq!(*text.value().text(), *model);
    }
    Ok(text.encoding())
}

impl Text for Sds {
    fn set(&mut self, value: Value) -> Result<(), Error> {
        self.assign(value)?;
        self.shrink_to_fit();
        Ok(())
    }

    fn append(&mut self, value: Value) -> Result<(), Error> {
        self.append(value)
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        self.grow_zeroed(offset + bytes.len())?;
        self[offset..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn value(&self) -> Value<'_> {
        self.into()
    }

    fn encoding(&self) -> Option<Encoding> {
        None
    }
}

impl<P: Profile> Text for Str<P> {
    fn set(&mut self, value: Value) -> Result<(), Error> {
        self.set(value)
    }

    fn append(&mut self, value: Value) -> Result<(), Error> {
        self.append(value).map(drop)
    }

    fn write_at(&mut self, offset: usize, bytes: &[u8]) -> Result<(), Error> {
        self.set_range(offset, bytes).map(drop)
    }

    fn value(&self) -> Value<'_> {
        self.get()
    }

    fn encoding(&self) -> Option<Encoding> {
        Some(self.encoding())
    }
}
