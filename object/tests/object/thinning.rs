//! A list that has lost most of its contents gives back most of its memory.

use redlet_object::{Classic, Encoding, List, Profile};

/// Makes the element for a number.
type Element = fn(usize) -> String;

fn list_of<P: Profile>(elements: impl Iterator<Item = String>) -> List<P> {
    let mut list = List::default();
    elements.for_each(|element| list.push_back(&element).unwrap());
    list
}

/// Each way to be left with 80 of 4,000 elements, or with short elements in place of long ones.
fn thinned<P: Profile>(element: Element) -> Vec<(&'static str, List<P>)> {
    let full = || list_of::<P>((0..4000).map(element));
    let mut lists = Vec::new();
    let mut add = |way, mut list: List<P>, thin: &dyn Fn(&mut List<P>)| {
        thin(&mut list);
        assert_eq!(list.len(), 80, "{way}");
        lists.push((way, list));
    };
    let keep_one_in = |list: &mut List<P>, step: usize| {
        let mut positions = 0..;
        list.retain(|_| {
            positions.next().is_some_and(|position: usize| position.is_multiple_of(step))
        });
    };
    add("retain", full(), &|list| keep_one_in(list, 50));
    add("retain in steps", full(), &|list| [2, 5, 5].iter().for_each(|&n| keep_one_in(list, n)));

    let alike = || list_of((0..4000).map(|n| element(if n % 50 == 0 { n } else { 1 })));
    add("remove", alike(), &|list| _ = list.remove(&element(1), 0));
    add("remove from the back", alike(), &|list| while list.remove(&element(1), -97) > 0 {});

    add("trim", full(), &|list| list.trim(1234, 1313));
    add("a bounded push", full(), &|list| list.push_back_bounded(&element(0), 80).unwrap());
    add("a slow drain", full(), &|list| {
        while list.len() > 80 {
            list.push_back(&element(list.len())).unwrap();
            list.trim(2, -1);
        }
    });
    add("pops", full(), &|list| {
        for _ in 0..1960 {
            list.pop_front_with(|_| ());
            list.pop_back_with(|_| ());
        }
    });

    for (way, stride) in [("set", 1), ("set backwards", 79), ("set out of order", 37)] {
        add(way, list_of((0..80).map(|n| element(n).repeat(50))), &|list| {
            let positions = (0..80).map(|n| n * stride % 80);
            positions.for_each(|at| list.set(at as i64, &element(at)).unwrap());
        });
    }
    lists
}

fn a_thinned_list_takes_at_most_three_times_a_fresh_one<P: Profile>() {
    let elements: [Element; 3] =
        [|n| format!("reading-{n:04}"), |n| (n + 1).to_string(), |n| format!("{n:>60}")];
    for element in elements {
        for (way, list) in thinned::<P>(element) {
            let mut fresh = List::<P>::default();
            list.iter().for_each(|element| fresh.push_back(element).unwrap());
            let (bytes, fresh_bytes) = (list.heap_bytes(), fresh.heap_bytes());
            assert!(
                bytes <= 3 * fresh_bytes,
                "{way}, {:?}: {bytes} B, {fresh_bytes} B",
                element(0)
            );
        }
    }
}
for_profiles!(a_thinned_list_takes_at_most_three_times_a_fresh_one:
    embedded = Embedded, modern = Modern, classic = Classic);

#[test]
fn a_linked_list_is_not_packed_again_for_each_long_element_that_leaves() {
    let mut list = list_of::<Classic>((0..100).map(|n| n.to_string()));
    list.push_back(&[b'x'; 100]).unwrap();
    list.pop_back_with(|_| ());
    assert_eq!(list.encoding(), Encoding::Linkedlist);
    list.trim(0, 39);
    assert_eq!(list.encoding(), Encoding::Ziplist);
    assert!(list.iter().eq(0..40));
}
