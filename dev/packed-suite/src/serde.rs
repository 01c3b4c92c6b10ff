//! Serializing, through `postcard`.

use redlet_base::packed::Packed;
use redlet_testkit::{for_seeds, heap};
use serde::de::value::{Error, SeqDeserializer};
use serde::{Deserialize, Deserializer};

use crate::{Model, elements};

/// A count, then each entry as a length and its text.
const WIRE: &[u8] = b"\x03\x02ab\x03-12\x00";
const TEXTS: [&str; 3] = ["ab", "-12", ""];

/// The output depends on neither the format nor the storage.
pub fn round_trips<M: Model>() {
    let list = M::of(&TEXTS).load();
    assert_eq!(postcard::to_slice(&list, &mut [0; 32]).unwrap(), WIRE);
    assert_eq!(
        postcard::from_bytes::<Packed<M::Format>>(WIRE).unwrap().as_bytes(),
        list.as_bytes()
    );
    assert_eq!(postcard::from_bytes::<Packed<M::Format, [u8; 32]>>(WIRE).unwrap(), list);

    // This one lends each string only for the length of a call.
    let transient = SeqDeserializer::<_, Error>::new(TEXTS.into_iter());
    assert_eq!(Packed::<M::Format>::deserialize(transient).unwrap(), list);
}

/// Offers each entry as an array of numbers, as JSON does.
fn bytewise(texts: &[Vec<u8>]) -> impl Deserializer<'_, Error = Error> {
    SeqDeserializer::new(texts.iter().map(|text| SeqDeserializer::new(text.iter().copied())))
}

/// Such entries are collected in the list's own buffer, and end as if they had been pushed whole.
pub fn entries_may_arrive_a_byte_at_a_time<M: Model>() {
    for_seeds(100, |rng| {
        let texts = elements(rng, 6);
        let expected = M::of(&texts).bytes();
        let list = Packed::<M::Format>::deserialize(bytewise(&texts)).unwrap();
        assert_eq!(list.as_bytes(), expected);
    });
    // A fixed buffer can be filled to its last byte, and no further.
    for len in 230..270 {
        let texts = [b"-12".to_vec(), vec![b'a'; len]];
        let expected = Some(M::of(&texts).bytes()).filter(|bytes| bytes.len() <= 270);
        let list = Packed::<M::Format, [u8; 270]>::deserialize(bytewise(&texts));
        assert_eq!(list.ok().map(|list| list.as_bytes().to_vec()), expected, "{len} bytes");
    }
}

/// So is input that is cut short, whatever count it declares.
pub fn running_out_of_buffer_is_an_error<M: Model>() {
    let refused = Some(postcard::Error::SerdeDeCustom);
    assert_eq!(postcard::from_bytes::<Packed<M::Format, [u8; 12]>>(WIRE).err(), refused);
    assert_eq!(heap::full(|| postcard::from_bytes::<Packed<M::Format>>(WIRE).err()), refused);

    let boastful = b"\xff\xff\xff\xff\x07\x01a";
    let (error, usage) =
        heap::measure(|| postcard::from_bytes::<Packed<M::Format>>(boastful).err());
    assert_eq!(error, Some(postcard::Error::DeserializeUnexpectedEnd));
    assert!(usage.growth == 0 && usage.largest < 64);
}
