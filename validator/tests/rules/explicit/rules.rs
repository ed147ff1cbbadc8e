//! The rules of CTL, and of conclusions.

use certl_certificate::Statement::{Fails, Holds, Partition};
use certl_model::{Deadlocks, Settings, Verdict};

use super::forge::{Forge, question};
use super::lemmas::SHUTTLE;

/// States a, b, c, d are 0, 1, 2, 3.
const DIAMOND: &str = "init a\na {p} -> b, c\nb {p} -> a, d\nc {p, q} -> d\nd {q}";
const FORK: &str = "init a\na {p} -> b, c\nb {p} -> c\nc {q} -> c\nd {p}";

#[test]
fn literal() {
    let honest = Forge::new(DIAMOND, "p").set("p", &[0, 1]).set("!p", &[3]).accepted();
    honest.clone().set("p", &[0, 3]).breaks("literal", "d");
    honest.set("!p", &[2, 3]).breaks("literal", "c");
}

#[test]
fn constant() {
    Forge::new(DIAMOND, "TRUE").set("TRUE", &[1]).accepted();
    Forge::new(DIAMOND, "FALSE").set("FALSE", &[0]).breaks("constant", "a");
}

#[test]
fn conjunction() {
    let honest = Forge::new(DIAMOND, "p & !q")
        .set("p", &[0, 2])
        .set("!q", &[0, 1])
        .set("p & !q", &[0])
        .accepted();
    honest.clone().set("p & !q", &[0, 1]).breaks("conjunction", "b");
    honest.set("p & !q", &[0, 2]).breaks("conjunction", "c");
}

#[test]
fn disjunction() {
    let honest =
        Forge::new(DIAMOND, "p | q").set("p", &[0]).set("q", &[3]).set("p | q", &[0, 3]).accepted();
    honest.set("p | q", &[0, 1]).breaks("disjunction", "b");
}

#[test]
fn exists_next() {
    let honest = Forge::new(DIAMOND, "EX q").set("q", &[2]).set("EX q", &[0]).accepted();
    honest.clone().set("q", &[3]).breaks("exists_next", "a");
    honest.set("EX q", &[0, 3]).breaks("exists_next", "d");
}

#[test]
fn all_next() {
    let honest = Forge::new(DIAMOND, "AX p").set("p", &[1, 2]).set("AX p", &[0, 3]).accepted();
    let rejection = honest.clone().set("p", &[1]).breaks("all_next", "a");
    let words =
        "rule `all_next` for `AX p` at state a: the successor c is not claimed for the operand";
    assert_eq!(rejection.to_string(), words);
    // The successor is left out of the list altogether.
    honest.states(&[[0], [1]]).set("p", &[1]).set("AX p", &[0]).breaks("all_next", "a");
}

#[test]
fn exists_until() {
    let until = "E[p U q]";
    let honest = Forge::new(DIAMOND, until)
        .set("p", &[0, 1])
        .set("q", &[3])
        .ranked(until, &[0, 1, 3], &[2, 1, 0])
        .accepted();
    honest.clone().ranked(until, &[0, 1, 3], &[1, 1, 0]).breaks("exists_until", "a");
    honest.clone().set("p", &[0]).breaks("exists_until", "b");
    honest.clone().set("q", &[]).breaks("exists_until", "d");
    // The cycle a, b, a never meets q, whatever the ranks.
    honest.clone().ranked(until, &[0, 1], &[1, 0]).breaks("exists_until", "b");
    honest.ranked(until, &[0, 1], &[0, 0]).breaks("exists_until", "a");
}

#[test]
fn all_until() {
    let until = "A[p U q]";
    let honest = Forge::new(FORK, until)
        .set("p", &[0, 1, 3])
        .set("q", &[2])
        .ranked(until, &[0, 1, 2], &[2, 1, 0])
        .accepted();
    honest.clone().ranked(until, &[0, 1, 2], &[1, 1, 0]).breaks("all_until", "a");
    honest.clone().ranked(until, &[0, 2], &[1, 0]).breaks("all_until", "a");
    honest.clone().set("p", &[0]).breaks("all_until", "b");
    // A deadlock has no successor with a higher rank, and yet never meets q.
    honest.ranked(until, &[0, 1, 2, 3], &[2, 1, 0, 5]).breaks("all_until", "d");
}

#[test]
fn exists_release() {
    let release = "E[q R p]";
    let honest = Forge::new(DIAMOND, release)
        .set("p", &[0, 1, 2])
        .set("q", &[2, 3])
        .set(release, &[0, 1, 2])
        .accepted();
    honest.clone().set(release, &[0]).breaks("exists_release", "a");
    honest.clone().set("p", &[0, 2]).breaks("exists_release", "b");
    honest.clone().set("q", &[]).breaks("exists_release", "c");
    honest.set(release, &[0, 1, 3]).breaks("exists_release", "d");
    Forge::new("init d\nd {p}", "EG p").set("p", &[0]).set("EG p", &[0]).accepted();
}

#[test]
fn all_release() {
    let release = "A[q R p]";
    let model = "init a\na {p} -> a, b\nb {p, q} -> c\nc {q}";
    let honest = Forge::new(model, release)
        .set("p", &[0, 1])
        .set("q", &[1, 2])
        .set(release, &[0, 1])
        .accepted();
    honest.clone().set(release, &[0]).breaks("all_release", "a");
    honest.clone().set("q", &[]).breaks("all_release", "b");
    honest.set(release, &[0, 1, 2]).breaks("all_release", "c");
}

