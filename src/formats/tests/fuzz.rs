//! A seeded mutation fuzzer. Each case damages a valid file and reads it, with random options; the
//! reader must return soon, take memory in proportion, and place any error within the file.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::time::{Duration, Instant};

use crossbeam_channel::RecvTimeoutError;
use fastrand::Rng;

use super::dialects::CASES;
use super::round_trips::hostile_graph;
use super::*;
use crate::testing::random;

const LONGEST_CASE: Duration = Duration::from_secs(30);
/// The name table may take 4 MB for one large id, and twice over while a graph is renamed.
const MOST_BYTES_HELD: isize = 48 << 20;

#[rustfmt::skip]
const SPLICES: [&[u8]; 34] = [
    b"0", b"-1", b"4294967296", b"18446744073709551615", b"9223372036854775808", b"1e999", b"NaN",
    b"1,250", b"\n", b"\r", b" ", b"\t", b",", b";", b"\"", b"\\", b"[", b"]", b"{", b"}", b"<", b">", b"&#", b"~~",
    b"#", b"%", b"*", b"--", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc3\xbc", b"\xc2\xa0", b"\x1f\x8b\x08", b"weight",
];

#[test]
fn damaged_files_never_panic() {
    for format in Format::ALL {
        random::cases(300, |rng| read_damaged(format, rng));
    }
}

#[test]
#[ignore = "runs for NEAROPT_FUZZ_SECONDS on each format; see docs/formats.md"]
fn fuzz_readers() {
    let setting = |name| std::env::var(name).ok();
    let number = |name, default| setting(name).map_or(default, |text| text.parse().expect(name));
    let time = Duration::from_secs(number("NEAROPT_FUZZ_SECONDS", 600));
    let first_seed: u64 = number("NEAROPT_FUZZ_SEED", 0);
    let named = |list: String| {
        list.split(',').map(|name| Format::from_name(name).expect("a format")).collect()
    };
    for format in setting("NEAROPT_FUZZ_FORMATS").map_or(Format::ALL.to_vec(), named) {
        let (announce, seeds) = crossbeam_channel::unbounded();
        let start = Instant::now();
        let worker = std::thread::spawn(move || {
            for seed in (first_seed..).take_while(|_| start.elapsed() < time) {
                announce.send(seed).unwrap();
                read_damaged(format, &mut Rng::with_seed(seed));
            }
        });
        let mut seed = first_seed;
        loop {
            match seeds.recv_timeout(LONGEST_CASE) {
                Ok(next) => seed = seeds.try_iter().last().unwrap_or(next),
                Err(RecvTimeoutError::Timeout) => panic!("{format} hangs at seed {seed}"),
                Err(RecvTimeoutError::Disconnected) => break,
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        assert!(worker.join().is_ok(), "{format} fails at seed {seed}");
        println!("{format}: seeds {first_seed} to {seed} pass");
    }
}

fn read_damaged(format: Format, rng: &mut Rng) {
    let mut bytes = valid_file(format, rng);
    for _ in 0..1 << rng.u32(..4) {
        damage(&mut bytes, format, rng);
    }
    let mut sometimes = |text: &str| (rng.u32(..12) == 0).then(|| text.to_owned());
    let options = ReadOptions {
        columns: sometimes("3").map(|column| [column, "1".into()]),
        name_attribute: sometimes("label"),
        weight_attribute: sometimes("id"),
        header: sometimes("").map(|_| bytes.len().is_multiple_of(2)),
        delimiter: sometimes("").map(|_| 'ü'),
        graph_index: sometimes("").map(|_| 1),
        format: rng.bool().then_some(format),
        ..ReadOptions::default()
    };
    let limits = Limits { vertices: 5_000, edges: 50_000, ..Limits::default() };
    HELD.set((0, 0));
    let outcome = read(Source::Reader(&mut &bytes[..]), &options, &limits, &Control::default());
    assert!(HELD.get().1 < MOST_BYTES_HELD, "took {} bytes", HELD.get().1);
    match outcome {
        Ok(loaded) => assert!(loaded.snapshot.csr.vertex_count() <= 5_000),
        Err(ReadError::Parse { line, message }) => {
            assert!(
                (1..=bytes.len() as u64 + 1).contains(&line) && message.len() < 2_000,
                "{line}: {message}"
            );
        }
        Err(other) => assert!(matches!(other, ReadError::Limit(_) | ReadError::Unsupported(_))),
    }
}

fn valid_file(format: Format, rng: &mut Rng) -> Vec<u8> {
    if rng.u32(..4) == 0 {
        return exported(&hostile_graph(rng), format, None).0;
    }
    let samples: Vec<_> = CASES.iter().filter(|case| case.0 == format.name()).collect();
    samples[rng.usize(..samples.len())].1.into()
}

fn damage(bytes: &mut Vec<u8>, format: Format, rng: &mut Rng) {
    let start = rng.usize(..=bytes.len());
    let end = (start + rng.usize(..=8)).min(bytes.len());
    let (replaced, insert) = match rng.u32(..8) {
        0 => (start..end, Vec::new()),
        1 => (start..bytes.len(), Vec::new()),
        2 => (start..end.min(start + 1), vec![rng.u8(..)]),
        3 => (start..end.min(start + 1), vec![rng.u8(b'0'..=b'9')]),
        4 => (start..start, bytes[start..end].repeat(1 << rng.u32(..9))),
        5 => {
            let other = valid_file(format, rng);
            let from = rng.usize(..=other.len());
            (start..start, other[from..rng.usize(from..=other.len())].to_vec())
        }
        _ => (
            start..if rng.bool() { start } else { end },
            SPLICES[rng.usize(..SPLICES.len())].to_vec(),
        ),
    };
    bytes.splice(replaced, insert);
}

thread_local! {
    /// The bytes that this thread holds, and the most that it has held.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(change: isize) {
    let (now, most) = HELD.get();
    HELD.set((now + change, most.max(now + change)));
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }
}
