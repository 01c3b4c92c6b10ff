#![no_main]

use arbitrary::Unstructured;
use redlet_fuzz::packed;
use redlet_ziplist::ZiplistFormat;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = packed::run::<ZiplistFormat>(&mut Unstructured::new(data));
});
