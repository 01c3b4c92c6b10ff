//! What is written loads again, through any buffer and under any profile.

use redlet_rdb::object::{Classic, Embedded, Modern, Profile};
use redlet_rdb::{FileWriter, Object, PayloadReader, PayloadWriter};
use redlet_testkit::for_seeds;

use crate::bytes::{Trickle, drain};
use crate::model::{Bytes, Model, load};

fn loads_as<P: Profile>(payload: &[u8], model: &Model) {
    let object = PayloadReader::new(payload).unwrap().load_as::<P>().unwrap();
    assert_eq!(Model::of(&object), *model);
    // The order in which a set gets its members can decide its encoding.
    if !matches!(model, Model::Set(_)) {
        assert_eq!(object.encoding(), model.build::<P>().encoding());
    }
}

fn payloads<P: Profile>(version: u8) {
    for_seeds(40, |rng| {
        let max_count = if rng.u8(..4) == 0 { 200 } else { 12 };
        let model = Model::random(rng, max_count);
        let object = model.build::<P>();
        let writers =
            [(PayloadWriter::new(&object), version), (PayloadWriter::portable(&object), 9)];
        for (index, (mut writer, version)) in writers.into_iter().enumerate() {
            let (len, bytes) = (writer.remaining(), drain(97, |buffer| writer.read(buffer)));
            assert_eq!((bytes.len(), bytes[len - 10]), (len, version));
            assert!(index == 0 || matches!(bytes[0], 0 | 1 | 2 | 4 | 5));
            loads_as::<Embedded>(&bytes, &model);
            loads_as::<Modern>(&bytes, &model);
            loads_as::<Classic>(&bytes, &model);
        }
    });
}

#[test]
fn a_payload_of_one_profile_loads_under_each() {
    payloads::<Embedded>(11);
    payloads::<Modern>(11);
    payloads::<Classic>(9);
}

fn buffers<P: Profile>() {
    let values =
        ["string -5000000000", "list a 1", "hash f v", "set 1 2", "set a", "zset a 0.5 b 2"];
    let models: Vec<(Bytes, _)> = values.map(|words| (words.into(), Model::parse(words))).into();
    let objects: Vec<Object<P>> = models.iter().map(|(_, model)| model.build()).collect();
    let entries = values.iter().zip(&objects);
    for start in [FileWriter::new, FileWriter::portable] {
        let mut writer = start(entries.clone());
        let whole = drain(4096, |buffer| writer.read(buffer));
        for size in 1..=whole.len() + 1 {
            let (mut writer, mut left) = (start(entries.clone()), whole.len());
            let bytes = drain(size, |buffer| {
                assert_eq!((writer.read(&mut []), writer.remaining()), (0, left));
                let count = writer.read(buffer);
                left -= count;
                count
            });
            assert_eq!(bytes, whole);
        }
        for size in 1..=20 {
            assert_eq!(load::<P>(Trickle(&whole, size)).as_ref(), Ok(&models));
        }
    }
}

#[test]
fn a_file_is_the_same_through_a_buffer_of_every_size() {
    buffers::<Embedded>();
    buffers::<Modern>();
    buffers::<Classic>();
}
