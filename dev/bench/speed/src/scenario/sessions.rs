//! Keys that expire. About 500 are alive at a time.

use redlet_object::Value;

use super::Trial;
use super::data::{pick, scramble, text, word};

pub trait Sessions {
    fn set_time(&mut self, millis: u64);
    fn insert(&mut self, key: &[u8], value: &[u8], lifetime: u64);
    fn get(&mut self, key: &[u8]) -> Option<Value<'_>>;
    /// Removes expired keys. It should look at each key about once in [`SWEEPS_PER_ROUND`] calls.
    fn sweep(&mut self);
}

pub const SWEEPS_PER_ROUND: usize = 64;

const MILLIS_PER_TURN: usize = 20;

pub fn measure<C: Sessions + Default>(contender: &str) {
    Trial::run(("sessions-500", contender), C::default, |trial, sessions| script(trial, sessions));
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, sessions: &mut dyn Sessions) {
    let key = |turn| text(format_args!("login/token:{:08x}", scramble(turn)));
    let (value, lifetime) = (|turn| word(turn, 8..=24), |turn: usize| pick(!turn, 5_000..=15_000));
    for turn in 0..2000 {
        let (new_key, new_value, millis) = (key(turn), value(turn), lifetime(turn) as u64);
        sessions.set_time((turn * MILLIS_PER_TURN) as u64);
        trial.time("add", || sessions.insert(&new_key, &new_value, millis));

        let age = pick(turn, 0..=turn.min(600));
        let (old_key, old_value) = (key(turn - age), value(turn - age));
        let is_alive = age * MILLIS_PER_TURN <= lifetime(turn - age);
        let found = trial.time("get", || sessions.get(&old_key));
        assert_eq!(found, is_alive.then_some(Value::Bytes(&old_value)));

        trial.time("remove", || sessions.sweep());
    }
    trial.weigh();
}
