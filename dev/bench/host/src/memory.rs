//! Bytes in use, as Valkey counts them: the usable size of every block.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use anyhow::{Context, Result, ensure};
use redlet_keyspace::{Error, Hash, Keyspace, Set, SortedSet};
use redlet_servers::{Client, Release, Reply, Server};

use crate::{Element, VALUE, report};

/// Few enough commands that their replies fit in a socket's buffer.
const PIPELINE: usize = 1000;

pub fn compare(elements: &[Element]) -> Result<()> {
    redlet("host-hash", elements, |hash: &mut Hash, it| hash.insert(&it.key, VALUE));
    redlet("host-set", elements, |set: &mut Set, it| set.insert(&it.key));
    redlet("host-zset", elements, |set: &mut SortedSet, it| set.insert(&it.key, it.score));
    redlet("host-keys", elements, |keys: &mut Keyspace, it| {
        let len = keys.len();
        keys.set(&it.key, VALUE).map(|()| keys.len() > len)
    });

    let command = |words: &[&[u8]]| words.iter().map(|word| word.to_vec()).collect();
    valkey("host-hash", elements, |it| command(&[b"HSET", b"h", &it.key, VALUE]))?;
    valkey("host-set", elements, |it| command(&[b"SADD", b"s", &it.key]))?;
    valkey("host-zset", elements, |it| {
        command(&[b"ZADD", b"z", it.score.to_string().as_bytes(), &it.key])
    })?;
    valkey("host-keys", elements, |it| command(&[b"SETNX", &it.key, VALUE]))
}

fn redlet<C: Default>(
    workload: &str,
    elements: &[Element],
    add: fn(&mut C, &Element) -> Result<bool, Error>,
) {
    let mut container = C::default();
    IN_USE.set(Some(0));
    assert!(elements.iter().all(|element| add(&mut container, element) == Ok(true)));
    let bytes = IN_USE.take().expect("counting should be on");
    report(workload, "redlet", "heap", bytes as u128);
}

fn valkey(
    workload: &str,
    elements: &[Element],
    command: impl Fn(&Element) -> Vec<Vec<u8>>,
) -> Result<()> {
    let server = Server::start_with(Release::Valkey91, &["--latency-tracking", "no"], None)?;
    let mut client = server.connect()?;
    let before = used_memory(&mut client)?;
    for batch in elements.chunks(PIPELINE) {
        batch.iter().try_for_each(|element| client.send(&command(element)))?;
        for _ in batch {
            ensure!(matches!(client.receive()?, Reply::Integer(1)), "Valkey refused an element");
        }
    }
    // While a table is being rehashed it is there twice, and the server ends that in its own time.
    std::thread::sleep(std::time::Duration::from_secs(1));
    report(workload, "Valkey", "heap", used_memory(&mut client)? - before);
    Ok(())
}

fn used_memory(client: &mut Client) -> Result<u128> {
    let info = String::from_utf8(client.call(&["INFO", "memory"])?.into_bytes()?)?;
    let bytes = info.lines().find_map(|line| line.strip_prefix("used_memory:"));
    Ok(bytes.context("INFO has no used_memory")?.parse()?)
}

thread_local! {
    /// `None` while nothing is counted, as during the timings.
    static IN_USE: Cell<Option<usize>> = const { Cell::new(None) };
}

unsafe extern "C" {
    #[cfg_attr(target_vendor = "apple", link_name = "malloc_size")]
    fn malloc_usable_size(block: *mut u8) -> usize;
}

/// # Safety
///
/// `block` is null, or a live block of the system's allocator.
unsafe fn count(block: *mut u8, change: fn(usize, usize) -> usize) {
    // SAFETY: the caller vouches for the block.
    IN_USE.set(IN_USE.get().map(|bytes| change(bytes, unsafe { malloc_usable_size(block) })));
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on, and the block is the system's.
        unsafe {
            let block = System.alloc(layout);
            count(block, usize::wrapping_add);
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on, and the block is live until the last line.
        unsafe {
            count(block, usize::wrapping_sub);
            System.dealloc(block, layout);
        }
    }
}
