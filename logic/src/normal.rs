//! Negation normal form: the formulas that certificates make claims about.

use std::collections::HashMap;
use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::{Atom, Binary, Builder, Formula, FormulaId, Node, Unary};

/// A formula in a [`Normal`] table. Formulas come in pairs, and `!id` is the negation of `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct NodeId(u32);

impl NodeId {
    /// The formula `TRUE`.
    pub const TRUE: NodeId = NodeId(0);
    /// The formula `FALSE`.
    pub const FALSE: NodeId = NodeId(1);

    /// The id at a position of the table.
    pub fn new(index: u32) -> NodeId {
        NodeId(index)
    }

    /// The position in the table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for NodeId {
    type Output = NodeId;

    #[inline]
    fn not(self) -> NodeId {
        NodeId(self.0 ^ 1)
    }
}

/// An atom in a [`Normal`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct AtomId(u32);

impl AtomId {
    /// The position in [`Normal::atoms`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One operator of negation normal form. The order of the variants is part of the certificate format.
///
/// The six CTL operators range over all maximal paths, which may end at a deadlock. Only `E` and `A`
/// know of fairness. Those from `X` on are path formulas, and occur only below `E` or `A`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Nnf {
    /// Holds everywhere.
    True,
    /// Holds nowhere.
    False,
    /// The atom holds.
    Atom(AtomId),
    /// The atom does not hold.
    NotAtom(AtomId),
    /// Both.
    And(NodeId, NodeId),
    /// At least one.
    Or(NodeId, NodeId),
    /// In some successor.
    EX(NodeId),
    /// In every successor.
    AX(NodeId),
    /// Until, on some path. `EF b` is `EU(TRUE, b)`.
    EU(NodeId, NodeId),
    /// Release, on every path. `AG b` is `AR(FALSE, b)`.
    AR(NodeId, NodeId),
    /// Until, on every path. `AF b` is `AU(TRUE, b)`.
    AU(NodeId, NodeId),
    /// Release, on some path. `EG b` is `ER(FALSE, b)`.
    ER(NodeId, NodeId),
    /// Some infinite fair path satisfies the path formula.
    E(NodeId),
    /// Every infinite fair path satisfies the path formula.
    A(NodeId),
    /// Next.
    X(NodeId),
    /// Until.
    U(NodeId, NodeId),
    /// Release.
    R(NodeId, NodeId),
    /// Previous; false at the first position.
    Y(NodeId),
    /// Previous; true at the first position.
    Z(NodeId),
    /// Since.
    S(NodeId, NodeId),
    /// Trigger.
    T(NodeId, NodeId),
}

