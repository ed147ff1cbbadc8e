//! The plan `swarm`: most cases are tiny, the rest have a long tail of sizes, and each case has only
//! some of the features on. A mix of all features would make every case much like the last.

mod frame;
mod graphs;
mod grow;
mod ranks;

use certl_logic::{Formula, Unary};
use certl_model::Deadlocks;

pub(crate) use grow::{Grower, Grown};
pub(crate) use ranks::{Ranked, Ranker};

use crate::{Logic, Oracle, Plan, Query, Random, Structure};

/// How often a case is tiny in every respect.
const TINY: f64 = 0.55;

/// How often a structure is drawn again for want of paths. A few stay vacuous, which is a case too.
const REDRAWS: usize = 6;

/// The sizes of one case.
pub(crate) struct Scale {
    pub states: usize,
    pub atoms: usize,
    pub operators: usize,
}

impl Scale {
    /// Sizes within a plan's bounds. Where one is large, the others may still be tiny.
    pub fn draw(plan: &Plan, random: &mut Random) -> Scale {
        let is_tiny = random.chance(TINY);
        let mut size = |tiny: usize, most: usize, tail: f64| match !is_tiny && random.chance(tail) {
            true => random.long_tailed(tiny, most),
            false => {
                let most = tiny.min(most);
                random.between(most.min(1), most).max(random.below(most + 1))
            }
        };
        Scale {
            states: size(8, plan.states, 0.8).max(1),
            atoms: size(3, plan.atoms, 0.35).max(1),
            operators: size(6, plan.size, 0.55),
        }
    }
}

/// A query on a new structure.
pub(crate) fn query(plan: &Plan, random: &mut Random) -> Query {
    let scale = Scale::draw(plan, random);
    let mut structure = graphs::structure(plan, &scale, random);
    for _ in 0..REDRAWS {
        if !is_mostly_vacuous(&structure, plan) {
            break;
        }
        structure = graphs::structure(plan, &scale, random);
    }
    query_on(structure, plan, scale.operators, random)
}

/// Whether most states have no path that counts, so that any formula holds in them.
fn is_mostly_vacuous(structure: &Structure, plan: &Plan) -> bool {
    if !plan.fair && plan.deadlocks != Deadlocks::Prune {
        return false;
    }
    let formula = Formula::unary(Unary::EG, &Formula::constant(true));
    let query = Query { structure: structure.clone(), formula, deadlocks: plan.deadlocks };
    let has_path = Oracle::default().satisfying(&query).unwrap_or_default();
    2 * has_path.iter().filter(|&&has| has).count() < has_path.len()
}

/// A query on a structure, whose initial states it may change and to which it may add an atom.
pub(crate) fn query_on(
    structure: Structure,
    plan: &Plan,
    size: usize,
    random: &mut Random,
) -> Query {
    let mut grown = formula_on(&structure, plan, size, random);
    let query = Query { structure, formula: grown.formula.clone(), deadlocks: plan.deadlocks };
    let is_exact = !plan.fair && plan.deadlocks == Deadlocks::Refuse;
    if !is_exact && plan.weights.logic() == Logic::Ctl {
        grown.set = Oracle::default().satisfying(&query).unwrap_or(grown.set);
    }
    frame::framed(query, &grown, plan, random)
}

/// A formula that tells some of a structure's states from others, if a few tries find one.
pub(crate) fn formula_on(
    structure: &Structure,
    plan: &Plan,
    size: usize,
    random: &mut Random,
) -> Grown {
    if plan.weights.logic() == Logic::Ctl {
        let ranker = Ranker::new(structure);
        return Grower::new(&plan.weights, &structure.atoms, Some(&ranker), random).formula(size);
    }
    let satisfying = |formula: &Formula| {
        let (structure, formula) = (structure.clone(), formula.clone());
        let query = Query { structure, formula, deadlocks: plan.deadlocks };
        Oracle::default().satisfying(&query).unwrap_or_default()
    };
    let mut tries = *random.pick(&[1, 3, 3]);
    loop {
        let mut grown = Grower::new(&plan.weights, &structure.atoms, None, random).formula(size);
        grown.set = satisfying(&grown.formula);
        tries -= 1;
        if tries == 0 || grown.set.contains(&true) && grown.set.contains(&false) {
            return grown;
        }
    }
}
