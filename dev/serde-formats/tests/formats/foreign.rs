//! Input from other programs, and input that is damaged.

use std::collections::BTreeMap;

use ciborium::tag::Required;
use redlet_dict::BytesDict;
use redlet_listpack::Listpack;
use redlet_object::{Hash, List, SortedSet};
use redlet_sds::Sds;
use redlet_testkit::{Rng, inputs};

use crate::format::{Format, Sample};
use crate::samples::{self, Check};

#[test]
fn std_collections_of_text_are_read_in_every_format() {
    let long = "x".repeat(5000);
    for format in Format::ALL {
        let map = format.write(&BTreeMap::from([("ssid", "shed"), (&long, &long)])).unwrap();
        let (hash, dict) = (format.read::<Hash>(&map).unwrap(), format.read::<BytesDict>(&map));
        assert!(hash.get("ssid").unwrap() == "shed" && hash.get(&long).unwrap() == &long);
        assert_eq!(dict.unwrap().get(&long), Some(long.as_bytes()));

        let texts = format.write(&vec!["shed", &long]).unwrap();
        assert!(format.read::<List>(&texts).unwrap().iter().eq(["shed", &long]));
        assert!(format.read::<Listpack>(&texts).unwrap().iter().eq(["shed", &long]));

        let scores = format.write(&BTreeMap::from([("ada", 1.5)])).unwrap();
        assert_eq!(format.read::<SortedSet>(&scores).unwrap().score("ada"), Some(1.5));
    }
}

#[test]
fn cbor_tags_are_skipped_and_chunks_are_joined() {
    let uri = Format::Ciborium.write(&Required::<_, 32>("coap://shed")).unwrap();
    assert_eq!(Format::Ciborium.read::<Sds>(&uri).unwrap(), "coap://shed");
    assert_eq!(Format::Ciborium.read::<Sds>(b"\x7f\x62sh\x62ed\xff").unwrap(), "shed");
}

#[test]
fn digits_in_an_array_are_packed_as_an_integer() {
    let mut expected = Listpack::new();
    expected.try_extend(["42", "", "4x"]).unwrap();
    for format in Format::JSON {
        let list = format.read::<Listpack>(b"[[52,50],[],[52,120]]").unwrap();
        assert_eq!(list.as_bytes(), expected.as_bytes());
    }
}

#[test]
fn json_that_is_not_text_is_refused_rather_than_skipped() {
    for format in Format::JSON {
        for json in ["[7]", "[null]", "[true]", "[{}]", "[[256]]", r#"[["a"]]"#] {
            assert_eq!(format.read::<List>(json.as_bytes()), None, "{json}");
            assert_eq!(format.read::<Listpack>(json.as_bytes()), None, "{json}");
        }
        assert_eq!(format.read::<SortedSet>(br#"{"a":null}"#), None);
    }
}

/// Reads damaged copies of each sample. What is accepted must be a sound value.
struct Damage(Rng);

impl Check for Damage {
    fn check(&mut self, name: &str, sample: &impl Sample) {
        fn read_like<T: Sample>(_: &T, format: Format, bytes: &[u8]) -> Option<T> {
            format.read(bytes)
        }

        for format in Format::ALL {
            let Some(good) = format.write(sample) else { continue };
            assert_eq!(read_like(sample, format, &good[..good.len() - 1]), None, "{name}");
            for _ in 0..20 {
                let (mut bytes, any) = (good.clone(), self.0.u8(..));
                let byte = inputs::pick(&mut self.0, &[any, b'"', b'[', b'{', b'\\', b'1', 0xff]);
                bytes[self.0.usize(..good.len())] = byte;
                if let Some(value) = read_like(sample, format, &bytes) {
                    let copy = Format::Postcard.read(&Format::Postcard.write(&value).unwrap());
                    assert_eq!(copy, Some(value), "{name} {format:?} {bytes:?}");
                }
            }
        }
    }
}

#[test]
fn damaged_input_never_panics() {
    redlet_testkit::for_seeds(2, |rng| samples::stored(|_| Damage(rng.fork())));
}
