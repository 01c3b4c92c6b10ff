//! `redlet-sds`

use redlet_sds::{Formatted, Sds, Text, Value, split_args};

use crate::opaque::{answer, see, walk};

pub fn all() {
    calls!((sds: &mut Sds, other: &Sds, value: Value, bytes: &[u8], n: usize, index: [i64; 2]) {
        Sds::try_from_value(value);
        Sds::try_join([value, value], bytes);
        sds.try_clone();
        (sds.len(), sds.is_empty(), sds.capacity(), sds.heap_bytes());
        (sds.as_bytes(), sds.as_c_str());
        sds.as_bytes_mut();
        (sds.as_ptr(), sds.as_mut_ptr());
        sds.try_reserve(n);
        sds.try_reserve_exact(n);
        sds.shrink_to_fit();
        sds.append(value);
        sds.append_quoted(value);
        core::fmt::Write::write_str(sds, core::hint::black_box(""));
        sds.try_extend([value, value]);
        sds.assign(value);
        sds.grow_zeroed(n);
        sds.truncate(n);
        sds.clear();
        sds.keep_range(index[0], index[1]);
        sds.keep_substring(n, bytes.len());
        sds.trim(bytes);
        sds.translate(bytes, other);
        walk(sds.split_on(bytes));
        see(&mut *sds.spare());
        sds.spare().commit(n);
        (*sds == *other, (*sds).cmp(other));
    });
    calls!((sds: Sds, raw: *mut u8, bytes: &[u8], text: &str, c_text: &core::ffi::CStr) {
        (Sds::try_from(bytes), Sds::try_from(text), Sds::try_from(c_text));
        sds.into_raw();
        // SAFETY: it never runs.
        unsafe { Sds::from_raw(raw) };
    });
    calls!((line: &mut [u8], left: Value, right: Value) {
        split_args(line).map(walk);
        (left.to_int(), left.len(), left.is_empty(), left.text().to_str());
        (left == right, left.cmp(&right));
        (left.as_bytes(), left.as_str(), Value::from(line));
        (u64::try_from(left), usize::try_from(left), <[u8; 6]>::try_from(left));
        Text::from(answer::<u64>(()));
        Formatted::concat(left, right);
    });
}