#[test]
fn a_claim_for_all_listed_states_does_not_cover_an_unlisted_successor() {
    let model = "init a\na {p} -> b\nb {p} -> c\nc {}";
    for (formula, rule) in [("AG p", "all_release"), ("AX p", "all_next")] {
        let forge = Forge::new(model, formula).states(&[[0], [1]]).set("p", &[0, 1]);
        forge.clone().set(formula, &[0, 1]).breaks(rule, "b");
        forge.states(&[[0]]).set("p", &[0]).set(formula, &[0]).breaks(rule, "a");
    }
}

#[test]
fn a_state_of_several_words_has_its_own_successors() {
    // The token stays at a, or at d, whose field is in the second word.
    let net = "<net><place id='a' initialMarking='1'/><place id='b'/><place id='c'/><place id='d'/>
        <transition id='s'/><arc source='a' target='s'/><arc source='s' target='a'/>
        <transition id='t'/><arc source='d' target='t'/><arc source='t' target='d'/></net>";
    let forge = Forge::new(net, "EX a").states(&[[0, 0, 0, 1], [1, 0, 0, 0]]).set("a", &[1]);
    forge.set("EX a", &[1]).accepted().set("EX a", &[0, 1]).breaks("exists_next", "{d=1}");
}

#[test]
fn holds_and_fails() {
    let model = "init a, b\na {p}\nb {}\nc {}";
    let both = Forge::new(model, "p").set("p", &[0]).set("!p", &[1]);
    both.breaks("holds", "b");
    both.clone().states(&[[0]]).set("!p", &[]).breaks("holds", "b");
    both.concluding(&[Fails]).accepted().set("!p", &[2]).breaks("fails", "");
}

#[test]
fn states() {
    let honest = Forge::new(DIAMOND, "p").set("p", &[0]).states(&[[0], [3]]).accepted();
    honest.clone().states(&[[0], [1], [1]]).breaks("states", "b");
    honest.clone().states(&[[0], [2], [1]]).breaks("states", "b");
    honest.states(&[[0], [4]]).breaks("states", "");
}

#[test]
fn partition() {
    let settings = Settings::default().deadlocks(Deadlocks::Stop).all_states(true);
    let honest = Forge::with(DIAMOND, "p", settings).set("p", &[0, 1, 2]).set("!p", &[3]);
    assert!(matches!(honest.verdict_on(&honest.question), Ok(Verdict::Unknown(_))));
    let honest = honest.concluding(&[Holds, Partition]).accepted();
    assert_eq!(honest.verdict_on(&honest.question), Ok(Verdict::Holds));
    honest.clone().set("p", &[0, 1]).breaks("partition", "c");
    honest.states(&[[0], [1], [2]]).set("!p", &[]).breaks("every_state", "");
}

#[test]
fn every_state() {
    let listing = |states: &[[u32; 3]], depths: &[u64]| {
        let all: Vec<u32> = (0..states.len() as u32).collect();
        let forge = Forge::with(SHUTTLE, "a >= 0", Settings::default().all_states(true));
        let mut forge = forge.states(states).set("a >= 0", &all).concluding(&[Holds, Partition]);
        forge.proof.depths = depths.iter().copied().collect();
        forge
    };
    listing(&[[1, 0, 0], [0, 1, 0]], &[0, 1]).accepted();
    listing(&[[1, 0, 0]], &[0]).breaks("every_state", "");
    listing(&[[0, 0, 0]], &[0]).breaks("every_state", "");
    listing(&[[1, 0, 0], [0, 1, 0]], &[1, 1]).breaks("every_state", "{b=1}");
    // These three markings lead to each other, and none is reachable.
    let surplus = [[1, 0, 0], [2, 0, 0], [0, 1, 0], [1, 1, 0], [0, 2, 0]];
    listing(&surplus, &[0, 1, 1, 2, 3]).breaks("every_state", "{a=2}");
}

#[test]
fn the_proof_of_another_formula_settles_nothing() {
    let honest = Forge::new(DIAMOND, "EX q").set("q", &[2]).set("EX q", &[0]).accepted();
    let other = question(DIAMOND, "AX q", Settings::default().deadlocks(Deadlocks::Stop));
    assert!(matches!(honest.verdict_on(&other), Ok(Verdict::Unknown(_))));
    // Renamed for the other formula, the same claims are held to its rule.
    Forge::new(DIAMOND, "AX q").set("q", &[2]).set("AX q", &[0]).breaks("all_next", "a");
}

#[test]
fn the_proof_under_another_deadlock_mode_is_held_to_this_one() {
    let model = "atoms p\ninit d\nd {}";
    let honest = Forge::new(model, "AX p").set("AX p", &[0]).accepted();
    let under =
        |mode| honest.verdict_on(&question(model, "AX p", Settings::default().deadlocks(mode)));
    assert_eq!(under(Deadlocks::Loop).unwrap_err().rule, "all_next");
    assert!(matches!(under(Deadlocks::Prune), Ok(Verdict::Unknown(_))));
}

#[test]
fn a_verdict_needs_the_proof_that_no_deadlock_is_refused() {
    let settings = Settings::default().deadlocks(Deadlocks::Refuse);
    let forge = Forge::with(SHUTTLE, "a", settings).states(&[[1, 0, 0]]).set("a", &[0]).accepted();
    assert!(
        matches!(forge.verdict_on(&forge.question), Ok(Verdict::Unknown(why)) if why.contains("deadlock"))
    );
}
