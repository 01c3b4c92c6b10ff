//! A radio that hears from one of 120 devices every 10 ms.

use embassy_time::{Duration, Instant, Timer};

const DEVICES: u32 = 120;
const INTERVAL: Duration = Duration::from_millis(10);

pub struct Packet {
    pub device: u32,
    /// It counts the packets of all devices.
    pub number: u32,
    pub rssi: i32,
    pub arrived: Instant,
}

pub struct Radio {
    number: u32,
    arrival: Instant,
}

impl Radio {
    pub fn start() -> Self {
        Self { number: 0, arrival: Instant::now() }
    }

    pub async fn receive(&mut self) -> Packet {
        self.number += 1;
        self.arrival += INTERVAL;
        Timer::at(self.arrival).await;
        let Self { number, arrival } = *self;
        let rssi = -40 - (number % 53) as i32;
        Packet { device: number % DEVICES, number, rssi, arrived: arrival }
    }
}
