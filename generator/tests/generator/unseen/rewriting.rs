//! Simplifiers with one rule that is no law.

use certl_logic::Binary::{self, *};
use certl_logic::Node::{Binary as Two, Constant, Unary as One};
use certl_logic::Unary::{self, *};
use certl_logic::{Builder, Formula, FormulaId, Node};

use super::Flaw::{self, *};

pub fn rewritten(formula: &Formula, flaw: Option<Flaw>) -> Formula {
    let (mut rules, mut ids) = (Rules(Builder::new()), Vec::<FormulaId>::new());
    for node in formula.nodes() {
        let node = node.map(|a| ids[a.index()]);
        let node = flaw.and_then(|flaw| rules.apply(flaw, &node)).unwrap_or(node);
        ids.push(rules.0.add(node));
    }
    rules.0.finish(ids[formula.root().index()])
}

struct Rules(Builder);

impl Rules {
    fn one(&mut self, op: Unary, a: FormulaId) -> FormulaId {
        self.0.add(One(op, a))
    }

    fn two(&mut self, op: Binary, a: FormulaId, b: FormulaId) -> FormulaId {
        self.0.add(Two(op, a, b))
    }

    fn apply(&mut self, flaw: Flaw, node: &Node) -> Option<Node> {
        let left = self.0.node(node.operands().next()?).clone();
        let right = self.0.node(node.operands().last()?).clone();
        Some(match (flaw, node.clone(), left, right) {
            (SplitsAf, One(AF, _), Two(Or, a, b), _) => Two(Or, self.one(AF, a), self.one(AF, b)),
            (SplitsEg, One(EG, _), Two(And, a, b), _) => Two(And, self.one(EG, a), self.one(EG, b)),
            (JoinsEf, Two(And, ..), One(EF, a), One(EF, b)) => One(EF, self.two(And, a, b)),
            (JoinsAx, Two(Or, ..), One(AX, a), One(AX, b)) => One(AX, self.two(Or, a, b)),
            (SwapsAfAg, One(AF, _), One(AG, a), _) => One(AG, self.one(AF, a)),
            (SwapsEgEx, One(EG, _), One(EX, a), _) => One(EX, self.one(EG, a)),
            (DropsEg, One(EG, _), inner @ One(EF, _), _) => inner,
            (FlattensUntils, Two(EU, a, _), _, Two(EU, b, c)) => Two(EU, self.two(Or, a, b), c),
            (SplitsUntil, Two(EU, _, c), Two(Or, a, b), _) => {
                Two(Or, self.two(EU, a, c), self.two(EU, b, c))
            }
            (UntilOfFalse, Two(AU, ..), Constant(false), _)
            | (WeakUntilOfFalse, Two(EW, ..), _, Constant(false)) => Constant(false),
            (Idempotent, Two(Xor | Implies, a, b), left, _) if a == b => left,
            (AbsorbsWrongly, Two(And, a, _), _, right @ One(EF | AF, b)) if a == b => right,
            (NegatesBothSides, One(Not, _), Two(Iff, a, b), _) => {
                Two(Iff, self.one(Not, a), self.one(Not, b))
            }
            (Regroups, Two(Implies, _, c), Two(Implies, a, b), _) => {
                Two(Implies, a, self.two(Implies, b, c))
            }
            _ => return None,
        })
    }
}