impl Nnf {
    /// The operands, from left to right.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = NodeId> {
        use Nnf::*;
        let operands = match self {
            True | False | Atom(_) | NotAtom(_) => [None, None],
            EX(a) | AX(a) | E(a) | A(a) | X(a) | Y(a) | Z(a) => [Some(a), None],
            And(a, b) | Or(a, b) | EU(a, b) | AR(a, b) | AU(a, b) | ER(a, b) => [Some(a), Some(b)],
            U(a, b) | R(a, b) | S(a, b) | T(a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    /// The same operator over other operands.
    pub fn map(self, mut f: impl FnMut(NodeId) -> NodeId) -> Nnf {
        use Nnf::*;
        match self {
            True | False | Atom(_) | NotAtom(_) => self,
            And(a, b) => And(f(a), f(b)),
            Or(a, b) => Or(f(a), f(b)),
            EX(a) => EX(f(a)),
            AX(a) => AX(f(a)),
            EU(a, b) => EU(f(a), f(b)),
            AR(a, b) => AR(f(a), f(b)),
            AU(a, b) => AU(f(a), f(b)),
            ER(a, b) => ER(f(a), f(b)),
            E(a) => E(f(a)),
            A(a) => A(f(a)),
            X(a) => X(f(a)),
            U(a, b) => U(f(a), f(b)),
            R(a, b) => R(f(a), f(b)),
            Y(a) => Y(f(a)),
            Z(a) => Z(f(a)),
            S(a, b) => S(f(a), f(b)),
            T(a, b) => T(f(a), f(b)),
        }
    }

    /// The negation: the dual operator over the negated operands.
    pub fn dual(self) -> Nnf {
        use Nnf::*;
        match self.map(|a| !a) {
            True => False,
            False => True,
            Atom(p) => NotAtom(p),
            NotAtom(p) => Atom(p),
            And(a, b) => Or(a, b),
            Or(a, b) => And(a, b),
            EX(a) => AX(a),
            AX(a) => EX(a),
            EU(a, b) => AR(a, b),
            AR(a, b) => EU(a, b),
            AU(a, b) => ER(a, b),
            ER(a, b) => AU(a, b),
            E(a) => A(a),
            A(a) => E(a),
            X(a) => X(a),
            U(a, b) => R(a, b),
            R(a, b) => U(a, b),
            Y(a) => Z(a),
            Z(a) => Y(a),
            S(a, b) => T(a, b),
            T(a, b) => S(a, b),
        }
    }

    /// An operand or constant that equals this formula under every deadlock mode, if there is one.
    /// [`Normal::insert`] tries the dual too.
    fn folded(self) -> Option<NodeId> {
        const TRUE: NodeId = NodeId::TRUE;
        const FALSE: NodeId = NodeId::FALSE;
        use Nnf::*;
        match self {
            And(FALSE, _) | And(_, FALSE) | EX(FALSE) | E(FALSE) | X(FALSE) => Some(FALSE),
            And(TRUE, a) | And(a, TRUE) => Some(a),
            And(a, b) if a == !b => Some(FALSE),
            And(a, b) if a == b => Some(a),
            EU(a, b) | AU(a, b) | U(a, b) if a == FALSE || b == FALSE || b == TRUE => Some(b),
            _ => None,
        }
    }
}

/// A table of formulas in negation normal form, each stored once and next to its negation.
#[derive(Clone, Debug)]
pub struct Normal {
    nodes: Vec<Nnf>,
    path: Vec<bool>,
    ids: HashMap<Nnf, NodeId>,
    atoms: Vec<Atom>,
    atom_ids: HashMap<String, AtomId>,
}

impl Default for Normal {
    fn default() -> Self {
        Normal {
            nodes: vec![Nnf::True, Nnf::False],
            path: vec![false, false],
            ids: HashMap::from([(Nnf::True, NodeId::TRUE), (Nnf::False, NodeId::FALSE)]),
            atoms: Vec::new(),
            atom_ids: HashMap::new(),
        }
    }
}

impl Normal {
    /// A table of just `TRUE` and `FALSE`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a formula whose operands are in the table. Constant operands are folded away.
    pub fn insert(&mut self, node: Nnf) -> NodeId {
        if let Some(id) = node.folded().or_else(|| node.dual().folded().map(|id| !id)) {
            return id;
        }
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        use Nnf::*;
        let path = match node {
            And(a, b) | Or(a, b) => self.is_path(a) || self.is_path(b),
            _ => matches!(node, X(_) | U(..) | R(..) | Y(_) | Z(_) | S(..) | T(..)),
        };
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.extend([node, node.dual()]);
        self.path.extend([path, path]);
        self.ids.extend([(node, id), (node.dual(), !id)]);
        id
    }

    /// Adds an atom.
    pub fn atom(&mut self, atom: &Atom) -> NodeId {
        let id = *self.atom_ids.entry(atom.to_string()).or_insert_with(|| {
            self.atoms.push(atom.clone());
            AtomId(self.atoms.len() as u32 - 1)
        });
        self.insert(Nnf::Atom(id))
    }

    /// The atom of the table that prints as this one does, and so would be taken for it.
    pub fn namesake(&self, atom: &Atom) -> Option<&Atom> {
        self.atom_ids.get(&atom.to_string()).map(|id| &self.atoms[id.index()])
    }

    /// The formula with this id.
    #[inline]
    pub fn node(&self, id: NodeId) -> Nnf {
        self.nodes[id.index()]
    }

    /// All formulas, by id. Operands come before their operator.
    pub fn nodes(&self) -> &[Nnf] {
        &self.nodes
    }

    /// All atoms, by id.
    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// Whether the formula has a path operator that no quantifier covers.
    pub fn is_path(&self, id: NodeId) -> bool {
        self.path[id.index()]
    }

    /// The roots and all their subformulas, operands first.
    pub fn subformulas(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        let mut found = std::collections::BTreeSet::new();
        let mut stack: Vec<NodeId> = roots.into_iter().collect();
        while let Some(id) = stack.pop() {
            if found.insert(id) {
                stack.extend(self.node(id).operands());
            }
        }
        found.into_iter().collect()
    }

    /// The largest state formulas in a path formula, which are the atoms of its tableau.
    pub fn state_leaves(&self, path: NodeId) -> Vec<NodeId> {
        let mut found = std::collections::BTreeSet::new();
        let mut stack = vec![path];
        while let Some(id) = stack.pop() {
            if found.insert(id) && self.is_path(id) {
                stack.extend(self.node(id).operands());
            }
        }
        found.into_iter().filter(|&id| !self.is_path(id)).collect()
    }

    /// Finds the formulas of a certificate's table in this one. That table has printed atoms, and
    /// the first formula of each pair. The result has an entry for each of its ids.
    pub fn identify(&self, atoms: &[String], pairs: &[Nnf]) -> Vec<Option<NodeId>> {
        let atoms: Vec<_> = atoms.iter().map(|text| self.atom_ids.get(text).copied()).collect();
        let atom = |id: AtomId| atoms.get(id.index()).copied().flatten();
        let mut found: Vec<Option<NodeId>> = Vec::new();
        for &node in pairs {
            let operand = |a: NodeId| found.get(a.index()).copied().flatten();
            let ours = match node {
                Nnf::Atom(id) => atom(id).map(Nnf::Atom),
                Nnf::NotAtom(id) => atom(id).map(Nnf::NotAtom),
                _ if node.operands().any(|a| operand(a).is_none()) => None,
                _ => Some(node.map(|a| operand(a).unwrap_or(a))),
            };
            let id = ours.and_then(|node| self.ids.get(&node).copied());
            found.extend([id, id.map(|id| !id)]);
        }
        found
    }

    /// A formula of the table in the syntax that users write, for messages and explanations.
    /// `E` and `A` over one operator come out as CTL operators, so fairness does not show.
    pub fn formula(&self, root: NodeId) -> Formula {
        const TRUE: NodeId = NodeId::TRUE;
        const FALSE: NodeId = NodeId::FALSE;
        let mut builder = Builder::new();
        let mut ids: HashMap<NodeId, FormulaId> = HashMap::new();
        for id in self.subformulas([root]) {
            let unary = |op, a| Node::Unary(op, ids[&a]);
            let binary = |op, a, b| Node::Binary(op, ids[&a], ids[&b]);
            let atom = |p: AtomId| Node::Atom(self.atoms[p.index()].clone());
            let node = match self.node(id) {
                Nnf::True | Nnf::False => Node::Constant(id == TRUE),
                Nnf::Atom(p) => atom(p),
                Nnf::NotAtom(p) => Node::Unary(Unary::Not, builder.add(atom(p))),
                Nnf::And(a, b) => binary(Binary::And, a, b),
                Nnf::Or(a, b) => binary(Binary::Or, a, b),
                Nnf::EX(a) => unary(Unary::EX, a),
                Nnf::AX(a) => unary(Unary::AX, a),
                Nnf::EU(TRUE, b) => unary(Unary::EF, b),
                Nnf::AU(TRUE, b) => unary(Unary::AF, b),
                Nnf::ER(FALSE, b) => unary(Unary::EG, b),
                Nnf::AR(FALSE, b) => unary(Unary::AG, b),
                Nnf::EU(a, b) => binary(Binary::EU, a, b),
                Nnf::AU(a, b) => binary(Binary::AU, a, b),
                Nnf::ER(a, b) => binary(Binary::ER, a, b),
                Nnf::AR(a, b) => binary(Binary::AR, a, b),
                Nnf::E(TRUE) => unary(Unary::EG, TRUE),
                Nnf::A(FALSE) => unary(Unary::AF, FALSE),
                Nnf::E(a) => unary(Unary::E, a),
                Nnf::A(a) => unary(Unary::A, a),
                Nnf::X(a) => unary(Unary::X, a),
                Nnf::U(TRUE, b) => unary(Unary::F, b),
                Nnf::R(FALSE, b) => unary(Unary::G, b),
                Nnf::U(a, b) => binary(Binary::U, a, b),
                Nnf::R(a, b) => binary(Binary::R, a, b),
                Nnf::Y(a) => unary(Unary::Y, a),
                Nnf::Z(a) => unary(Unary::Z, a),
                Nnf::S(a, b) => binary(Binary::S, a, b),
                Nnf::T(a, b) => binary(Binary::T, a, b),
            };
            ids.insert(id, builder.add(node));
        }
        builder.finish(ids[&root])
    }

    /// The start of a formula's text. Normal form shares subformulas, so all of it can be far too long.
    pub fn excerpt(&self, id: NodeId, characters: usize) -> String {
        self.formula(id).excerpt(characters)
    }
}
