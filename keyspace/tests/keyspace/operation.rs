//! Operations that both a keyspace and its model can carry out.

use std::mem::discriminant;

use redlet_keyspace::{End, Error, Expiry, Keyspace, Kind, Partial, Profile, Str, Value};
use redlet_testkit::Rng;
use redlet_testkit::inputs::{element, pick};

use crate::model::{Bytes, Contents, Model};

const KINDS: [Kind; 5] = [Kind::String, Kind::List, Kind::Hash, Kind::Set, Kind::SortedSet];

#[derive(Clone, Debug)]
pub(crate) struct Operation {
    pub(crate) key: Bytes,
    /// The key that a transfer writes to, and otherwise `key` again.
    pub(crate) target: Bytes,
    pub(crate) action: Action,
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Set(Bytes, Expiry),
    Expire(Expiry),
    Add(Kind, Vec<Bytes>),
    /// Removes the elements that are not longer than this.
    Thin(Kind, usize),
    Get,
    Remove,
    Rename,
    Copy,
    MoveElement(End, End),
    MoveMember(Bytes),
}

/// Whether the key was found, or else an error and how many elements were added before it.
pub(crate) type Answer = Result<bool, (Error, usize)>;

impl Operation {
    pub(crate) fn random(rng: &mut Rng, now: u64, names: u8) -> Self {
        // A key is mostly used as one type, and the first few most often, so that they grow.
        let name = |rng: &mut Rng| if rng.bool() { rng.u8(..5) } else { rng.u8(..names) };
        let (number, mut other) = (name(rng), None);
        let usual = KINDS[usize::from(number) % KINDS.len()];
        let kind = if rng.u8(..20) == 0 { pick(rng, &KINDS) } else { usual };
        let (time, span) = ((now + rng.u64(..900)).saturating_sub(20), rng.u64(..900));
        let expiry =
            pick(rng, &[Expiry::Never, Expiry::Keep, Expiry::At(time), Expiry::After(span)]);
        let [from, to] = [(); 2].map(|()| pick(rng, &[End::Front, End::Back]));
        let action = match rng.u8(..40) {
            0..5 if kind == Kind::String || number >= 5 => Action::Set(element(rng, 300), expiry),
            5..8 => Action::Expire(expiry),
            8..10 => Action::Thin(kind, pick(rng, &[1, 2, 999])),
            10 => Action::Get,
            11 => Action::Remove,
            12..18 => {
                other = Some(if rng.bool() { number + 5 * rng.u8(..2) } else { name(rng) });
                let member = Action::MoveMember(element(rng, 8));
                let moves = if usual == Kind::Set { member } else { Action::MoveElement(from, to) };
                pick(rng, &[Action::Rename, Action::Copy, moves.clone(), moves])
            }
            _ => {
                let (count, longest) = (pick(rng, &[1, 1, 1, 3, 40]), pick(rng, &[8, 8, 60, 300]));
                let count = if kind == Kind::String { 1 } else { count };
                Action::Add(kind, (0..count).map(|_| element(rng, longest)).collect())
            }
        };
        let text = |number: u8| format!("{number}{}", ":".repeat(usize::from(number % 3) * 4));
        Self { key: text(number).into(), target: text(other.unwrap_or(number)).into(), action }
    }

    /// It allocates nothing of its own.
    pub(crate) fn apply<P: Profile>(&self, keys: &mut Keyspace<P>) -> Answer {
        let Self { key, target, action } = self;
        let result = match *action {
            Action::Set(ref value, expiry) if value.len() % 2 == 0 => {
                keys.set_with(key, value, expiry).map(|()| true)
            }
            Action::Set(ref value, expiry) => Str::try_from(Value::from(value))
                .and_then(|string| Ok(keys.insert(key, string, expiry).map(|_| true)?)),
            Action::Expire(expiry) => keys.set_expiry(key, expiry),
            Action::Add(kind, ref elements) => match add(keys, key, kind, elements) {
                Ok(Err(partial)) => return Err((partial.error(), partial.completed())),
                other => other.map(|_| true),
            },
            Action::Thin(kind, len) => thin(keys, key, kind, |element| element.len() > len),
            Action::Get => Ok(keys.get(key).is_some()),
            Action::Remove => Ok(keys.remove(key).is_some()),
            Action::Rename => keys.rename(key, target),
            Action::Copy => keys.copy(key, target),
            Action::MoveElement(from, to) => {
                keys.move_element((key, from), (target, to), |_| ()).map(|moved| moved.is_some())
            }
            Action::MoveMember(ref member) => keys.move_member(key, target, member),
        };
        result.map_err(|error| (error, 0))
    }

    /// Has `model` do what a keyspace that gave `answer` should have done, and checks the answer.
    pub(crate) fn follow(&self, model: &mut Model, answer: Answer) {
        match (answer, &self.action) {
            (Err((Error::OutOfMemory | Error::TooLarge, done @ 1..)), Action::Add(kind, all)) => {
                let action = Action::Add(*kind, all[..done].to_vec());
                Self { action, ..self.clone() }.predict(model).unwrap();
            }
            (Err((Error::OutOfMemory | Error::TooLarge, _)), action) => {
                assert!(!matches!(action, Action::Get | Action::Remove | Action::Thin(..)));
            }
            _ => assert_eq!(answer.map_err(|(error, _)| error), self.predict(model), "{self:?}"),
        }
    }

