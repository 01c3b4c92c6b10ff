//! Random writes of every kind, which can be repeated on another keyspace.

use alloc::vec::Vec;

use fastrand::Rng;
use redlet_keyspace::{Condition, End, Error, Expiry, Keyspace, Outcome, Profile, Value};

use crate::pick;

const TYPES: u8 = 5;

/// Texts are cut from these, so that they often repeat.
static LETTERS: [[u8; 700]; 3] = [[b'a'; 700], [b'b'; 700], [b'c'; 700]];

#[derive(Clone, Copy, Debug)]
enum Family {
    String,
    List,
    Hash,
    Set,
    SortedSet,
    Key,
}

/// One write. `choice` selects a method of the family.
#[derive(Debug)]
pub(crate) struct Write {
    family: Family,
    choice: u8,
    key: Value<'static>,
    other_key: Value<'static>,
    element: Value<'static>,
    batch: Vec<(Value<'static>, Value<'static>)>,
    number: i64,
    expiry: Expiry,
    ends: [End; 2],
}

/// A number that sums up what a write returned.
type Answer = Result<i64, Error>;

impl Write {
    pub(crate) fn random(rng: &mut Rng, names: u8) -> Self {
        // A key is mostly used as one type, and the first few most often, so that they grow.
        let name = if rng.bool() { rng.u8(..TYPES) } else { rng.u8(..names) };
        let other_name = if rng.bool() { name + TYPES * rng.u8(..3) } else { rng.u8(..names) };
        let families = [Family::String, Family::List, Family::Hash, Family::Set, Family::SortedSet];
        let family = match rng.u8(..40) {
            0 => pick(rng, &families),
            1..6 => Family::Key,
            _ => families[usize::from(name % TYPES)],
        };
        let (batch_len, lasts) = (pick(rng, &[1, 2, 3, 12, 40]), rng.u64(1..400));
        Self {
            family,
            choice: rng.u8(..12),
            key: key(name),
            other_key: key(other_name),
            element: element(rng),
            batch: (0..batch_len).map(|_| (element(rng), element(rng))).collect(),
            number: rng.i64(-20..60),
            expiry: pick(rng, &[Expiry::Never, Expiry::Never, Expiry::Keep, Expiry::After(lasts)]),
            ends: [(); 2].map(|()| pick(rng, &[End::Front, End::Back])),
        }
    }

    /// Whether it is to a list or a set. Only their writes free memory by taking a smaller block.
    pub(crate) fn is_on_list_or_set(&self) -> bool {
        matches!(self.family, Family::List | Family::Set)
    }

