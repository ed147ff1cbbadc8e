//! Sets of states, and the Boolean operations on them.

use super::nodes::{Branch, END, Level, Nodes, Set, mix, slot};

/// The meter is asked once in so many steps.
const STRIDE: u64 = 1 << 12;

/// The most entries of the cache: 320 MiB of them.
const MAX_CACHE: usize = 1 << 24;

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    /// The meter has refused, or the steps that were allowed are used up.
    #[error("the diagrams take more work or memory than is allowed")]
    Refused,
    /// There is no memory or no number left for a node.
    #[error("the diagrams have too many nodes")]
    Full,
    /// A node would have to tell apart values that a variable cannot have.
    #[error("a place gets more than {} tokens", u32::MAX)]
    Overflow,
    /// A comparison of sums is no finite diagram unless the places have bounds.
    #[error("an atom compares places that have no bound")]
    Unbounded,
}

/// The result of an operation.
pub type Built = Result<Set, Halt>;

/// Is told the bytes in use once in [`Diagrams::STRIDE`] steps, and says whether to go on.
pub type Meter<'a> = Box<dyn FnMut(usize) -> bool + 'a>;

/// An operation with its operands, under which the cache keeps a result.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Key {
    operation: u32,
    sets: [Set; 3],
}

impl Key {
    pub(super) const AND: u32 = 1;
    pub(super) const STEP: u32 = 2;
    pub(super) const ANY_STEP: u32 = 3;
    /// The kinds from this one up to 7 are for the operations of other crates.
    pub const FOREIGN: u32 = 4;

    /// The key for a kind of operation, a number below 2²⁹ such as an event's, and some sets.
    #[inline]
    pub fn new(kind: u32, number: u32, sets: [Set; 3]) -> Key {
        Key { operation: 8 * number + kind, sets }
    }

    #[inline]
    fn slot(self, size: usize) -> usize {
        let [first, second, third] = self.sets;
        slot(mix(mix(mix(0, self.operation, first), 0, second), 0, third), size)
    }
}

/// Interval decision diagrams over variables with the values from 0 to some largest one.
pub struct Diagrams<'a> {
    nodes: Nodes,
    /// The branches of the nodes that are being built, the innermost last.
    pending: Vec<Branch>,
    /// No operation has the kind 0, so the default key marks an empty entry.
    cache: Vec<(Key, Set)>,
    largest: u32,
    steps: u64,
    next_reading: u64,
    /// Operations halt once [`Diagrams::steps`] has passed this.
    pub allowed_steps: u64,
    /// Bytes that the owner holds besides, and that the meter should count.
    pub other_bytes: usize,
    meter: Meter<'a>,
}

impl<'a> Diagrams<'a> {
    /// The steps between two calls of the meter.
    pub const STRIDE: u64 = STRIDE;

    /// Diagrams whose intervals start at `largest` or below.
    pub fn new(largest: u32, meter: Meter<'a>) -> Self {
        Diagrams {
            nodes: Nodes::new(),
            pending: Vec::new(),
            cache: vec![Default::default(); 1 << 10],
            largest,
            steps: 0,
            next_reading: STRIDE,
            allowed_steps: u64::MAX,
            other_bytes: 0,
            meter,
        }
    }

    /// The steps so far. A step is about one branch that an operation has looked at.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The number of branches of all nodes, whether a set still needs them or not.
    pub fn size(&self) -> usize {
        self.nodes.size()
    }

    /// The bytes in use, with room for the tables to grow.
    pub fn bytes(&self) -> usize {
        self.nodes.bytes() * 3 / 2 + size_of_val(&self.cache[..]) * 3 / 2 + self.other_bytes
    }

