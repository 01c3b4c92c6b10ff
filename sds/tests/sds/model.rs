//! Random operations against a `Vec<u8>`.

use redlet_sds::Sds;
use redlet_testkit::{Rng, for_seeds, heap, inputs};

use crate::{assert_holds, sds};

#[test]
fn random_operations_match_a_vec() {
    for_seeds(150, |rng| {
        let (mut string, mut model) = (Sds::new(), Vec::new());
        for _ in 0..200 {
            let (bytes, held, model_held) =
                (inputs::element(rng, 300), string.heap_bytes(), model.capacity());
            let ((), usage) = heap::measure(|| step(rng, &mut string, &mut model, &bytes));
            assert_holds(&string, &model);
            let (before, after) = (held + model_held, string.heap_bytes() + model.capacity());
            assert_eq!(before as isize + usage.growth, after as isize);
        }
    });
}

fn step(rng: &mut Rng, string: &mut Sds, model: &mut Vec<u8>, bytes: &[u8]) {
    let near_end = rng.u32(..model.len() as u32 + 8) as usize;
    match rng.u8(..16) {
        0..=2 => {
            string.append(bytes).unwrap();
            model.extend(bytes);
        }
        3 => {
            let integer = inputs::integer(rng);
            string.append(integer).unwrap();
            model.extend(integer.to_string().bytes());
        }
        4 => {
            *string = sds(bytes);
            bytes.clone_into(model);
        }
        5 => {
            string.assign(bytes).unwrap();
            bytes.clone_into(model);
        }
        6 => {
            string.grow_zeroed(near_end + 4).unwrap();
            model.resize(model.len().max(near_end + 4), 0);
        }
        7 => {
            string.truncate(near_end);
            model.truncate(near_end);
        }
        8 => {
            let (start, stop) = (inputs::index(rng, model.len()), inputs::index(rng, model.len()));
            string.keep_range(start, stop);
            let len = model.len() as i64;
            let resolve = |index: i64| if index < 0 { (index + len).max(0) } else { index };
            let mut positions = 0..;
            model.retain(|_| (resolve(start)..=resolve(stop)).contains(&positions.next().unwrap()));
        }
        9 => {
            let len = inputs::pick(rng, &[0, 1, 30, usize::MAX]);
            string.keep_substring(near_end, len);
            *model = model.iter().copied().skip(near_end).take(len).collect();
        }
        10 => {
            string.trim(bytes);
            for _ in 0..2 {
                while model.pop_if(|byte| bytes.contains(byte)).is_some() {}
                model.reverse();
            }
        }
        11 => {
            string.try_reserve(bytes.len()).unwrap();
            let mut spare = string.spare();
            spare.fill(0xff);
            spare[..bytes.len()].copy_from_slice(bytes);
            spare.commit(bytes.len()).unwrap();
            model.extend(bytes);
        }
        12 => string.shrink_to_fit(),
        13 => *string = string.try_clone().unwrap(),
        14 if near_end < model.len() => {
            model[near_end] = rng.u8(..);
            string[near_end] = model[near_end];
        }
        _ => {
            string.clear();
            model.clear();
        }
    }
}
