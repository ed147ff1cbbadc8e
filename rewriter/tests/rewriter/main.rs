//! The rewriter and the decision procedure, with the validator behind them.

mod classify;
mod decide;
mod laws;
mod mutated;
mod normal_forms;

use certl_generator::{FormulaRecipe, Logic, Oracle, Query, Random, StructureRecipe};
use certl_logic::Formula;
use certl_rewriter::{Conjecture, Limits, Settlement, settle_by_cases};

fn formula(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn equiv(left: &str, right: &str) -> Conjecture {
    Conjecture::Equiv(formula(left), formula(right))
}

/// The validated outcome of the tableau.
fn decided(conjecture: &Conjecture) -> Settlement {
    let found = settle_by_cases(conjecture, Limits::default());
    let claimed = found.has_model.clone();
    let confirmed = found.validated().unwrap_or_else(|why| panic!("{conjecture:?}: {why}"));
    assert_eq!(confirmed.has_model, claimed, "{conjecture:?}");
    confirmed
}

fn random_formula(random: &mut Random, logic: Logic, largest: usize) -> Formula {
    let mut recipe = FormulaRecipe::new(logic);
    recipe.size = random.between(1, largest);
    recipe.generate(random)
}

/// Whether a formula holds in every state of some random structures, by certified model checking.
fn survives(formula: &Formula, random: &mut Random) -> bool {
    (0..4).all(|_| {
        let structure = StructureRecipe::varied(random, 6, 2).generate(random);
        let answer = Oracle::default().certify(&Query::new(structure, formula.clone())).unwrap();
        answer.satisfying.iter().all(|&holds| holds)
    })
}

/// How many cases a seeded test tries: `usual`, or what the environment variable says.
fn cases(variable: &str, usual: u64) -> u64 {
    std::env::var(variable).map_or(usual, |count| count.parse().expect("a number of cases"))
}
