use core::fmt;

use redlet_base::Value;
use redlet_object::kinds::{All, Kinds};
use redlet_object::{Object, Profile};

use super::decoder::Decoder;
use super::grammar::Rule;
use super::string::Slot;
use super::{Fault, Source};
use crate::format::{Access, version};
use crate::{Error, ErrorKind, Unsupported};

/// A key of a file, whose value has not been read yet. Drop it to skip the value, which allocates
/// nothing, except up to 8 KiB for a hash that has its names compressed before its values.
pub struct Record<'a> {
    source: &'a mut dyn Source,
    decoder: &'a mut Decoder,
    key: &'a Slot,
    unsupported: Option<Unsupported>,
}

impl<'a> Record<'a> {
    /// The record that `decoder` is at, for a reader that loads only `K`.
    pub(super) fn new<K: Kinds>(
        source: &'a mut dyn Source,
        decoder: &'a mut Decoder,
        key: &'a Slot,
    ) -> Self {
        Self { source, unsupported: decoder.value.of.kind::<K>().err(), decoder, key }
    }

    /// The key, which stays valid after [`load`](Self::load). It is empty for a record that [has no
    /// key](Unsupported::has_key).
    pub fn key(&self) -> Value<'a> {
        self.key.value()
    }

    /// The number of the key's database.
    pub fn database(&self) -> u32 {
        self.decoder.file.database
    }

    /// When the key expires, in milliseconds. A server counts them from 1970. It may have passed
    /// already.
    pub fn deadline(&self) -> Option<u64> {
        self.decoder.file.deadline
    }

    /// How the key had been used, if the writer had an eviction policy.
    pub fn access(&self) -> Option<Access> {
        self.decoder.file.access
    }

    /// Whether the file, so far, is one that a [`FileWriter`](crate::FileWriter) could have written.
    /// A server's never is.
    pub fn may_be_from_redlet(&self) -> bool {
        let file = &self.decoder.file;
        matches!(file.version, version::ZIPLISTS | version::LISTPACKS)
            && file.database == 0
            && !file.has_server_metadata
    }

    /// Whether the writer may have held the value in one packed block, and not in a table.
    ///
    /// The file shows that from version 10 on. An older one may be a
    /// [portable](crate::FileWriter::portable) file, in which nothing is packed.
    pub fn may_be_packed(&self) -> bool {
        use Rule::{BinaryScores, Pairs, String, Strings, TextScores};
        !matches!(self.decoder.value.of.rule, String | Strings | Pairs | TextScores | BinaryScores)
            || self.decoder.file.version <= version::ZIPLISTS
    }

    /// What the value is, if Redlet does not store it or a [`FileLoader`](crate::FileLoader) was
    /// not asked for its type.
    pub fn unsupported(&self) -> Option<Unsupported> {
        self.unsupported
    }

    /// Reads the value, under the default profile. An empty collection is `None`: servers skip
    /// those too.
    ///
    /// After [`ErrorKind::Unsupported`] the reader can continue. Any other error is final.
    #[inline]
    pub fn load(self) -> Result<Option<Object>, Error> {
        self.load_as()
    }

    /// As [`load`](Self::load), under the profile `P`.
    pub fn load_as<P: Profile>(self) -> Result<Option<Object<P>>, Error> {
        self.load_only(All)
    }

    /// As [`load_as`](Self::load_as), but it links the code for these
    /// [`kinds`](crate::object::kinds) alone. Any other type is [`ErrorKind::Unsupported`].
    pub fn load_only<P: Profile, K: Kinds>(self, _kinds: K) -> Result<Option<Object<P>>, Error> {
        let (Self { source, decoder, .. }, builder) = (self, &mut None);
        if let Err(what) = decoder.value.of.kind::<K>() {
            return Err(decoder.progress.stream.locate(ErrorKind::Unsupported(what)));
        }
        loop {
            match decoder.load::<P, K>(source, builder) {
                Ok(object) => return Ok(object),
                Err(Fault::OUT_OF_MEMORY) if source.free_memory() => {}
                Err(fault) => return Err(decoder.fail(fault)),
            }
        }
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record")
            .field("key", &self.key())
            .field("database", &self.database())
            .field("deadline", &self.deadline())
            .field("access", &self.access())
            .field("unsupported", &self.unsupported())
            .finish()
    }
}
