//! The moves of one vertex in tabu search, compared a vector register at a time.

pub const LANES: usize = 16;
/// A count that no move would choose, and a time that never comes.
pub const NEVER: i16 = i16::MAX;

/// One number, not negative, for each of so many colours.
pub type Register = [i16; LANES];

#[derive(Clone, Copy)]
pub struct Moves<'a> {
    /// For each colour: the neighbours that have it, and when the move is allowed again.
    pub counts: &'a [Register],
    pub allowed_at: &'a [Register],
    pub clock: i16,
    /// A forbidden move is allowed all the same if its count is below this.
    pub aspiration: i16,
}

impl Moves<'_> {
    /// The counts, with [`NEVER`] for the forbidden moves.
    #[inline(always)]
    pub fn allowed_counts(self, register: usize) -> Register {
        let (counts, allowed_at) = (&self.counts[register], &self.allowed_at[register]);
        let mut allowed = [0; LANES];
        for lane in 0..LANES {
            let is_allowed = (allowed_at[lane] <= self.clock) | (counts[lane] < self.aspiration);
            allowed[lane] = if is_allowed { counts[lane] } else { NEVER };
        }
        allowed
    }

    /// The least count of an allowed move, or [`NEVER`].
    #[inline(always)]
    pub fn least_count(self) -> i16 {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.least_count_avx2() };
        }
        self.least_count_portable()
    }

    #[inline]
    fn least_count_portable(self) -> i16 {
        let mut least = [NEVER; LANES];
        for register in 0..self.counts.len() {
            let counts = self.allowed_counts(register);
            (0..LANES).for_each(|lane| least[lane] = least[lane].min(counts[lane]));
        }
        least.into_iter().fold(NEVER, i16::min)
    }

    /// The compiler finds these instructions only for some lengths of a row.
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    #[inline]
    fn least_count_avx2(self) -> i16 {
        use std::arch::x86_64::*;
        let load = bytemuck::cast::<Register, __m256i>;
        let (clock, aspiration) =
            (_mm256_set1_epi16(self.clock), _mm256_set1_epi16(self.aspiration));
        let mut least = _mm256_set1_epi16(NEVER);
        for (&counts, &allowed_at) in self.counts.iter().zip(self.allowed_at) {
            let is_tabu = _mm256_cmpgt_epi16(load(allowed_at), clock);
            let aspires = _mm256_cmpgt_epi16(aspiration, load(counts));
            // A forbidden move gets all bits set, which is the largest unsigned number.
            let counts = _mm256_or_si256(load(counts), _mm256_andnot_si256(aspires, is_tabu));
            least = _mm256_min_epu16(least, counts);
        }
        let half = _mm_min_epu16(_mm256_castsi256_si128(least), _mm256_extracti128_si256(least, 1));
        _mm_cvtsi128_si32(_mm_minpos_epu16(half)) as i16
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn both_versions_find_the_least_allowed_count() {
        random::cases(300, |rng| {
            let registers = rng.usize(1..5);
            let mut random_row = || {
                let mut cell = |_| if rng.bool() { NEVER } else { rng.i16(0..50) };
                Vec::from_iter((0..registers).map(|_| std::array::from_fn(&mut cell)))
            };
            let (counts, allowed_at): (Vec<Register>, _) = (random_row(), random_row());
            let (clock, aspiration) = (rng.i16(0..10), rng.i16(-9..9));
            let cells = counts.as_flattened().iter().zip(allowed_at.as_flattened());
            let allowed = cells.filter(|&(&count, &time)| time <= clock || count < aspiration);
            let least = allowed.map(|(&count, _)| count).min().unwrap_or(NEVER);
            let moves = Moves { counts: &counts, allowed_at: &allowed_at, clock, aspiration };
            assert_eq!((moves.least_count(), moves.least_count_portable()), (least, least));
        });
    }
}
