//! The target for ziplist and listpack: validate, read, then change against a model.

mod change;
mod foreign;

use arbitrary::{Result, Unstructured};
use redlet_listpack::{Defect, Format, Packed, PackedView, Value};

use crate::{MAX_STEPS, assert_walks, damage, integer, some_bytes};
use foreign::{Foreign, UNCOUNTED};

/// The text of each entry.
type Model = Vec<Vec<u8>>;

/// Runs one input. An `Err` only means that the input ran out.
pub fn run<F: Foreign>(input: &mut Unstructured<'_>) -> Result<()> {
    let bytes = match input.int_in_range(0..=2)? {
        0 => some_bytes(input, 600)?.to_vec(),
        1 => with_repaired_header::<F>(some_bytes(input, 600)?, input.arbitrary()?),
        _ => written_and_damaged::<F>(input)?,
    };
    let view = match PackedView::<F>::new(&bytes) {
        Ok(view) => view,
        Err(error) => {
            assert!(error.offset() <= bytes.len(), "{error}");
            assert_eq!(Packed::<F>::from_bytes(&bytes).err(), Some(error.into()));
            return Ok(());
        }
    };
    let mut model: Model = view.iter().map(|value| value.text().to_vec()).collect();
    assert_reads(view, &model);
    if input.arbitrary()? {
        change::on_the_heap(input, Packed::<F>::from_bytes(&bytes).unwrap(), &mut model)
    } else {
        let mut buffer = vec![0xff; bytes.len() + input.int_in_range(0..=600)?];
        let mut list = Packed::<F, _>::from_bytes_in(&bytes, &mut buffer[..]).unwrap();
        (0..MAX_STEPS).try_for_each(|_| change::anywhere(input, &mut list, &mut model))
    }
}

/// Puts `entries` under the header that they need, if there is one.
fn with_repaired_header<F: Foreign>(entries: &[u8], counted: bool) -> Vec<u8> {
    for last in (0..entries.len().max(1)).rev() {
        let bytes = F::frame(entries, last, UNCOUNTED);
        match PackedView::<F>::new(&bytes) {
            Ok(view) if counted => return F::frame(entries, last, view.len() as u16),
            Err(error) if error.defect() == Defect::WrongTail => {}
            _ => return bytes,
        }
    }
    unreachable!("sound entries have no last one")
}

/// A list as another writer might have left it. Unless it is damaged, it must read back.
fn written_and_damaged<F: Foreign>(input: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let (mut model, mut entries, mut last) = (Model::new(), Vec::new(), 0);
    for _ in 0..input.int_in_range(0..=12)? {
        let text = element(input)?;
        let entry = F::entry(input, &text, entries.len() - last)?;
        last = entries.len();
        entries.extend(entry);
        model.push(text);
    }
    let mut bytes = F::frame(&entries, last, *input.choose(&[model.len() as u16, UNCOUNTED])?);
    if !damage(input, &mut bytes)? {
        assert_valid::<F>(&bytes, &model);
    }
    Ok(bytes)
}

/// The text of an element. Long ones lie around the sizes at which some field widens.
fn element(input: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    Ok(match input.int_in_range(0..=2)? {
        0 => integer(input)?.to_string().into_bytes(),
        1 => some_bytes(input, 8)?.to_vec(),
        _ => {
            let boundary = input.choose(&[64, 128, 254, 254, 254, 4096, 16_384])?;
            vec![input.arbitrary()?; boundary - input.int_in_range(0..=9)?]
        }
    })
}

fn assert_valid<F: Format>(bytes: &[u8], model: &Model) {
    let view = PackedView::<F>::new(bytes).unwrap();
    assert_eq!((view.len(), view.is_empty()), (model.len(), model.is_empty()));
    assert_walks(view.iter(), model.iter().map(Value::from));
}

fn assert_reads<F: Format>(view: PackedView<'_, F>, model: &Model) {
    assert_valid::<F>(view.as_bytes(), model);
    let len = model.len() as i64;
    assert_eq!((view.get(len), view.get(-len - 1)), (None, None));
    for (index, text) in (0..).zip(model).take(MAX_STEPS) {
        assert_eq!([view.get(index), view.get(index - len)], [Some(Value::from(text)); 2]);
        for stride in [1, 2] {
            let expected = (0..model.len()).step_by(stride).find(|&at| model[at] == *text);
            assert_eq!(view.find(text, stride).map(|cursor| cursor.index()), expected);
        }
    }
}
