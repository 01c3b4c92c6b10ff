use redlet_object::kinds::{All, Kinds};
use redlet_object::{Object, Profile};

use super::grammar::Rule;
use super::input::{DEFAULT_MAX_LEN, Input, Progress};
use super::types::Type;
use super::value::ValueDecoder;
use super::{Fault, Result, build};
use crate::checksum::Digest;
use crate::format::{opcode, version};
use crate::{Error, ErrorKind};

/// A `DUMP` payload whose version and checksum are right.
///
/// ```
/// use redlet_rdb::PayloadReader;
///
/// let payload = b"\x00\xc0\n\t\x00\xbem\x06\x89Z(\x00\n";
/// let object = PayloadReader::new(payload)?.load()?;
/// assert_eq!(object.as_string()?.get(), 10);
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[doc(alias = "RESTORE")]
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PayloadReader<'a> {
    value: &'a [u8],
    version: u16,
    max_len: usize,
}

impl<'a> PayloadReader<'a> {
    /// Checks the version and the checksum, which are the last ten bytes. It does not decode the
    /// value.
    ///
    /// It fails with [`ErrorKind::Checksum`] or [`ErrorKind::Version`], or with
    /// [`ErrorKind::Truncated`] if the payload is shorter than ten bytes.
    pub fn new(payload: &'a [u8]) -> Result<Self, Error> {
        let cut = Error::at(ErrorKind::Truncated, 0);
        let (checked, checksum) = payload.split_last_chunk().ok_or(cut)?;
        let (value, version) = checked.split_last_chunk().ok_or(cut)?;
        let version = u16::from_le_bytes(*version);
        let mut digest = Digest::EMPTY;
        digest.update(checked);
        if digest.get() != u64::from_le_bytes(*checksum) {
            Err(Error::at(ErrorKind::Checksum, checked.len() as u64))
        } else if version >= version::LIMIT {
            Err(Error::at(ErrorKind::Version(version), value.len() as u64))
        } else {
            Ok(Self { value, version, max_len: DEFAULT_MAX_LEN })
        }
    }

    /// Refuses a string or an element of more than `bytes`, as [`FileReader::max_len`] does.
    ///
    /// [`FileReader::max_len`]: crate::FileReader::max_len
    pub fn max_len(self, bytes: usize) -> Self {
        Self { max_len: bytes, ..self }
    }

    /// The object, under the default profile.
    #[inline]
    pub fn load(self) -> Result<Object, Error> {
        self.load_as()
    }

    /// The object, under the profile `P`.
    pub fn load_as<P: Profile>(self) -> Result<Object<P>, Error> {
        self.load_only(All)
    }

    /// As [`load_as`](Self::load_as), but it links the code for these
    /// [`kinds`](crate::object::kinds) alone. Any other type is [`ErrorKind::Unsupported`].
    pub fn load_only<P: Profile, K: Kinds>(mut self, _kinds: K) -> Result<Object<P>, Error> {
        let mut progress = Progress::new();
        progress.max_len = self.max_len;
        let mut input = Input::resume(&mut self.value, &mut progress);
        load::<P, K>(&mut input, self.version).map_err(|fault| progress.locate(fault))
    }
}

fn load<P: Profile, K: Kinds>(input: &mut Input<'_>, version: u16) -> Result<Object<P>> {
    let (value, mut byte) = (&mut ValueDecoder::new(), input.byte()?);
    if byte == opcode::KEY_NOTES && version < version::VALKEY {
        value.start(Type::metadata(Rule::KeyNotes));
        input.commit();
        value.skip(input)?;
        byte = input.byte()?;
    }
    value.start(
        Type::of(byte, version).ok_or_else(|| input.progress.note(ErrorKind::UnknownType(byte)))?,
    );
    input.commit();
    let object = build::load::<P, K>(value, input, &mut None)?.ok_or(Fault::Empty)?;
    if input.take_up_to(1)?.is_empty() {
        Ok(object)
    } else {
        Err(input.progress.note(ErrorKind::TrailingBytes))
    }
}
