//! And-inverter graphs.

use std::hash::Hash;
use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(u32);

impl Literal {
    /// The constant false.
    pub const FALSE: Literal = Literal(0);
    /// The constant true.
    pub const TRUE: Literal = Literal(1);

    /// The position of the gate in [`Gates::all`].
    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether this is the negation of the gate.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The value, given those of [`Gates::evaluate`].
    pub fn value(self, gates: &[bool]) -> bool {
        gates[self.gate()] != self.is_negated()
    }

    pub(crate) fn of(gate: usize) -> Literal {
        Literal(2 * gate as u32)
    }

    /// A number below twice the number of gates.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn constant(self) -> Option<bool> {
        (self.gate() == 0).then_some(self == Literal::TRUE)
    }
}

impl From<bool> for Literal {
    fn from(value: bool) -> Literal {
        Literal(u32::from(value))
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// A gate over sources of type `S`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate<S> {
    /// The constant, which is gate 0.
    False,
    /// A value from outside.
    Source(S),
    /// The conjunction of two earlier literals.
    And(Literal, Literal),
}

/// A table of gates in which each is stored once, after its operands.
#[derive(Clone, Debug)]
pub struct Gates<S> {
    gates: Vec<Gate<S>>,
    known: FxHashMap<Gate<S>, Literal>,
}

impl<S> Default for Gates<S> {
    fn default() -> Self {
        Gates { gates: vec![Gate::False], known: FxHashMap::default() }
    }
}

impl<S: Copy + Eq + Hash> Gates<S> {
    /// All gates, operands first.
    pub fn all(&self) -> &[Gate<S>] {
        &self.gates
    }

    /// The value of each gate, given the value of each source.
    pub fn evaluate(&self, source: impl Fn(S) -> bool) -> Vec<bool> {
        let mut values = Vec::with_capacity(self.gates.len());
        for &gate in &self.gates {
            values.push(match gate {
                Gate::False => false,
                Gate::Source(s) => source(s),
                Gate::And(a, b) => a.value(&values) && b.value(&values),
            });
        }
        values
    }

    /// The gates that these literals depend on, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = Literal>) -> Vec<usize> {
        let mut seen = FxHashSet::default();
        let mut stack: Vec<Literal> = roots.into_iter().collect();
        while let Some(literal) = stack.pop() {
            if seen.insert(literal.gate())
                && let Gate::And(a, b) = self.gates[literal.gate()]
            {
                stack.extend([a, b]);
            }
        }
        let mut cone: Vec<usize> = seen.into_iter().collect();
        cone.sort_unstable();
        cone
    }

    /// The distinct conjuncts of these literals, in the order in which they were written.
    pub(crate) fn conjuncts(&self, roots: &[Literal]) -> Vec<Literal> {
        let mut conjuncts = Vec::new();
        let mut seen = FxHashSet::default();
        let mut stack: Vec<Literal> = roots.iter().rev().copied().collect();
        while let Some(literal) = stack.pop() {
            match self.gates[literal.gate()] {
                _ if literal == Literal::TRUE || !seen.insert(literal) => {}
                Gate::And(a, b) if !literal.is_negated() && !self.is_choice(a, b) => {
                    stack.extend([b, a])
                }
                _ => conjuncts.push(literal),
            }
        }
        conjuncts
    }

    /// Whether two literals are the halves of a choice or an equivalence, which belong together.
    fn is_choice(&self, a: Literal, b: Literal) -> bool {
        match (self.gates[a.gate()], self.gates[b.gate()]) {
            (Gate::And(p, q), Gate::And(r, s)) if a.is_negated() && b.is_negated() => {
                [p, q].iter().any(|&one| one == !r || one == !s)
            }
            _ => false,
        }
    }

    fn add(&mut self, gate: Gate<S>) -> Literal {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Literal::of(self.gates.len() - 1)
        })
    }

    pub(crate) fn source(&mut self, source: S) -> Literal {
        self.add(Gate::Source(source))
    }

    pub(crate) fn and(&mut self, a: Literal, b: Literal) -> Literal {
        match (a.min(b), a.max(b)) {
            (Literal::FALSE, _) => Literal::FALSE,
            (Literal::TRUE, other) => other,
            _ if a == b => a,
            _ if a == !b => Literal::FALSE,
            (a, b) => self.add(Gate::And(a, b)),
        }
    }

    pub(crate) fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        self.choose(a, !b, b)
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub(crate) fn choose(
        &mut self,
        condition: Literal,
        then: Literal,
        otherwise: Literal,
    ) -> Literal {
        if then == otherwise {
            return then;
        }
        let yes = self.and(condition, then);
        let no = self.and(!condition, otherwise);
        self.or(yes, no)
    }

    pub(crate) fn every(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        literals.into_iter().fold(Literal::TRUE, |all, literal| self.and(all, literal))
    }

    pub(crate) fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        !self.every(literals.into_iter().map(Literal::not))
    }
}
