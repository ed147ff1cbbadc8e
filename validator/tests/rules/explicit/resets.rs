//! Lemmas about nets with reset arcs and capacities. Each forgery is a sound proof for the same net
//! without the reset arc.

use certl_certificate::explicit::Inference::{self, Cases, Linear, Trap};

use super::forge::Forge;

/// A token goes to and fro between a and b, and c is empty. `more` are further arcs of `t`.
fn net(more: &str) -> String {
    format!(
        "<net><place id='a' initialMarking='1'/><place id='b'/><place id='c'/>
        <transition id='go'/><arc source='a' target='go'/><arc source='go' target='b'/>
        <transition id='back'/><arc source='b' target='back'/><arc source='back' target='a'/>
        <transition id='t'/>{more}</net>"
    )
}

const RESET_A: &str = "<arc source='a' target='t' type='reset'/>";
const TAKE_A: &str = "<arc source='a' target='t'/>";
const GIVE_A: &str = "<arc source='t' target='a'/>";

fn linear(weights: &[(u32, i64)], factors: &[(u32, u64)], siphon: &[u32]) -> Inference {
    Linear { weights: weights.to_vec(), factors: factors.to_vec(), siphon: siphon.to_vec() }
}

fn lemma(arcs: &[&str], formula: &str, inferences: &[Inference]) -> Forge {
    Forge::new(&net(&arcs.concat()), formula).lemma(formula, None, inferences)
}

#[test]
fn a_reset_keeps_an_upper_bound_and_breaks_a_lower_one() {
    let at_most = [Cases(0), linear(&[(0, 1), (1, 1)], &[(1, 1)], &[])];
    let at_least = [Cases(0), linear(&[(0, -1), (1, -1)], &[(1, 1)], &[])];
    lemma(&[RESET_A], "a + b <= 1", &at_most).accepted();
    lemma(&[], "a + b >= 1", &at_least).accepted();
    lemma(&[RESET_A], "a + b >= 1", &at_least).breaks("linear", "");
}

#[test]
fn what_is_left_after_a_reset_counts_less_what_was_needed() {
    let at_most = [Cases(0), linear(&[(0, 1), (1, 1)], &[(1, 1)], &[])];
    lemma(&[RESET_A, TAKE_A, GIVE_A], "a + b <= 1", &at_most).accepted();
    lemma(&[RESET_A, GIVE_A], "a + b <= 1", &at_most).breaks("linear", "");
}

#[test]
fn a_reset_takes_from_a_trap() {
    let trap = [Cases(0), Trap(vec![0, 1]), linear(&[], &[(1, 1), (2, 1)], &[])];
    lemma(&[RESET_A, GIVE_A], "a + b >= 1", &trap).accepted();
    lemma(&[RESET_A], "a + b >= 1", &trap).breaks("trap", "");
    // The token that a read arc finds is gone after the reset.
    let read = "<arc source='a' target='t' type='read'/>";
    lemma(&[read], "a + b >= 1", &trap).accepted();
    lemma(&[read, RESET_A], "a + b >= 1", &trap).breaks("trap", "");
}

#[test]
fn a_reset_needs_no_token_so_it_can_fill_a_siphon() {
    let (reset, give) =
        ("<arc source='c' target='t' type='reset'/>", "<arc source='t' target='c'/>");
    let empty = [Cases(0), linear(&[], &[(1, 1)], &[2])];
    lemma(&[reset], "c <= 0", &empty).accepted();
    lemma(&[reset, give], "c <= 0", &empty).breaks("linear", "");
}

#[test]
fn a_capacity_is_a_condition_of_being_fireable() {
    let formula = "!fireable(t) | c <= 1";
    let steps = [Cases(0), Cases(1), Cases(2), linear(&[], &[(3, 1), (4, 1)], &[])];
    let prove = |capacity: u32| {
        let text = net("<arc source='t' target='c'/>");
        let text = text.replace("id='c'", &format!("id='c' capacity='{capacity}'"));
        Forge::new(&text, formula).lemma(formula, None, &steps)
    };
    prove(2).accepted();
    prove(3).breaks("linear", "");
}
