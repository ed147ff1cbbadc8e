//! Valid certificates, changed field by field and replayed against other questions.
//!
//! `CERTL_FORGERIES` sets how many of each kind are tried.

use certl_certificate::Certificate;
use certl_certificate::equivalence::{
    EquivalenceCertificate, Inference, LemmaId, Outcome, Refutation, Rewrite, State,
};
use certl_generator::{Logic, Random};
use certl_logic::{Atom, Binary, Builder, Formula, Nnf, Node, NodeId, Normal, Unary};
use certl_model::Verdict;
use certl_rewriter::laws::Law;
use certl_rewriter::{Conjecture, Form, normalize};
use certl_validator::equivalence::validate;

use crate::{cases, decided, formula, random_formula};

/// Forgeries that are made from one certificate.
const BATCH: u64 = 50;

fn below(random: &mut Random, bound: usize) -> usize {
    random.between(0, bound.max(1) - 1)
}

/// Removes, repeats, moves or alters one item.
fn change_list<T: Clone>(
    list: &mut Vec<T>,
    random: &mut Random,
    alter: impl FnOnce(&mut T, &mut Random),
) {
    let [one, other] = [(); 2].map(|()| below(random, list.len()));
    match below(random, 8) {
        _ if list.is_empty() => {}
        0 => _ = list.remove(one),
        1 => list.insert(other, list[one].clone()),
        2 => list.swap(one, other),
        _ => alter(&mut list[one], random),
    }
}

fn change_id(id: &mut NodeId, formulas: usize, random: &mut Random) {
    *id = if below(random, 3) == 0 {
        !*id
    } else {
        NodeId::new(below(random, 2 * formulas + 1) as u32)
    };
}

fn change_node(node: &mut Nnf, formulas: usize, random: &mut Random) {
    use Nnf::*;
    let operands: Vec<NodeId> = node.operands().collect();
    *node = match operands[..] {
        _ if below(random, 3) == 0 => {
            node.map(|mut operand| (change_id(&mut operand, formulas, random), operand).1)
        }
        [a] => [EX, AX, X, Y, Z, E, A][below(random, 7)](a),
        [a, b] => [And, Or, EU, AU, ER, AR, U, R, S, T][below(random, 10)](a, b),
        _ => node.dual(),
    };
}

fn change_refutation(proof: &mut Refutation, random: &mut Random) {
    let (formulas, lemmas) = (proof.formulas.len(), proof.lemmas.len());
    let id = |id: &mut NodeId, random: &mut Random| change_id(id, formulas, random);
    let cite = |id: &mut LemmaId, random: &mut Random| id.0 = below(random, lemmas + 1) as u32;
    match below(random, 10) {
        0 => change_list(&mut proof.atoms, random, |atom, _| *atom = "p".into()),
        1..=3 => change_list(&mut proof.formulas, random, |node, random| {
            change_node(node, formulas, random)
        }),
        4..=7 => change_list(&mut proof.lemmas, random, |lemma, random| {
            change_list(&mut lemma.clause, random, id)
        }),
        _ => change_list(&mut proof.lemmas, random, |lemma, random| match &mut lemma.inference {
            Inference::Unfolding(formula) => id(formula, random),
            Inference::Resolution(premises) => change_list(premises, random, cite),
            Inference::Successor(premise) => cite(premise, random),
            Inference::Eventuality { until, region, unmet, closed } => match below(random, 4) {
                0 => id(until, random),
                1 => id(region, random),
                2 => cite(unmet, random),
                _ => cite(closed, random),
            },
            _ => unreachable!("each kind of inference needs its mutations"),
        }),
    }
}

fn change_state(state: &mut State, random: &mut Random) {
    match below(random, 4) {
        0 => state.labels.push(["p", "q"][below(random, 2)].into()),
        1 => _ = state.labels.pop(),
        2 => state.successors.push(below(random, 4) as u32),
        _ => change_list(&mut state.successors, random, |next, random| {
            *next = below(random, 4) as u32
        }),
    }
}

