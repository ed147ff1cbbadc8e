//! The syntax of CTL*, as a hash-consed DAG.

use std::collections::HashMap;
use std::sync::Arc;

/// A subformula: an index into the nodes of one [`Formula`] or [`Builder`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FormulaId(u32);

impl FormulaId {
    /// The position in [`Formula::nodes`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A proposition about one state. Its text is its identity.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// A label of a Kripke structure. It is printed in quotes where it needs them.
    Name(Arc<str>),
    /// An expression in a model's own language, such as `p1 + p2 <= 3`. It is printed as it is, so
    /// it must bind tighter than the temporal operators, or bring its own parentheses.
    Expression(Arc<str>),
}

impl Atom {
    /// The name or the expression, without quotes.
    pub fn text(&self) -> &str {
        let (Atom::Name(text) | Atom::Expression(text)) = self;
        text
    }
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Unary {
    /// Negation.
    Not,
    /// In some successor.
    EX,
    /// In every successor.
    AX,
    /// Eventually, on some path.
    EF,
    /// Eventually, on every path.
    AF,
    /// Always, on some path.
    EG,
    /// Always, on every path.
    AG,
    /// On some path.
    E,
    /// On every path.
    A,
    /// At the next position of the path.
    X,
    /// Now or later on the path.
    F,
    /// From now on along the path.
    G,
    /// At the previous position; false at the first.
    Y,
    /// At the previous position; true at the first.
    Z,
    /// Now and at every earlier position.
    H,
    /// Now or at some earlier position.
    O,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Binary {
    /// Both.
    And,
    /// At least one.
    Or,
    /// Exactly one.
    Xor,
    /// The right one, if the left one.
    Implies,
    /// Both or neither.
    Iff,
    /// Until, on some path.
    EU,
    /// Until, on every path.
    AU,
    /// Weak until, on some path.
    EW,
    /// Weak until, on every path.
    AW,
    /// Release, on some path.
    ER,
    /// Release, on every path.
    AR,
    /// The right one comes, and the left one holds before it.
    U,
    /// The left one holds until the right one does, or forever.
    W,
    /// The right one holds up to and including the left one, or forever.
    R,
    /// Since: the mirror image of `U`.
    S,
    /// Trigger: the mirror image of `R`.
    T,
}

/// Each CTL operator, with the quantifier and the path operator that it consists of.
const UNARY_PARTS: [(Unary, Unary, Unary); 6] = [
    (Unary::EX, Unary::E, Unary::X),
    (Unary::AX, Unary::A, Unary::X),
    (Unary::EF, Unary::E, Unary::F),
    (Unary::AF, Unary::A, Unary::F),
    (Unary::EG, Unary::E, Unary::G),
    (Unary::AG, Unary::A, Unary::G),
];
const BINARY_PARTS: [(Binary, Unary, Binary); 6] = [
    (Binary::EU, Unary::E, Binary::U),
    (Binary::AU, Unary::A, Binary::U),
    (Binary::EW, Unary::E, Binary::W),
    (Binary::AW, Unary::A, Binary::W),
    (Binary::ER, Unary::E, Binary::R),
    (Binary::AR, Unary::A, Binary::R),
];

impl Unary {
    /// The quantifier and the path operator of a CTL operator: `(E, F)` for `EF`.
    pub fn parts(self) -> Option<(Unary, Unary)> {
        UNARY_PARTS.iter().find(|row| row.0 == self).map(|row| (row.1, row.2))
    }

    /// Whether this is a temporal operator with no quantifier.
    pub fn is_path(self) -> bool {
        use Unary::*;
        matches!(self, X | F | G | Y | Z | H | O)
    }
}

impl Binary {
    /// The quantifier and the path operator of a CTL operator: `(E, U)` for `EU`.
    pub fn parts(self) -> Option<(Unary, Binary)> {
        BINARY_PARTS.iter().find(|row| row.0 == self).map(|row| (row.1, row.2))
    }

    /// Whether this is a temporal operator with no quantifier.
    pub fn is_path(self) -> bool {
        use Binary::*;
        matches!(self, U | W | R | S | T)
    }

    /// Whether this is a Boolean connective.
    pub fn is_boolean(self) -> bool {
        !self.is_path() && self.parts().is_none()
    }
}

/// One operator and its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    /// `TRUE` or `FALSE`.
    Constant(bool),
    /// A proposition.
    Atom(Atom),
    /// An operator with one operand.
    Unary(Unary, FormulaId),
    /// An operator with two operands.
    Binary(Binary, FormulaId, FormulaId),
}

impl Node {
    /// The operands, from left to right.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = FormulaId> + use<> {
        let operands = match *self {
            Node::Constant(_) | Node::Atom(_) => [None, None],
            Node::Unary(_, a) => [Some(a), None],
            Node::Binary(_, a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    /// The same operator over other operands.
    pub fn map(&self, mut operand: impl FnMut(FormulaId) -> FormulaId) -> Node {
        match *self {
            Node::Constant(_) | Node::Atom(_) => self.clone(),
            Node::Unary(op, a) => Node::Unary(op, operand(a)),
            Node::Binary(op, a, b) => Node::Binary(op, operand(a), operand(b)),
        }
    }

    /// Whether this is a path formula, given which operands are.
    fn is_path(&self, path: &[bool]) -> bool {
        match *self {
            Node::Unary(Unary::Not, a) => path[a.index()],
            Node::Unary(op, _) => op.is_path(),
            Node::Binary(op, a, b) if op.is_boolean() => path[a.index()] || path[b.index()],
            Node::Binary(op, ..) => op.is_path(),
            Node::Constant(_) | Node::Atom(_) => false,
        }
    }
}

/// Makes formulas, and gives equal subformulas the same id.
#[derive(Clone, Debug, Default)]
pub struct Builder {
    nodes: Vec<Node>,
    path: Vec<bool>,
    ids: HashMap<Node, FormulaId>,
}

impl Builder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node whose operands came from this builder.
    ///
    /// Each formula has one spelling: a quantifier over a path operator over state formulas becomes
    /// the CTL operator, and a CTL operator over a path formula is taken apart.
    pub fn add(&mut self, node: Node) -> FormulaId {
        let over_path = node.operands().any(|a| self.is_path(a));
        let node = match node {
            Node::Unary(op @ (Unary::E | Unary::A), a) => self.fused(op, a).unwrap_or(node),
            Node::Unary(op, a) if over_path && let Some((quantifier, op)) = op.parts() => {
                Node::Unary(quantifier, self.add(Node::Unary(op, a)))
            }
            Node::Binary(op, a, b) if over_path && let Some((quantifier, op)) = op.parts() => {
                Node::Unary(quantifier, self.add(Node::Binary(op, a, b)))
            }
            _ => node,
        };
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.path.push(node.is_path(&self.path));
            self.nodes.push(node.clone());
            FormulaId(self.nodes.len() as u32 - 1)
        })
    }

