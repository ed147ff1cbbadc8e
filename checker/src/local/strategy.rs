//! What differs from one attempt to the next.

use crate::walk::Random;

/// An operand always gets enough work to look at a state and its successors.
const LEAST_SHARE: u64 = 2000;

/// Walks give long witnesses, so the searches have some rounds to themselves.
const FIRST_WALK: u64 = 14;

/// The order in which a search takes successors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// Nearest to the start first, which gives short witnesses.
    Breadth,
    /// Nearest to the goal first, among all states found.
    Best,
    /// Depth first, by a priority of transitions that stays for the attempt. A deterministic
    /// schedule soon runs into a cycle or a deadlock.
    Fixed,
    /// Depth first, at random.
    Random,
    /// Depth first, to the successor that is nearest to the goal.
    Greedy,
}

pub(super) struct Strategy {
    pub order: Order,
    pub random: Random,
    pub seed: u64,
    /// Whether a search of a net leaves most of its work to walks.
    pub walks: bool,
    /// An operand gets the remaining work divided by two to this power.
    thrift: u32,
}

impl Strategy {
    /// The orders and the degrees of thrift come in cycles of 7 and 3, so each pair has its round.
    pub fn new(round: u64) -> Strategy {
        use Order::*;
        const ORDERS: [Order; 7] = [Breadth, Greedy, Fixed, Best, Random, Greedy, Best];
        let mut random = crate::walk::Random(round);
        let (order, thrift) =
            (ORDERS[round as usize % ORDERS.len()], [1, 5, 9][round as usize % 3]);
        let walks = round >= FIRST_WALK && round.is_multiple_of(2);
        Strategy { order, seed: random.next(), random, thrift, walks }
    }

    /// The work for an operand at one state of a search. The first state is the likeliest to matter.
    #[inline]
    pub fn share(&self, remaining: u64, is_start: bool) -> u64 {
        (remaining >> if is_start { self.thrift.min(2) } else { self.thrift }).max(LEAST_SHARE)
    }

    /// Into how many parts to split the work when so many successors are left.
    #[inline]
    pub fn split(&self, left: usize) -> u64 {
        (left as u64).min(1 << self.thrift)
    }

    /// Whether to put off an until of a path formula that could be met now: never, half of the time
    /// or mostly, as the round has it.
    pub fn hesitates(&mut self) -> bool {
        self.random.below(1 << (self.thrift / 2)) > 0
    }

    /// A transition's priority under [`Order::Fixed`].
    #[inline]
    pub fn priority(&self, label: u32) -> u32 {
        (Random(self.seed ^ u64::from(label) << 32).next() >> 32) as u32
    }
}
