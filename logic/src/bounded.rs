//! Bounded operators, such as `F[1,3]` and `ABF 1..3`, written out one step at a time.

use crate::{Binary, Builder, Formula, FormulaId, Node, Unary};

/// The largest bound of a bounded operator.
pub const MAX_BOUND: u32 = 10_000;

/// The first and the last position that a bounded operator looks at. The present one is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    first: u32,
    last: u32,
}

impl Bounds {
    /// The positions from `first` to `last`, or why they are no bounds.
    pub fn new(first: u32, last: u32) -> Result<Bounds, String> {
        if first > last {
            return Err(format!("the range {first}..{last} is empty"));
        }
        if last > MAX_BOUND {
            return Err(format!("expected a bound from 0 to {MAX_BOUND}, found {last}"));
        }
        Ok(Bounds { first, last })
    }

    /// The first position.
    pub fn first(self) -> u32 {
        self.first
    }

    /// The last position.
    pub fn last(self) -> u32 {
        self.last
    }
}

/// How a bounded operator gets from one position to its neighbour.
#[derive(Clone, Copy)]
enum Move {
    /// By this operator alone.
    Plain(Unary),
    /// To every successor, and there must be one: a path that ends misses the goal of `AF`.
    AllAndSome,
    /// To some successor, if there is one: a path that ends has kept the promise of `EG`.
    SomeOrNone,
}

impl Builder {
    /// `op a` within the bounds, for `F`, `G`, `O`, `H`, `EF`, `AF`, `EG` and `AG`. A path that
    /// ends counts as it does for the unbounded operator.
    pub fn bounded(&mut self, op: Unary, bounds: Bounds, a: FormulaId) -> Option<FormulaId> {
        let (step, join) = match op {
            Unary::EF => (Move::Plain(Unary::EX), Binary::Or),
            Unary::AF => (Move::AllAndSome, Binary::Or),
            Unary::EG => (Move::SomeOrNone, Binary::And),
            Unary::AG => (Move::Plain(Unary::AX), Binary::And),
            Unary::F => (Move::Plain(Unary::X), Binary::Or),
            Unary::G => (Move::Plain(Unary::X), Binary::And),
            Unary::O => (Move::Plain(Unary::Y), Binary::Or),
            Unary::H => (Move::Plain(Unary::Y), Binary::And),
            _ => return None,
        };
        Some(self.unroll(step, None, join, a, bounds))
    }

    /// `hold op goal` with the goal within the bounds, for `U`, `EU` and `AU`.
    pub fn bounded_until(
        &mut self,
        op: Binary,
        bounds: Bounds,
        hold: FormulaId,
        goal: FormulaId,
    ) -> Option<FormulaId> {
        let step = match op {
            Binary::U => Move::Plain(Unary::X),
            Binary::EU => Move::Plain(Unary::EX),
            Binary::AU => Move::AllAndSome,
            _ => return None,
        };
        Some(self.unroll(step, Some(hold), Binary::Or, goal, bounds))
    }

    /// From the last position back to the present. `hold` must hold wherever a step is taken.
    fn unroll(
        &mut self,
        step: Move,
        hold: Option<FormulaId>,
        join: Binary,
        goal: FormulaId,
        bounds: Bounds,
    ) -> FormulaId {
        let mut formula = goal;
        for position in (0..bounds.last).rev() {
            formula = self.step(step, formula);
            if let Some(hold) = hold {
                formula = self.add(Node::Binary(Binary::And, hold, formula));
            }
            if position >= bounds.first {
                formula = self.add(Node::Binary(join, goal, formula));
            }
        }
        formula
    }

    fn step(&mut self, step: Move, later: FormulaId) -> FormulaId {
        let (op, guard) = match step {
            Move::Plain(op) => return self.add(Node::Unary(op, later)),
            Move::AllAndSome => (Unary::AX, Binary::And),
            Move::SomeOrNone => (Unary::EX, Binary::Implies),
        };
        let goes_on = self.goes_on();
        let moved = self.add(Node::Unary(op, later));
        self.add(Node::Binary(guard, goes_on, moved))
    }

    /// `EG TRUE -> EX TRUE`: if a path starts here, it has a second state. This is false at a
    /// deadlock where a path may end, and true everywhere if all paths are infinite.
    fn goes_on(&mut self) -> FormulaId {
        let yes = self.add(Node::Constant(true));
        let has_path = self.add(Node::Unary(Unary::EG, yes));
        let has_successor = self.add(Node::Unary(Unary::EX, yes));
        self.add(Node::Binary(Binary::Implies, has_path, has_successor))
    }
}

impl Formula {
    /// The same formula for a model whose paths are all infinite: without the tests that bounded
    /// operators make for the end of a path.
    pub fn on_infinite_paths(&self) -> Formula {
        let mut builder = Builder::new();
        let goes_on = builder.goes_on();
        let mut ids: Vec<FormulaId> = Vec::with_capacity(self.nodes().len());
        for node in self.nodes() {
            ids.push(match node.map(|operand| ids[operand.index()]) {
                Node::Binary(Binary::And | Binary::Implies, test, rest) if test == goes_on => rest,
                node => builder.add(node),
            });
        }
        builder.finish(ids[self.root().index()])
    }
}
