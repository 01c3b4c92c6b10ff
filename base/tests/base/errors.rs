use redlet_base::{Defect, Error, FormatError, Partial, Rejected};

#[test]
fn a_result_is_one_byte() {
    assert_eq!(size_of::<Result<(), Error>>(), 1);
}

#[test]
fn a_format_error_says_what_and_where() {
    let error = FormatError::new(Defect::OutOfOrder, 12);
    assert_eq!((error.defect(), error.offset()), (Defect::OutOfOrder, 12));
    assert_eq!(error.to_string(), "the members do not ascend at offset 12");
    assert_eq!(Error::from(error), Error::Malformed(Defect::OutOfOrder));
    assert_eq!(Error::from(error).to_string(), "the members do not ascend");
}

#[test]
fn a_rejection_is_an_error_whatever_it_holds() {
    struct NotDebug(u8);

    let rejected = || Rejected::new(Error::Full, NotDebug(7));
    assert_eq!(Error::from(rejected()), Error::Full);
    assert_eq!(rejected().into_inner().0, 7);
    let boxed: Box<dyn std::error::Error> = rejected().into();
    assert_eq!(format!("{boxed}; {boxed:?}"), "the buffer is full; Rejected { error: Full, .. }");
}

#[test]
fn many_elements_stop_at_the_first_failure() {
    let below_seven = |item| if item < 7 { Ok(()) } else { Err(Error::OutOfMemory) };
    assert_eq!(Partial::each(0..7, below_seven), Ok(()));

    let mut items = 5..10;
    let partial = Partial::each(&mut items, below_seven).unwrap_err();
    assert_eq!((partial.completed(), items.next()), (2, Some(8)));
    assert_eq!((partial.error(), partial.into()), (Error::OutOfMemory, Error::OutOfMemory));
    assert_eq!(partial.to_string(), "out of memory after 2 elements");
}