    /// Counts steps.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.steps += steps as u64;
        if self.steps < self.next_reading { Ok(()) } else { self.read_meter() }
    }

    #[cold]
    fn read_meter(&mut self) -> Result<(), Halt> {
        // The cache grows with the work and the diagrams, so that a small problem starts quickly.
        let wanted = (self.steps as usize / 8).min(self.size().max(1 << 16)).min(MAX_CACHE);
        if self.cache.len() < wanted {
            self.cache = self.cache.iter().flat_map(|&entry| [entry; 2]).collect();
        }
        let bytes = self.bytes();
        while self.next_reading <= self.steps {
            self.next_reading += STRIDE;
            if !(self.meter)(bytes) {
                return Err(Halt::Refused);
            }
        }
        if self.steps > self.allowed_steps { Err(Halt::Refused) } else { Ok(()) }
    }

    /// The first level that a set tests; `Level::MAX` for the two constants.
    #[inline]
    pub fn level(&self, set: Set) -> Level {
        self.nodes.level(set)
    }

    /// The branches at a set's own level; none for a constant.
    pub fn branches(&self, set: Set) -> impl ExactSizeIterator<Item = Branch> + '_ {
        let branches = self.nodes.branches(set).iter();
        branches.map(move |b| Branch { from: b.from, set: b.set.negated_if(set.is_complement()) })
    }

    /// What is left of a set once the variable at `level` has a value, and the end of the interval
    /// in which that stays the same. The set must test no level above.
    #[inline]
    pub fn branch(&self, set: Set, level: Level, value: u64) -> (Set, u64) {
        if self.level(set) != level {
            return (set, END);
        }
        let branches = self.nodes.branches(set);
        let after = branches.partition_point(|branch| u64::from(branch.from) <= value);
        let end = branches.get(after).map_or(END, |next| next.from.into());
        (branches[after - 1].set.negated_if(set.is_complement()), end)
    }

    /// The set that tests the variable at `level`. From the value 0 on, `interval` gives a set
    /// below that level, and the greater value at which it must be asked again.
    #[inline]
    pub fn build(
        &mut self,
        level: Level,
        mut interval: impl FnMut(&mut Self, u64) -> Result<(Set, u64), Halt>,
    ) -> Built {
        let start = self.pending.len();
        let mut fill = |this: &mut Self| {
            let mut value = 0;
            while value != END {
                this.spend(1)?;
                let (set, end) = interval(this, value)?;
                if this.pending[start..].last().is_none_or(|last| last.set != set) {
                    let from = u32::try_from(value).ok().filter(|&from| from <= this.largest);
                    this.pending.push(Branch { from: from.ok_or(Halt::Overflow)?, set });
                }
                value = end;
            }
            match &mut this.pending[start..] {
                [only] => Ok(only.set),
                branches => this.nodes.intern(level, branches).ok_or(Halt::Full),
            }
        };
        let built = fill(self);
        self.pending.truncate(start);
        built
    }

    /// The result of an operation, computed unless the cache has it.
    #[inline]
    pub fn cached(&mut self, key: Key, compute: impl FnOnce(&mut Self) -> Built) -> Built {
        let (known, result) = self.cache[key.slot(self.cache.len())];
        if known == key {
            return Ok(result);
        }
        let result = compute(self)?;
        let at = key.slot(self.cache.len());
        self.cache[at] = (key, result);
        Ok(result)
    }

    /// The states in which the variable at `level` is at least `low`, and below `high`.
    pub fn between(&mut self, level: Level, low: u64, high: Option<u64>) -> Built {
        let high = high.unwrap_or(END);
        self.build(level, |_, value| {
            Ok(match value {
                _ if value < low => (Set::EMPTY, low),
                _ if value < high => (Set::ALL, high),
                _ => (Set::EMPTY, END),
            })
        })
    }

    /// The set of one state, which has a value for each level.
    pub fn only(&mut self, state: &[u32]) -> Built {
        let mut below = Set::ALL;
        for (level, &value) in state.iter().enumerate().rev() {
            let is_last = self.largest == 1 && value == 1;
            let end = (!is_last).then_some(u64::from(value) + 1);
            let here = self.between(level as Level, value.into(), end)?;
            below = self.and(here, below)?;
        }
        Ok(below)
    }

    /// The intersection.
    pub fn and(&mut self, a: Set, b: Set) -> Built {
        let (a, b) = (a.min(b), a.max(b));
        if a.is_empty() || a == !b {
            return Ok(Set::EMPTY);
        }
        if a == Set::ALL || a == b {
            return Ok(b);
        }
        self.cached(Key::new(Key::AND, 0, [a, b, Set::EMPTY]), |this| {
            let level = this.level(a).min(this.level(b));
            this.build(level, |this, value| {
                let (a, a_end) = this.branch(a, level, value);
                let (b, b_end) = this.branch(b, level, value);
                Ok((this.and(a, b)?, a_end.min(b_end)))
            })
        })
    }

    /// The union.
    #[inline]
    pub fn or(&mut self, a: Set, b: Set) -> Built {
        Ok(!self.and(!a, !b)?)
    }

    /// The states of `a` that are not in `b`.
    #[inline]
    pub fn without(&mut self, a: Set, b: Set) -> Built {
        self.and(a, !b)
    }

    /// Whether a set has the state with these values, by level.
    pub fn contains(&self, mut set: Set, state: &[u32]) -> bool {
        while let Some(&value) = state.get(self.level(set) as usize) {
            set = self.branch(set, self.level(set), value.into()).0;
        }
        set == Set::ALL
    }

    /// The least state of a set that is not empty, with a value for each of so many levels.
    pub fn least(&self, mut set: Set, levels: usize) -> Vec<u32> {
        let mut state = vec![0; levels];
        while let Some(branch) = self.branches(set).find(|branch| !branch.set.is_empty()) {
            state[self.level(set) as usize] = branch.from;
            set = branch.set;
        }
        state
    }

    /// Frees all that these sets do not need. Any other set must not be used again.
    pub fn keep_only(&mut self, roots: Vec<Set>) {
        self.steps += self.size() as u64 / 4;
        self.nodes.keep_only(roots);
        self.cache.fill(Default::default());
    }
}
