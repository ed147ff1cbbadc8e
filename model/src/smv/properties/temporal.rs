//! Turns an expression with temporal operators into a formula.
//!
//! An atom may be faulty where the connectives around it settle their value without it, as in
//! `n != 0 & m / n = 1 & EX p`. No guard reaches across a temporal operator.

use certl_logic::{Binary, Bounds, Builder, Formula, FormulaId, Node, ParseError, Unary};

use super::atoms::{Formulas, Proposition};
use crate::circuit::Literal;
use crate::smv::flattening::ScopeId;
use crate::smv::limits::Parsed;
use crate::smv::syntax::{Expression, Form, Link, Operator};
use crate::smv::types::{Calculator, Risk};

/// The work that one step of a bounded operator counts as.
const WORK_PER_STEP: usize = 16;

/// The formula of an expression in an instance. Its atoms may be about steps.
pub fn translate(
    formulas: &mut Formulas,
    expression: &Expression,
    scope: ScopeId,
) -> Parsed<Formula> {
    let mut translation = Translation { formulas, scope, builder: Builder::new() };
    let root = translation.total(expression)?;
    Ok(translation.builder.finish(root))
}

/// The operator of formulas that an operator of expressions is.
pub fn connective(operator: Operator) -> Option<Binary> {
    Some(match operator {
        Operator::Implies => Binary::Implies,
        Operator::Iff | Operator::Xnor => Binary::Iff,
        Operator::Or => Binary::Or,
        Operator::Xor => Binary::Xor,
        Operator::And => Binary::And,
        Operator::Until => Binary::U,
        Operator::Release => Binary::R,
        Operator::Since => Binary::S,
        Operator::Trigger => Binary::T,
        _ => return None,
    })
}

/// What the present state or step alone says of a subformula.
#[derive(Clone, Copy)]
struct Known {
    /// When it is true, whatever its temporal operands and its faulty atoms are.
    is_true: Literal,
    /// When it is false in the same way.
    is_false: Literal,
    /// When its value may depend on a faulty atom.
    fault: Risk,
}

impl Known {
    const NOTHING: Known = Known { is_true: Literal::FALSE, is_false: Literal::FALSE, fault: None };

    fn of_atom(holds: Literal, fault: Risk, calculator: &mut Calculator) -> Known {
        let has_value = !calculator.when(fault);
        let is_true = calculator.gates().and(has_value, holds);
        let is_false = calculator.gates().and(has_value, !holds);
        Known { is_true, is_false, fault }
    }

    fn not(self) -> Known {
        Known { is_true: self.is_false, is_false: self.is_true, fault: self.fault }
    }

    fn and(self, other: Known, calculator: &mut Calculator) -> Known {
        let is_true = calculator.gates().and(self.is_true, other.is_true);
        let is_false = calculator.gates().or(self.is_false, other.is_false);
        let fault = calculator.either(self.fault, other.fault);
        Known { is_true, is_false, fault: calculator.guarded(!is_false, fault) }
    }
}

#[derive(Clone, Copy)]
struct Part {
    id: FormulaId,
    known: Known,
}

struct Translation<'a> {
    formulas: &'a mut Formulas,
    scope: ScopeId,
    builder: Builder,
}

fn misplaced(at: usize) -> ParseError {
    ParseError::new(at, "a temporal operator can stand only under logical and temporal ones")
}

impl Translation<'_> {
    fn calculator(&mut self) -> &mut Calculator {
        &mut self.formulas.program.calculator
    }

    /// A subformula that nothing around it guards.
    fn total(&mut self, expression: &Expression) -> Parsed<FormulaId> {
        let part = self.part(expression)?;
        self.calculator().exclude(part.known.fault)?;
        Ok(part.id)
    }

    fn part(&mut self, expression: &Expression) -> Parsed<Part> {
        let at = expression.at;
        let (node, known) = match expression.form {
            Form::Boolean(value) => {
                (Node::Constant(value), Known::of_atom(value.into(), None, self.calculator()))
            }
            _ if !expression.is_temporal => {
                let Proposition { atom, holds, fault } =
                    self.formulas.proposition(expression, self.scope)?;
                (Node::Atom(atom), Known::of_atom(holds, fault, self.calculator()))
            }
            Form::Not(ref operand) => {
                let operand = self.part(operand)?;
                (Node::Unary(Unary::Not, operand.id), operand.known.not())
            }
            Form::Prefix(op, bounds, ref operand) => {
                let operand = self.total(operand)?;
                if let Some(bounds) = bounds {
                    return self.unroll(bounds, at, |builder| builder.bounded(op, bounds, operand));
                }
                (Node::Unary(op, operand), Known::NOTHING)
            }
            Form::Until(op, bounds, ref hold, ref goal) => {
                let hold = self.total(hold)?;
                let goal = self.total(goal)?;
                if let Some(bounds) = bounds {
                    return self.unroll(bounds, at, |builder| {
                        builder.bounded_until(op, bounds, hold, goal)
                    });
                }
                (Node::Binary(op, hold, goal), Known::NOTHING)
            }
            Form::Chain(ref first, ref links) => return self.chain(first, links),
            _ => return Err(misplaced(at)),
        };
        Ok(Part { id: self.builder.add(node), known })
    }

    fn unroll(
        &mut self,
        bounds: Bounds,
        at: usize,
        write_out: impl FnOnce(&mut Builder) -> Option<FormulaId>,
    ) -> Parsed<Part> {
        self.calculator().spend(WORK_PER_STEP * bounds.last() as usize, at)?;
        let id = write_out(&mut self.builder).ok_or_else(|| misplaced(at))?;
        Ok(Part { id, known: Known::NOTHING })
    }

    /// `->` groups to the right, and all else to the left.
    fn chain(&mut self, first: &Expression, links: &[Link]) -> Parsed<Part> {
        let mut operators = Vec::new();
        for link in links {
            operators.push(connective(link.operator).ok_or_else(|| misplaced(link.at))?);
        }
        let mut parts = vec![self.part(first)?];
        for link in links {
            parts.push(self.part(&link.operand)?);
        }
        if operators[0] == Binary::Implies {
            let mut premises = parts[..links.len()].iter().rev();
            return premises.try_fold(parts[links.len()], |right, &left| {
                self.join(left, Binary::Implies, right)
            });
        }
        let mut rest = operators.into_iter().zip(&parts[1..]);
        rest.try_fold(parts[0], |left, (op, &right)| self.join(left, op, right))
    }

    fn join(&mut self, left: Part, op: Binary, right: Part) -> Parsed<Part> {
        let (a, b) = (left.known, right.known);
        let calculator = self.calculator();
        let known = match op {
            Binary::And => a.and(b, calculator),
            Binary::Or => a.not().and(b.not(), calculator).not(),
            Binary::Implies => a.and(b.not(), calculator).not(),
            Binary::Iff | Binary::Xor => {
                Known { fault: calculator.either(a.fault, b.fault), ..Known::NOTHING }
            }
            _ => {
                calculator.exclude(a.fault)?;
                calculator.exclude(b.fault)?;
                Known::NOTHING
            }
        };
        Ok(Part { id: self.builder.add(Node::Binary(op, left.id, right.id)), known })
    }
}
