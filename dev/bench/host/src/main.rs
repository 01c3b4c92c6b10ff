//! Prints a row for each figure that `cargo xtask bench --host` compares. A wrong answer is a panic.

mod memory;
mod time;

/// Ten bytes that are not an integer.
type Key = [u8; 10];

const VALUE: &[u8] = b"ok-123";

struct Element {
    key: Key,
    /// Whole and not negative, with many ties.
    score: f64,
}

fn main() -> anyhow::Result<()> {
    time::compare(elements(1_000_000));
    memory::compare(&elements(100_000))
}

/// Distinct elements, in no order.
fn elements(len: usize) -> Vec<Element> {
    let element = |index| Element {
        key: format!("dev{index:07}").into_bytes().try_into().expect("the index should fit"),
        score: (index * 613 % 100_003) as f64,
    };
    let mut elements: Vec<_> = (0..len).map(element).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut elements);
    elements
}

fn report(workload: &str, contender: &str, metric: &str, value: u128) {
    println!("{workload}\t{contender}\t{metric}\t{value}");
}
