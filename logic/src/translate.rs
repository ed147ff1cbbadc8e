//! From the formulas that users write to negation normal form.

use crate::{Binary, Formula, Nnf, Node, NodeId, Normal, Unary};

/// The paths that a formula's quantifiers range over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paths {
    /// All paths that cannot be extended: the infinite ones, and those that end at a deadlock.
    /// This concerns the CTL operators; a quantifier beyond CTL always means infinite paths.
    Maximal,
    /// The infinite paths that meet each fairness constraint infinitely often.
    Fair,
}

impl Normal {
    /// Adds a formula. A bare path formula is read as `A` of it.
    pub fn add(&mut self, formula: &Formula, paths: Paths) -> NodeId {
        let root = self.add_each(formula, paths)[formula.root().index()];
        let is_bare = formula.path_formulas()[formula.root().index()];
        if is_bare { self.insert(Nnf::A(root)) } else { root }
    }

    /// Adds a formula, and gives the normal form of each of its nodes.
    pub fn add_each(&mut self, formula: &Formula, paths: Paths) -> Vec<NodeId> {
        let mut ids: Vec<NodeId> = Vec::with_capacity(formula.nodes().len());
        for node in formula.nodes() {
            ids.push(match *node {
                Node::Constant(true) => NodeId::TRUE,
                Node::Constant(false) => NodeId::FALSE,
                Node::Atom(ref atom) => self.atom(atom),
                Node::Unary(op, a) => self.unary(op, ids[a.index()], paths),
                Node::Binary(op, a, b) => self.binary(op, ids[a.index()], ids[b.index()], paths),
            });
        }
        ids
    }

    /// The formula that says that some path starts here.
    pub fn has_path(&mut self, paths: Paths) -> NodeId {
        match paths {
            Paths::Maximal => NodeId::TRUE,
            Paths::Fair => self.insert(Nnf::E(NodeId::TRUE)),
        }
    }

    fn unary(&mut self, op: Unary, a: NodeId, paths: Paths) -> NodeId {
        let (yes, no) = (NodeId::TRUE, NodeId::FALSE);
        match op {
            Unary::Not => !a,
            Unary::EX => {
                let goal = self.on_path(a, paths);
                self.insert(Nnf::EX(goal))
            }
            Unary::AX => !self.unary(Unary::EX, !a, paths),
            Unary::EF => self.binary(Binary::EU, yes, a, paths),
            Unary::AF => self.binary(Binary::AU, yes, a, paths),
            Unary::EG => self.binary(Binary::ER, no, a, paths),
            Unary::AG => self.binary(Binary::AR, no, a, paths),
            Unary::E => self.insert(Nnf::E(a)),
            Unary::A => self.insert(Nnf::A(a)),
            Unary::X => self.insert(Nnf::X(a)),
            Unary::F => self.insert(Nnf::U(yes, a)),
            Unary::G => self.insert(Nnf::R(no, a)),
            Unary::Y => self.insert(Nnf::Y(a)),
            Unary::Z => self.insert(Nnf::Z(a)),
            Unary::H => self.insert(Nnf::T(no, a)),
            Unary::O => self.insert(Nnf::S(yes, a)),
        }
    }

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId, paths: Paths) -> NodeId {
        match op {
            Binary::And => self.insert(Nnf::And(a, b)),
            Binary::Or => self.insert(Nnf::Or(a, b)),
            Binary::Implies => self.insert(Nnf::Or(!a, b)),
            Binary::Xor => self.binary(Binary::Iff, a, !b, paths),
            Binary::Iff => {
                let (both, neither) = (self.insert(Nnf::And(a, b)), self.insert(Nnf::And(!a, !b)));
                self.insert(Nnf::Or(both, neither))
            }
            Binary::EU => {
                let goal = self.on_path(b, paths);
                self.insert(Nnf::EU(a, goal))
            }
            Binary::ER if paths == Paths::Maximal => self.insert(Nnf::ER(a, b)),
            Binary::ER => {
                let both = self.insert(Nnf::And(a, b));
                let released = self.binary(Binary::EU, b, both, paths);
                let forever = self.insert(Nnf::R(NodeId::FALSE, b));
                let forever = self.insert(Nnf::E(forever));
                self.insert(Nnf::Or(released, forever))
            }
            Binary::AR => !self.binary(Binary::EU, !a, !b, paths),
            Binary::AU => !self.binary(Binary::ER, !a, !b, paths),
            Binary::EW => self.weak_until(Binary::ER, a, b, paths),
            Binary::AW => self.weak_until(Binary::AR, a, b, paths),
            Binary::W => self.weak_until(Binary::R, a, b, paths),
            Binary::U => self.insert(Nnf::U(a, b)),
            Binary::R => self.insert(Nnf::R(a, b)),
            Binary::S => self.insert(Nnf::S(a, b)),
            Binary::T => self.insert(Nnf::T(a, b)),
        }
    }

    /// `a W b` is `b R (a | b)`.
    fn weak_until(&mut self, release: Binary, a: NodeId, b: NodeId, paths: Paths) -> NodeId {
        let either = self.insert(Nnf::Or(a, b));
        self.binary(release, b, either, paths)
    }

    /// `a` holds, and a path that counts goes on from here.
    fn on_path(&mut self, a: NodeId, paths: Paths) -> NodeId {
        let path = self.has_path(paths);
        self.insert(Nnf::And(a, path))
    }
}