fn change_step(step: &mut Rewrite, random: &mut Random) {
    match below(random, 5) {
        0 => step.law = Law::table()[below(random, Law::table().len())].name.as_str().into(),
        1 => step.reversed ^= true,
        2 => step.position.0.push(below(random, 3) as u8),
        3 => change_list(&mut step.position.0, random, |operand, _| *operand ^= 1),
        _ => change_list(&mut step.substitution, random, |(_, value), random| {
            *value = random_formula(random, Logic::Ctl, 1).to_string().as_str().into();
        }),
    }
}

fn change(certificate: &mut EquivalenceCertificate, random: &mut Random) {
    match certificate {
        EquivalenceCertificate::Chain(steps) => change_list(steps, random, change_step),
        EquivalenceCertificate::Cases(outcomes) => {
            change_list(outcomes, random, |outcome, random| match outcome {
                Outcome::Refuted(proof) => change_refutation(proof, random),
                Outcome::Model(states, _) if below(random, 3) > 0 => {
                    change_list(states, random, change_state)
                }
                Outcome::Model(_, proofs) => {
                    let formulas = proofs.formulas.len();
                    change_list(&mut proofs.formulas, random, |node, random| {
                        change_node(node, formulas, random)
                    });
                }
                _ => {}
            })
        }
        _ => {}
    }
}

/// The formula with one operator or atom changed.
fn near_miss(given: &Formula, random: &mut Random) -> Formula {
    use {Binary::*, Unary::*};
    let (target, mut builder, mut ids) =
        (below(random, given.nodes().len()), Builder::new(), Vec::new());
    for (index, node) in given.nodes().iter().enumerate() {
        let node = match node.map(|a| ids[a.index()]) {
            node if index != target => node,
            Node::Unary(op, a) if op.is_path() => Node::Unary([X, F, G, Y][below(random, 4)], a),
            Node::Unary(_, a) if builder.is_path(a) => Node::Unary(X, a),
            Node::Unary(_, a) => Node::Unary([Not, EX, AX, EF, AF, EG, AG][below(random, 7)], a),
            Node::Binary(op, a, b) if op.parts().is_some() => {
                Node::Binary([EU, AU, ER, AW][below(random, 4)], a, b)
            }
            Node::Binary(op, a, b) => Node::Binary([And, Or, op][below(random, 3)], b, a),
            _ => Node::Atom(Atom::Name(["p", "q"][below(random, 2)].into())),
        };
        ids.push(builder.add(node));
    }
    builder.finish(ids[given.root().index()])
}

/// Replays changed copies against the question and two near misses. Gives how many were accepted.
fn replay(sides: [Formula; 2], certificate: &Certificate, random: &mut Random) -> u64 {
    let Certificate::Equivalence(original) = certificate else { panic!("not an equivalence") };
    let [a, b] = sides;
    let pairs = [(near_miss(&a, random), b.clone()), (a.clone(), near_miss(&b, random)), (a, b)];
    let truths = pairs.map(|(a, b)| decided(&Conjecture::Equiv(a, b)));
    let mut accepted = 0;
    for index in 0..BATCH {
        let mut forged = original.clone();
        (0..index.min(1 + index % 2)).for_each(|_| change(&mut forged, random));
        let forged = Certificate::from_bytes(&Certificate::Equivalence(forged).to_bytes()).unwrap();
        for truth in &truths {
            if let Ok(found) = validate(&truth.conjecture, &forged) {
                accepted += 1;
                let mut pairs = found.iter().zip(&truth.has_model);
                assert!(
                    pairs.all(|(found, truth)| found.is_none() || found == truth),
                    "{:?}\n{forged:?}",
                    truth.conjecture
                );
            }
        }
    }
    accepted
}

fn campaign(make: impl Fn(&mut Random) -> ([Formula; 2], Certificate)) {
    let batches = cases("CERTL_FORGERIES", 3000).div_ceil(BATCH);
    let replay_one = |seed| {
        let random = &mut Random::new(seed);
        let (sides, certificate) = make(random);
        replay(sides, &certificate, random)
    };
    let accepted: u64 = (0..batches).map(replay_one).sum();
    assert!((batches..2 * BATCH * batches).contains(&accepted), "{accepted} were accepted");
}

