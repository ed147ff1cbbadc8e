//! The rules on fair paths.

use certl_certificate::Conclusion;
use certl_model::{Deadlocks, Settings, Verdict};

use super::forge::Forge;

/// A ring a, b, c, and a way out to d, where the constraint is never met again.
const RING: &str = "init a\na {p} -> b\nb {p} -> c, d\nc {p, f} -> a\nd {p} -> d\nfair f";

/// A proof of `formula` by itself, for a question whose root adds "or no path is fair".
fn fair(model: &str, formula: &str, root: &str) -> Forge {
    Forge::with(model, formula, Settings::default()).set(root, &[0])
}

#[test]
fn exists_path_with_fairness() {
    let forge = fair(RING, "EG p", "EG p | AF FALSE").set("p", &[0, 1, 2, 3]).set("f", &[2]);
    let claim = |states: &[u32], ranks: &[u64]| {
        forge.clone().layers("EG p", vec![forge.layer(&["G p"], states, &[ranks])])
    };
    let honest = claim(&[0, 1, 2], &[2, 1, 0]).accepted();
    claim(&[0, 1, 2], &[1, 1, 0]).breaks("exists_path", "a");
    claim(&[0, 1], &[2, 1]).breaks("exists_path", "b");
    // The loop at d stays in p, but is not fair.
    claim(&[0, 1, 3], &[2, 1, 0]).breaks("exists_path", "d");
    honest.clone().set("f", &[]).breaks("exists_path", "c");
    honest.set("p", &[0, 2]).breaks("exists_path", "b");
}

#[test]
fn exists_path_with_no_constraint_needs_an_infinite_path() {
    let forge = Forge::with(
        "init a\na {p} -> a\nb {p}",
        "EG p",
        Settings::default().deadlocks(Deadlocks::Prune),
    );
    let forge = forge.set("EG p | AF FALSE", &[0]).set("p", &[0, 1]);
    let claim =
        |states: &[u32]| forge.clone().layers("EG p", vec![forge.layer(&["G p"], states, &[])]);
    claim(&[0]).accepted();
    claim(&[0, 1]).breaks("exists_path", "b");
}

#[test]
fn all_paths_with_fairness() {
    let model = "init a\na {g} -> a, b\nb {f} -> c\nc {q, f, g} -> c\nfair f\nfair g";
    let forge =
        fair(model, "AF q", "AF q | AF FALSE").set("q", &[2]).set("!f", &[0]).set("!g", &[1]);
    let claim = |states: &[u32], ranks: &[u64]| {
        forge.clone().layers("AF q", vec![forge.layer(&["G !q"], states, &[ranks])])
    };
    // An even rank names f, which the loop at a never meets.
    let honest = claim(&[0, 1, 2], &[4, 2, 0]).accepted();
    claim(&[0, 1, 2], &[5, 2, 0]).breaks("all_paths", "a");
    claim(&[0, 1, 2], &[2, 4, 0]).breaks("all_paths", "a");
    claim(&[0, 2], &[4, 0]).breaks("all_paths", "a");
    honest.clone().set("!f", &[]).breaks("all_paths", "a");
    honest.set("q", &[]).breaks("all_paths", "c");
}

#[test]
fn all_paths_with_no_constraint_needs_a_falling_rank() {
    let forge = Forge::with(
        "atoms q\ninit a\na -> b\nb",
        "AF q",
        Settings::default().deadlocks(Deadlocks::Prune),
    );
    let forge = forge.set("AF q | AF FALSE", &[0]);
    let claim = |ranks: &[u64]| {
        forge.clone().layers("AF q", vec![forge.layer(&["G !q"], &[0, 1], &[ranks])])
    };
    let honest = claim(&[1, 0]).accepted();
    claim(&[0, 0]).breaks("all_paths", "a");
    // It holds vacuously, and a certificate that keeps quiet about that proves nothing.
    assert!(matches!(honest.verdict_on(&honest.question), Ok(Verdict::Unknown(_))));
    let mut honest = honest.layers("AF FALSE", vec![forge.layer(&[], &[0, 1], &[&[1, 0]])]);
    honest.conclusions.push(Conclusion::verdict(honest.id("AF FALSE"), true));
    assert_eq!(honest.verdict_on(&honest.question), Ok(Verdict::Holds));
}

