//! The rules of lemmas.

use certl_certificate::explicit::Inference::{self, Cases, Clash, Jump, Known, Linear, Trap};

use super::forge::Forge;

/// A token goes to and fro between a and b. `spring` would add tokens, but c never has one.
pub const SHUTTLE: &str = "<net><place id='a' initialMarking='1'/><place id='b'/><place id='c'/>
    <transition id='go'/><arc source='a' target='go'/><arc source='go' target='b'/>
    <transition id='back'/><arc source='b' target='back'/><arc source='back' target='a'/>
    <transition id='spring'/><arc source='c' target='spring'/><arc source='spring' target='c'/><arc source='spring' target='a'/>
    </net>";

fn linear(weights: &[(u32, i64)], factors: &[(u32, u64)], siphon: &[u32]) -> Inference {
    Linear { weights: weights.to_vec(), factors: factors.to_vec(), siphon: siphon.to_vec() }
}

fn lemma(formula: &str, inferences: &[Inference]) -> Forge {
    Forge::new(SHUTTLE, formula).lemma(formula, None, inferences)
}

#[test]
fn linear_invariant() {
    let both = [(0, 1), (1, 1)];
    let prove = |formula, inference| lemma(formula, &[Cases(0), inference]);
    prove("a <= 1", linear(&both, &[(1, 1)], &[2])).accepted();
    // In turn: the bound is not passed; a transition raises the sum; the sum does not cover the
    // inequality; the fact is no inequality; the weight of a place is negative; the sum overflows.
    prove("a <= 0", linear(&both, &[(1, 1)], &[2])).breaks("linear", "");
    prove("a <= 1", linear(&[(0, 1)], &[(1, 1)], &[2])).breaks("linear", "");
    prove("2 * a <= 1", linear(&both, &[(1, 1)], &[2])).breaks("linear", "");
    prove("a <= 1", linear(&both, &[(0, 1)], &[2])).breaks("linear", "");
    prove("a >= 1", linear(&[(0, -1), (1, -1)], &[(1, 1)], &[2])).breaks("linear", "");
    prove("a <= 1000000000000", linear(&both, &[(1, u64::MAX); 2], &[2])).breaks("linear", "");
}

#[test]
fn siphon() {
    let both = [(0, 1), (1, 1)];
    let prove = |formula, inference| lemma(formula, &[Cases(0), inference]);
    prove("c <= 0", linear(&[], &[(1, 1)], &[2])).accepted();
    prove("a <= 1", linear(&both, &[(1, 1)], &[])).breaks("linear", "");
    // b is empty but gets a token; a, b and c get none but are not empty; there is no place 3.
    prove("b <= 0", linear(&[], &[(1, 1)], &[1])).breaks("linear", "");
    prove("b <= 0", linear(&[], &[(1, 1)], &[0, 1, 2])).breaks("linear", "");
    prove("c <= 0", linear(&[], &[(1, 1)], &[2, 3])).breaks("linear", "");
}

#[test]
fn trap() {
    let prove = |formula, places: &[u32]| {
        lemma(formula, &[Cases(0), Trap(places.to_vec()), linear(&[], &[(1, 1), (2, 1)], &[])])
    };
    prove("a + b >= 1", &[0, 1]).accepted();
    prove("a >= 1", &[0]).breaks("trap", "");
    prove("c >= 1", &[2]).breaks("trap", "");
    // A transition that takes from elsewhere need not put a token in the trap.
    let mut forge = prove("a + b >= 1", &[0, 1]);
    let drained =
        SHUTTLE.replace("</net>", "<transition id='t'/><arc source='c' target='t'/></net>");
    forge.question = Forge::new(&drained, "a + b >= 1").question;
    forge.accepted();
}

const GRAPH: &str = "init s\ns {p} -> t\nt {q} -> t";

fn logical(formula: &str, inferences: &[Inference]) -> Forge {
    Forge::new(GRAPH, formula).lemma(formula, None, inferences)
}

