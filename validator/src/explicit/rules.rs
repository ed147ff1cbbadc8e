//! The rules of CTL. Each says what must be so at a state that is claimed for a formula.

use certl_certificate::explicit::Position;
use certl_logic::{AtomId, Nnf, NodeId};

use super::claims::Claims;

/// The position of a successor, or `None` if it is not listed.
type Next = Option<Position>;

/// A successor, as the model gives it.
#[derive(Clone, Copy)]
pub(super) struct Successor {
    pub state: Next,
    /// The model's own fairness constraints that the step meets.
    pub fair: u64,
}

/// How a rule is broken.
pub(super) enum Violation {
    /// The state is not claimed for this operand.
    Operand(NodeId),
    /// Something is wrong at the state itself.
    Here(&'static str),
    /// Something is wrong with the successor at this position.
    Successor(usize, &'static str),
}

pub(super) type Outcome = Result<(), Violation>;

/// A listed state, with what the model says of it.
pub(super) struct Site<'a> {
    pub claims: &'a Claims<'a>,
    pub state: Position,
    pub values: &'a [u32],
    pub successors: &'a [Successor],
}

impl Site<'_> {
    /// Applies the rule for `f`.
    #[inline]
    pub fn check(&self, f: NodeId, formula: Nnf) -> Outcome {
        match formula {
            Nnf::Atom(atom) => self.literal(atom, true),
            Nnf::NotAtom(atom) => self.literal(atom, false),
            Nnf::And(a, b) => self.conjunction(a, b),
            Nnf::Or(a, b) => self.disjunction(a, b),
            Nnf::EX(a) => self.exists_next(a),
            Nnf::AX(a) => self.all_next(a),
            Nnf::EU(a, b) => self.exists_until(f, a, b),
            Nnf::AU(a, b) => self.all_until(f, a, b),
            Nnf::ER(a, b) => self.exists_release(f, a, b),
            Nnf::AR(a, b) => self.all_release(f, a, b),
            _ => self.constant(formula),
        }
    }

    /// `TRUE` holds, and `FALSE` does not.
    fn constant(&self, formula: Nnf) -> Outcome {
        ensure(formula == Nnf::True, "no state satisfies it")
    }

    /// `p`, `!p`: the model agrees.
    fn literal(&self, atom: AtomId, value: bool) -> Outcome {
        ensure(self.claims.semantics.holds(atom, self.values) == value, "the model says otherwise")
    }

    /// `a & b`: both hold here.
    fn conjunction(&self, a: NodeId, b: NodeId) -> Outcome {
        self.require(a)?;
        self.require(b)
    }

    /// `a | b`: one holds here.
    fn disjunction(&self, a: NodeId, b: NodeId) -> Outcome {
        ensure(self.has(a) || self.has(b), "it is claimed for neither operand")
    }

    /// `EX a`: some successor has `a`.
    fn exists_next(&self, a: NodeId) -> Outcome {
        self.some_successor(self.claimed(a), "no successor is claimed for the operand")
    }

    /// `AX a`: every successor has `a`.
    fn all_next(&self, a: NodeId) -> Outcome {
        self.every_successor(self.claimed(a), "is not claimed for the operand")
    }

    /// `E[a U b]`: `b` holds here, or `a` does and some step lowers the rank.
    fn exists_until(&self, f: NodeId, a: NodeId, b: NodeId) -> Outcome {
        if self.has(b) {
            return Ok(());
        }
        self.require(a)?;
        self.some_successor(self.descends(f), "no successor has a lower rank")
    }

    /// `A[a U b]`: `b` holds here, or `a` does, there is a step, and every step lowers the rank.
    fn all_until(&self, f: NodeId, a: NodeId, b: NodeId) -> Outcome {
        if self.has(b) {
            return Ok(());
        }
        self.require(a)?;
        ensure(!self.successors.is_empty(), "the path ends here, short of the goal")?;
        self.every_successor(self.descends(f), "has no lower rank")
    }

    /// `E[a R b]`: `b` holds here; and `a` does, or the path ends, or some step stays in the set.
    fn exists_release(&self, f: NodeId, a: NodeId, b: NodeId) -> Outcome {
        self.require(b)?;
        if self.has(a) || self.successors.is_empty() {
            return Ok(());
        }
        self.some_successor(self.claimed(f), "no successor is in the invariant set")
    }

    /// `A[a R b]`: `b` holds here; and `a` does, or every step stays in the set.
    fn all_release(&self, f: NodeId, a: NodeId, b: NodeId) -> Outcome {
        self.require(b)?;
        if self.has(a) {
            return Ok(());
        }
        self.every_successor(self.claimed(f), "is outside the invariant set")
    }

    #[inline]
    pub fn has(&self, formula: NodeId) -> bool {
        self.claims.claims(formula, Some(self.state))
    }

    fn require(&self, operand: NodeId) -> Outcome {
        if self.has(operand) { Ok(()) } else { Err(Violation::Operand(operand)) }
    }

    /// Whether a state is claimed for `f`.
    fn claimed(&self, f: NodeId) -> impl Fn(Next) -> bool {
        let is_everywhere = self.claims.claims(f, None);
        let set = self.claims.set(f);
        move |next| is_everywhere || next.is_some_and(|next| set.contains(next))
    }

    /// Whether a state is claimed for `f` with a lower rank than this one.
    fn descends(&self, f: NodeId) -> impl Fn(Next) -> bool {
        let set = self.claims.set(f);
        let here = set.rank(0, self.state).unwrap_or(0);
        move |next| next.and_then(|next| set.rank(0, next)).is_some_and(|rank| rank < here)
    }

    fn some_successor(&self, is_good: impl Fn(Next) -> bool, cause: &'static str) -> Outcome {
        ensure(self.successors.iter().any(|next| is_good(next.state)), cause)
    }

    fn every_successor(&self, is_good: impl Fn(Next) -> bool, cause: &'static str) -> Outcome {
        let bad = self.successors.iter().position(|next| !is_good(next.state));
        bad.map_or(Ok(()), |index| Err(Violation::Successor(index, cause)))
    }
}

pub(super) fn ensure(condition: bool, cause: &'static str) -> Outcome {
    if condition { Ok(()) } else { Err(Violation::Here(cause)) }
}
