//! Values for the `rdb` targets: mostly well formed, since random bytes seldom get past a length.

use arbitrary::{Result, Unstructured};
use redlet_intset::Intset;
use redlet_listpack::Listpack;
use redlet_rdb::object::{Object, Profile};
use redlet_ziplist::Ziplist;

use crate::{MAX_STEPS, damage, integer, some_bytes};

/// The tag of a packed type, and a block of its format that may be damaged.
pub fn packed(input: &mut Unstructured<'_>) -> Result<(u8, Vec<u8>)> {
    let (mut ziplist, mut listpack, mut intset) = (Ziplist::new(), Listpack::new(), Intset::new());
    for _ in 0..input.int_in_range(0..=MAX_STEPS)? {
        let number = integer(input)?;
        let element = match input.int_in_range(0..=3)? {
            0 => number.to_string().into_bytes(),
            1 => format!("{:?}", input.arbitrary::<f64>()?).into_bytes(),
            2 => vec![b'a'; *input.choose(&[63, 64, 251, 254, 4096, 16_378])?],
            _ => some_bytes(input, 12)?.to_vec(),
        };
        ziplist.push_back(&element).unwrap();
        listpack.push_back(&element).unwrap();
        intset.insert(number).unwrap();
    }
    let tag = *input.choose(&[10, 11, 12, 13, 16, 17, 20])?;
    let mut block = match tag {
        11 => intset.as_bytes().to_vec(),
        ..16 => ziplist.as_bytes().to_vec(),
        _ => listpack.as_bytes().to_vec(),
    };
    damage(input, &mut block)?;
    Ok((tag, block))
}

/// `bytes` as a string of a payload or a file. LZF here only shortens runs of one byte.
pub fn string(bytes: &[u8], compress: bool) -> Vec<u8> {
    let length = |len: usize| [&[0x80][..], &u32::try_from(len).unwrap().to_be_bytes()].concat();
    if !compress {
        return [&length(bytes.len()), bytes].concat();
    }
    let mut lzf = Vec::new();
    for run in bytes.chunk_by(u8::eq).flat_map(|run| run.chunks(265)) {
        match run.len() {
            len @ ..10 => lzf.extend([len as u8 - 1].iter().chain(run)),
            len => lzf.extend([0, run[0], 0xe0, (len - 10) as u8, 0]),
        }
    }
    [vec![0xc3], length(lzf.len()), length(bytes.len()), lzf].concat()
}

/// Everything that a writer's `read` gives.
pub fn drain(mut read: impl FnMut(&mut [u8]) -> usize) -> Vec<u8> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 251]);
    while let count @ 1.. = read(&mut buffer) {
        bytes.extend(&buffer[..count]);
    }
    bytes
}

/// The contents of `object` in a form that no profile changes.
pub fn contents<P: Profile>(object: &Object<P>) -> Vec<(Vec<u8>, Vec<u8>)> {
    let text = |value: redlet_rdb::Value<'_>| value.text().to_vec();
    let mut items = Vec::new();
    items.extend(object.as_set().into_iter().flatten().map(|member| (text(member), vec![])));
    items.extend(object.as_hash().into_iter().flatten().map(|(a, b)| (text(a), text(b))));
    items.sort();
    items.extend(object.as_string().map(|string| (text(string.get()), vec![])));
    items.extend(object.as_list().into_iter().flatten().map(|element| (text(element), vec![])));
    // Adding 0 drops the sign of -0, which only some encodings keep.
    let scored = object.as_sorted_set().into_iter().flatten();
    items.extend(scored.map(|(member, score)| (text(member), (score + 0.0).to_le_bytes().into())));
    items
}
