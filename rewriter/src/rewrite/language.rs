//! Formulas as egg sees them.

use std::fmt::{self, Display, Formatter};

use certl_logic::{Atom, Binary, Builder, Formula, FormulaId, Node, Unary};
use egg::{CostFunction, ENodeOrVar, Id, Language, Pattern, RecExpr, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Operator {
    Leaf(Node),
    Unary(Unary),
    Binary(Binary),
}

/// An operator over classes of an e-graph. Operands that it lacks stay at their default.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Term {
    operator: Operator,
    operands: [Id; 2],
}

impl Term {
    fn new(node: &Node) -> Term {
        let id = |operand: FormulaId| Id::from(operand.index());
        let (operator, operands) = match *node {
            Node::Unary(op, a) => (Operator::Unary(op), [id(a), Id::default()]),
            Node::Binary(op, a, b) => (Operator::Binary(op), [id(a), id(b)]),
            _ => (Operator::Leaf(node.clone()), Default::default()),
        };
        Term { operator, operands }
    }

    fn arity(&self) -> usize {
        match self.operator {
            Operator::Leaf(_) => 0,
            Operator::Unary(_) => 1,
            Operator::Binary(_) => 2,
        }
    }

    /// The same operator over subformulas.
    pub fn node(&self, operands: &[FormulaId]) -> Node {
        match self.operator {
            Operator::Leaf(ref node) => node.clone(),
            Operator::Unary(op) => Node::Unary(op, operands[0]),
            Operator::Binary(op) => Node::Binary(op, operands[0], operands[1]),
        }
    }
}

impl Language for Term {
    type Discriminant = Operator;

    fn discriminant(&self) -> Operator {
        self.operator.clone()
    }

    fn matches(&self, other: &Term) -> bool {
        self.operator == other.operator
    }

    fn children(&self) -> &[Id] {
        &self.operands[..self.arity()]
    }

    fn children_mut(&mut self) -> &mut [Id] {
        let arity = self.arity();
        &mut self.operands[..arity]
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{:?}", self.operator)
    }
}

pub(super) fn expression(formula: &Formula) -> RecExpr<Term> {
    formula.nodes().iter().map(Term::new).collect()
}

pub(super) fn formula(expression: &RecExpr<Term>) -> Formula {
    let (mut builder, mut ids) = (Builder::new(), Vec::new());
    for term in expression {
        let operands: Vec<FormulaId> =
            term.children().iter().map(|&id| ids[usize::from(id)]).collect();
        ids.push(builder.add(term.node(&operands)));
    }
    builder.finish(ids[ids.len() - 1])
}

/// A side of a law, with a variable for each of `atoms`.
pub(super) fn pattern(side: &Formula, atoms: &[&Atom]) -> Pattern<Term> {
    let part =
        |node: &Node| match atoms.iter().position(|&a| matches!(node, Node::Atom(b) if a == b)) {
            Some(number) => ENodeOrVar::Var(Var::from_u32(number as u32)),
            None => ENodeOrVar::ENode(Term::new(node)),
        };
    Pattern::new(side.nodes().iter().map(part).collect())
}

/// Counts symbols. Among formulas of one size it prefers common operators, and negation on atoms.
pub(super) struct Length;

impl CostFunction<Term> for Length {
    type Cost = (usize, usize);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, term: &Term, mut cost_of: C) -> Self::Cost {
        let add = |a: Self::Cost, b: Self::Cost| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        let below = term.children().iter().fold((0, 0), |sum, &id| add(sum, cost_of(id)));
        let oddness = match term.operator {
            Operator::Unary(Unary::Not) => below.0,
            Operator::Binary(Binary::ER | Binary::AR | Binary::EW | Binary::AW | Binary::Xor) => 1,
            _ => 0,
        };
        add(below, (1, oddness))
    }
}
