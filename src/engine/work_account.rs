//! Work that is earned a little at a time and saved up, so that a rare long search keeps the average
//! cost low.

/// In the steps of a [`Meter`](crate::control::Meter).
#[derive(Clone, Debug)]
pub struct WorkAccount {
    balance: u64,
    limit: u64,
}

impl WorkAccount {
    /// A full account, which never holds more than `limit`.
    pub fn full(limit: u64) -> Self {
        WorkAccount { balance: limit, limit }
    }

    pub fn empty(limit: u64) -> Self {
        WorkAccount { balance: 0, limit }
    }

    pub fn deposit(&mut self, work: u64) {
        self.balance = self.limit.min(self.balance.saturating_add(work));
    }

    /// Takes out `most`, or else all there is. What a search leaves unspent should be deposited again.
    pub fn withdraw(&mut self, most: u64) -> u64 {
        let taken = most.min(self.balance);
        self.balance -= taken;
        taken
    }

    pub fn balance(&self) -> u64 {
        self.balance
    }

    pub fn is_full(&self) -> bool {
        self.balance == self.limit
    }
}
