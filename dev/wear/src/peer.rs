//! `sequential-storage`, with its fullest cache.

use std::collections::BTreeMap;

use redlet_flash_sim::{Failed, Flash, run};
use sequential_storage::Error;
use sequential_storage::cache::key_pointers::HeapKeyPointers;
use sequential_storage::cache::page_pointers::ArrayPagePointers;
use sequential_storage::cache::page_states::ArrayPageStates;
use sequential_storage::cache::{Cache, Uncached};
use sequential_storage::map::{MapConfig, MapStorage};
use sequential_storage::queue::{QueueConfig, QueueStorage};

use crate::loads::{Change, Contender, Contents, Key, PAGES, Shape, Value};

/// More keys than fit the flash.
const CACHED_KEYS: usize = 2048;

type FullCache<Keys, K> = Cache<ArrayPageStates<PAGES>, ArrayPagePointers<PAGES>, Keys, K>;

pub(crate) enum SequentialStorage<const WRITE: usize> {
    Map(MapStorage<Key, Flash<WRITE>, FullCache<HeapKeyPointers<Key>, Key>>),
    Queue(QueueStorage<Flash<WRITE>, FullCache<Uncached, ()>>),
}

impl<const WRITE: usize> Contender<WRITE> for SequentialStorage<WRITE> {
    const NAME: &str = "sequential-storage";

    fn boot(flash: Flash<WRITE>, shape: Shape) -> (Self, Contents) {
        let (region, states, pages) =
            (flash.region(), ArrayPageStates::new(), ArrayPagePointers::new());
        let mut store = if shape == Shape::Queue {
            // A pop writes an item's header a second time.
            flash.chip().allows_rewrites = true;
            let cache = Cache::new(states, pages, Uncached);
            Self::Queue(QueueStorage::new(flash, QueueConfig::new(region), cache))
        } else {
            let cache = Cache::new(states, pages, HeapKeyPointers::new(CACHED_KEYS));
            Self::Map(MapStorage::new(flash, MapConfig::new(region), cache))
        };
        let contents = run(store.read_all()).unwrap().unwrap();
        (store, contents)
    }

    fn commit(&mut self, changes: &[Change]) -> bool {
        match run(self.write(changes)).unwrap() {
            Err(Error::FullStorage) => false,
            result => result.map(|()| true).unwrap(),
        }
    }
}

impl<const WRITE: usize> SequentialStorage<WRITE> {
    async fn read_all(&mut self) -> Result<Contents, Error<Failed>> {
        let (mut contents, buffer) = (Contents::default(), &mut [0; 64]);
        match self {
            Self::Map(map) => {
                let mut items = map.fetch_all_items(buffer).await?;
                while let Some((key, value)) = items.next::<Value>(buffer).await? {
                    contents.map.insert(key, value);
                }
            }
            Self::Queue(queue) => {
                let mut items = queue.iter().await?;
                while let Some(item) = items.next(buffer).await? {
                    contents.queue.push_back(item[..].try_into().unwrap());
                }
            }
        }
        Ok(contents)
    }

    async fn write(&mut self, changes: &[Change]) -> Result<(), Error<Failed>> {
        // Of a key that a batch sets twice, only the last value is stored.
        let (mut latest, buffer) = (BTreeMap::new(), &mut [0; 64]);
        for change in changes {
            match (change, &mut *self) {
                (Change::Set(key, value), _) => _ = latest.insert(key, value),
                (Change::Push(reading), Self::Queue(queue)) => queue.push(reading, false).await?,
                (Change::Pop, Self::Queue(queue)) => _ = queue.pop(buffer).await?,
                (_, Self::Map(_)) => unreachable!("a load has one shape"),
            }
        }
        if let Self::Map(map) = self {
            for (key, value) in latest {
                map.store_item(buffer, key, value).await?;
            }
        }
        Ok(())
    }
}
