//! The calls of a firmware that keeps only strings in its keyspace.

use redlet_keyspace::{Expiry, Keyspace, Policy};

use crate::{Input, is_one, with};

/// Sets a key that expires in a cache, calls `body`, and then gets and sweeps the key.
#[inline]
pub fn with_cache(input: &Input, body: impl FnOnce(&mut Keyspace) -> bool) -> bool {
    with(Keyspace::new().with_budget(2048).with_policy(Policy::AllKeysLru), |keys| {
        let is_set = keys.set_with(input.key, input.value, Expiry::After(10)).is_ok();
        let was_there = is_set && body(keys) && is_one(keys.get(input.key));
        keys.set_time(20);
        was_there && keys.sweep(8) == 1
    })
}
