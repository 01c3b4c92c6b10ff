//! `--load`.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use anyhow::{Result, anyhow};
use redlet_keyspace::rdb::{ErrorKind, Source, SourceError};
use redlet_keyspace::{Keyspace, LoadOptions, Profile};

use crate::options::Options;
use crate::warn;

pub(crate) struct Loaded<P: Profile> {
    pub(crate) keys: Keyspace<P>,
    /// Whether the whole file was loaded, with nothing skipped.
    pub(crate) is_whole: bool,
}

/// Reads `path` into a keyspace like `empty`, with a warning for whatever is skipped.
pub(crate) fn load<P: Profile>(
    empty: &Keyspace<P>,
    path: &Path,
    options: &Options,
) -> Result<Loaded<P>> {
    let mut file = FileSource::open(path)?;
    let mut other_databases = BTreeMap::<u32, u64>::new();
    let (mut is_whole, mut refusal) = (true, None);

    let keys =
        empty.load_skipping(&mut file, LoadOptions::new().database(options.database), |record| {
            is_whole = false;
            match record.unsupported() {
                Some(what) if !what.has_key() => warn(format_args!("passed over {what}")),
                Some(what) if record.database() == options.database => {
                    let finding = format!(
                        "key \"{}\" holds {what}, which Redlet does not store",
                        record.key()
                    );
                    if !options.skip_unsupported {
                        refusal =
                            Some(anyhow!("{finding}; --skip-unsupported passes over such keys"));
                        return Err(ErrorKind::Unsupported(what).into());
                    }
                    warn(format_args!("{finding}: passed over"));
                }
                _ => *other_databases.entry(record.database()).or_default() += 1,
            }
            Ok(())
        });
    let keys =
        keys.map_err(|error| refusal.or(file.error.map(Into::into)).unwrap_or(error.into()))?;

    for (number, count) in other_databases {
        warn(format_args!("passed over database {number} (keys: {count}); --db {number} loads it"));
    }
    Ok(Loaded { keys, is_whole })
}

/// Keeps the system's error, which a [`SourceError`] cannot carry.
struct FileSource {
    file: BufReader<File>,
    /// Unknown for a pipe.
    remaining: Option<u64>,
    error: Option<io::Error>,
}

impl FileSource {
    fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let remaining = metadata.is_file().then_some(metadata.len());
        Ok(Self { file: BufReader::new(file), remaining, error: None })
    }
}

impl Source for FileSource {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        let len = self.file.read(buffer).map_err(|error| {
            self.error = Some(error);
            SourceError
        })?;
        self.remaining = self.remaining.map(|left| left.saturating_sub(len as u64));
        Ok(len)
    }

    fn remaining(&self) -> Option<u64> {
        self.remaining
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_tells_what_is_left_so_that_a_false_length_reserves_nothing() {
        let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml"));
        let mut source = FileSource::open(path).unwrap();
        assert_eq!(source.read(&mut [0; 10]), Ok(10));
        assert_eq!(source.remaining(), Some(std::fs::read(path).unwrap().len() as u64 - 10));
    }
}
