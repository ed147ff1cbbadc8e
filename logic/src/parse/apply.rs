//! Applies operators to their operands, and tells where a formula leaves the logic that is asked for.

use super::error::ParseError;
use super::tokens::{Infix, Prefix, Variant};
use super::vocabulary::Logic;
use crate::{Binary, Bounds, Builder, Formula, FormulaId, Node, Unary};

/// The most steps that all bounded operators of one formula may be written out to.
const MAX_UNROLLED: u32 = 1_000_000;

/// A subformula that has been read.
#[derive(Clone, Copy)]
pub struct Operand {
    id: FormulaId,
    /// The place of its first path operator that has no quantifier.
    pub bare: Option<usize>,
    /// What it was written as, if that is a bounded operator that a quantifier makes CTL of.
    bounded: Option<Bounded>,
}

#[derive(Clone, Copy)]
enum Bounded {
    /// `F` or `G`, with its operand.
    Unary(Unary, Bounds, FormulaId),
    Until(Bounds, FormulaId, FormulaId),
}

/// The subformulas so far.
pub struct Operands {
    builder: Builder,
    logic: Logic,
    unrolled: u32,
}

impl Operands {
    pub fn new(logic: Logic) -> Operands {
        Operands { builder: Builder::new(), logic, unrolled: 0 }
    }

    /// A formula with no temporal operator.
    pub fn leaf(&mut self, formula: &Formula) -> Operand {
        Operand { id: self.builder.import(formula), bare: None, bounded: None }
    }

    pub fn finish(&self, root: Operand) -> Result<Formula, ParseError> {
        self.require_state(root)?;
        Ok(self.builder.finish(root.id))
    }

    /// Applies the operators, the last one first.
    pub fn prefixed(&mut self, prefixes: &[Prefix], a: Operand) -> Result<Operand, ParseError> {
        prefixes.iter().rev().try_fold(a, |a, prefix| self.prefix(prefix, a))
    }

    fn prefix(&mut self, prefix: &Prefix, a: Operand) -> Result<Operand, ParseError> {
        let Prefix { op, at, .. } = *prefix;
        if prefix.is_quantifier() {
            return self.quantify(prefix, a);
        }
        if op == Unary::Not {
            let id = self.builder.add(Node::Unary(op, a.id));
            return Ok(Operand { id, bare: a.bare, bounded: None });
        }
        self.require_state(a)?;
        let Some(bounds) = prefix.bounds else {
            let id = self.builder.add(Node::Unary(op, a.id));
            return Ok(Operand { id, bare: Some(at), bounded: None });
        };
        let id = self.unroll(bounds, at, |builder| builder.bounded(op, bounds, a.id))?;
        let is_ctl = matches!(op, Unary::F | Unary::G) && a.bare.is_none();
        Ok(Operand {
            id,
            bare: Some(at),
            bounded: is_ctl.then_some(Bounded::Unary(op, bounds, a.id)),
        })
    }

    fn quantify(&mut self, quantifier: &Prefix, a: Operand) -> Result<Operand, ParseError> {
        let Prefix { op, at, .. } = *quantifier;
        let id = match a.bounded {
            None => self.builder.add(Node::Unary(op, a.id)),
            Some(Bounded::Unary(path, bounds, operand)) => {
                let fused = match (op, path) {
                    (Unary::E, Unary::F) => Unary::EF,
                    (Unary::E, _) => Unary::EG,
                    (_, Unary::F) => Unary::AF,
                    _ => Unary::AG,
                };
                self.unroll(bounds, at, |builder| builder.bounded(fused, bounds, operand))?
            }
            Some(Bounded::Until(bounds, hold, goal)) => {
                let fused = if op == Unary::E { Binary::EU } else { Binary::AU };
                self.unroll(bounds, at, |builder| builder.bounded_until(fused, bounds, hold, goal))?
            }
        };
        let is_unfused = matches!(self.builder.node(id), Node::Unary(Unary::E | Unary::A, _));
        if self.logic == Logic::Ctl && is_unfused {
            let why = format!("`{op}` must be followed at once by X, F, G or `[.. U ..]`");
            return Err(ParseError::new(at, format!("not CTL: {why}, as in `{op}F p`")));
        }
        Ok(Operand { id, bare: None, bounded: None })
    }

    pub fn join(&mut self, a: Operand, infix: Infix, b: Operand) -> Result<Operand, ParseError> {
        let Infix { op, variant, at } = infix;
        let bare_operand = a.bare.or(b.bare);
        if !op.is_boolean() {
            self.require_state(a)?;
            self.require_state(b)?;
        }
        let mut bounded = None;
        let id = match variant {
            Variant::Plain => self.builder.add(Node::Binary(op, a.id, b.id)),
            Variant::StrongRelease => {
                let both = self.builder.add(Node::Binary(Binary::And, a.id, b.id));
                self.builder.add(Node::Binary(Binary::U, b.id, both))
            }
            Variant::Bounded(bounds) => {
                bounded = bare_operand.is_none().then_some(Bounded::Until(bounds, a.id, b.id));
                self.unroll(bounds, at, |builder| builder.bounded_until(op, bounds, a.id, b.id))?
            }
        };
        let bare = if op.is_boolean() { bare_operand } else { op.is_path().then_some(at) };
        Ok(Operand { id, bare, bounded })
    }

    fn unroll(
        &mut self,
        bounds: Bounds,
        at: usize,
        write_out: impl FnOnce(&mut Builder) -> Option<FormulaId>,
    ) -> Result<FormulaId, ParseError> {
        self.unrolled += bounds.last();
        if self.unrolled > MAX_UNROLLED {
            let message = format!("the bounds of this formula add up to over {MAX_UNROLLED}");
            return Err(ParseError::new(at, message));
        }
        write_out(&mut self.builder).ok_or_else(|| ParseError::new(at, "this takes no bounds"))
    }

    fn require_state(&self, operand: Operand) -> Result<(), ParseError> {
        match operand.bare {
            Some(at) if self.logic == Logic::Ctl => Err(ParseError::new(
                at,
                "not CTL: this temporal operator needs an `A` or `E` of its own, as in `AF p` or \
                 `E[p U q]`",
            )),
            _ => Ok(()),
        }
    }
}
