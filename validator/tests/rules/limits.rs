//! The rule `limit`: each kind of work and of memory is counted, and each limit is exact.

use std::time::Duration;

use certl_certificate::equivalence::{
    EquivalenceCertificate, Inference as Step, Lemma, LemmaId, Outcome, Refutation, Rewrite,
};
use certl_certificate::explicit::Inference::{Cases, Linear, Trap};
use certl_certificate::{Bytes, Certificate, Statement};
use certl_logic::{NodeId, Normal};
use certl_model::{Conjecture, Deadlocks, Settings};
use certl_validator::{Limits, Rejection, equivalence, validate_within};

use crate::explicit::forge::Forge;
use crate::explicit::lemmas::SHUTTLE;
use crate::symbolic;

type Run<'a> = &'a dyn Fn(&Limits) -> Result<(), Rejection>;

/// The least value of a limit under which a certificate passes. Below that, `limit` must reject it.
fn least(run: Run, set: impl Fn(&mut Limits, u64)) -> u64 {
    let passes = |value| {
        let mut limits = Limits::default();
        set(&mut limits, value);
        run(&limits).inspect_err(|rejection| assert_eq!(rejection.rule, "limit")).is_ok()
    };
    let mut range = 0..1 << 32;
    assert!(passes(range.end));
    while !range.is_empty() {
        let middle = u64::midpoint(range.start, range.end);
        range = if passes(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}

fn steps(run: Run) -> u64 {
    least(run, |limits, value| *limits = limits.max_steps(value))
}

fn memory(run: Run) -> u64 {
    least(run, |limits, value| *limits = limits.max_memory(value))
}

fn checking(forge: &Forge) -> impl Fn(&Limits) -> Result<(), Rejection> + use<> {
    let (question, certificate) = (forge.question.clone(), forge.certificate());
    move |limits| validate_within(&question, &certificate, limits).map(drop)
}

/// A graph in which each state has `p`, and a step to each state.
fn clique(size: u32) -> (String, Vec<u32>) {
    let states: Vec<u32> = (0..size).collect();
    let all = states.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    let lines: String = states.iter().map(|state| format!("{state} {{p}} -> {all}\n")).collect();
    (format!("init 0\n{lines}"), states)
}

#[test]
fn states_sets_and_ranks_are_counted() {
    let (graph, all) = clique(128);
    let bare = Forge::new(&graph, "EF p").set("p", &all);
    let forge = bare.ranked("EF p", &all, &[0; 128]);
    assert_eq!(least(&checking(&forge), |limits, value| limits.set_bits = value), 2 * 128);
    // A word for each state, 12 bytes for each 64 states of a set, and 4 bytes for each rank.
    assert_eq!(memory(&checking(&forge)), 128 * 8 + 2 * 24 + 128 * 4);
}

#[test]
fn each_successor_is_counted_for_each_claim() {
    let (graph, all) = clique(64);
    let one = Forge::new(&graph, "EX p").set("p", &all).set("EX p", &all);
    let two = Forge::new(&graph, "EX EX p").set("p", &all).set("EX p", &all).set("EX EX p", &all);
    let (for_one, for_two) = (steps(&checking(&one)), steps(&checking(&two)));
    assert!((3 * 64 * 64..4 * 64 * 64).contains(&for_one), "{for_one}");
    assert!((64 * 64..2 * 64 * 64).contains(&(for_two - for_one)), "{for_two}");
    assert!(memory(&checking(&one)) > 64 * 64 * 8);
}

#[test]
fn the_moves_of_a_product_are_counted() {
    let forge = |formula: &str, path: &str| {
        let settings = Settings::default().deadlocks(Deadlocks::Loop);
        let forge = Forge::with("init s\ns {a, b, c, d, e, f}", formula, settings);
        let layers = vec![forge.layer(&[path], &[0], &[])];
        checking(&forge.layers(formula, layers).set("a", &[0]))
    };
    // Both claims have one layer, with two moves or with seven.
    let [narrow, wide] = ["G (a | X b)", "G (a | X b | X c | X d | X e | X f | X !f)"]
        .map(|path| forge(&format!("E {path}"), path));
    assert!(memory(&wide) >= memory(&narrow) + 5 * 256);
    assert!(steps(&wide) >= steps(&narrow) + 5 * 64);
}

#[test]
fn the_names_of_a_partition_are_counted() {
    let name = "s".repeat(1000);
    let settings = Settings::default().deadlocks(Deadlocks::Stop).all_states(true);
    let forge = Forge::with(&format!("init {name}\n{name} {{p}}"), "p", settings).set("p", &[0]);
    let forge = forge.concluding(&[Statement::Holds, Statement::Partition]);
    assert!((1000..1100).contains(&memory(&checking(&forge))));
}

#[test]
fn the_facts_and_arcs_of_a_lemma_are_counted() {
    let lemma = |copies: usize, traps: usize| {
        let closing = Linear { weights: vec![], factors: vec![(1, 1), (2, 1)], siphon: vec![] };
        let inferences =
            [vec![Cases(0)], vec![Trap(vec![0, 1]); traps], vec![Cases(1); copies], vec![closing]];
        let forge = Forge::new(SHUTTLE, "a + b >= 1");
        checking(&forge.lemma("a + b >= 1", None, &inferences.concat()))
    };
    assert_eq!(least(&lemma(10, 1), |limits, value| limits.facts = value as usize), 12);
    // A copy is an inference, a case, a fact and two terms. A trap also goes through the net, which
    // has three transitions, three inputs and five changes.
    assert_eq!(steps(&lemma(1, 1)) - steps(&lemma(0, 1)), 5);
    assert_eq!(steps(&lemma(0, 2)) - steps(&lemma(0, 1)), 5 + 11);
    // In memory that is an open branch, a fact and two terms.
    assert_eq!(memory(&lemma(1, 1)) - memory(&lemma(0, 1)), 32 + 40 + 2 * 16);
}

/// That `x = y` stays so, with all bits of `x` before those of `y`: a diagram of 2^10 nodes and more.
fn wide_diagram() -> impl Fn(&Limits) -> Result<(), Rejection> {
    let program = "MODULE main VAR x : 0..1023; y : 0..1023; INIT x = y";
    let forge = symbolic::forge::Forge::new(program, "x = y");
    move |limits| validate_within(&forge.question, &forge.certificate(), limits).map(drop)
}

#[test]
fn the_nodes_and_steps_of_diagrams_are_counted() {
    let run = wide_diagram();
    let nodes = least(&run, |limits, value| limits.diagram_nodes = value as usize);
    let work = least(&run, |limits, value| limits.diagram_steps = value);
    assert!((3000..20_000).contains(&nodes) && (3000..50_000).contains(&work), "{nodes} {work}");
    assert!((work - 1024..=work).contains(&steps(&run)));
    assert!((16 * (nodes - 1024)..100 * nodes).contains(&memory(&run)));
}

fn proving(text: &str, proof: EquivalenceCertificate) -> impl Fn(&Limits) -> Result<(), Rejection> {
    let (valid, certificate) =
        (Conjecture::Valid(text.parse().unwrap()), Certificate::Equivalence(proof));
    move |limits| equivalence::validate_within(&valid, &certificate, limits).map(drop)
}

#[test]
fn the_lemmas_of_a_refutation_are_counted() {
    let refutation = |lemmas: usize| {
        let truth =
            |premises| Lemma { clause: vec![NodeId::TRUE], inference: Step::Resolution(premises) };
        let mut lemmas = vec![truth(Vec::new()); lemmas];
        lemmas.push(Lemma { clause: vec![NodeId::TRUE], inference: Step::Successor(LemmaId(0)) });
        let formulas = Normal::new().nodes()[..1].to_vec();
        let proof = Refutation { atoms: Vec::new(), formulas, lemmas };
        proving("TRUE", EquivalenceCertificate::Cases(vec![Outcome::Refuted(proof)]))
    };
    // One formula; two steps for each lemma, and one for the formula that the last one cites.
    assert_eq!(steps(&refutation(10)), 1 + 2 * 11 + 1);
    assert_eq!(memory(&refutation(10)), 256);
}

#[test]
fn the_steps_of_a_chain_are_counted() {
    let substitution = vec![("p".into(), "a".into()), ("q".into(), "bb".into())];
    let position = Bytes(vec![0, 0]);
    let step = Rewrite { law: "and-commutes".into(), reversed: false, position, substitution };
    let [left, right] = ["EX EX (a & bb)", "EX EX (bb & a)"].map(|text| text.parse().unwrap());
    let conjecture = Conjecture::Equiv(left, right);
    let chain = Certificate::Equivalence(EquivalenceCertificate::Chain(vec![step]));
    let run = |limits: &Limits| equivalence::validate_within(&conjecture, &chain, limits).map(drop);
    assert_eq!(steps(&run), 1 + 2 + 3);
    assert_eq!(memory(&run), (2 + 3 + 4) * 64);
}

#[test]
fn each_kind_of_proof_looks_at_the_clock() {
    let (graph, all) = clique(2);
    let explicit = checking(&Forge::new(&graph, "p").set("p", &all));
    let runs: [Run; 2] = [&explicit, &wide_diagram()];
    for run in runs {
        let late = run(&Limits::default().timeout(Duration::ZERO)).unwrap_err();
        assert_eq!(late.to_string(), "rule `limit`: the time limit was reached");
        assert_eq!(run(&Limits::default().timeout(Duration::from_secs(3600))), Ok(()));
    }
}

#[test]
fn the_clock_is_read_again_and_again() {
    // These passes through a net would take seconds, and end with an open branch.
    let transitions: String = (0..10_000).map(|id| format!("<transition id='t{id}'/>")).collect();
    let net = format!("<net><place id='a' initialMarking='1'/>{transitions}</net>");
    let run = checking(&Forge::new(&net, "a").lemma("a", None, &vec![Trap(vec![0]); 200_000]));
    let late = run(&Limits::default().timeout(Duration::from_millis(20))).unwrap_err();
    assert_eq!(late.cause, "the time limit was reached");
}

#[test]
fn setting_one_limit_keeps_the_others() {
    let limits = Limits::default().max_steps(1).max_memory(2).timeout(Duration::ZERO).max_steps(3);
    assert_eq!((limits.steps, limits.memory, limits.deadline.is_some()), (3, 2, true));
}

#[test]
fn the_default_limits_are_those_of_the_manual() {
    let limits = Limits::default();
    assert_eq!((limits.set_bits, limits.facts), (1 << 36, 5_000_000));
    assert_eq!((limits.diagram_nodes, limits.diagram_steps), (1 << 27, 1 << 32));
    assert_eq!(limits.citations, 2_000_000_000);
}
