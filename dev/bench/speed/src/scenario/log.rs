//! One string that short lines are appended to.

use redlet_object::Value;

use super::Trial;
use super::data::word;

pub trait Log {
    fn append(&mut self, line: &[u8]);
    fn contents(&self) -> Value<'_>;
}

pub fn measure<C: Log + Default>(contender: &str) {
    Trial::run(("log-400", contender), C::default, |trial, log| script(trial, log));
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, log: &mut dyn Log) {
    let lines = (0..400).map(|turn| word(turn, 6..=20));
    lines.clone().for_each(|line| trial.time("add", || log.append(&line)));
    trial.weigh();
    assert!(log.contents().text().iter().copied().eq(lines.flatten()));
}
