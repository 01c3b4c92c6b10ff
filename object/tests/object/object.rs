use std::sync::Mutex;

use redlet_object::{
    BaseProfile, Classic, Embedded, Error, Hash, Kind, List, Modern, Object, ObjectMut, ObjectRef,
    Set, Shared, SortedSet, Str,
};
use redlet_testkit::heap;

pub(crate) fn one_of_each() -> [Object; 5] {
    let (mut list, mut hash, mut set, mut sorted) =
        (List::new(), Hash::new(), Set::new(), SortedSet::new());
    list.try_extend(0..400).unwrap();
    hash.try_extend((0..40).map(|n| (n, b"\xff not text"))).unwrap();
    set.try_extend(["a", "7"]).unwrap();
    sorted.try_extend([("a", 0.1), ("b", f64::NEG_INFINITY)]).unwrap();
    let string = Str::try_from_value("longer than what fits inline").unwrap();
    [string.into(), list.into(), hash.into(), set.into(), sorted.into()]
}

#[test]
fn an_object_is_small_and_can_be_shared_between_threads() {
    static SETTINGS: Mutex<Hash> = Mutex::new(Hash::new());
    fn size_if_send_and_sync<T: Send + Sync>() -> usize {
        size_of::<T>()
    }
    assert!(size_if_send_and_sync::<Object>() <= 16);
    assert!(size_if_send_and_sync::<Object<Classic>>() <= 16);
    std::thread::spawn(|| SETTINGS.lock().unwrap().insert("a", 1)).join().unwrap().unwrap();
    assert_eq!(SETTINGS.lock().unwrap().len(), 1);
}

#[test]
fn access_is_typed() {
    let objects = one_of_each();
    let names = objects.each_ref().map(|object| object.kind().name());
    assert_eq!(names, ["string", "list", "hash", "set", "zset"]);
    for (at, object) in objects.iter().enumerate() {
        assert_eq!(
            object.as_list().err(),
            (object.kind() != Kind::List).then_some(Error::WrongType)
        );
        assert_eq!(objects.iter().position(|other| other == object), Some(at));
    }
    let [string, ..] = objects;
    let string = Set::try_from(string).unwrap_err().into_inner();
    assert_eq!(Str::try_from(string).unwrap().len(), 28);
}

#[test]
fn a_view_is_the_value_itself() {
    for mut object in one_of_each() {
        let viewed = match object.view() {
            ObjectRef::String(string) => string.try_clone().map(Object::from),
            ObjectRef::List(list) => list.try_clone().map(Object::from),
            ObjectRef::Hash(hash) => hash.try_clone().map(Object::from),
            ObjectRef::Set(set) => set.try_clone().map(Object::from),
            ObjectRef::SortedSet(set) => set.try_clone().map(Object::from),
            _ => unreachable!(),
        };
        assert_eq!(viewed.as_ref(), Ok(&object));

        match object.view_mut() {
            ObjectMut::String(string) => string.clear(),
            ObjectMut::List(list) => list.clear(),
            ObjectMut::Hash(hash) => hash.clear(),
            ObjectMut::Set(set) => set.clear(),
            ObjectMut::SortedSet(set) => set.clear(),
            _ => unreachable!(),
        }
        assert_eq!((object.kind(), object.len()), (viewed.unwrap().kind(), 0));
    }
}

#[test]
fn shrinking_leaves_no_more_than_a_copy_takes() {
    let (mut string, mut hash, mut ints) = (Str::new(), Hash::new(), Set::new());
    (0..9).for_each(|_| _ = string.append("longer and longer").unwrap());
    hash.insert("a", 1).unwrap();
    ints.insert(1).unwrap();
    let [_, list, _, set, sorted] = one_of_each();
    for mut object in [string.into(), list, hash.into(), ints.into(), set, sorted] {
        let (copy, before) = (object.try_clone().unwrap(), object.heap_bytes());
        assert!(copy.heap_bytes() < before, "{object:?} has no spare capacity");
        heap::full(|| object.shrink_to_fit());
        assert_eq!((&object, object.heap_bytes()), (&copy, before));

        let freed = -heap::measure(|| object.shrink_to_fit()).1.growth as usize;
        assert_eq!((&object, object.heap_bytes()), (&copy, copy.heap_bytes()));
        assert_eq!(freed, before - copy.heap_bytes());
    }
}

#[test]
fn base_profiles_have_their_names() {
    assert_eq!([Embedded::NAME, Modern::NAME, Classic::NAME], ["Embedded", "Modern", "Classic"]);
}

#[test]
fn the_access_state_keeps_24_bits_and_is_copied() {
    for mut object in one_of_each() {
        assert_eq!(object.access_state(), 0);
        object.set_access_state(0xab12_3456);
        let copy = object.try_clone().unwrap();
        assert_eq!((copy.access_state(), &copy), (0x12_3456, &object));
    }
}

#[test]
fn a_shared_object_is_copied_before_it_changes() {
    let build = || {
        let [_, list, ..] = one_of_each();
        let shared = Shared::new(list).unwrap();
        (shared.clone(), shared)
    };
    let clear = |(mine, _): &mut (Shared, Shared)| mine.make_mut()?.as_list_mut().map(List::clear);
    let failures = heap::fail_each_allocation(build, clear, |(mine, theirs), result| {
        assert!(theirs.as_list().unwrap().iter().eq(0..400));
        let expected = if result.is_ok() { (0, 1) } else { (400, 2) };
        assert_eq!((mine.len(), theirs.ref_count()), expected);
    });
    assert!(failures > 2);
}

#[test]
fn the_last_handle_needs_no_memory() {
    heap::assert_no_leak(|| {
        let [string, ..] = one_of_each();
        let string = heap::full(|| Shared::new(string)).unwrap_err().into_inner();
        let shared = Shared::new(string).unwrap();
        heap::full(|| {
            let mut last = shared.clone().try_unwrap().unwrap_err();
            drop(shared);
            last.make_mut().unwrap().as_string_mut().unwrap().set(7).unwrap();
            assert_eq!(last.try_unwrap().unwrap().as_string().unwrap().get(), 7);
        });
    });
}
