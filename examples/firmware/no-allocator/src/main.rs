//! The packed structures in a firmware that has no heap: in an array, in a borrowed buffer, in a
//! `heapless::Vec` and in flash. A full buffer is an error, and loses nothing.

#![no_std]
#![no_main]

use defmt::info;
use redlet_intset::Intset;
use redlet_listpack::{Error, Listpack, ListpackView};
use redlet_ziplist::Ziplist;

static DEFAULTS: &[u8] = include_bytes!("../../fixtures/defaults.listpack");

board::entry!(main);

fn main() -> Result<(), Error> {
    let defaults = ListpackView::new(DEFAULTS)?;
    info!("in flash: {}", defaults);

    let mut channels = Intset::<[u8; 32]>::fixed();
    channels.try_extend([26, 11, 15, 11])?;
    info!("in an array: {}", channels);

    let mut buffer = [0; 64];
    let mut packet = Ziplist::new_in(&mut buffer);
    packet.push_back("temperature")?;
    packet.push_back(215)?;
    info!("in a borrowed buffer: {}, ready to send as {} B", packet, packet.as_bytes().len());

    let mut recent = Listpack::<heapless::Vec<u8, 24>>::fixed();
    for reading in 210..218 {
        while recent.push_back(reading) == Err(Error::Full) {
            recent.pop_front_with(|oldest| info!("full, so {} makes way for {}", oldest, reading));
        }
    }
    info!("in a heapless::Vec: {}", recent);
    Ok(())
}
