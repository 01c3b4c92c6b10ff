//! Replaying the list commands from which fixtures were captured.

use redlet_base::Error;
use redlet_base::packed::Packed;
use redlet_testkit::script::Script;

use crate::Model;

/// The list that `script` builds.
pub fn replay<M: Model>(script: &Script) -> Packed<M::Format> {
    let mut list = Packed::new();
    for command in &script.commands {
        let words: Vec<_> = command.iter().map(String::as_str).collect();
        apply::<M>(&mut list, &words).unwrap();
    }
    list
}

fn apply<M: Model>(list: &mut Packed<M::Format>, command: &[&str]) -> Result<(), Error> {
    let index = |word: &str| word.parse::<i64>().unwrap();
    match *command {
        ["RPUSH", _, ref words @ ..] => Ok(list.try_extend(words)?),
        ["LPUSH", _, ref words @ ..] => words.iter().try_for_each(|word| list.push_front(word)),
        ["RPOP", _] => list.pop_back_with(|_| ()).ok_or(Error::OutOfRange),
        ["LPOP", _] => list.pop_front_with(|_| ()).ok_or(Error::OutOfRange),
        ["LSET", _, at, word] => list.replace(index(at), word),
        ["LINSERT", _, "BEFORE", pivot, word] => {
            list.find_mut(pivot, 1).unwrap().insert_before(word)
        }
        ["LREM", _, "0", word] => M::outcome(list.retain(|value| value != word)),
        ["LTRIM", _, start, stop] => {
            let (start, stop) = (list.cursor(index(start)), list.cursor(index(stop)));
            let (start, stop) = (start.unwrap().index(), stop.unwrap().index());
            M::outcome(list.cursor_mut(0).unwrap().remove(start))?;
            M::outcome(list.remove_range((stop + 1 - start) as i64, -1))
        }
        _ => panic!("{command:?} cannot be replayed"),
    }
}
