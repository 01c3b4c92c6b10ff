//! A `Dict` whose keys are the user's own.

use std::hash::Hash;
use std::net::Ipv4Addr;

use redlet_dict::Dict;
use serde::{Deserialize, Serialize};

use crate::format::{Format, Sample};
use crate::round_trips::RoundTrip;
use crate::samples::Check;

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Eui(u64);

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
enum Port {
    Usb,
    Uart(u8),
    Spi { bus: u8 },
}

fn check(key: impl Sample + Eq + Hash, fits_json: bool) {
    let (name, mut dict) = (format!("{key:?}"), Dict::new());
    dict.insert(key, 1_u8).unwrap();
    RoundTrip { fits_json }.check(&name, &dict);
    assert_eq!(Format::JsonCore.write(&dict), Format::Json.write(&dict), "{name}");
}

#[test]
fn a_key_that_has_a_text_form_is_quoted_in_json() {
    check(7_u32, true);
    check(i64::MIN, true);
    check(u128::MAX, true);
    check(true, true);
    check('"', true);
    check(String::from("a\nb"), true);
    check(Ipv4Addr::LOCALHOST, true);
    check(Eui(u64::MAX), true);
    check(Some(7_u8), true);
    check(Port::Usb, true);
}

#[test]
fn any_other_key_is_an_error_in_json() {
    check([0xa4_u8, 1], false);
    check(vec![1_u8], false);
    check(None::<u8>, false);
    check((), false);
    check(Port::Uart(1), false);
    check(Port::Spi { bus: 1 }, false);
}

#[test]
fn a_key_may_borrow_from_the_input() {
    let (dict, _) = serde_json_core::from_str::<Dict<&str, u8>>(r#"{"id":7}"#).unwrap();
    assert_eq!(dict.get("id"), Some(&7));
}

#[test]
fn a_key_of_the_wrong_type_is_an_error() {
    for format in Format::JSON {
        assert_eq!(format.read::<Dict<u8, u8>>(br#"{"256":1}"#), None);
        assert_eq!(format.read::<Dict<[u8; 2], u8>>(br#"{"ab":1}"#), None);
        assert_eq!(format.read::<Dict<Port, u8>>(br#"{"Uart":1}"#), None);
    }
}
