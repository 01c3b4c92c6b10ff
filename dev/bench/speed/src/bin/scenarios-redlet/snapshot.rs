//! Saving a keyspace of strings, and loading it again.

use bench_speed::scenario::Trial;
use redlet_keyspace::Keyspace;

use crate::growth::strings;

pub fn measure() {
    Trial::run(("snapshot-500", "redlet"), || strings(500), script);
}

fn script(trial: &mut Trial<'_>, keys: &mut Keyspace) {
    let mut file = [0; 32 << 10];
    let len = trial.time("save", || keys.save().read(&mut file));
    assert!(trial.time("load", || Keyspace::new().load(&file[..len])).unwrap() == *keys);
    trial.report("bytes", len);
}
