//! What one marking alone tells of some formulas.

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::Proposition;

use super::walker::Walker;
use crate::walk::Random;

/// The work, in about nanoseconds, of a look at one subformula.
const PART_WORK: u64 = 5;

/// The gap of a formula that is false everywhere.
const FAR: u32 = 1 << 30;

/// A subformula, with its operands as positions in the list of parts.
#[derive(Clone, Copy)]
enum Part {
    Constant(bool),
    /// A watched atom, and the value that it should have.
    Literal(usize, bool),
    And(usize, usize),
    Or(usize, usize),
    Next(usize),
    Until(usize, usize),
    Release(usize, usize),
    Opaque,
}

#[derive(Clone, Copy, Default)]
pub struct Glance {
    /// Whether the formula holds, if the marking tells.
    pub holds: Option<bool>,
    /// About how many tokens must move until it may hold.
    pub gap: u32,
}

/// What a walk should do to an atom.
pub struct Wish<'a> {
    pub atom: &'a Proposition,
    /// Whether its sum should grow, or its transitions be enabled.
    pub is_more: bool,
}

#[derive(Default)]
pub struct Sight<'a> {
    pub atoms: Vec<&'a Proposition>,
    /// Operands first.
    parts: Vec<Part>,
    glances: Vec<Glance>,
    /// The positions of the formula that a walk must keep, and of that which it should reach.
    roots: [usize; 2],
}

impl<'a> Sight<'a> {
    pub fn new(
        normal: &Normal,
        propositions: &'a [Proposition],
        roots: [NodeId; 2],
        constant: impl Fn(NodeId) -> Option<bool>,
    ) -> Self {
        let (formulas, mut atoms) = (normal.subformulas(roots), Vec::new());
        let at = |formula| formulas.partition_point(|&other| other < formula);
        let part = |&formula: &NodeId| match normal.node(formula) {
            _ if let Some(holds) = constant(formula) => Part::Constant(holds),
            node @ (Nnf::Atom(atom) | Nnf::NotAtom(atom)) => {
                atoms.push(&propositions[atom.index()]);
                Part::Literal(atoms.len() - 1, node == Nnf::Atom(atom))
            }
            Nnf::And(a, b) => Part::And(at(a), at(b)),
            Nnf::Or(a, b) => Part::Or(at(a), at(b)),
            Nnf::EX(a) | Nnf::AX(a) => Part::Next(at(a)),
            Nnf::EU(a, b) | Nnf::AU(a, b) => Part::Until(at(a), at(b)),
            Nnf::ER(a, b) | Nnf::AR(a, b) => Part::Release(at(a), at(b)),
            _ => Part::Opaque,
        };
        let parts: Vec<Part> = formulas.iter().map(part).collect();
        Sight { atoms, glances: vec![Glance::default(); parts.len()], parts, roots: roots.map(at) }
    }

    /// The two formulas at the walker's marking. A rough look takes the successors to be like it.
    pub fn look(&mut self, walker: &mut Walker, is_rough: bool) -> [Glance; 2] {
        if std::mem::take(&mut walker.has_news) || walker.enabled.is_empty() {
            walker.has_news = walker.enabled.is_empty();
            walker.work += PART_WORK * self.parts.len() as u64;
            for at in 0..self.parts.len() {
                self.glances[at] = self.glance(self.parts[at], walker, is_rough);
            }
        }
        self.roots.map(|root| self.glances[root])
    }

    fn glance(&self, part: Part, walker: &Walker, is_rough: bool) -> Glance {
        let of = |at: usize| self.glances[at];
        // The value that one operand gives a connective, or that both must have.
        let either = |a: usize, b: usize, decisive| match (of(a).holds, of(b).holds) {
            (a, b) if a == Some(decisive) || b == Some(decisive) => Some(decisive),
            (a, b) => a.and(b),
        };
        let (holds, gap) = match part {
            Part::Constant(holds) => (Some(holds), if holds { 0 } else { FAR }),
            Part::Literal(atom, wanted) => {
                let gap = self.shortfall(atom, wanted, walker).unsigned_abs();
                (Some(gap == 0), gap.min(FAR.into()) as u32)
            }
            Part::And(a, b) => (either(a, b, false), FAR.min(of(a).gap + of(b).gap)),
            Part::Or(a, b) => (either(a, b, true), of(a).gap.min(of(b).gap)),
            Part::Next(a) => (of(a).holds.filter(|_| is_rough), of(a).gap),
            Part::Until(a, b) => {
                (of(b).holds.filter(|&now| now || of(a).holds == Some(false)), of(b).gap)
            }
            Part::Release(a, b) => {
                (of(b).holds.filter(|&now| !now || of(a).holds == Some(true)), of(b).gap)
            }
            Part::Opaque => (None, 0),
        };
        Glance { holds, gap }
    }

    /// By how much an atom's reading must grow for it to have the wanted value.
    fn shortfall(&self, atom: usize, wanted: bool, walker: &Walker) -> i64 {
        let reading = walker.readings[atom];
        let some = |count: i64, wanted| if wanted { (1 - count).max(0) } else { -count };
        match (self.atoms[atom], wanted) {
            (Proposition::AtLeastZero(sum), true) => (-reading - sum.constant).max(0),
            (Proposition::AtLeastZero(sum), false) => (-1 - reading - sum.constant).min(0),
            (Proposition::Zero(sum), true) | (Proposition::NotZero(sum), false) => {
                -reading - sum.constant
            }
            (Proposition::Zero(sum) | Proposition::NotZero(sum), _) => {
                (reading + sum.constant == 0).into()
            }
            (Proposition::Fireable(_), _) => some(reading, wanted),
            (Proposition::Deadlock, _) => some(walker.enabled.len() as i64, !wanted),
        }
    }

    /// A literal that stands between the last marking that was looked at and the target. The seed
    /// chooses among disjuncts, so that a walk sticks to one.
    pub fn wish(&self, walker: &Walker, seed: u64, random: &mut Random) -> Option<Wish<'a>> {
        let (mut at, gap) = (self.roots[1], |at: usize| self.glances[at].gap);
        while gap(at) > 0 {
            let is_left = |a, b, coin: u64| gap(a) > 0 && (gap(b) == 0 || coin.is_multiple_of(2));
            at = match self.parts[at] {
                Part::Literal(atom, wanted) => {
                    let is_more = self.shortfall(atom, wanted, walker) > 0;
                    return Some(Wish { atom: self.atoms[atom], is_more });
                }
                Part::And(a, b) if is_left(a, b, random.next()) => a,
                Part::Or(a, b) if gap(b) == FAR => a,
                Part::Or(a, b)
                    if gap(a) < FAR && is_left(a, b, Random(seed ^ at as u64).next()) =>
                {
                    a
                }
                Part::And(_, b) | Part::Or(_, b) | Part::Next(b) => b,
                Part::Until(_, b) | Part::Release(_, b) => b,
                Part::Constant(_) | Part::Opaque => return None,
            };
        }
        None
    }
}
