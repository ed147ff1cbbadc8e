//! Numbered sequences of cases. A case depends on its number alone, so any part can be made apart.

use certl_logic::Formula;
use certl_model::{Deadlocks, Model};

use crate::own::OwnModel;
use crate::{AllStructures, Case, Error, FormulaRecipe, Logic, Oracle, Program, Query, Random};
use crate::{FormulaQuery, NetQuery, Nets, NetworkQuery, Task, swarm};
use crate::{StructureRecipe, Weights, all_formulas, atom_names, equivalent};

/// How random queries are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Strategy {
    /// All cases are small, and draw on all operators.
    #[default]
    Small,
    /// Sizes have a long tail, each case has only some features, and verdicts depend on far states.
    Swarm,
}

/// The bounds on generated queries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The logic and its operators.
    pub weights: Weights,
    /// The most states of a structure.
    pub states: usize,
    /// The number of atoms; for [`Strategy::Swarm`], the most.
    pub atoms: usize,
    /// The most operators of a formula.
    pub size: usize,
    /// Whether structures have fairness constraints.
    pub fair: bool,
    /// What a deadlock means. Under [`Deadlocks::Refuse`] no structure has one.
    pub deadlocks: Deadlocks,
    /// How queries about structures are drawn within these bounds.
    pub strategy: Strategy,
}

impl Plan {
    /// Up to 6 states, 2 atoms and 5 operators, with no fairness and no deadlock.
    pub fn new(logic: Logic) -> Plan {
        let (weights, deadlocks) = (Weights::new(logic), Deadlocks::Refuse);
        Plan {
            weights,
            states: 6,
            atoms: 2,
            size: 5,
            fair: false,
            deadlocks,
            strategy: Strategy::Small,
        }
    }

    /// [`Strategy::Swarm`] with up to 600 states, 80 atoms and 60 operators. Beyond CTL, where an
    /// automaton may double with each, it is 12 operators.
    pub fn swarm(logic: Logic) -> Plan {
        let size = if logic == Logic::Ctl { 60 } else { 12 };
        Plan { states: 600, atoms: 80, size, strategy: Strategy::Swarm, ..Plan::new(logic) }
    }

    /// Fails unless the logic is one of these, and there is no fairness and no choice of deadlocks.
    fn check_for(&self, what: &str, logics: &[Logic]) -> Result<(), Error> {
        if !logics.contains(&self.weights.logic()) {
            return Err(Error::Usage(format!("{what} have no cases in this logic")));
        }
        match self.fair || self.deadlocks != Deadlocks::Refuse {
            true => Err(Error::Usage(format!("{what} take neither `--fair` nor `--deadlocks`"))),
            false => Ok(()),
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.deadlocks == Deadlocks::Stop && (self.fair || self.weights.logic() != Logic::Ctl)
        {
            true => Err(Error::Usage(
                "`--deadlocks stop` goes with neither fairness nor a logic beyond CTL".into(),
            )),
            false => Ok(()),
        }
    }

    /// A query, and another with the same verdict.
    fn pair(&self, random: &mut Random) -> [Query; 2] {
        if self.strategy == Strategy::Swarm {
            let query = swarm::query(self, random);
            let twin = query.twin(&self.weights, random);
            return [query, twin];
        }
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
    Random { subject: Subject, plan: Plan, seed: u64 },
    Programs { seed: u64 },
    Exhaustive { structures: Vec<AllStructures>, formulas: Vec<Formula>, deadlocks: Deadlocks },
    Listed(Vec<Case>),
}

/// What random pairs of cases ask about.
#[derive(Clone, Debug)]
enum Subject {
    Structures,
    Nets(Nets),
    Networks,
    Formulas(Task),
    Own(OwnModel),
}

impl Subject {
    fn pair(&self, number: usize, plan: &Plan, random: &mut Random) -> [Case; 2] {
        match self {
            Subject::Structures => plan.pair(random).map(Case::Query),
            Subject::Nets(nets) => NetQuery::pair(*nets, plan, random).map(Case::Net),
            Subject::Networks => NetworkQuery::pair(plan, random).map(Case::Network),
            Subject::Formulas(task) => FormulaQuery::pair(*task, plan, random).map(Case::Formula),
            Subject::Own(model) => model.pair(number, plan, random),
        }
    }
}

impl Cases {
    /// Random queries, in pairs that have the same verdict.
    pub fn random(plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        plan.check()?;
        Ok(Cases::of(Subject::Structures, plan, seed, count))
    }

    /// Random questions about nets, in pairs. The plan gives the logic and the size of formulas.
    pub fn nets(nets: Nets, plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        plan.check_for("nets", &[Logic::Ctl, Logic::Ltl])?;
        Ok(Cases::of(Subject::Nets(nets), plan, seed, count))
    }

    /// Random formulas on Boolean networks, in pairs.
    pub fn networks(plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        plan.check_for("networks", &[Logic::Ctl, Logic::Ltl, Logic::CtlStar])?;
        Ok(Cases::of(Subject::Networks, plan, seed, count))
    }

    /// Random formulas for a satisfiability checker or a simplifier, in equivalent pairs.
    pub fn formulas(task: Task, plan: Plan, seed: u64, count: usize) -> Result<Cases, Error> {
        plan.check_for("formulas alone", &[Logic::Ctl, Logic::Ltl])?;
        Ok(Cases::of(Subject::Formulas(task), plan, seed, count))
    }

    /// Questions about one model, each with a changed copy that has the same verdict. A net stays a
    /// net. Any other model is listed as a graph, and its own properties come first.
    pub fn from_model(
        model: Model,
        mut plan: Plan,
        seed: u64,
        count: usize,
    ) -> Result<Cases, Error> {
        if matches!(model, Model::Net(_)) {
            plan.check_for("nets", &[Logic::Ctl, Logic::Ltl])?;
        }
        let model = OwnModel::new(model, &mut plan)?;
        Ok(Cases::of(Subject::Own(model), plan, seed, count))
    }

    fn of(subject: Subject, plan: Plan, seed: u64, count: usize) -> Cases {
        Cases { source: Source::Random { subject, plan, seed }, count }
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

    /// The model that all cases are about, if it is the user's.
    pub(crate) fn own_model(&self) -> Option<&OwnModel> {
        match &self.source {
            Source::Random { subject: Subject::Own(model), .. } => Some(model),
            _ => None,
        }
    }

    /// Whether the two cases of a pair are meant to have the same verdict.
    pub(crate) fn are_twins(&self) -> bool {
        matches!(self.source, Source::Random { .. })
    }

    /// Cases `2 * pair` and `2 * pair + 1`, as far as there are that many.
    pub(crate) fn pair(&self, pair: usize) -> Vec<Case> {
        let numbers = 2 * pair..(2 * pair + 2).min(self.count);
        match &self.source {
            Source::Random { subject, plan, seed } => {
                let random = &mut Random::nth(*seed, pair as u64);
                subject.pair(pair, plan, random).into_iter().take(numbers.len()).collect()
            }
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
