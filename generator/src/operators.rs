//! The operators of each logic, and how often to draw them.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use certl_logic::{Binary, Formula, Node, Unary};

/// The logic of generated formulas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Logic {
    /// CTL, with weak until and release.
    #[default]
    Ctl,
    /// LTL, with the past operators.
    Ltl,
    /// CTL*.
    #[value(name = "ctl*", alias = "ctl-star")]
    CtlStar,
}

/// An operator of CTL*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    /// One operand.
    Unary(Unary),
    /// Two operands.
    Binary(Binary),
}

/// Each operator, with its usual weight in CTL, LTL and CTL*.
const TABLE: [(Operator, [u32; 3]); 32] = {
    use {Binary::*, Operator::Binary as Two, Operator::Unary as One, Unary::*};
    [
        (One(Not), [6, 6, 5]),
        (Two(And), [5, 5, 5]),
        (Two(Or), [5, 5, 5]),
        (Two(Implies), [3, 3, 2]),
        (Two(Iff), [1, 1, 1]),
        (Two(Xor), [1, 1, 1]),
        (One(EX), [4, 0, 1]),
        (One(AX), [4, 0, 1]),
        (One(EF), [4, 0, 1]),
        (One(AF), [4, 0, 1]),
        (One(EG), [4, 0, 1]),
        (One(AG), [4, 0, 1]),
        (Two(EU), [4, 0, 1]),
        (Two(AU), [4, 0, 1]),
        (Two(EW), [2, 0, 0]),
        (Two(AW), [2, 0, 0]),
        (Two(ER), [2, 0, 0]),
        (Two(AR), [2, 0, 0]),
        (One(E), [0, 0, 8]),
        (One(A), [0, 0, 8]),
        (One(X), [0, 7, 7]),
        (One(F), [0, 8, 8]),
        (One(G), [0, 8, 8]),
        (Two(U), [0, 7, 7]),
        (Two(W), [0, 2, 2]),
        (Two(R), [0, 3, 3]),
        (One(Y), [0, 1, 0]),
        (One(Z), [0, 1, 0]),
        (One(H), [0, 1, 0]),
        (One(O), [0, 1, 0]),
        (Two(S), [0, 1, 0]),
        (Two(T), [0, 1, 0]),
    ]
};

impl Operator {
    /// The operator of a node, unless it is an atom or a constant.
    pub fn of(node: &Node) -> Option<Operator> {
        match *node {
            Node::Unary(op, _) => Some(Operator::Unary(op)),
            Node::Binary(op, ..) => Some(Operator::Binary(op)),
            Node::Constant(_) | Node::Atom(_) => None,
        }
    }

    pub(crate) fn is_boolean(self) -> bool {
        match self {
            Operator::Unary(op) => op == Unary::Not,
            Operator::Binary(op) => op.is_boolean(),
        }
    }

    pub(crate) fn is_past(self) -> bool {
        use {Binary::*, Unary::*};
        matches!(self, Operator::Unary(Y | Z | H | O) | Operator::Binary(S | T))
    }

    pub(crate) fn is_path(self) -> bool {
        match self {
            Operator::Unary(op) => op.is_path(),
            Operator::Binary(op) => op.is_path(),
        }
    }
}

/// The name in lists of weights and in the cross-checking protocol: `not`, `and`, `EX`, `AU`...
impl Display for Operator {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Operator::Unary(Unary::Not) => f.write_str("not"),
            Operator::Binary(op) if op.is_boolean() => {
                f.write_str(&format!("{op:?}").to_lowercase())
            }
            Operator::Unary(op) => op.fmt(f),
            Operator::Binary(op) => op.fmt(f),
        }
    }
}

impl FromStr for Operator {
    type Err = String;

    fn from_str(name: &str) -> Result<Operator, String> {
        let all = || TABLE.iter().map(|row| row.0);
        all().find(|op| op.to_string().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<String> = all().map(|op| op.to_string()).collect();
            format!("no operator `{name}`; the operators are {}", names.join(", "))
        })
    }
}

/// How often each operator of a logic is drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights {
    logic: Logic,
    table: Vec<(Operator, u32)>,
}

impl Weights {
    /// The usual weights of a logic.
    pub fn new(logic: Logic) -> Weights {
        Weights { logic, table: TABLE.iter().map(|row| (row.0, row.1[logic as usize])).collect() }
    }

    /// The logic.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    /// Changes a weight; 0 leaves the operator out. An operator of another logic is refused.
    pub fn set(&mut self, operator: Operator, weight: u32) -> Result<(), String> {
        for (entry, row) in self.table.iter_mut().zip(TABLE).filter(|(_, row)| row.0 == operator) {
            if weight > 0 && self.logic != Logic::CtlStar && row.1[self.logic as usize] == 0 {
                return Err(format!(
                    "`{operator}` is not in this logic; choose another with --logic"
                ));
            }
            entry.1 = weight;
        }
        Ok(())
    }

    /// Leaves out the operators that `keep` turns down.
    pub fn retain(&mut self, keep: impl Fn(Operator) -> bool) {
        self.table.iter_mut().filter(|entry| !keep(entry.0)).for_each(|entry| entry.1 = 0);
    }

    /// Whether a temporal operator that is typical of the logic is still drawn.
    pub fn are_temporal(&self) -> bool {
        self.drawn().any(|(operator, _)| match operator {
            _ if self.logic != Logic::Ctl => operator.is_path(),
            Operator::Unary(op) => op.parts().is_some(),
            Operator::Binary(op) => op.parts().is_some(),
        })
    }

    /// The operators that are drawn, with their weights.
    pub(crate) fn drawn(&self) -> impl Iterator<Item = (Operator, u32)> {
        self.table.iter().copied().filter(|entry| entry.1 > 0)
    }

    /// Whether an operator is drawn.
    pub(crate) fn has(&self, operator: Operator) -> bool {
        self.drawn().any(|entry| entry.0 == operator)
    }

    /// Whether a formula has only operators that are drawn.
    pub(crate) fn cover(&self, formula: &Formula) -> bool {
        formula.nodes().iter().filter_map(Operator::of).all(|operator| self.has(operator))
    }
}

/// The number of operators in a formula's text.
pub fn operator_count(formula: &Formula) -> usize {
    let mut counts: Vec<usize> = Vec::new();
    for node in formula.nodes() {
        let own = usize::from(Operator::of(node).is_some());
        counts.push(node.operands().fold(own, |sum, a| sum.saturating_add(counts[a.index()])));
    }
    counts[formula.root().index()]
}
