//! Any value under a right checksum: an error or an object, the same under every profile.

#![no_main]

use arbitrary::{Result, Unstructured};
use crc::{CRC_64_REDIS, Crc};
use libfuzzer_sys::fuzz_target;
use redlet_fuzz::rdb::{contents, drain, packed, string};
use redlet_intset::IntsetView;
use redlet_listpack::ListpackView;
use redlet_rdb::object::{Classic, Embedded, Modern, Profile};
use redlet_rdb::{Error, ErrorKind, PayloadReader, PayloadWriter};
use redlet_ziplist::ZiplistView;

static CRC: Crc<u64> = Crc::<u64>::new(&CRC_64_REDIS);

type Contents = Vec<(Vec<u8>, Vec<u8>)>;

fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [0..128, value @ ..] => drop(check(value)),
        _ => drop(check_packed(&mut Unstructured::new(bytes.get(1..).unwrap_or_default()))),
    }
});

fn check_packed(input: &mut Unstructured<'_>) -> Result<()> {
    let compress = input.arbitrary()?;
    let (tag, block) = packed(input)?;
    let is_valid = match tag {
        11 => IntsetView::new(&block).is_ok(),
        ..16 => ZiplistView::new(&block).is_ok(),
        _ => ListpackView::new(&block).is_ok(),
    };
    match check(&[vec![tag], string(&block, compress)].concat()).map_err(|error| error.kind()) {
        Ok(_) => assert!(is_valid, "a block loaded that its own crate refuses"),
        Err(ErrorKind::Empty | ErrorKind::Duplicate | ErrorKind::Unpaired | ErrorKind::Score) => {}
        Err(kind) => assert!(!is_valid, "a valid block gave {kind:?}"),
    }
    Ok(())
}

fn check(value: &[u8]) -> Result<Contents, Error> {
    let mut payload = [value, &[11, 0]].concat();
    payload.extend(CRC.checksum(&payload).to_le_bytes());
    let loaded = load::<Embedded>(&payload);
    assert_eq!(load::<Modern>(&payload), loaded);
    assert_eq!(load::<Classic>(&payload), loaded);
    loaded
}

fn load<P: Profile>(payload: &[u8]) -> Result<Contents, Error> {
    let object = PayloadReader::new(payload).unwrap().load_as::<P>()?;
    for mut writer in [PayloadWriter::new(&object), PayloadWriter::portable(&object)] {
        let (len, again) = (writer.remaining(), drain(|buffer| writer.read(buffer)));
        assert_eq!(again.len(), len);
        assert_eq!(PayloadReader::new(&again).unwrap().load_as::<P>().unwrap(), object);
    }
    Ok(contents(&object))
}