    fn fused(&self, quantifier: Unary, body: FormulaId) -> Option<Node> {
        let body = self.node(body);
        if body.operands().any(|a| self.is_path(a)) {
            return None;
        }
        match *body {
            Node::Unary(op, a) => UNARY_PARTS
                .iter()
                .find(|row| (row.1, row.2) == (quantifier, op))
                .map(|row| Node::Unary(row.0, a)),
            Node::Binary(op, a, b) => BINARY_PARTS
                .iter()
                .find(|row| (row.1, row.2) == (quantifier, op))
                .map(|row| Node::Binary(row.0, a, b)),
            _ => None,
        }
    }

    /// Adds a whole formula.
    pub fn import(&mut self, formula: &Formula) -> FormulaId {
        let mut ids = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            let id = self.add(node.map(|a| ids[a.index()]));
            ids.push(id);
        }
        ids[formula.root().index()]
    }

    /// The node with this id.
    pub fn node(&self, id: FormulaId) -> &Node {
        &self.nodes[id.index()]
    }

    /// Whether the subformula has a path operator that no quantifier covers.
    pub fn is_path(&self, id: FormulaId) -> bool {
        self.path[id.index()]
    }

    /// The formula with this root.
    pub fn finish(&self, root: FormulaId) -> Formula {
        Formula::extract(&self.nodes, root)
    }
}

/// The smallest logic that a formula is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragment {
    /// No temporal operator.
    Propositional,
    /// Every temporal operator has a quantifier of its own.
    Ctl,
    /// No quantifier, or one `A` around the whole.
    Ltl,
    /// Anything else.
    CtlStar,
}

