//! Grows a formula from its deepest atom outwards, so that the answer still depends on that atom.
//!
//! Most large random formulas have one value everywhere, and hide any fault below their top. Here
//! each subformula has a shadow: its value if the deepest atom were different in a few states. Of
//! several next operators, the one is kept that tells states apart, differs from its shadow, and has
//! the highest ranks.

use certl_logic::{Atom, Builder, Formula, FormulaId, Node, Unary};

use super::ranks::{Ranked, Ranker};
use crate::{Logic, Operator, Random, Weights};

/// A formula with what is known of it on a structure. Without a structure the lists are empty.
pub(crate) struct Grown {
    pub formula: Formula,
    pub set: Vec<bool>,
    /// For each state, how much its value depends on far states and deep subformulas.
    pub delicacy: Vec<usize>,
}

/// Where the other operand of a binary operator comes from.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Atom,
    Constant,
    Fresh,
    /// A subformula that the formula has already.
    Repeated,
    /// The same with one change, which a cache must tell from it.
    Similar,
}

#[derive(Clone)]
struct Part {
    id: FormulaId,
    shadow: Vec<bool>,
}

/// Makes one formula, with a choice of operators, atoms and habits of its own.
pub(crate) struct Grower<'a> {
    random: &'a mut Random,
    ranker: Option<&'a Ranker<'a>>,
    logic: Logic,
    operators: Vec<(Operator, u32)>,
    atoms: Vec<&'a str>,
    sides: Vec<(Side, u32)>,
    /// How many next operators are tried.
    tries: usize,
    builder: Builder,
    /// The value and the number of operators of each node of the builder.
    known: Vec<Option<(Ranked, usize)>>,
    /// The compound subformulas so far.
    kept: Vec<FormulaId>,
}