fn cases_of(logic: Logic, random: &mut Random) -> ([Formula; 2], Certificate) {
    let a = random_formula(random, logic, 4);
    let b = near_miss(&a, random);
    let certificate = decided(&Conjecture::Equiv(a.clone(), b.clone())).certificate;
    ([a, b], certificate)
}

#[test]
fn an_accepted_chain_is_right() {
    campaign(|random| {
        let negated = Formula::unary(Unary::Not, &random_formula(random, Logic::Ctl, 4));
        let chain = normalize(&negated, [Form::Nnf, Form::Enf][below(random, 2)]).unwrap();
        ([chain.first(), chain.result()], chain.certificate())
    });
}

#[test]
fn an_accepted_ctl_model_or_refutation_is_right() {
    campaign(|random| cases_of(Logic::Ctl, random));
}

#[test]
fn an_accepted_ltl_model_or_refutation_is_right() {
    campaign(|random| cases_of(Logic::Ltl, random));
}

/// That all lemmas hold at every position, as one formula.
fn meaning(proof: &Refutation) -> Formula {
    let (mut normal, mut ids) = (Normal::new(), Vec::<NodeId>::new());
    for &node in &proof.formulas {
        let mut atom = |p: certl_logic::AtomId| {
            normal.atom(&Atom::Name(proof.atoms[p.index()].0.as_str().into()))
        };
        let id = match node {
            Nnf::Atom(p) => atom(p),
            Nnf::NotAtom(p) => !atom(p),
            _ => normal.insert(node.map(|a| ids[a.index()])),
        };
        ids.extend([id, !id]);
    }
    let mut all = NodeId::TRUE;
    for lemma in &proof.lemmas {
        let clause = lemma
            .clause
            .iter()
            .fold(NodeId::FALSE, |some, f| normal.insert(Nnf::Or(some, ids[f.index()])));
        all = normal.insert(Nnf::And(all, clause));
    }
    let always = if normal.is_path(all) { Unary::G } else { Unary::AG };
    Formula::unary(always, &normal.formula(all))
}

/// A wrong lemma rarely leads to a wrong verdict, so this looks at the lemmas themselves: those
/// that pass must have no countermodel.
#[test]
fn an_accepted_lemma_is_true() {
    let seeds = [
        "p & AG (p -> AX p) & EF !p",
        "p & AG (p -> EX (p & !q)) & !q & AF q",
        "A[p U q] & E[!p R !q] | EX p & AX (q & !p)",
        "p & G (p -> X (p & !q)) & X F q",
        "F (p S q) & G !q",
    ];
    let refute = |text| match decided(&Conjecture::Sat(formula(text))).certificate {
        Certificate::Equivalence(EquivalenceCertificate::Cases(mut cases)) => cases.remove(0),
        _ => panic!("`sat` has cases"),
    };
    let (originals, mut passed) = (seeds.map(refute), 0);
    for seed in 0..cases("CERTL_FORGERIES", 3000) {
        let random = &mut Random::new(seed);
        let Outcome::Refuted(mut proof) = originals[below(random, seeds.len())].clone() else {
            panic!("each seed is unsatisfiable")
        };
        // Later lemmas would give a change away by no longer following.
        proof.lemmas.truncate(random.between(1, proof.lemmas.len()));
        let last = proof.lemmas.len() - 1;
        match below(random, 3) {
            0 => change_refutation(&mut proof, random),
            _ => change_list(&mut proof.lemmas[last].clause, random, |id, random| {
                change_id(id, proof.formulas.len(), random)
            }),
        }
        let forged =
            Certificate::Equivalence(EquivalenceCertificate::Cases(vec![Outcome::Refuted(
                proof.clone(),
            )]));
        let rule =
            validate(&Conjecture::Sat(formula("unrelated")), &forged).map_err(|why| why.rule);
        assert!(rule.is_err(), "{proof:?}");
        if rule == Err("conclusion") {
            passed += 1;
            let claim = meaning(&proof);
            assert_ne!(
                decided(&Conjecture::Valid(claim.clone())).verdict(),
                Verdict::Fails,
                "{claim}"
            );
        }
    }
    assert!(passed > 0);
}
