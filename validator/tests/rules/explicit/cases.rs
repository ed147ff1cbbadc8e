//! The rule `cases` on the atoms of a net: each kind has exactly the cases of the manual.

use certl_certificate::explicit::Inference::{self, Cases, Linear};

use super::forge::Forge;

/// Nothing changes the marking a = 2, b = 1. Only `can` is enabled, and only just.
const STILL: &str = "<net><place id='a' initialMarking='2'/><place id='b' initialMarking='1'/>
    <transition id='can'/><arc source='a' target='can' inscription='2'/>
    <arc source='can' target='a' inscription='2'/>
    <arc source='b' target='can' inscription='2' type='inhibitor'/>
    <transition id='short'/><arc source='a' target='short' inscription='3'/>
    <arc source='short' target='a' inscription='3'/>
    <transition id='barred'/><arc source='a' target='barred'/><arc source='barred' target='a'/>
    <arc source='b' target='barred' type='inhibitor'/></net>";

const A: u32 = 0;
const B: u32 = 1;

/// The fact at this position needs more tokens on a place than it has.
fn too_many(fact: u32, place: u32) -> Inference {
    Linear { weights: vec![(place, 1)], factors: vec![(fact, 1)], siphon: Vec::new() }
}

/// The fact at this position needs fewer.
fn too_few(fact: u32, place: u32) -> Inference {
    Linear { weights: vec![(place, -1)], factors: vec![(fact, 1)], siphon: Vec::new() }
}

fn lemma(formula: &str, inferences: &[Inference]) -> Forge {
    Forge::new(STILL, formula).lemma(formula, None, inferences)
}

#[test]
fn an_inequality_and_its_negation() {
    lemma("a >= 2", &[Cases(0), too_few(1, A)]).accepted();
    lemma("a >= 3", &[Cases(0), too_few(1, A)]).breaks("linear", "");
    lemma("!(a >= 3)", &[Cases(0), too_many(1, A)]).accepted();
    lemma("!(a >= 2)", &[Cases(0), too_many(1, A)]).breaks("linear", "");
    lemma("!(a >= 3)", &[Cases(0), Cases(1), too_many(2, A)]).accepted();
}

#[test]
fn an_equation_is_two_inequalities() {
    for differs in [|n| format!("a != {n}"), |n| format!("!(a = {n})")] {
        lemma(&differs(3), &[Cases(0), too_many(1, A)]).accepted();
        lemma(&differs(1), &[Cases(0), too_few(2, A)]).accepted();
        lemma(&differs(2), &[Cases(0), too_many(1, A)]).breaks("linear", "");
        lemma(&differs(2), &[Cases(0), too_few(2, A)]).breaks("linear", "");
    }
}

#[test]
fn a_sum_that_is_not_zero_is_above_or_below() {
    let both = [Cases(0), too_many(1, A), too_few(1, A)];
    for equals in [|n| format!("a = {n}"), |n| format!("!(a != {n})")] {
        lemma(&equals(2), &both).accepted();
        lemma(&equals(2), &both[..2]).breaks("lemma", "");
        lemma(&equals(1), &both).breaks("linear", "");
        lemma(&equals(3), &both).breaks("linear", "");
    }
}

#[test]
fn an_enabled_transition_meets_each_of_its_arcs() {
    let both = [Cases(0), too_many(1, A), too_few(2, B)];
    lemma("!fireable(short, barred)", &both).accepted();
    lemma("!fireable(short, barred)", &both[..2]).breaks("lemma", "");
    lemma("!fireable(can)", &[Cases(0), too_many(1, A)]).breaks("linear", "");
    lemma("!fireable(can)", &[Cases(0), too_few(2, B)]).breaks("linear", "");
    // Each transition is a case, the first of which cannot be closed.
    lemma("deadlock", &[Cases(0), Cases(1), too_many(2, A)]).breaks("linear", "");
}

#[test]
fn a_disabled_transition_fails_one_of_its_arcs() {
    let each_arc = |fact| [too_few(fact, A), too_many(fact, B)];
    let after = |start: &[Inference], fact| [start, &each_arc(fact)].concat();
    lemma("fireable(can)", &after(&[Cases(0)], 1)).accepted();
    lemma("fireable(can)", &[Cases(0), too_few(1, A)]).breaks("lemma", "");
    lemma("fireable(short)", &[Cases(0), too_few(1, A)]).breaks("linear", "");
    lemma("fireable(barred)", &after(&[Cases(0)], 1)).breaks("linear", "");
    lemma("fireable(short, can)", &after(&[Cases(0), Cases(2)], 3)).accepted();
    lemma("!deadlock", &after(&[Cases(0), Cases(1), Cases(2)], 5)).accepted();
}
