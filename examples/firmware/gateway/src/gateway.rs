//! The gateway's state, and what each event does to it. No capacity is chosen anywhere.

use redlet_listpack::ListpackView;
use redlet_object::{Classic, Encoding, Error, Hash, List, Set, SortedSet, Str, Value};

pub struct Gateway {
    /// From a setting's name to its value.
    pub settings: Hash,
    /// How many packets have come in.
    pub packets: Str,
    /// The line shown on the display.
    pub status: Str,
    /// From a device's address to its model.
    pub registry: Hash,
    /// The addresses of the devices that are online.
    pub online: Set,
    /// Addresses, ranked by signal strength in dBm.
    pub signal: SortedSet,
    /// Readings that wait for the uplink, oldest first.
    pub readings: List,
    /// `Classic` has the encodings of older Redis. Most firmware needs only the default profile.
    pub alarms: List<Classic>,
}

impl Gateway {
    pub const fn new() -> Self {
        Self {
            settings: Hash::new(),
            packets: Str::new(),
            status: Str::new(),
            registry: Hash::new(),
            online: Set::new(),
            signal: SortedSet::new(),
            readings: List::new(),
            alarms: List::with_profile(Classic),
        }
    }

    /// Starts from `defaults`, in which names and values alternate.
    pub fn reset(&mut self, defaults: ListpackView) -> Result<(), Error> {
        let (names, values) = (defaults.iter().step_by(2), defaults.iter().skip(1).step_by(2));
        self.settings.try_extend(names.zip(values))?;
        self.packets.set(0)?;
        self.status.set("starting")
    }

    /// After an error it is safe to call this again: each step is atomic.
    pub fn join(&mut self, address: u16, model: &str, dbm: i8) -> Result<(), Error> {
        self.registry.insert(address, model)?;
        self.signal.insert(address, dbm.into())?;
        self.online.insert(address)?;
        Ok(())
    }

    /// Removals cannot fail, even on a full heap.
    pub fn leave(&mut self, address: u16) {
        self.online.remove(address);
        self.signal.remove(address);
    }

    pub fn record(&mut self, reading: i32) -> Result<(), Error> {
        self.readings.push_back(reading)?;
        self.packets.increment(1)?;
        Ok(())
    }

    /// Passes the oldest `count` readings to `send`, and removes them.
    pub fn upload(&mut self, count: usize, mut send: impl FnMut(Value)) {
        for _ in 0..count {
            self.readings.pop_front_with(&mut send);
        }
    }

    /// The name, the encoding and the length of each value.
    pub fn inventory(&self) -> [(&'static str, Encoding, usize); 8] {
        [
            ("settings", self.settings.encoding(), self.settings.len()),
            ("packets", self.packets.encoding(), self.packets.len()),
            ("status", self.status.encoding(), self.status.len()),
            ("registry", self.registry.encoding(), self.registry.len()),
            ("online", self.online.encoding(), self.online.len()),
            ("signal", self.signal.encoding(), self.signal.len()),
            ("readings", self.readings.encoding(), self.readings.len()),
            ("alarms", self.alarms.encoding(), self.alarms.len()),
        ]
    }
}
