use core::fmt;

use redlet_object::{Embedded, Object, Profile};

use super::output::{Output, Pieces};
use super::piece::Piece;
use super::value::{Body, Form};

/// Produces the `DUMP` payload of an object, a buffer at a time. It never allocates and cannot
/// fail.
///
/// An empty collection is written like any other, but no reader accepts it.
///
/// ```
/// use redlet_rdb::object::{Object, Str};
/// use redlet_rdb::PayloadWriter;
///
/// let object = Object::from(Str::try_from_value("on")?);
/// let mut writer = PayloadWriter::new(&object);
/// assert_eq!(writer.remaining(), 14);
///
/// let mut buffer = [0; 6];
/// assert_eq!(writer.read(&mut buffer), 6);
/// assert_eq!(&buffer, b"\x00\x02on\x0b\x00"); // the checksum is still to come
/// # Ok::<(), redlet_rdb::Error>(())
/// ```
#[doc(alias = "DUMP")]
#[must_use = "nothing is written until it is read"]
pub struct PayloadWriter<'a, P: Profile = Embedded> {
    output: Output<'a>,
    payload: Payload<'a, P>,
}

struct Payload<'a, P: Profile> {
    /// `None` once its type has been written.
    object: Option<&'a Object<P>>,
    body: Body<'a, P>,
    /// `None` once the version has been written.
    form: Option<Form>,
}

impl<'a, P: Profile> PayloadWriter<'a, P> {
    /// Writes a packed value as it is: version 9 for a `Classic` profile, and 11 for the others.
    pub fn new(object: &'a Object<P>) -> Self {
        Self::of(object, Form::Packed)
    }

    /// Writes version 9 with nothing packed, which every server from Redis 5 on accepts.
    pub fn portable(object: &'a Object<P>) -> Self {
        Self::of(object, Form::Portable)
    }

    fn of(object: &'a Object<P>, form: Form) -> Self {
        let payload = Payload { object: Some(object), body: Body::new(), form: Some(form) };
        Self { output: Output::new(), payload }
    }

    /// Puts the next bytes in `buffer`, and returns how many. It fills `buffer` except at the end.
    pub fn read(&mut self, buffer: &mut [u8]) -> usize {
        self.output.read(&mut self.payload, buffer)
    }

    /// How many bytes are still to be read. It walks the elements of an unpacked value.
    pub fn remaining(&self) -> usize {
        self.output.remaining(&mut Payload { body: self.payload.body.clone(), ..self.payload })
    }
}

impl<'a, P: Profile> Pieces<'a> for Payload<'a, P> {
    fn next(&mut self, piece: &mut Piece<'a>) -> bool {
        let Some(form) = self.form else { return false };
        if let Some(object) = self.object.take() {
            piece.push(&[self.body.start(object, form).0]);
        } else if !self.body.next(piece) {
            piece.push(&form.version::<P>().to_le_bytes());
            self.form = None;
        }
        true
    }
}

impl<P: Profile> fmt::Debug for PayloadWriter<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PayloadWriter").finish_non_exhaustive()
    }
}
