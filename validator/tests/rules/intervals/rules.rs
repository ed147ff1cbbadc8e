//! The rules of CTL, of conclusions, and of the form of a proof.

use certl_certificate::Statement::{Fails, Partition};
use certl_certificate::intervals::Claim;
use certl_certificate::symbolic::SetId;
use certl_model::Deadlocks;

use super::forge::{DIAMOND, Forge};

#[test]
fn literal() {
    for formula in ["p0 = 1", "p1 + p2 + p3 < p0", "fireable(t1)", "!deadlock", "p3 != 1"] {
        Forge::new(formula).states(&[0]).accepted();
        Forge::new(formula).states(&[0, 3]).breaks("literal", "says otherwise");
    }
}

#[test]
fn a_set_has_no_bound_on_its_tokens() {
    let from = |least| {
        move |forge: &mut Forge| {
            Claim::Set(forge.decide(0, &[(0, SetId::EMPTY), (least, SetId::ALL)]))
        }
    };
    Forge::new("p0 >= 1").claim(from(1)).accepted();
    Forge::new("p0 <= 4000000000").claim(from(1)).breaks("literal", "4000000001");
}

#[test]
fn conjunction() {
    let forge = Forge::new("p1 = 0 & p2 = 0");
    forge.states(&[0, 3]).accepted();
    forge.states(&[0, 1]).breaks("conjunction", "left operand");
    forge.states(&[0, 2]).breaks("conjunction", "right operand");
}

#[test]
fn disjunction() {
    let forge = Forge::new("p0 = 1 | p2 = 1");
    forge.states(&[0, 2]).accepted();
    forge.states(&[0, 1]).breaks("disjunction", "neither");
}

#[test]
fn exists_next() {
    let forge = Forge::new("EX p2 + p3 = 1");
    forge.states(&[0, 1, 2]).accepted();
    forge.states(&[0, 3]).breaks("exists_next", "no successor");
    Forge::new("EX p2 = 1").states(&[0, 1]).breaks("exists_next", "no successor");
    Forge::with(&DIAMOND, "EX p2 + p3 = 1", Deadlocks::Loop).states(&[0, 3]).accepted();
}

#[test]
fn all_next() {
    let forge = Forge::new("AX p1 + p2 = 1");
    forge.states(&[0, 3]).accepted();
    forge.states(&[0, 2]).breaks("all_next", "a successor");
    let looping = Forge::with(&DIAMOND, "AX p1 + p2 = 1", Deadlocks::Loop);
    looping.states(&[0, 3]).breaks("all_next", "a successor");
}

#[test]
fn exists_until() {
    let forge = Forge::new("E[p2 = 0 U p3 = 1]");
    forge.chain(&[&[3], &[1], &[0]]).accepted();
    forge.chain(&[&[3], &[1, 3], &[0, 1, 3]]).accepted();
    forge.chain(&[&[1], &[0]]).breaks("exists_until", "lower rank");
    forge.chain(&[&[3], &[2], &[0]]).breaks("exists_until", "left operand");
    forge.chain(&[&[3], &[0, 1]]).breaks("exists_until", "lower rank");
    forge.chain(&[]).breaks("holds", "initial state");
}

#[test]
fn the_event_of_a_link_is_not_believed() {
    let forge = Forge::new("EF p3 = 1");
    let by = |event| forge.hinted(&[(&[3], None), (&[1], Some(3)), (&[0], Some(event))]);
    by(0).accepted();
    by(1).breaks("exists_until", "lower rank");
    by(2).breaks("exists_until", "lower rank");
    by(5).breaks("well_formed", "no such event");
}

#[test]
fn all_until() {
    let fork = |formula| Forge::with(&[(0, 1), (0, 2), (1, 2)], formula, Deadlocks::Stop);
    let forge = fork("AF p2 = 1");
    forge.chain(&[&[2], &[1, 2], &[0]]).accepted();
    forge.chain(&[&[2], &[0, 1]]).breaks("all_until", "no lower rank");
    forge.chain(&[&[2], &[1, 2], &[0, 3]]).breaks("all_until", "ends here");
    // One event is no evidence for all.
    forge.hinted(&[(&[2], None), (&[0], Some(1))]).breaks("all_until", "no lower rank");
    fork("A[p0 = 1 U p2 = 1]").chain(&[&[2], &[1, 2], &[0]]).breaks("all_until", "left operand");
}

#[test]
fn exists_release() {
    let forge = Forge::new("EG p2 = 0");
    forge.states(&[0, 1]).accepted();
    forge.states(&[0, 1, 3]).accepted();
    forge.states(&[0]).breaks("exists_release", "invariant set");
    forge.states(&[0, 2, 3]).breaks("exists_release", "right operand");
    Forge::new("E[p2 = 1 R p3 = 0]").states(&[0, 2]).accepted();
}

#[test]
fn all_release() {
    let forge = Forge::new("A[p1 + p2 = 1 R p3 = 0]");
    forge.states(&[0, 1, 2]).accepted();
    forge.states(&[0, 1]).breaks("all_release", "invariant set");
    forge.states(&[0, 1, 2, 3]).breaks("all_release", "right operand");
}

#[test]
fn conclusions() {
    let failing = |forge: &mut Forge| forge.conclusion.statement = Fails;
    Forge::new("p0 = 1").accepted();
    Forge::new("p0 = 1").change(failing).breaks("fails", "no initial state");
    Forge::new("p1 = 1").change(failing).accepted();
    Forge::new("p1 = 1").breaks("holds", "initial state");
    let listing = Forge::new("p0 = 1").change(|forge| {
        let (model, properties) = (forge.question.model(), forge.question.properties());
        let settings = certl_model::Settings::default().all_states(true);
        let question = certl_model::Question::new(model.clone(), properties.to_vec(), settings);
        (forge.question, forge.conclusion.statement) = (question.unwrap(), Partition);
    });
    listing.breaks("well_formed", "lists no states");
}

#[test]
fn well_formed() {
    const NONE: SetId = SetId::EMPTY;
    let forge = Forge::new("EX p1 = 1").states(&[0]);
    forge.accepted();
    let malformed =
        |cause, change: fn(&mut Forge)| forge.change(change).breaks("well_formed", cause);
    malformed("the order", |forge| forge.proof.order[0] = 1);
    malformed("the order", |forge| forge.proof.order.push(4));
    malformed("lacks its branches", |forge| _ = forge.proof.branches.pop());
    malformed("does not split", |forge| _ = forge.decide(4, &[(0, NONE)]));
    malformed("does not split", |forge| _ = forge.decide(0, &[]));
    malformed("does not split", |forge| _ = forge.decide(0, &[(1, NONE)]));
    malformed("does not split", |forge| _ = forge.decide(0, &[(0, NONE), (0, SetId::ALL)]));
    malformed("before its decision", |forge| _ = forge.decide(0, &[(0, SetId(9999))]));
    malformed("not below it", |forge| {
        let set = forge.set(&[0]);
        forge.decide(0, &[(0, set)]);
    });
    malformed("not of a kind", |forge| *forge = forge.chain(&[&[0]]));
    Forge::new("EF p3 = 1").states(&[0]).breaks("well_formed", "not of a kind");
}