/// A formula of CTL*. Equal subformulas are stored once, and equality is structural.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula {
    /// In left-to-right post-order, which is what makes the derived equality structural.
    nodes: Vec<Node>,
}

impl Formula {
    fn extract(source: &[Node], root: FormulaId) -> Formula {
        let mut ids: HashMap<FormulaId, FormulaId> = HashMap::new();
        let mut nodes = Vec::new();
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            let node = &source[id.index()];
            if let Some(operand) = node.operands().find(|a| !ids.contains_key(a)) {
                stack.push(operand);
            } else {
                nodes.push(node.map(|a| ids[&a]));
                ids.insert(id, FormulaId(nodes.len() as u32 - 1));
                stack.pop();
            }
        }
        Formula { nodes }
    }

    /// `TRUE` or `FALSE`.
    pub fn constant(value: bool) -> Formula {
        Formula { nodes: vec![Node::Constant(value)] }
    }

    /// The atom with this name.
    pub fn atom(name: &str) -> Formula {
        Atom::Name(name.into()).into()
    }

    /// `op a`. This copies `a`; use a [`Builder`] for a large formula.
    pub fn unary(op: Unary, a: &Formula) -> Formula {
        let mut builder = Builder::new();
        let a = builder.import(a);
        let root = builder.add(Node::Unary(op, a));
        builder.finish(root)
    }

    /// `a op b`. This copies both; use a [`Builder`] for a large formula.
    pub fn binary(op: Binary, a: &Formula, b: &Formula) -> Formula {
        let mut builder = Builder::new();
        let (a, b) = (builder.import(a), builder.import(b));
        let root = builder.add(Node::Binary(op, a, b));
        builder.finish(root)
    }

    /// The distinct subformulas. Operands come before their operator, and the root is last.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The ids of [`Formula::nodes`], in the same order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = FormulaId> + use<> {
        (0..self.nodes.len() as u32).map(FormulaId)
    }

    /// The id of the whole formula.
    pub fn root(&self) -> FormulaId {
        FormulaId(self.nodes.len() as u32 - 1)
    }

    /// The node with this id.
    pub fn node(&self, id: FormulaId) -> &Node {
        &self.nodes[id.index()]
    }

    /// A subformula as a formula of its own.
    pub fn subformula(&self, id: FormulaId) -> Formula {
        Formula::extract(&self.nodes, id)
    }

    /// The distinct atoms, from left to right.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Atom(atom) => Some(atom),
            _ => None,
        })
    }

    /// For each node, whether it has a path operator that no quantifier covers.
    pub fn path_formulas(&self) -> Vec<bool> {
        let mut path = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            path.push(node.is_path(&path));
        }
        path
    }

    /// The smallest logic that the formula is written in. `AG p` counts as CTL.
    pub fn fragment(&self) -> Fragment {
        let mut has_ctl_operator = false;
        let mut has_path_operator = false;
        let mut quantifiers = 0;
        for node in &self.nodes {
            match *node {
                Node::Unary(Unary::E | Unary::A, _) => quantifiers += 1,
                Node::Unary(op, _) if op.is_path() => has_path_operator = true,
                Node::Binary(op, ..) if op.is_path() => has_path_operator = true,
                Node::Unary(op, _) => has_ctl_operator |= op != Unary::Not,
                Node::Binary(op, ..) => has_ctl_operator |= !op.is_boolean(),
                Node::Constant(_) | Node::Atom(_) => {}
            }
        }
        let outer = usize::from(matches!(self.node(self.root()), Node::Unary(Unary::A, _)));
        match (has_ctl_operator, has_path_operator || quantifiers > 0) {
            (false, false) => Fragment::Propositional,
            (true, false) => Fragment::Ctl,
            (false, true) if quantifiers == outer => Fragment::Ltl,
            _ => Fragment::CtlStar,
        }
    }

    /// Whether the formula is in CTL, which includes the propositional ones.
    pub fn is_ctl(&self) -> bool {
        matches!(self.fragment(), Fragment::Propositional | Fragment::Ctl)
    }
}

impl From<Atom> for Formula {
    fn from(atom: Atom) -> Formula {
        Formula { nodes: vec![Node::Atom(atom)] }
    }
}
