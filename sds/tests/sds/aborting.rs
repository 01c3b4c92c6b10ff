use redlet_sds::Sds;

use crate::{assert_holds, sds};

#[test]
fn a_clone_has_its_own_bytes() {
    let original = sds("shed");
    let mut copy = original.clone();
    copy[0] = b'S';
    assert_eq!([original, copy], ["shed", "Shed"]);
}

#[test]
fn bytes_characters_and_slices_are_appended_as_in_std() {
    let mut string: Sds = sds(b"a\xff").iter().copied().collect();
    string.extend("é!".chars());
    string.extend(["b", "c"]);
    string.extend([b"\0d"]);
    assert_holds(&string, b"a\xff\xc3\xa9!bc\0d");
    assert_eq!(Sds::from_iter(["a", "b"]), "ab".chars().collect::<Sds>());
}
