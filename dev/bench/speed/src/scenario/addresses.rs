//! When each radio was last heard: a map whose keys and values have one small size.

use super::Trial;
use super::data::scramble;

pub type Address = [u8; 6];

/// A time and a count of frames.
pub type Heard = [u32; 2];

pub trait Addresses {
    /// Tells whether the address is new.
    fn insert(&mut self, address: Address, heard: Heard) -> bool;
    fn get(&self, address: Address) -> Option<Heard>;
    fn remove(&mut self, address: Address) -> Option<Heard>;
}

const LEN: usize = 400;

pub fn measure<C: Addresses + Default>(contender: &str) {
    Trial::run(("addresses-400", contender), C::default, |trial, map| script(trial, map));
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, map: &mut dyn Addresses) {
    for (address, heard) in (0..LEN).map(radio) {
        assert!(trial.time("add", || map.insert(address, heard)));
    }
    trial.weigh();
    for ((address, heard), (absent, _)) in (0..LEN).map(radio).zip((LEN..).map(radio)) {
        assert_eq!(trial.time("get", || map.get(address)), Some(heard));
        assert_eq!(trial.time("absent", || map.get(absent)), None);
    }
    for (address, heard) in (0..LEN).map(radio) {
        assert_eq!(trial.time("remove", || map.remove(address)), Some(heard));
    }
}

fn radio(index: usize) -> (Address, Heard) {
    let [a, b, c, d] = (scramble(index) as u32).to_be_bytes();
    ([0x02, 0x5e, a, b, c, d], [index as u32 * 250, index as u32 % 7])
}
