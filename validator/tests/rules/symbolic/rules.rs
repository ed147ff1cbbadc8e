//! The rules of CTL, and of conclusions.

use certl_certificate::Statement::{Fails, Partition};
use certl_model::Deadlocks;

use super::forge::{Forge, graph};

/// State 3 is a deadlock.
fn diamond() -> String {
    graph([&[1, 2], &[0, 3], &[3], &[]], "")
}

#[test]
fn exists_next() {
    let forge = Forge::new(&diamond(), "EX s = 2");
    forge.states(&[0]).accepted();
    forge.states(&[0, 1]).breaks("exists_next", Some(1));
    forge.states(&[0, 3]).breaks("exists_next", Some(3));
}

#[test]
fn all_next() {
    let forge = Forge::new(&diamond(), "AX s > 0");
    forge.states(&[0, 2, 3]).accepted();
    forge.states(&[0, 1]).breaks("all_next", Some(0));
}

#[test]
fn exists_until() {
    let forge = Forge::new(&diamond(), "E[s < 2 U s = 3]");
    forge.chain(&[&[3], &[1], &[0]]).accepted();
    forge.chain(&[&[3], &[1, 3], &[0, 1, 3]]).accepted();
    forge.chain(&[&[1], &[0]]).breaks("exists_until", Some(1));
    forge.chain(&[&[3], &[2], &[0]]).breaks("exists_until", Some(2));
    forge.chain(&[&[3], &[0, 1]]).breaks("exists_until", Some(0));
    // The cycle 0, 1, 0 never meets the goal.
    forge.chain(&[&[], &[0, 1]]).breaks("exists_until", Some(0));
    forge.chain(&[]).breaks("holds", Some(0));
}

#[test]
fn all_until() {
    let fork = graph([&[1, 2], &[2], &[2], &[]], "");
    let forge = Forge::new(&fork, "A[s != 2 U s = 2]");
    forge.chain(&[&[2], &[1, 2], &[0]]).accepted();
    forge.chain(&[&[1, 2], &[0]]).breaks("all_until", Some(1));
    forge.chain(&[&[2], &[0, 1]]).breaks("all_until", Some(1));
    forge.chain(&[&[2], &[1, 2], &[0, 3]]).breaks("all_until", Some(3));
    let forge = Forge::new(&fork, "A[s = 0 U s = 2]");
    forge.chain(&[&[2], &[1, 2], &[0]]).breaks("all_until", Some(1));
}

#[test]
fn exists_release() {
    let forge = Forge::new(&diamond(), "EG s != 2");
    forge.states(&[0, 1]).accepted();
    forge.states(&[0, 1, 3]).accepted();
    forge.states(&[0]).breaks("exists_release", Some(0));
    forge.states(&[0, 2, 3]).breaks("exists_release", Some(2));
    let forge = Forge::new(&diamond(), "E[s = 2 R s != 3]");
    forge.states(&[0, 2]).accepted();
    forge.states(&[1, 2]).breaks("exists_release", Some(1));
}

#[test]
fn all_release() {
    let forge = Forge::new(&diamond(), "A[s > 0 R s != 3]");
    forge.states(&[0, 1, 2]).accepted();
    forge.states(&[0, 1]).breaks("all_release", Some(2));
    forge.states(&[0, 1, 2, 3]).breaks("all_release", Some(3));
}

#[test]
fn a_set_that_is_released_is_not_taken_for_a_closed_one() {
    // Both operands are claimed for 0, 1 and 2, which only the first may leave.
    let forge = Forge::new(&diamond(), "A[s > 0 R s != 3] & AG s != 3");
    let (mut forge, normal) = (forge.clone(), forge.question.normal());
    for formula in normal.node(forge.formula()).operands() {
        let claim = certl_certificate::symbolic::Claim::Set(forge.set(&[0, 1, 2]));
        forge.proof.lemmas.push(certl_certificate::symbolic::Lemma { formula, claim });
    }
    forge.breaks("all_release", Some(3));
}