#[test]
fn cases_and_clash() {
    // The negation gives the facts !p & (p | q), !q, !p, p | q, and last p or q.
    let tautology = "p | (!p & !q) | q";
    let steps = [Cases(0), Cases(1), Cases(4), Clash(3, 5), Clash(2, 5)];
    logical(tautology, &steps).accepted();
    logical(tautology, &steps[..4]).breaks("lemma", "");
    logical(tautology, &[&steps[..], &[Cases(0)]].concat()).breaks("well_formed", "");
    logical(tautology, &[&steps[..4], &[Clash(3, 5)]].concat()).breaks("clash", "");
    logical(tautology, &[&steps[..4], &[Clash(2, 6)]].concat()).breaks("clash", "");
    logical("TRUE", &[Cases(0)]).accepted();
    logical("AX p", &[Cases(0)]).breaks("cases", "");
    logical("p", &[Cases(0)]).breaks("cases", "");
    // An until has its left operand or its right one, and a release its right one.
    logical("A[!p R !q] | p | q", &[Cases(0), Cases(1), Cases(3), Clash(4, 5), Clash(2, 5)])
        .accepted();
    logical("E[!p U !q] | q", &[Cases(0), Cases(1), Clash(2, 3)]).accepted();
    logical("E[!p U !q] | p", &[Cases(0), Cases(1), Clash(2, 3)]).breaks("clash", "");
}

#[test]
fn jump() {
    let always = [Jump(0), Cases(0), linear(&[(0, 1), (1, 1)], &[(1, 1)], &[2])];
    lemma("AG (a <= 1)", &always).accepted();
    lemma("EF (a <= 1)", &always).breaks("jump", "");
    // `AX b` promises no state, since there may be no successor.
    lemma("EX (a <= 1)", &always).breaks("jump", "");
    // What is known of this state is not known of the next.
    logical("AX !p | p", &[Cases(0), Jump(1), Clash(0, 2)]).breaks("clash", "");
    logical("AX !p | p", &[Cases(0), Jump(1), Clash(2, 3)]).breaks("clash", "");
}

#[test]
fn known() {
    let bound = [Cases(0), linear(&[(0, 1), (1, 1)], &[(1, 1)], &[2])];
    let forge = Forge::new(SHUTTLE, "AG (a <= 1)").states(&[[0, 0, 0]]);
    let using = [Jump(0), Known(0)];
    forge.clone().lemma("a <= 1", None, &bound).lemma("AG (a <= 1)", None, &using).accepted();
    forge
        .clone()
        .lemma("AG (a <= 1)", None, &using)
        .lemma("a <= 1", None, &bound)
        .breaks("known", "");
    forge.clone().lemma("AG (a <= 1)", None, &[Known(0)]).breaks("known", "");
    forge.lemma("a <= 1", Some(0), &bound).lemma("AG (a <= 1)", None, &using).breaks("known", "");
}

#[test]
fn a_lemma_with_an_origin_excuses_that_state_alone() {
    let (always, never) = ("AG (a <= 0)", [Jump(0), Cases(0), linear(&[], &[(1, 1)], &[0, 1, 2])]);
    let forge = Forge::new(SHUTTLE, "EX TRUE | AG (a <= 0)").states(&[[0, 0, 0], [1, 0, 0]]);
    let forge = forge.set("EX TRUE", &[1]).set("EX TRUE | AG (a <= 0)", &[1]);
    let honest = forge.clone().lemma(always, Some(0), &never).set(always, &[0]).accepted();
    honest.set(always, &[0, 1]).breaks("all_release", "{a=1}");
    forge.clone().lemma(always, Some(1), &never).breaks("linear", "");
    forge.lemma(always, Some(2), &never).breaks("well_formed", "");
}

#[test]
fn a_lemma_may_not_ask_for_too_many_facts() {
    let transitions: String = (0..999).map(|id| format!("<transition id='t{id}'/>")).collect();
    let forge = Forge::new(&format!("<net><place id='a'/>{transitions}</net>"), "!deadlock");
    forge
        .lemma("!deadlock", None, &[vec![Cases(0)], vec![Cases(1); 5100]].concat())
        .breaks("limit", "");
}
