#![no_main]

use arbitrary::Unstructured;
use redlet_fuzz::packed;
use redlet_listpack::ListpackFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = packed::run::<ListpackFormat>(&mut Unstructured::new(data));
});
