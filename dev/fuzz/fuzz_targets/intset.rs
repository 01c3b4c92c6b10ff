#![no_main]

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use redlet_fuzz::{MAX_STEPS, assert_walks, damage, field, integer, some_bytes};
use redlet_intset::{Error, Intset, IntsetView, Storage};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = run(&mut Unstructured::new(data));
});

/// Runs one input. An `Err` only means that the input ran out.
fn run(input: &mut Unstructured<'_>) -> Result<()> {
    let mut bytes = some_bytes(input, 250)?.to_vec();
    if input.arbitrary()? {
        let width = *input.choose(&[2, 4, 8])?;
        let mut members: Vec<_> = bytes.chunks_exact(width).collect();
        members.sort_by_key(|member| signed(member));
        members.dedup();
        bytes = [&field(width)[..], &field(members.len()), &members.concat()].concat();
        damage(input, &mut bytes)?;
    }
    let Some(model) = decode(&bytes) else {
        assert!(IntsetView::new(&bytes).unwrap_err().offset() <= bytes.len());
        return Ok(());
    };
    if input.arbitrary()? {
        change(input, Intset::from_bytes(&bytes).unwrap(), model)
    } else {
        let mut buffer = vec![0xff; bytes.len() + input.int_in_range(0..=250)?];
        change(input, Intset::from_bytes_in(&bytes, &mut buffer[..]).unwrap(), model)
    }
}

fn signed(little_endian: &[u8]) -> i64 {
    let mut high_bytes = [0; 8];
    high_bytes[8 - little_endian.len()..].copy_from_slice(little_endian);
    i64::from_le_bytes(high_bytes) >> (64 - 8 * little_endian.len())
}

/// The members, if `bytes` are an intset by the format's rules.
fn decode(bytes: &[u8]) -> Option<BTreeSet<i64>> {
    let (header, body) = bytes.split_at_checked(8)?;
    let width = [2, 4, 8].into_iter().find(|&width| header.starts_with(&field(width)))?;
    let members: Vec<_> = body.chunks_exact(width).map(signed).collect();
    let whole = members.len() * width == body.len() && header.ends_with(&field(members.len()));
    (whole && members.is_sorted_by(i64::lt)).then(|| members.into_iter().collect())
}

fn change(
    input: &mut Unstructured<'_>,
    mut set: Intset<impl Storage>,
    mut model: BTreeSet<i64>,
) -> Result<()> {
    for _ in 0..MAX_STEPS {
        assert_eq!(decode(set.as_bytes()).as_ref(), Some(&model));
        assert_walks(set.iter(), model.iter().copied());
        if input.is_empty() {
            break;
        }
        let index: u8 = input.arbitrary()?;
        let present = model.iter().nth(index.into()).copied();
        assert_eq!(set.get(index.into()), present);
        let member = present.map_or_else(|| integer(input), Ok)?;
        assert_eq!(set.contains(member), model.contains(&member));
        match input.int_in_range(0..=4)? {
            0 => {
                set.retain(|kept| kept & member == 0);
                model.retain(|kept| kept & member == 0);
            }
            1 => assert_eq!(set.remove(member), model.remove(&member)),
            _ => match set.insert(member) {
                Ok(new) => assert_eq!(new, model.insert(member)),
                Err(error) => {
                    assert!(matches!(error, Error::Full | Error::TooLarge), "{error}");
                    assert!(set.heap_bytes() == 0 && !model.contains(&member));
                }
            },
        }
    }
    Ok(())
}
