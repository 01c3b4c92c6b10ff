use redlet_sds::Sds;
use redlet_testkit::heap;
use serde::Deserialize;
use serde::de::IntoDeserializer;
use serde::de::value::{Error, SeqDeserializer};

use crate::sds;

#[test]
fn postcard_holds_a_length_and_the_bytes() {
    let mut buffer = [0; 8];
    assert_eq!(postcard::to_slice(&sds(b"a\0\xff"), &mut buffer).unwrap(), b"\x03a\0\xff");
    assert_eq!(postcard::from_bytes::<Sds>(b"\x03a\0\xff").unwrap(), b"a\0\xff");
}

#[test]
fn text_and_sequences_of_bytes_are_taken_too() {
    let from_text: Result<_, Error> = Sds::deserialize("hi".into_deserializer());
    let from_sequence: Result<_, Error> = Sds::deserialize(SeqDeserializer::new("hi".bytes()));
    assert_eq!([from_text.unwrap(), from_sequence.unwrap()], ["hi", "hi"]);
}

#[test]
fn a_full_heap_or_a_false_length_is_an_error() {
    assert!(heap::full(|| postcard::from_bytes::<Sds>(b"\x02hi")).is_err());
    let (result, usage) = heap::measure(|| postcard::from_bytes::<Sds>(b"\xff\xff\xff\x7fhi"));
    assert!(result.is_err());
    assert_eq!(usage.requests, 0);
}
