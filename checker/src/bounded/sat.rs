//! The SAT solver, with its work counted.

use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, lbool};

pub use batsat::Lit;

use crate::options::Stop;
use crate::schedule::Budget;

/// The work, in about nanoseconds, of a literal that is added and of one that is propagated.
const WORK_PER_LITERAL: u64 = 60;
const WORK_PER_PROPAGATION: u64 = 130;

/// The work of one call of the solver, which cannot be paused.
const CALL: u64 = 30_000_000;

/// What a variable takes with its lists of watchers, and a literal of a clause with its part of them.
const BYTES_PER_VARIABLE: usize = 160;
const BYTES_PER_LITERAL: usize = 16;

#[derive(Default)]
struct Counter {
    /// The conflicts that this call may still have.
    conflicts: u64,
    learnt_literals: usize,
}

impl Callbacks for Counter {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.conflicts = self.conflicts.saturating_sub(1);
        self.learnt_literals += clause.len();
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.learnt_literals = self.learnt_literals.saturating_sub(clause.len());
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

pub struct Sat {
    solver: Solver<Counter>,
    /// A literal that is true.
    pub truth: Lit,
    clause: Vec<Lit>,
    literals: usize,
    /// The conflicts that a call gets, so that it takes about [`CALL`].
    conflicts: u64,
    budget: Budget,
    reported: u64,
}

impl Sat {
    pub fn new(budget: &Budget) -> Sat {
        let mut solver = Solver::new(Default::default(), Counter::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        let (clause, budget) = (Vec::new(), budget.clone());
        Sat { solver, truth, clause, literals: 0, conflicts: 16, budget, reported: 0 }
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.literals += self.clause.len();
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// The value of a literal in all solutions, if that is plain.
    pub fn constant(&self, literal: Lit) -> Option<bool> {
        let value = self.solver.value_lvl_0(literal);
        (value != lbool::UNDEF).then_some(value == lbool::TRUE)
    }

    /// The value of a literal in the last solution.
    pub fn value(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Whether the clauses contradict each other, whatever is assumed.
    pub fn is_contradictory(&self) -> bool {
        !self.solver.is_ok()
    }

    pub fn work(&self) -> u64 {
        let propagations = self.solver.num_propagations();
        WORK_PER_LITERAL * self.literals as u64 + WORK_PER_PROPAGATION * propagations
    }

    pub fn bytes(&self) -> usize {
        let literals = self.literals + self.solver.cb().learnt_literals / 2;
        BYTES_PER_VARIABLE * self.solver.num_vars() as usize + BYTES_PER_LITERAL * literals
    }

    /// Tells the scheduler of the work so far.
    pub fn report(&mut self) -> Result<(), Stop> {
        let work = self.work();
        if self.bytes() > self.budget.memory() {
            return Err(Stop::Memory);
        }
        self.budget.spend(work - std::mem::replace(&mut self.reported, work))
    }

    /// Whether there is a solution with this literal, if one call of the solver tells.
    pub fn solve(&mut self, assumption: Lit) -> Result<Option<bool>, Stop> {
        let before = self.work();
        self.solver.cb_mut().conflicts = self.conflicts;
        let answer = self.solver.solve_limited(&[assumption]);
        if self.work() - before > CALL {
            self.conflicts = (self.conflicts / 2).max(8);
        } else if answer == lbool::UNDEF {
            self.conflicts *= 2;
        }
        self.report()?;
        Ok((answer != lbool::UNDEF).then_some(answer == lbool::TRUE))
    }
}
