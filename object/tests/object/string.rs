use redlet_object::{Encoding, Error, Profile, Str};
use redlet_testkit::{Rng, heap, inputs};

use crate::support::{Modelled, checked_sum, element, layout_and_copy, redis_range, run_model};

#[derive(Debug)]
pub(crate) enum Change {
    Set(Vec<u8>),
    Append(Vec<u8>),
    SetRange(usize, Vec<u8>),
    Increment(i64),
    Reverse,
    Shrink,
}

impl<P: Profile> Modelled for Str<P> {
    type Model = Vec<u8>;
    type Change = Change;

    fn random_change(model: &Vec<u8>, rng: &mut Rng) -> Change {
        match rng.u8(..12) {
            0..=3 => Change::Set(element(rng)),
            4 | 5 => Change::Append(element(rng)),
            6 => Change::SetRange(rng.usize(..model.len() + 9), element(rng)),
            7 | 8 => Change::Increment(inputs::integer(rng)),
            9 | 10 => Change::Reverse,
            _ => Change::Shrink,
        }
    }

    fn is_removal(change: &Change) -> bool {
        matches!(change, Change::Increment(_) | Change::Shrink)
    }

    fn apply(&mut self, change: &Change) -> Result<i64, Error> {
        match change {
            Change::Set(text) => self.set(text)?,
            Change::Append(text) => return Ok(self.append(text)? as i64),
            Change::SetRange(offset, text) => return Ok(self.set_range(*offset, text)? as i64),
            Change::Increment(by) => return self.increment(*by),
            Change::Reverse => self.bytes_mut()?.reverse(),
            Change::Shrink => self.shrink_to_fit(),
        }
        Ok(self.len() as i64)
    }

    fn apply_to_model(model: &mut Vec<u8>, change: &Change) -> Result<i64, Error> {
        match change {
            Change::Set(text) => model.clone_from(text),
            Change::Append(text) => model.extend(text),
            Change::SetRange(offset, text) if !text.is_empty() => {
                model.resize(model.len().max(offset + text.len()), 0);
                model[*offset..][..text.len()].copy_from_slice(text);
            }
            Change::Increment(by) => {
                return checked_sum(model, *by).inspect(|sum| *model = sum.to_string().into());
            }
            Change::Reverse => model.reverse(),
            Change::SetRange(..) | Change::Shrink => {}
        }
        Ok(model.len() as i64)
    }

    fn check(&self, model: &Vec<u8>, rng: &mut Rng) {
        assert_eq!(self.get(), model);
        assert_eq!(self.is_empty(), model.is_empty());
        let (start, stop) = (inputs::index(rng, model.len()), inputs::index(rng, model.len()));
        if stop >= -(model.len() as i64) {
            assert_eq!(*self.range(start, stop), redis_range(model, start, stop));
        }
    }

    layout_and_copy!();
}

fn matches_its_model<P: Profile>() {
    run_model::<Str<P>>(3);
}
for_profiles!(matches_its_model: embedded = Embedded);

#[test]
fn a_range_that_ends_before_the_start_gives_the_first_byte() {
    let abc = Str::try_from_value("abc").unwrap();
    assert_eq!(&*abc.range(-100, -100), b"a");
    assert_eq!(&*abc.range(0, -100), b"a");
    assert_eq!(&*abc.range(-100, -101), b"");
    assert_eq!(&*Str::new().range(0, -1), b"");
}

#[test]
fn integers_and_short_texts_allocate_nothing() {
    heap::full(|| {
        assert_eq!(Str::try_from_value("-9223372036854775808").unwrap().encoding(), Encoding::Int);
        assert_eq!(Str::try_from_value("ten bytes!").unwrap().get(), "ten bytes!");
    });
}

#[test]
fn only_a_long_integer_needs_memory_to_lend_its_bytes() {
    for (text, is_lent) in [("1234567890", true), ("12345678901", false), ("not an integer", true)]
    {
        let mut string = Str::try_from_value(text).unwrap();
        let lent = heap::full(|| string.bytes_mut().map(|bytes| bytes == text.as_bytes()));
        assert_eq!(lent, if is_lent { Ok(true) } else { Err(Error::OutOfMemory) });
        assert_eq!(string.get(), text);
    }
}

#[test]
fn growing_past_512_mib_is_refused_before_asking_for_memory() {
    let mut string = Str::new();
    for offset in [512 << 20, usize::MAX] {
        let (result, usage) = heap::measure(|| string.set_range(offset, "x"));
        assert_eq!((result, usage.requests), (Err(Error::TooLarge), 0));
    }
}