    /// The keys that it may change.
    pub(crate) fn keys(&self) -> impl Iterator<Item = Value<'static>> {
        let has_two = match self.family {
            Family::Key => self.choice >= 7,
            Family::List | Family::Set => self.choice >= 10,
            _ => false,
        };
        [self.key].into_iter().chain(has_two.then_some(self.other_key))
    }

    /// Whether it adds many elements, and so may evict for the first ones and stop at a later one.
    pub(crate) fn is_batch(&self) -> bool {
        use Family::{Hash, List, Set, SortedSet};
        matches!(
            (self.family, self.choice),
            (List, 3 | 4) | (Hash, 5 | 6) | (Set, 7) | (SortedSet, 7 | 8)
        )
    }

    pub(crate) fn apply<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        match self.family {
            Family::String => self.on_string(keys),
            Family::List => self.on_list(keys),
            Family::Hash => self.on_hash(keys),
            Family::Set => self.on_set(keys),
            Family::SortedSet => self.on_sorted_set(keys),
            Family::Key => Ok(match self.choice {
                0..6 => keys.set_expiry(self.key, self.expiry)?,
                6 => keys.remove(self.key).is_some(),
                7..10 => keys.rename(self.key, self.other_key)?,
                _ => keys.copy(self.key, self.other_key)?,
            }
            .into()),
        }
    }

    fn on_string<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        if self.choice < 5 {
            return keys.set_with(self.key, self.element, self.expiry).map(|()| 0);
        }
        let mut string = keys.string_mut(self.key)?.with_initial_expiry(self.expiry);
        match self.choice {
            5 | 6 => string.append(self.element).map(count),
            7 => string.set_range(self.number.unsigned_abs() as usize, self.element).map(count),
            8 => string.bytes_mut().map(|bytes| bytes.map_or(-1, |bytes| count(bytes.len()))),
            9 => string.increment_float(self.score()).map(|sum| sum as i64),
            _ => string.increment(self.number),
        }
    }

    fn on_list<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        if self.choice >= 10 {
            let (from, to) = ((self.key, self.ends[0]), (self.other_key, self.ends[1]));
            return Ok(keys.move_element(from, to, |moved| count(moved.len()))?.unwrap_or(-1));
        }
        let mut list = keys.list_mut(self.key)?.with_initial_expiry(self.expiry);
        let pivot = list.get().and_then(|list| list.get(self.number)).map(detached);
        let (pivot, max_len) =
            (pivot.unwrap_or_default(), list.len().saturating_sub(self.batch.len() % 3));
        match (self.choice, self.ends[0]) {
            (0, End::Front) => list.push_front(self.element)?,
            (0, End::Back) => list.push_back(self.element)?,
            (1 | 2, End::Front) => list.push_front_bounded(self.element, max_len)?,
            (1 | 2, End::Back) => list.push_back_bounded(self.element, max_len)?,
            (3 | 4, End::Front) => list.try_extend_front(self.members())?,
            (3 | 4, End::Back) => list.try_extend(self.members())?,
            (5 | 6, _) => list.set(self.number, self.element)?,
            (7 | 8, End::Front) => _ = list.insert_before(pivot, self.element)?,
            (7 | 8, End::Back) => _ = list.insert_after(pivot, self.element)?,
            (_, End::Front) => list.retain(|element| element.len() % 3 == 0),
            (_, End::Back) => list.trim(2, 80),
        }
        Ok(count(list.len()))
    }

    fn on_hash<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        let (mut hash, field) =
            (keys.hash_mut(self.key)?.with_initial_expiry(self.expiry), self.batch[0].0);
        match self.choice {
            0..4 => hash.insert(field, self.element).map(i64::from),
            4 => hash.insert_if_absent(field, self.element).map(i64::from),
            5 | 6 => hash.try_extend(self.batch.iter().copied()).map(|()| 0).map_err(Error::from),
            7 | 8 => hash.increment(field, self.number << 20),
            9 => hash.increment_float(field, self.score()).map(|sum| sum as i64),
            10 => Ok(hash.remove(field).into()),
            _ => {
                hash.retain(|field, value| field.len() > value.len());
                Ok(count(hash.len()))
            }
        }
    }

    fn on_set<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        if self.choice >= 10 {
            let least = keys.get_set(self.key)?.and_then(|set| set.iter().min());
            let member = least.map_or(self.element, detached);
            return keys.move_member(self.key, self.other_key, member).map(i64::from);
        }
        let mut set = keys.set_mut(self.key)?.with_initial_expiry(self.expiry);
        match self.choice {
            0..4 => _ = set.insert(self.element)?,
            4..7 => _ = set.insert(self.number << (self.batch.len() % 13 * 3))?,
            7 => set.try_extend(self.members())?,
            8 => _ = set.remove(self.element),
            _ => set.retain(|member| member.to_int().is_some_and(|integer| integer % 2 == 0)),
        }
        Ok(count(set.len()))
    }

    fn on_sorted_set<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        let mut set = keys.sorted_set_mut(self.key)?.with_initial_expiry(self.expiry);
        let entries = self.batch.iter().map(|&(member, other)| (member, other.len() as f64 / 4.0));
        let mut added = 0;
        match self.choice {
            0..4 => _ = set.insert(self.element, self.score())?,
            4 => _ = set.insert_if(self.element, self.score(), Condition::Greater)?,
            5 | 6 => _ = set.increment(self.element, self.score())?,
            7 => set.try_extend(entries)?,
            8 => set.try_extend_if(entries, Condition::Absent, |outcome| {
                added += i64::from(outcome == Outcome::Added)
            })?,
            9 => _ = set.insert(self.element, f64::NAN)?,
            10 => _ = set.pop_min_with(|_, _| ()),
            _ => _ = set.remove_range_by_score(self.score()..),
        }
        Ok(count(set.len()) - added)
    }

    fn members(&self) -> impl Iterator<Item = Value<'static>> + Clone {
        self.batch.iter().map(|&(member, _)| member)
    }

    fn score(&self) -> f64 {
        self.number as f64 / 3.0
    }
}

/// Keys are of several lengths, so that their records are of several sizes.
fn key(name: u8) -> Value<'static> {
    Value::Int(i64::from(name) * [1, 1, 1_000_000_000][usize::from(name) % 3])
}

fn element(rng: &mut Rng) -> Value<'static> {
    if rng.u8(..3) == 0 {
        return Value::Int(rng.i64(-10..40) << pick(rng, &[0, 0, 12, 40]));
    }
    let longest = pick(rng, &[12, 12, 12, 12, 60, 60, 60, 130, 700]);
    Value::Bytes(&LETTERS[rng.usize(..LETTERS.len())][..rng.usize(..longest)])
}

/// The same element, without borrowing its list or set and without allocating.
fn detached(element: Value<'_>) -> Value<'static> {
    match element.canonical() {
        Value::Int(integer) => Value::Int(integer),
        Value::Bytes(text) => {
            let letter = text.first().map_or(0, |letter| usize::from(letter - b'a'));
            Value::Bytes(&LETTERS[letter][..text.len()])
        }
    }
}

fn count(len: usize) -> i64 {
    len as i64
}
