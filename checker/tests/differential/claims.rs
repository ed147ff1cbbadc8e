//! On tiny structures, every possible claim set and ranking for each rule.

use certl_certificate::explicit::{Claim, ExplicitProof, Layer, Members, Numbers, StateList};
use certl_certificate::{Certificate, CheckCertificate, Conclusion, Evidence, Proof};
use certl_logic::{Nnf, NodeId};
use certl_model::{Deadlocks, Question};
use certl_validator::validate;

use crate::cases::{Case, tuples};

/// Whether some claim for the case's one temporal operator proves it at state 0. Each state is left
/// out or has one of `ranks` ranks, in every way; the operands get their true sets.
fn is_provable(
    case: &Case,
    formula: NodeId,
    question: &Question,
    rankings: usize,
    ranks: usize,
) -> bool {
    let (normal, count) = (question.normal(), case.labels.len());
    let layout = certl_certificate::explicit::Layout::fitting(&[count as u32 - 1]);
    let numbers: Vec<u64> = (0..count as u64).collect();
    let mut operands = Vec::new();
    for (id, node) in (0..).map(NodeId::new).zip(normal.nodes()) {
        if let Nnf::Atom(_) | Nnf::NotAtom(_) = node {
            let states = case
                .satisfying(&normal.formula(id))
                .into_iter()
                .map(|name| name.parse::<u32>().unwrap());
            operands.push(Claim::new(id, states.collect(), None));
        }
    }
    let future = match normal.node(formula) {
        Nnf::E(path) => vec![path],
        Nnf::A(path) => vec![!path],
        _ => Vec::new(),
    };
    let root = question.goals()[0].unwrap().root;
    tuples(count, ranks + 1).any(|choice| {
        let members = || (0..).zip(&choice).filter(|(_, choice)| **choice > 0);
        let ranking: Numbers = members().map(|(_, choice)| *choice as u64 - 1).collect();
        let states: Members = members().map(|(state, _)| state).collect();
        let layer = Layer {
            future: future.clone(),
            past: None,
            states: states.clone(),
            rankings: vec![ranking; rankings],
        };
        let mut claims = [operands.clone(), vec![Claim { formula, layers: vec![layer] }]].concat();
        claims.extend((root != formula).then(|| Claim::new(root, states, None)));
        let states = StateList::new(&layout, numbers.chunks(1));
        let evidence =
            Evidence::Explicit(ExplicitProof { states, claims, ..ExplicitProof::default() });
        let mut certificate = CheckCertificate::new(normal, "");
        certificate
            .proofs
            .push(Proof { conclusions: vec![Conclusion::verdict(root, true)], evidence });
        validate(question, &Certificate::Check(certificate)).is_ok()
    })
}

#[test]
fn on_tiny_structures_some_claim_is_accepted_exactly_if_the_formula_holds() {
    let plain =
        ["EX p", "AX p", "E[p U q]", "A[p U q]", "E[p R q]", "A[p R q]"].map(|text| (text, false));
    for (text, is_fair) in plain.into_iter().chain([("EG p", true), ("AF p", true)]) {
        let deadlocks = if is_fair { Deadlocks::Prune } else { Deadlocks::Stop };
        let rankings = usize::from(is_fair || text.contains('U'));
        for (index, graph) in (1..=3).flat_map(|states| Case::graphs(states, deadlocks)).enumerate()
        {
            // Up to two states get every labelling; each graph of three gets two.
            let states = graph.labels.len();
            for labels in tuples(states, 4)
                .skip(if states == 3 { index % 31 } else { 0 })
                .step_by(if states == 3 { 33 } else { 1 })
            {
                let fairness = if is_fair { vec!["q".parse().unwrap()] } else { Vec::new() };
                let case = Case {
                    labels,
                    fairness,
                    formulas: vec![text.parse().unwrap()],
                    ..graph.clone()
                };
                let question = case.question(false);
                let formula = question.goals()[0].unwrap().formula;
                let holds = case.naive(|naive| naive.satisfying(&case.formulas[0]))[0];
                let ranks = if rankings == 0 { 1 } else { states };
                assert_eq!(
                    is_provable(&case, formula, &question, rankings, ranks),
                    holds,
                    "{case:?}"
                );
            }
        }
    }
}
