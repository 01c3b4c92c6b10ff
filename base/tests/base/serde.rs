use redlet_base::Value;
use redlet_testkit::heap;
use serde::Deserialize;
use serde::de::value::{BorrowedStrDeserializer, Error};

#[test]
fn a_value_is_stored_as_its_text_and_borrowed_back() {
    let cases: [(Value, &[u8]); 3] =
        [((-12).into(), b"\x03-12"), ("-12".into(), b"\x03-12"), (b"\xff".into(), b"\x01\xff")];
    for (value, encoded) in cases {
        heap::full(|| {
            assert_eq!(postcard::to_slice(&value, &mut [0; 8]).unwrap(), encoded);
            assert_eq!(postcard::from_bytes::<Value>(encoded).unwrap(), value);
        });
    }
    assert!(postcard::from_bytes::<Value>(b"\x03-1").is_err());
}

#[test]
fn borrowed_text_is_taken_too() {
    assert_eq!(Value::deserialize(BorrowedStrDeserializer::<Error>::new("hi")).unwrap(), "hi");
}
