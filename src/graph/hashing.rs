//! The hash of the editable graph's tables, whose keys are slots and pairs of slots.

use std::hash::Hasher;

/// A lone slot hashes to itself, so vertices that are close in number are close in the table and a
/// local search meets few cache misses. A pair is mixed well.
#[derive(Clone, Copy, Default)]
pub(super) struct SlotHasher {
    slots: u64,
    count: u32,
}

impl Hasher for SlotHasher {
    #[inline]
    fn write_u32(&mut self, slot: u32) {
        self.slots = self.slots << 32 | u64::from(slot);
        self.count += 1;
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn finish(&self) -> u64 {
        let product = u128::from(self.slots) * 0x9e37_79b9_7f4a_7c15;
        let mixed = product as u64 ^ (product >> 64) as u64;
        // The table takes its position from the low bits, and a tag from the top seven.
        if self.count == 1 { self.slots | mixed & 0x7f << 57 } else { mixed }
    }
}