impl<'a> Grower<'a> {
    /// With a ranker the operators must be CTL's.
    pub fn new(
        weights: &Weights,
        atoms: &'a [String],
        ranker: Option<&'a Ranker<'a>>,
        random: &'a mut Random,
    ) -> Grower<'a> {
        let share = *random.pick(&[0.15, 0.3, 0.5, 1.0]);
        let mut operators: Vec<_> = weights.drawn().filter(|_| random.chance(share)).collect();
        let is_temporal = |entry: &(Operator, u32)| match weights.logic() {
            Logic::Ctl => !entry.0.is_boolean(),
            _ => entry.0.is_path(),
        };
        if !operators.iter().any(is_temporal) {
            let temporal: Vec<_> = weights.drawn().filter(is_temporal).collect();
            operators.extend(random.weighted(&temporal).map(|operator| (operator, 4)));
        }
        if operators.is_empty() {
            operators.extend(weights.drawn());
        }
        let mut atoms: Vec<&str> =
            random.permutation(atoms.len()).into_iter().map(|atom| atoms[atom].as_str()).collect();
        atoms.truncate(*random.pick(&[2, 3, 4, usize::MAX]));
        let optional =
            [(Side::Constant, 1), (Side::Fresh, 4), (Side::Repeated, 3), (Side::Similar, 4)];
        let mut sides = vec![(Side::Atom, 3)];
        sides.extend(optional.into_iter().filter(|_| random.chance(0.6)));
        let tries = if ranker.is_some() { *random.pick(&[1, 2, 4, 8]) } else { 1 };
        let (logic, builder) = (weights.logic(), Builder::new());
        let (known, kept) = Default::default();
        Grower { random, ranker, logic, operators, atoms, sides, tries, builder, known, kept }
    }

    /// A formula of at most so many operators. One of LTL comes without its `A`.
    pub fn formula(mut self, size: usize) -> Grown {
        let Part { mut id, shadow } =
            self.grow(size - usize::from(self.logic == Logic::CtlStar && size > 1));
        if self.logic == Logic::CtlStar && self.builder.is_path(id) && self.size(id) < size {
            let quantifier = *self.random.pick(&[Unary::E, Unary::A]);
            id = self.add(Node::Unary(quantifier, id));
        }
        let Ranked { set, ranks } = self.value(id).clone();
        let delicacy =
            |state: usize| (1 + ranks[state]) * if set[state] == shadow[state] { 1 } else { 4 };
        let delicacy = (0..set.len()).map(delicacy).collect();
        Grown { formula: self.builder.finish(id), set, delicacy }
    }

    fn grow(&mut self, size: usize) -> Part {
        let id = self.atom();
        let mut part = Part { id, shadow: self.disturbed(id) };
        // A bound on the rounds, since a quantifier may fuse with the operator below it.
        for _ in 0..size {
            let Some(room) = size.checked_sub(self.size(part.id) + 1) else { break };
            let side = self.side(room);
            let tries: Vec<Part> =
                (0..self.tries).filter_map(|_| self.extended(&part, side, room)).collect();
            let Some(best) = tries.into_iter().max_by_key(|next| self.merit(next)) else { break };
            part = best;
            self.kept.push(part.id);
            if part.shadow == self.value(part.id).set {
                part.shadow = self.disturbed(part.id);
            }
        }
        part
    }

    /// The part under one more operator. A binary one mostly takes `side` as its other operand.
    fn extended(&mut self, part: &Part, side: FormulaId, room: usize) -> Option<Part> {
        let node = match self.random.weighted(&self.operators)? {
            Operator::Unary(op) => Node::Unary(op, part.id),
            Operator::Binary(op) => {
                let side = if self.size(side) <= room && self.random.chance(0.8) {
                    side
                } else {
                    self.atom()
                };
                match self.random.chance(0.5) {
                    true => Node::Binary(op, part.id, side),
                    false => Node::Binary(op, side, part.id),
                }
            }
        };
        let shadow = self.evaluate(&node, Some(part)).set;
        Some(Part { id: self.add(node), shadow })
    }

    fn merit(&self, part: &Part) -> usize {
        let Ranked { set, ranks } = self.value(part.id);
        let is_mixed = set.contains(&true) && set.contains(&false);
        let is_new = self.builder.node(part.id).operands().all(|a| self.value(a).set != *set);
        let distance = ranks.iter().max().map_or(0, |rank| (rank + 1).ilog2() as usize / 2);
        4 * usize::from(is_mixed)
            + 3 * usize::from(*set != part.shadow)
            + 2 * usize::from(is_new)
            + distance
    }

    /// A formula of at most `room` operators.
    fn side(&mut self, room: usize) -> FormulaId {
        let fitting: Vec<FormulaId> =
            self.kept.iter().copied().filter(|&id| self.size(id) <= room).collect();
        let is_needed = self.operators.iter().any(|entry| matches!(entry.0, Operator::Binary(_)));
        match self.random.weighted(&self.sides).filter(|_| is_needed) {
            Some(Side::Constant) => {
                let value = self.random.chance(0.5);
                self.add(Node::Constant(value))
            }
            Some(Side::Fresh) if room > 0 => {
                let size = self.random.long_tailed(1, room.div_ceil(2));
                self.grow(size).id
            }
            Some(side @ (Side::Repeated | Side::Similar)) if !fitting.is_empty() => {
                let recent = self.random.below(fitting.len()).max(self.random.below(fitting.len()));
                if side == Side::Similar { self.similar(fitting[recent]) } else { fitting[recent] }
            }
            _ => self.atom(),
        }
    }

    /// The formula with another operator, order of operands or atom in one place.
    fn similar(&mut self, id: FormulaId) -> FormulaId {
        let is_binary = matches!(self.builder.node(id), Node::Binary(..));
        let mut alike = self.operators.clone();
        alike.retain(|entry| matches!(entry.0, Operator::Binary(_)) == is_binary);
        let node = match (
            self.builder.node(id).clone(),
            self.random.weighted(&alike),
            self.random.below(4),
        ) {
            (Node::Unary(_, a), Some(Operator::Unary(op)), 0) => Node::Unary(op, a),
            (Node::Unary(op, a), ..) => Node::Unary(op, self.similar(a)),
            (Node::Binary(_, a, b), Some(Operator::Binary(op)), 0) => Node::Binary(op, a, b),
            (Node::Binary(op, a, b), _, 1) => Node::Binary(op, b, a),
            (Node::Binary(op, a, b), _, 2) => Node::Binary(op, self.similar(a), b),
            (Node::Binary(op, a, b), ..) => Node::Binary(op, a, self.similar(b)),
            _ => return self.atom(),
        };
        self.add(node)
    }

    fn atom(&mut self) -> FormulaId {
        let node = match self.atoms.is_empty() {
            true => Node::Constant(true),
            false => Node::Atom(Atom::Name((*self.random.pick(&self.atoms)).into())),
        };
        self.add(node)
    }

    /// A formula's set, changed in one state of the rarer kind, or in a quarter of all states.
    fn disturbed(&mut self, id: FormulaId) -> Vec<bool> {
        let mut set = self.value(id).set.clone();
        let rarer = 2 * set.iter().filter(|&&member| member).count() < set.len();
        let rare: Vec<usize> = (0..set.len()).filter(|&state| set[state] == rarer).collect();
        if !rare.is_empty() && self.random.chance(0.5) {
            set[*self.random.pick(&rare)] = !rarer;
        } else {
            set.iter_mut().for_each(|member| *member ^= self.random.chance(0.25));
        }
        set
    }

    fn add(&mut self, node: Node) -> FormulaId {
        let id = self.builder.add(node);
        self.learn(id);
        id
    }

    /// Beyond CTL the builder may have taken an operator apart, into nodes that are new too.
    fn learn(&mut self, id: FormulaId) {
        if self.known.len() <= id.index() {
            self.known.resize(id.index() + 1, None);
        }
        if self.known[id.index()].is_none() {
            let node = self.builder.node(id).clone();
            node.operands().for_each(|a| self.learn(a));
            let own = usize::from(Operator::of(&node).is_some());
            let size = own + node.operands().map(|a| self.size(a)).sum::<usize>();
            self.known[id.index()] = Some((self.evaluate(&node, None), size));
        }
    }

    /// A node's value, with a part's shadow in that part's place if one is given.
    fn evaluate(&self, node: &Node, shadowed: Option<&Part>) -> Ranked {
        let Some(ranker) = self.ranker else { return Ranked::default() };
        ranker.node(node, |id| match shadowed {
            Some(part) if part.id == id => &part.shadow,
            _ => &self.value(id).set,
        })
    }

    fn value(&self, id: FormulaId) -> &Ranked {
        &self.entry(id).0
    }

    fn size(&self, id: FormulaId) -> usize {
        self.entry(id).1
    }

    fn entry(&self, id: FormulaId) -> &(Ranked, usize) {
        self.known[id.index()].as_ref().expect("each node is learnt as it is added")
    }
}