    fn predict(&self, model: &mut Model) -> Result<bool, Error> {
        let Self { key, target, action } = self;
        match (action, model.contents(key)) {
            (Action::Set(value, expiry), _) => {
                model.put(key, Contents::String(value.clone()), *expiry)
            }
            (Action::Add(kind, elements), _) => {
                edit(model, key, *kind, |all| {
                    elements.iter().for_each(|element| all.add(element))
                })?;
            }
            (_, None) => return Ok(false),
            (Action::Get, _) => {}
            (Action::Expire(expiry), Some(contents)) => model.put(key, contents, *expiry),
            (Action::Thin(kind, len), _) => {
                edit(model, key, *kind, |all| all.retain(|element| element.len() > *len))?;
            }
            (Action::Remove, _) => _ = model.keys.remove(key),
            (Action::Rename, _) => {
                let entry = model.keys.remove(key).unwrap();
                model.keys.insert(target.clone(), entry);
            }
            (Action::Copy, _) => _ = model.keys.insert(target.clone(), model.keys[key].clone()),
            (Action::MoveElement(from, to), Some(Contents::List(mut source))) => {
                let element = source.remove(if *from == End::Front { 0 } else { source.len() - 1 });
                let push = |list: &mut Vec<_>| {
                    list.insert(if *to == End::Front { 0 } else { list.len() }, element);
                };
                if key == target {
                    push(&mut source);
                } else {
                    edit(model, target, Kind::List, |contents| {
                        let Contents::List(list) = contents else { unreachable!() };
                        push(list);
                    })?;
                }
                model.put(key, Contents::List(source), Expiry::Keep);
            }
            (Action::MoveMember(member), Some(Contents::Set(mut source))) => {
                let is_member = source.remove(member);
                edit(model, target, Kind::Set, |set| _ = is_member.then(|| set.add(member)))?;
                if key != target {
                    model.put(key, Contents::Set(source), Expiry::Keep);
                }
                return Ok(is_member);
            }
            (Action::MoveElement(..) | Action::MoveMember(_), _) => return Err(Error::WrongType),
        }
        Ok(true)
    }
}

fn edit(
    model: &mut Model,
    key: &[u8],
    kind: Kind,
    change: impl FnOnce(&mut Contents),
) -> Result<(), Error> {
    let mut contents = model.contents(key).unwrap_or(Contents::empty(kind));
    if discriminant(&contents) != discriminant(&Contents::empty(kind)) {
        return Err(Error::WrongType);
    }
    change(&mut contents);
    model.put(key, contents, Expiry::Keep);
    Ok(())
}

fn add<P: Profile>(
    keys: &mut Keyspace<P>,
    key: &[u8],
    kind: Kind,
    elements: &[Bytes],
) -> Result<Result<(), Partial>, Error> {
    let score = |member: &Bytes| member.len() as f64;
    match (kind, elements) {
        (Kind::String, [text]) => _ = keys.string_mut(key)?.append(text)?,
        (Kind::List, [element]) => keys.list_mut(key)?.push_back(element)?,
        (Kind::Hash, [field]) => _ = keys.hash_mut(key)?.insert(field, field)?,
        (Kind::Set, [member]) => _ = keys.set_mut(key)?.insert(member)?,
        (_, [member]) => _ = keys.sorted_set_mut(key)?.insert(member, score(member))?,
        (Kind::List, _) => return Ok(keys.list_mut(key)?.try_extend(elements)),
        (Kind::Hash, _) => {
            return Ok(keys.hash_mut(key)?.try_extend(elements.iter().zip(elements)));
        }
        (Kind::Set, _) => return Ok(keys.set_mut(key)?.try_extend(elements)),
        _ => {
            let entries = elements.iter().map(|member| (member, score(member)));
            return Ok(keys.sorted_set_mut(key)?.try_extend(entries));
        }
    }
    Ok(Ok(()))
}

fn thin<P: Profile>(
    keys: &mut Keyspace<P>,
    key: &[u8],
    kind: Kind,
    keep: impl Fn(Value<'_>) -> bool,
) -> Result<bool, Error> {
    let found = match kind {
        Kind::String => keys.string_mut(key)?.remove_with(Str::clear),
        Kind::List => keys.list_mut(key)?.remove_with(|list| list.retain(keep)),
        Kind::Hash => keys.hash_mut(key)?.remove_with(|hash| hash.retain(|field, _| keep(field))),
        Kind::Set => keys.set_mut(key)?.remove_with(|set| set.retain(keep)),
        _ => keys.sorted_set_mut(key)?.remove_with(|set| set.retain(|member, _| keep(member))),
    };
    Ok(found.is_some())
}
