//! Writing each type and reading it back.

use redlet_intset::Intset;
use redlet_listpack::{Listpack, Value};
use redlet_skiplist::SkipMap;
use redlet_testkit::{Rng, for_seeds, inputs};

use crate::format::{Format, Sample};
use crate::samples::{self, Check};

/// Every format must read back what it writes, except that JSON must refuse unless `fits_json`.
pub(crate) struct RoundTrip {
    pub(crate) fits_json: bool,
}

impl Check for RoundTrip {
    fn check(&mut self, name: &str, sample: &impl Sample) {
        for format in Format::ALL {
            let written = format.write(sample);
            assert_eq!(written.is_some(), self.fits_json || !format.is_json(), "{name} {format:?}");
            let Some(bytes) = written else { continue };
            // Each JSON library also reads the other's output, which shows that it is valid.
            for reader in if format.is_json() { Format::JSON.to_vec() } else { vec![format] } {
                let copy = reader.read(&bytes);
                assert_eq!(copy.as_ref(), Some(sample), "{name} from {format:?} to {reader:?}");
            }
        }
    }
}

fn texts(rng: &mut Rng) -> Vec<Vec<u8>> {
    // The larger count is beyond what the default profile packs.
    let (count, max_len) = inputs::pick(rng, &[(0, 0), (1, 5000), (3, 5000), (6, 300), (150, 40)]);
    (0..count).map(|_| inputs::element(rng, max_len)).collect()
}

fn is_text(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok()
}

#[test]
fn the_stored_samples() {
    samples::stored(|contents| RoundTrip {
        fits_json: !matches!(contents, "binary-key" | "infinite"),
    });
}

#[test]
fn any_bytes_in_a_string_or_a_sequence() {
    for_seeds(40, |rng| {
        let texts = texts(rng);
        let texts: Vec<_> = texts.iter().map(Vec::as_slice).collect();
        samples::sequences(&texts, &mut RoundTrip { fits_json: true });
    });
}

#[test]
fn any_bytes_in_a_map_but_only_text_as_a_json_key() {
    for_seeds(40, |rng| {
        let (mut keys, values) = (texts(rng), texts(rng));
        if rng.bool() {
            keys.retain(|key| is_text(key));
        }
        let entries: Vec<_> =
            keys.iter().zip(values.iter().cycle()).map(|(key, value)| (&**key, &**value)).collect();
        let fits_json = entries.iter().all(|(key, _)| is_text(key));
        samples::maps(&entries, &mut RoundTrip { fits_json });
    });
}

#[test]
fn any_score_but_only_a_finite_one_in_json() {
    for_seeds(100, |rng| {
        let members = [&b"a"[..], b"7", b"\"", b""];
        let entries = members.map(|member| (member, inputs::score(rng)));
        let fits_json = entries.iter().all(|(_, score)| score.is_finite());
        samples::rankings(&entries, &mut RoundTrip { fits_json });
    });
    samples::rankings(&[(b"\xff", 1.0)], &mut RoundTrip { fits_json: false });
}

#[test]
fn a_skip_map_keeps_exact_scores_and_values() {
    let signed = [("min", i64::MIN, true), ("odd", (1 << 53) + 1, false), ("max", i64::MAX, true)];
    let unsigned = SkipMap::try_from_iter([("max", u64::MAX, 7_u8)]).unwrap();
    assert_eq!(Format::Json.write(&unsigned).unwrap(), br#"{"max":[18446744073709551615,7]}"#);
    RoundTrip { fits_json: true }.check("u64", &unsigned);
    RoundTrip { fits_json: true }.check("i64", &SkipMap::try_from_iter(signed).unwrap());
    for score in [1.5, f64::INFINITY] {
        let map = SkipMap::try_from_iter([("a", score, ())]).unwrap();
        RoundTrip { fits_json: score.is_finite() }.check("f64", &map);
    }
}

#[test]
fn strings_around_ciboriums_scratch_buffer() {
    for len in [4096, 4097, 20_000] {
        let (text, binary) = (vec![b'x'; len], vec![0xff; len]);
        let mut test = RoundTrip { fits_json: true };
        samples::sequences(&[&binary, &text], &mut test);
        samples::sequences(&[&text, &binary], &mut test);
        samples::maps(&[(&text, &binary)], &mut test);
        samples::rankings(&[(&text, 1.0)], &mut test);
    }
}

#[test]
fn a_view_is_written_as_its_owner_is() {
    let (mut list, mut set) = (Listpack::new(), Intset::new());
    list.try_extend([&b"7"[..], b"\xff"]).unwrap();
    set.try_extend([7, i64::MIN]).unwrap();
    for format in Format::ALL {
        assert_eq!(format.write(&list.view()).unwrap(), format.write(&list).unwrap());
        assert_eq!(format.write(&set.view()).unwrap(), format.write(&set).unwrap());
    }
}

#[test]
fn a_value_borrows_plain_text_from_json() {
    let json = br#"["shed","42"]"#;
    let values = [Value::from("shed"), Value::from(42)];
    Format::JSON.iter().for_each(|format| assert_eq!(format.write(&values).unwrap(), json));
    assert_eq!(serde_json::from_slice::<[Value; 2]>(json).unwrap(), values);
    assert_eq!(serde_json_core::from_slice::<[Value; 2]>(json).unwrap().0, values);

    for unborrowable in [&br#""\n""#[..], b"[255]"] {
        assert!(serde_json::from_slice::<Value>(unborrowable).is_err());
        assert!(serde_json_core::from_slice_escaped::<Value>(unborrowable, &mut [0; 8]).is_err());
    }
}
