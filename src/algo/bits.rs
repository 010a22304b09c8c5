//! Sets of small numbers in machine words.

/// The positions of the set bits, ascending.
#[inline]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}

/// A set of numbers below `64 * WORDS`. Every operation works on all words and has no branches, so
/// that the set can stay in vector registers.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    pub const EMPTY: Self = Bits([0; WORDS]);

    pub fn of(members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self::EMPTY;
        members.into_iter().for_each(|i| set.0[i / 64] |= 1 << (i % 64));
        set
    }

    #[inline(always)]
    pub fn single(member: usize) -> Self {
        let mut set = Self::EMPTY;
        for (i, word) in set.0.iter_mut().enumerate() {
            *word = u64::from(i == member / 64) << (member % 64);
        }
        set
    }

    #[inline(always)]
    pub fn insert(&mut self, member: usize) {
        *self = self.or(&Self::single(member));
    }

    #[inline(always)]
    pub fn remove(&mut self, member: usize) {
        *self = self.without(&Self::single(member));
    }

    #[inline(always)]
    pub fn remove_if(&mut self, member: usize, condition: bool) {
        self.remove(if condition { member } else { usize::MAX });
    }

    #[inline(always)]
    pub fn contains(&self, member: usize) -> bool {
        self.0[member / 64 % WORDS] >> (member % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let used = self.used_words();
        let i = used.trailing_zeros() as usize % WORDS;
        (used != 0).then_some(64 * i + self.0[i].trailing_zeros() as usize)
    }

    #[inline(always)]
    pub fn last(&self) -> Option<usize> {
        let i = self.used_words().checked_ilog2()? as usize;
        Some(64 * i + self.0[i].ilog2() as usize)
    }

    /// Calls `visit` with each member, in ascending order.
    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (i, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * i + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    #[inline(always)]
    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own & other)
    }

    #[inline(always)]
    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own | other)
    }

    #[inline(always)]
    pub fn without(&self, other: &Self) -> Self {
        self.combine(other, |own, other| own & !other)
    }

    #[inline(always)]
    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = *self;
        for i in 0..WORDS {
            result.0[i] = operation(self.0[i], other.0[i]);
        }
        result
    }

    /// One bit for each word that has a member.
    #[inline(always)]
    fn used_words(&self) -> u32 {
        const { assert!(WORDS <= 32) };
        let mut used = 0;
        for i in 0..WORDS {
            used |= u32::from(self.0[i] != 0) << i;
        }
        used
    }
}
