use redlet_base::{Error, Rejected, or_abort};

#[test]
fn a_success_is_unwrapped() {
    assert_eq!(or_abort(Ok::<_, Error>(7)), 7);
}

#[test]
#[should_panic(expected = "the buffer is full")]
fn an_error_that_is_not_about_the_heap_panics() {
    or_abort::<()>(Err(Rejected::new(Error::Full, "value")));
}

// The test starts its own binary again, which the big-endian emulator cannot do.
#[cfg(all(unix, target_endian = "little", feature = "alloc"))]
#[test]
fn running_out_of_memory_aborts() {
    use std::os::unix::process::ExitStatusExt;
    use std::{env, process::Command};

    const SIGABRT: i32 = 6;
    if env::var_os("REDLET_ABORT").is_some() {
        return or_abort(Err(Error::OutOfMemory));
    }
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.arg("running_out_of_memory_aborts").env("REDLET_ABORT", "1").output();
    assert_eq!(output.unwrap().status.signal(), Some(SIGABRT));
}
