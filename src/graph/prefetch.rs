//! Hints to the processor. A pass over a large graph in a scattered order mostly waits for memory.

use super::{Csr, Vertex};

/// How many vertices ahead to fetch, so that the memory has arrived when it is read.
const LEAD: usize = 3;
/// The processor fetches ahead by itself in a longer row.
const MAX_NEIGHBORS: usize = 16;

impl Csr {
    /// Starts to fetch the rows of the next few of `upcoming`, and their neighbours' `data`.
    #[inline]
    pub fn prefetch<'a, T>(&self, upcoming: impl Iterator<Item = &'a Vertex>, data: &[T]) {
        // Each stage reads what the one after it asked for, some visits ago.
        let mut stages = upcoming.step_by(LEAD).skip(1);
        let Some(&near) = stages.next() else { return };
        self.row(near).iter().take(MAX_NEIGHBORS).for_each(|&u| hint(&data[u as usize]));
        let Some(&middle) = stages.next() else { return };
        self.row(middle).first().into_iter().chain(self.row(middle).last()).for_each(hint);
        let Some(&far) = stages.next() else { return };
        hint(&self.offsets[far as usize]);
        hint(&data[far as usize]);
    }
}

/// Asks the processor to bring `_item` into its cache, without waiting for it.
#[inline]
pub fn hint<T>(_item: &T) {
    // SAFETY: every x86-64 processor has the instruction, and it changes nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(_item).cast());
    }
}
