//! The rules for fair paths.

use certl_model::Deadlocks;

use super::forge::{Forge, graph};

/// From 0, a path may stay in the cycle 1, 2, or at 3.
const LOOPS: [&[u32]; 4] = [&[1, 3], &[2], &[1], &[3]];

fn fair(rest: &str, formula: &str, fairness: &[&str]) -> Forge {
    Forge::with(&graph(LOOPS, rest), formula, Deadlocks::Prune, fairness)
}

#[test]
fn exists_path() {
    for forge in [fair("FAIRNESS s = 2", "EG s < 4", &[]), fair("", "EG s < 4", &["s = 2"])] {
        forge.fair(&[0, 1, 2], &[&[&[2], &[1, 2], &[0, 1, 2]]]).accepted();
        forge.fair(&[0, 1, 2], &[]).breaks("exists_path", None);
        forge.fair(&[0, 1, 2], &[&[&[2], &[1, 2]]]).breaks("exists_path", Some(0));
        forge.fair(&[0, 1, 2], &[&[&[2], &[0, 1, 2]]]).breaks("exists_path", Some(0));
        // The loop at 3 never meets the constraint.
        forge.fair(&[0, 3], &[&[&[3], &[0, 3]]]).breaks("exists_path", Some(3));
        // The step that meets it leaves the invariant.
        forge.fair(&[0, 2], &[&[&[2], &[1, 2], &[0, 1, 2]]]).breaks("exists_path", Some(2));
    }
}

#[test]
fn each_constraint_needs_its_own_chain() {
    let forge = fair("FAIRNESS s = 2", "EG s < 3", &["s = 1"]);
    let (to_2, to_1): (&[&[u32]], &[&[u32]]) = (&[&[2], &[1, 2], &[0, 1, 2]], &[&[1], &[0, 1, 2]]);
    forge.fair(&[0, 1, 2], &[to_2, to_1]).accepted();
    forge.fair(&[0, 1, 2], &[to_2, to_2]).breaks("exists_path", Some(2));
    forge.fair(&[0, 1, 2], &[to_1, to_1]).breaks("exists_path", Some(1));
    forge.fair(&[0, 1, 2], &[to_2]).breaks("exists_path", None);
}

#[test]
fn a_fair_path_obeys_its_formula() {
    let forge = fair("", "EG s != 1", &[]);
    forge.fair(&[0, 3], &[&[&[0, 3]]]).accepted();
    forge.fair(&[0, 1, 2], &[&[&[0, 1, 2]]]).breaks("exists_path", Some(1));
    forge.fair(&[0, 3], &[&[&[3], &[0, 3], &[0, 2, 3]]]).breaks("exists_path", Some(2));
    // The chain may not pass through a state where the formula is false.
    let forge = fair("", "EG s != 1", &["s = 2"]);
    forge.fair(&[0, 1, 2], &[&[&[2], &[1, 2], &[0, 1, 2]]]).breaks("exists_path", Some(1));
}

#[test]
fn all_paths() {
    // A path that avoids 2 ends at 3, where it is unfair.
    let forge = fair("FAIRNESS s = 0 | s = 1", "AF s = 2", &[]);
    let all: &[u32] = &[0, 1, 2, 3];
    forge.unfair(&[(&[2], None), (&[1, 2], None), (&[1, 2, 3], Some(0)), (all, None)]).accepted();
    forge.unfair(&[(&[2], None), (&[1, 2], None), (all, Some(0))]).breaks("all_paths", Some(3));
    forge
        .unfair(&[(&[2], None), (&[1, 2], None), (&[1, 2, 3], None), (all, None)])
        .breaks("all_paths", Some(3));
    forge
        .unfair(&[(&[2], None), (&[1, 2], None), (&[1, 2, 3], Some(1)), (all, None)])
        .breaks("well_formed", None);
    forge.unfair(&[(&[2], None), (&[1, 2], None)]).breaks("holds", Some(0));
    forge.unfair(&[]).breaks("holds", Some(0));
    // State 0 misses the constraint, yet it leads out of its layer to a fair loop.
    let forge = fair("FAIRNESS s = 3", "AF s = 2", &[]);
    forge.unfair(&[(&[2], None), (&[0, 1, 2], Some(0))]).breaks("all_paths", Some(3));
}

#[test]
fn a_constraint_may_read_the_inputs() {
    let program = "MODULE main VAR s : 0..3; IVAR go : boolean; INIT s = 0 \
                   ASSIGN next(s) := go ? 1 : s; FAIRNESS go";
    let under = |formula| Forge::with(program, formula, Deadlocks::Prune, &[]);
    under("AF s = 1").unfair(&[(&[1], None), (&[0, 1], Some(0))]).accepted();
    under("EG s = 0").fair(&[0], &[&[&[0]]]).breaks("exists_path", Some(0));
}

#[test]
fn the_automaton_of_a_path_formula_is_the_validators_own() {
    let forge = fair("", "X s = 1", &[]);
    forge.unfair(&[]).breaks("well_formed", None);
    // The automaton of the negation promises with its bit that the next state is not 1.
    let forge = forge.with_automaton();
    forge.unfair(&[(&[6], None)]).breaks("holds", Some(0));
    forge.unfair(&[(&[4], None)]).breaks("all_paths", Some(3));
    let forge = fair("", "X s > 0", &[]).with_automaton();
    forge.unfair(&[(&[4], None)]).accepted();

    // The negation is `F s = 1`, whose bit puts the goal off. It may not do so for good.
    let forge = fair("", "G s != 1", &[]).with_automaton();
    let forge = forge.concluding(certl_certificate::Statement::Fails).with_endless_paths();
    forge.fair(&[4, 1, 2], &[&[&[1, 2], &[1, 2, 4]]]).accepted();
    forge.fair(&[4, 7], &[&[&[7], &[4, 7]]]).breaks("exists_path", Some(3));
    forge.fair(&[0, 3], &[&[&[0, 3]]]).breaks("fails", None);
}

#[test]
fn the_bits_of_an_automaton_are_hidden_wherever_the_order_has_them() {
    let forge = fair("", "E (s = 0 & X s = 1)", &[]).with_automaton();
    let mut forge = forge.fair(&[4, 1, 2], &[&[&[4, 1, 2]]]);
    forge.proof.order = vec![0, 1, 3, 2];
    forge.accepted();
}

#[test]
fn a_state_formula_on_a_path_needs_a_lemma_of_its_own() {
    let some = fair("", "E (s = 0 & X EX s = 0)", &[]).with_automaton();
    some.fair(&[4, 1, 2], &[&[&[4, 1, 2]]]).breaks("exists_path", Some(0));
    let all = fair("", "X EX s = 0", &[]).with_automaton();
    all.unfair(&[(&[4], None)]).breaks("all_paths", Some(1));
}

#[test]
fn an_automaton_moves_on_while_a_deadlock_loops() {
    let forge = Forge::with(&graph([&[]; 4], ""), "E (s = 0 & X s = 0)", Deadlocks::Loop, &[]);
    forge.with_automaton().fair(&[0, 4], &[&[&[0], &[0, 4]]]).accepted();
}
