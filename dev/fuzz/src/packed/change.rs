//! Changes to a list and to its model alike.

use arbitrary::{Result, Unstructured};
use redlet_listpack::{Error, Packed, PackedView, Storage, Value};

use super::foreign::Foreign;
use super::{Model, assert_reads, assert_valid, element};
use crate::MAX_STEPS;
use Operation::*;

enum Operation {
    PushFront,
    PushBack,
    Insert,
    AppendSelf,
    Replace,
    InsertPair,
    PopFront,
    PopBack,
    Remove,
}

const OPERATIONS: [Operation; 9] =
    [PushFront, PushBack, Insert, AppendSelf, Replace, InsertPair, PopFront, PopBack, Remove];

/// Makes one change. If it does not fit the buffer, every byte must stay as it was.
pub(super) fn anywhere<F: Foreign, S: Storage>(
    input: &mut Unstructured<'_>,
    list: &mut Packed<F, S>,
    model: &mut Model,
) -> Result<()> {
    if input.is_empty() {
        return Ok(());
    }
    let operation = input.choose(&OPERATIONS)?;
    let start = input.int_in_range(0..=model.len())?;
    let end = input.int_in_range(start..=model.len())?;
    let texts = [element(input)?, element(input)?];
    let (before, index, len) = (list.as_bytes().to_vec(), start as i64, model.len());
    let text = |value: Value<'_>| value.text().to_vec();

    // The result, the entries that it should have replaced, and with what.
    let (result, replaced, added) = match operation {
        PushFront => (list.push_front(&texts[0]), 0..0, &texts[..1]),
        PushBack => (list.push_back(&texts[0]), len..len, &texts[..1]),
        Insert => (list.insert(index, &texts[0]), start..start, &texts[..1]),
        // Doubling a long list again and again would leave no time for anything else.
        AppendSelf if before.len() > 1024 => return Ok(()),
        AppendSelf => {
            let copy = model.clone();
            let result = list.append(PackedView::new(&before).unwrap());
            model.extend(result.map(|()| copy).unwrap_or_default());
            (result, 0..0, &[][..])
        }
        _ if start == len => return Ok(()),
        Replace => (list.replace(index, &texts[0]), start..start + 1, &texts[..1]),
        InsertPair => {
            let pair = texts.each_ref().map(Value::from);
            (list.cursor_mut(index).unwrap().insert_all_before(&pair), start..start, &texts[..])
        }
        PopFront => {
            assert_eq!(list.pop_front_with(text).as_ref(), model.first());
            (Ok(()), 0..1, &[][..])
        }
        PopBack => {
            assert_eq!(list.pop_back_with(text).as_ref(), model.last());
            (Ok(()), len - 1..len, &[][..])
        }
        Remove => {
            let removal = list.cursor_mut(index).unwrap().remove(end - start);
            (F::outcome(removal), start..end, &[][..])
        }
    };
    match result {
        Ok(()) => drop(model.splice(replaced, added.iter().cloned())),
        Err(error) => {
            assert!(matches!(error, Error::Full | Error::TooLarge), "{error}");
            assert_eq!((list.heap_bytes(), list.as_bytes()), (0, &before[..]));
        }
    }
    assert_valid::<F>(list.as_bytes(), model);
    Ok(())
}

/// Adds the changes that need a heap, or that may stop half way without one.
pub(super) fn on_the_heap<F: Foreign>(
    input: &mut Unstructured<'_>,
    mut list: Packed<F>,
    model: &mut Model,
) -> Result<()> {
    for _ in 0..MAX_STEPS {
        match input.int_in_range(0..=7)? {
            0 => {
                let at = input.int_in_range(0..=model.len())?;
                let mut tail = list.split_off(at as i64).unwrap();
                tail.append(list.view()).unwrap();
                list = tail;
                model.rotate_left(at);
            }
            1 => {
                let mask: u8 = input.arbitrary()?;
                let keeps = |len: usize| mask & (1 << (len % 8)) != 0;
                F::outcome(list.retain(|value| keeps(value.len()))).unwrap();
                model.retain(|text| keeps(text.len()));
            }
            _ => anywhere(input, &mut list, model)?,
        }
        assert_valid::<F>(list.as_bytes(), model);
        if input.is_empty() {
            break;
        }
    }
    assert_reads(list.view(), model);
    Ok(())
}
