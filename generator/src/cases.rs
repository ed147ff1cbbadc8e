//! Numbered sequences of cases. A case depends on its number alone, so any part can be made apart.

use certl_logic::Formula;
use certl_model::Deadlocks;

use crate::{AllStructures, Case, Error, FormulaRecipe, Logic, Oracle, Program, Query, Random};
use crate::{StructureRecipe, Weights, all_formulas, atom_names, equivalent};

/// The bounds on generated queries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The logic and its operators.
    pub weights: Weights,
    /// The most states of a structure.
    pub states: usize,
    /// The number of atoms.
    pub atoms: usize,
    /// The most operators of a formula.
    pub size: usize,
    /// Whether structures have fairness constraints.
    pub fair: bool,
    /// What a deadlock means. Under [`Deadlocks::Refuse`] no structure has one.
    pub deadlocks: Deadlocks,
}

impl Plan {
    /// Up to 6 states, 2 atoms and 5 operators, with no fairness and no deadlock.
    pub fn new(logic: Logic) -> Plan {
        let (weights, deadlocks) = (Weights::new(logic), Deadlocks::Refuse);
        Plan { weights, states: 6, atoms: 2, size: 5, fair: false, deadlocks }
    }

    fn check(&self) -> Result<(), Error> {
        match self.deadlocks == Deadlocks::Stop && (self.fair || self.weights.logic() != Logic::Ctl)
        {
            true => Err(Error::Usage(
                "`--deadlocks stop` goes with neither fairness nor a logic beyond CTL".into(),
            )),
            false => Ok(()),
        }
    }

    /// A query, and the same with an equivalent formula.
    fn pair(&self, random: &mut Random) -> [Query; 2] {
        let mut recipe = StructureRecipe::varied(random, self.states, self.atoms);
        recipe.fairness = if self.fair { random.between(1, 2) } else { 0 };
        recipe.deadlocks = if self.deadlocks == Deadlocks::Refuse { 0.0 } else { 0.2 };
        let structure = recipe.generate(random);
        let query = |formula: &Formula| Query {
            structure: structure.clone(),
            formula: formula.clone(),
            deadlocks: self.deadlocks,
        };
        let formulas = FormulaRecipe {
            weights: self.weights.clone(),
            size: random.between(self.size.min(1), self.size),
            atoms: atom_names(self.atoms),
            ..FormulaRecipe::new(self.weights.logic())
        };
        // Some formulas are left unsteered: a wrong "nowhere" is a fault too.
        let formula = match structure.states.len() == 1 || random.chance(0.2) {
            true => formulas.generate(random),
            false => formulas.steered(random, |formula| {
                Oracle::default().satisfying(&query(formula)).unwrap_or_default()
            }),
        };
        [query(&formula), query(&equivalent(&formula, &self.weights, random))]
    }
}

/// A sequence of cases.
#[derive(Clone, Debug)]
pub struct Cases {
    source: Source,
    count: usize,
}

#[derive(Clone, Debug)]
enum Source {
    Random { plan: Plan, seed: u64 },
    Programs { seed: u64 },
    Exhaustive { structures: Vec<AllStructures>, formulas: Vec<Formula>, deadlocks: Deadlocks },
    Listed(Vec<Case>),
}

impl Cases {
    /// Random queries, in pairs that share a structure and have equivalent formulas.
    pub fn random(plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        plan.check()?;
        Ok(Cases { source: Source::Random { plan, seed }, count })
    }

    /// Random SMV programs.
    pub fn programs(seed: u64, count: usize) -> Cases {
        Cases { source: Source::Programs { seed }, count }
    }

    /// Every formula on every structure within the plan's bounds.
    pub fn exhaustive(plan: &Plan) -> Result<Cases, Error> {
        plan.check()?;
        if plan.fair {
            return Err(Error::Usage("the exhaustive mode has no fairness constraints".into()));
        }
        let all =
            |states| AllStructures::new(states, plan.atoms, plan.deadlocks != Deadlocks::Refuse);
        let structures: Vec<AllStructures> =
            (1..=plan.states).map(all).collect::<Result<_, _>>()?;
        let formulas = all_formulas(&plan.weights, plan.size, plan.atoms)?;
        let count = structures
            .iter()
            .map(AllStructures::count)
            .sum::<usize>()
            .saturating_mul(formulas.len());
        Ok(Cases {
            source: Source::Exhaustive { structures, formulas, deadlocks: plan.deadlocks },
            count,
        })
    }

    /// These cases.
    pub fn listed(cases: Vec<Case>) -> Cases {
        Cases { count: cases.len(), source: Source::Listed(cases) }
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// All cases, in order.
    pub fn iter(&self) -> impl Iterator<Item = Case> {
        (0..self.count.div_ceil(2)).flat_map(|pair| self.pair(pair))
    }

    /// Whether the two cases of a pair have equivalent formulas.
    pub(crate) fn are_twins(&self) -> bool {
        matches!(self.source, Source::Random { .. })
    }

    /// Cases `2 * pair` and `2 * pair + 1`, as far as there are that many.
    pub(crate) fn pair(&self, pair: usize) -> Vec<Case> {
        let numbers = 2 * pair..(2 * pair + 2).min(self.count);
        match &self.source {
            Source::Random { plan, seed } => plan
                .pair(&mut Random::nth(*seed, pair as u64))
                .into_iter()
                .take(numbers.len())
                .map(Case::Query)
                .collect(),
            Source::Programs { seed } => numbers
                .map(|number| {
                    Case::Program(Program::generate(&mut Random::nth(*seed, number as u64)))
                })
                .collect(),
            Source::Exhaustive { structures, formulas, deadlocks } => numbers
                .filter_map(|number| {
                    let (mut rest, formula) =
                        (number / formulas.len(), formulas[number % formulas.len()].clone());
                    let all = structures.iter().find(|all| {
                        rest.checked_sub(all.count()).map(|less| rest = less).is_none()
                    })?;
                    Some(Case::Query(Query {
                        structure: all.get(rest),
                        formula,
                        deadlocks: *deadlocks,
                    }))
                })
                .collect(),
            Source::Listed(cases) => cases[numbers].to_vec(),
        }
    }
}