#[test]
fn the_constraints_of_a_program_are_told_apart() {
    let program = "MODULE main VAR s : 0..2; ASSIGN init(s) := 0; next(s) := s = 0 ? {1, 2} : s; \
                   FAIRNESS s != 0 FAIRNESS s = 2";
    let about = |formula: &str| {
        let forge = Forge::with(program, formula, Settings::default()).states(&[[0], [1], [2]]);
        forge.set(&format!("{formula} | AF FALSE"), &[0])
    };
    let staying = |avoided: u32, ranks: &[u64]| {
        let (atom, states) = (format!("s != {avoided}"), [0, 3 - avoided]);
        let forge = about(&format!("EG ({atom})")).set(&atom, &states);
        let layer = forge.layer(&[&format!("G ({atom})")], &states, &[ranks, &[1, 0]]);
        forge.layers(&format!("EG ({atom})"), vec![layer])
    };
    staying(1, &[1, 0]).accepted();
    staying(1, &[0, 0]).breaks("exists_path", "s = 0");
    staying(2, &[1, 0]).breaks("exists_path", "s = 1");

    let forge = about("AF (s = 2)").set("s = 2", &[2]);
    let claim = |ranks: &[u64]| {
        let layer = forge.layer(&["G !(s = 2)"], &[0, 1, 2], &[ranks]);
        forge.clone().layers("AF (s = 2)", vec![layer])
    };
    claim(&[3, 1, 0]).accepted();
    claim(&[3, 2, 0]).breaks("all_paths", "s = 1");
}

#[test]
fn each_eventuality_must_be_met_beside_the_fairness_constraints() {
    let formula = "E (F p & F q)";
    let forge = fair("atoms q\ninit a\na {p, f} -> a\nfair f", formula, "E (F p & F q) | AF FALSE");
    let layers = ["F p & F q", "F q"].map(|future| forge.layer(&[future], &[0], &[&[0][..]; 3]));
    forge.set("p", &[0]).set("f", &[0]).layers(formula, layers.into()).breaks("exists_path", "a");
}

const LASSO: &str = "init a\na {} -> a, b\nb {p} -> b";

#[test]
fn an_eventuality_must_be_met() {
    let forge = Forge::with(LASSO, "E X F p", Settings::default()).set("p", &[1]);
    let start = forge.layer(&["X F p"], &[0], &[&[0]]);
    let claim =
        |rest: &[_]| forge.clone().layers("E X F p", [std::slice::from_ref(&start), rest].concat());
    claim(&[forge.layer(&["F p"], &[1], &[&[0]]), forge.layer(&[], &[1], &[&[0]])]).accepted();
    claim(&[forge.layer(&["F p"], &[0], &[&[0]])]).breaks("exists_path", "a");

    // The negation `F !p` of `G p` is put off forever at b, and only there.
    let forge = Forge::with(LASSO, "X G p", Settings::default()).set("p", &[1]);
    let layers =
        vec![forge.layer(&["X F !p"], &[0], &[&[1]]), forge.layer(&["F !p"], &[0, 1], &[&[0, 0]])];
    forge.layers("A X G p", layers).breaks("all_paths", "a");
    let forge = Forge::with("init b\nb {p} -> b", "X G p", Settings::default()).set("p", &[0]);
    let claim = |first| {
        forge.clone().layers(
            "A X G p",
            vec![
                forge.layer(&["X F !p"], &[0], &[&[first]]),
                forge.layer(&["F !p"], &[0], &[&[0]]),
            ],
        )
    };
    claim(1).accepted();
    claim(0).breaks("all_paths", "b");
}

#[test]
fn tableau() {
    let forge = Forge::with(LASSO, "E X F p", Settings::default());
    let [start, anything] = [&["X F p"][..], &[]].map(|future| forge.layer(future, &[0], &[&[0]]));
    // The state with no obligations accepts every path, and is not the start.
    forge.clone().layers("E X F p", vec![anything.clone()]).breaks("tableau", "");
    forge.clone().layers("E X F p", vec![start.clone(), anything]).breaks("tableau", "");
    forge.layers("E X F p", vec![start.clone(), start]).breaks("tableau", "");
}
