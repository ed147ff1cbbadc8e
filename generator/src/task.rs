//! Questions about a formula alone, for satisfiability checkers and simplifiers.

use std::fmt::{self, Display, Formatter};

use certl_logic::{Binary, Formula, Unary};
use serde::{Deserialize, Serialize};

use crate::rewrite::replace;
use crate::shrink::smaller_formulas;
use crate::swarm::{Grower, Scale};
use crate::{Operator, Plan, Random, atom_names, equivalent, operator_count};

/// What a tool is to do with a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Task {
    /// Say whether it is satisfiable.
    Sat,
    /// Give an equivalent one.
    Simplify,
}

/// A formula with a task. `Display` gives the task's name and the formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FormulaQuery {
    /// The task.
    pub task: Task,
    /// The formula.
    #[serde(with = "crate::files::formula")]
    pub formula: Formula,
}

impl Task {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Task::Sat => "sat",
            Task::Simplify => "simplify",
        }
    }
}

impl FormulaQuery {
    /// A task on a formula.
    pub fn new(task: Task, formula: Formula) -> FormulaQuery {
        FormulaQuery { task, formula }
    }

    /// A question about a new formula, and the same about an equivalent one.
    pub(crate) fn pair(task: Task, plan: &Plan, random: &mut Random) -> [FormulaQuery; 2] {
        let scale = Scale::draw(plan, random);
        let atoms = atom_names(scale.atoms.min(4));
        let grow = |size, random: &mut Random| {
            Grower::new(&plan.weights, &atoms, None, random).formula(size).formula
        };
        let can_contradict = [Operator::Binary(Binary::And), Operator::Unary(Unary::Not)]
            .map(|op| plan.weights.has(op));
        // Nearly all random formulas are satisfiable. One with the negation of a law's result is
        // not, and with that of a slightly different formula it may go either way.
        let formula = if task == Task::Sat
            && !can_contradict.contains(&false)
            && scale.operators > 2
            && random.chance(0.7)
        {
            let first = grow((scale.operators - 1) / 2, random);
            let mut second = equivalent(&first, &plan.weights, random);
            if random.chance(0.6) {
                let target = *random.pick(&second.ids().collect::<Vec<_>>());
                second = replace(&second, target, &grow(random.below(2), random));
            }
            Formula::binary(Binary::And, &first, &Formula::unary(Unary::Not, &second))
        } else {
            grow(scale.operators, random)
        };
        let twin = equivalent(&formula, &plan.weights, random);
        [formula, twin].map(|formula| FormulaQuery { task, formula })
    }

    pub(crate) fn smaller(&self) -> Vec<FormulaQuery> {
        let measure = |formula: &Formula| {
            let operands: usize = formula.nodes().iter().map(|node| node.operands().count()).sum();
            (operator_count(formula), operands, formula.atoms().count())
        };
        let mut smaller = smaller_formulas(&self.formula);
        smaller.retain(|formula| measure(formula) < measure(&self.formula));
        smaller.into_iter().map(|formula| FormulaQuery { formula, ..*self }).collect()
    }
}

impl Display for FormulaQuery {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "{} {}", self.task.name(), self.formula)
    }
}
