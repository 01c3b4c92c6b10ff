use redlet_base::bytes::{copy, equal, shift_down, shift_up};

fn numbered(len: usize) -> Vec<u8> {
    (1..=len as u8).collect()
}

#[test]
fn a_difference_in_any_byte_or_in_length_is_found() {
    for bytes in (0..40).map(numbered) {
        assert!(equal(&bytes, &bytes.clone()));
        assert!(!equal(&bytes, &numbered(bytes.len() + 1)));
        for at in 0..bytes.len() {
            let mut other = bytes.clone();
            other[at] = 0;
            assert!(!equal(&bytes, &other), "byte {at} of {}", bytes.len());
        }
    }
}

#[test]
fn a_copy_of_any_length_writes_those_bytes_and_no_more() {
    for source in (0..70).map(numbered) {
        let mut target = vec![0; source.len() + 9];
        copy(&mut target, &source);
        assert_eq!(target, [&source[..], &[0; 9]].concat());
    }
}

#[test]
fn a_shift_by_any_distance_does_what_copy_within_does() {
    for (len, distance) in (0..70).flat_map(|len| (0..=len).map(move |distance| (len, distance))) {
        let [mut up, mut down, mut expected_up, mut expected_down] = [len; 4].map(numbered);
        shift_up(&mut up, distance);
        expected_up.copy_within(..len - distance, distance);
        shift_down(&mut down, distance);
        expected_down.copy_within(distance.., 0);
        assert_eq!((up, down), (expected_up, expected_down));
    }
}
