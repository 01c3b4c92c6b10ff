//! A keyspace and its store, with the default options.

use redlet_flash::{Clock, Error, Options, Store};
use redlet_flash_sim::Flash;
use redlet_keyspace::{Keyspace, Value};

use crate::loads::{Change, Contender, Contents, Shape};

const HASH: &str = "devices";
const LIST: &str = "outbox";

pub(crate) struct Redlet<const WRITE: usize> {
    store: Store<Flash<WRITE>>,
    keys: Keyspace,
    shape: Shape,
}

impl<const WRITE: usize> Contender<WRITE> for Redlet<WRITE> {
    const NAME: &str = "redlet";

    fn boot(flash: Flash<WRITE>, shape: Shape) -> (Self, Contents) {
        let (region, mut keys) = (flash.region(), Keyspace::new());
        let mut store = Store::new(flash, region, Options::new(Clock::Restarts)).unwrap();
        store.mount(&mut keys).unwrap();
        let contents = contents(&keys);
        (Self { store, keys, shape }, contents)
    }

    fn commit(&mut self, changes: &[Change]) -> bool {
        for change in changes {
            apply(&mut self.keys, change, self.shape).unwrap();
        }
        match self.store.commit(&mut self.keys) {
            Err(Error::Full { .. }) => false,
            result => result.map(|()| true).unwrap(),
        }
    }
}

fn apply(keys: &mut Keyspace, change: &Change, shape: Shape) -> Result<(), redlet_keyspace::Error> {
    match change {
        Change::Set(key, value) if shape == Shape::Keys => keys.set(key, value).map(drop),
        Change::Set(field, value) => keys.hash_mut(HASH)?.insert(field, value).map(drop),
        Change::Push(reading) => keys.list_mut(LIST)?.push_back(reading),
        Change::Pop => keys.list_mut(LIST)?.pop_front().map(drop),
    }
}

fn contents(keys: &Keyspace) -> Contents {
    let mut contents = Contents::default();
    for (key, object) in keys.iter() {
        if let Ok(string) = object.as_string() {
            contents.map.insert(array(key.into()), array(string.get()));
        } else if let Ok(hash) = object.as_hash() {
            contents.map.extend(hash.iter().map(|(field, value)| (array(field), array(value))));
        } else {
            contents.queue.extend(object.as_list().unwrap().iter().map(array));
        }
    }
    contents
}

fn array<const N: usize>(value: Value<'_>) -> [u8; N] {
    value.text()[..].try_into().unwrap()
}