#[test]
fn connectives_and_literals_are_worked_out() {
    for (formula, holds) in [
        ("TRUE", true),
        ("FALSE", false),
        ("s = 0", true),
        ("!(s = 0)", false),
        ("s = 0 & AX FALSE", false),
        ("s = 0 | AX FALSE", true),
    ] {
        assert_eq!(Forge::new(&diamond(), formula).outcome().is_ok(), holds, "{formula}");
    }
}

#[test]
fn holds_and_fails() {
    let two_starts = diamond().replace("INIT s = 0", "INIT s < 2");
    let forge = Forge::new(&two_starts, "EX s = 2");
    forge.states(&[0]).breaks("holds", Some(1));
    let forge = forge.concluding(Fails);
    forge.states(&[1]).accepted();
    forge.states(&[2, 3]).breaks("fails", None);
    forge.states(&[0]).breaks("all_next", Some(2));
}

#[test]
fn lemmas_about_one_formula_add_up() {
    let two_starts = diamond().replace("INIT s = 0", "INIT s < 2");
    let forge = Forge::new(&two_starts, "EX s > 1");
    forge.states(&[0]).states(&[1]).accepted();
    forge.states(&[0, 1]).states(&[3]).breaks("exists_next", Some(3));
}

#[test]
fn a_deadlock_loops_only_in_that_mode() {
    let stuck = graph([&[], &[2], &[1], &[]], "IVAR go : boolean;");
    let under = |mode, formula| Forge::with(&stuck, formula, mode, &[]);
    under(Deadlocks::Stop, "AX s = 1").states(&[0]).accepted();
    under(Deadlocks::Loop, "AX s = 1").states(&[0]).breaks("all_next", Some(0));
    under(Deadlocks::Stop, "EX s < 2").states(&[0]).breaks("exists_next", Some(0));
    under(Deadlocks::Loop, "EX s < 2").states(&[0, 2]).accepted();
    under(Deadlocks::Loop, "EX s < 2").states(&[0, 1]).breaks("exists_next", Some(1));
    under(Deadlocks::Loop, "EX s < 2").states(&[0, 3]).breaks("exists_next", Some(3));
    under(Deadlocks::Loop, "AX s in {0, 3}").states(&[0, 3]).accepted();
    under(Deadlocks::Loop, "AX s != 3").states(&[0, 3]).breaks("all_next", Some(3));
}

#[test]
fn well_formed() {
    use certl_certificate::symbolic::{Claim, Decision, SetId};
    let program = graph([&[0], &[], &[], &[]], "IVAR go : boolean;");
    let forge = Forge::new(&program, "EX s = 0");
    let changed = |change: &dyn Fn(&mut Forge)| {
        let mut forge = forge.states(&[0]);
        change(&mut forge);
        forge
    };
    changed(&|forge| forge.proof.order.reverse()).accepted();
    let on = |bit, high| Decision { bit, low: SetId::EMPTY, high };
    for change in [
        &(|forge: &mut Forge| _ = forge.proof.order.pop()) as &dyn Fn(&mut Forge),
        &|forge| forge.proof.order[1] = 0,
        &|forge| forge.proof.order.push(4),
        &|forge| forge.proof.order = (0..=1 << 15).collect(),
        &|forge| _ = forge.proof.add(on(2, SetId::ALL)),
        &|forge| _ = forge.proof.add(on(3, SetId::ALL)),
        &|forge| _ = forge.proof.add(on(0, SetId(8))),
        &|forge| forge.proof.lemmas[0].claim = Claim::Set(SetId(8)),
        &|forge| forge.proof.lemmas[0].claim = Claim::Chain(vec![SetId::ALL]),
    ] {
        changed(change).breaks("well_formed", None);
    }
    let settings = certl_model::Settings::default().deadlocks(Deadlocks::Stop);
    let graph = crate::explicit::forge::question("init a\na {p}", "p", settings.clone());
    Forge {
        conclusion: Forge::new(&program, "s = 0").conclusion,
        question: graph,
        ..forge.clone()
    }
    .breaks("well_formed", None);

    let mut listing = forge.states(&[0]).concluding(Partition);
    let (model, properties) = (forge.question.model().clone(), forge.question.properties());
    let question =
        certl_model::Question::new(model, properties.to_vec(), settings.all_states(true));
    listing.question = question.unwrap();
    listing.breaks("well_formed", None);
}
