//! Random pairs and near copies. `CERTL_PAIRS` sets how many.

use certl_certificate::Certificate;
use certl_checker::Options;
use certl_logic::{Formula, Node, Unary};
use certl_model::comparison::{Observed, Relation, Side, Viewpoint};
use certl_model::{Deadlocks, Question, Settings, Verdict};
use certl_report::Likeness;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Random;

use crate::naive::{Graph, Pair};
use crate::{comparison, model, search, validate};

fn pairs(default: u64) -> impl Iterator<Item = (Graph, Graph, Deadlocks)> {
    let count = std::env::var("CERTL_PAIRS").map_or(default, |count| count.parse().unwrap());
    (0..)
        .map(|seed: u64| {
            let random = &mut Random::seed_from_u64(seed);
            let mode = [
                Deadlocks::Refuse,
                Deadlocks::Refuse,
                Deadlocks::Loop,
                Deadlocks::Stop,
                Deadlocks::Prune,
            ][seed as usize % 5];
            let left = Graph::random(random, mode != Deadlocks::Refuse);
            let right = if seed.is_multiple_of(3) {
                Graph::random(random, mode != Deadlocks::Refuse)
            } else {
                left.near_copy(random)
            };
            if seed.is_multiple_of(2) { (left, right, mode) } else { (right, left, mode) }
        })
        .filter(|(left, right, mode)| {
            *mode != Deadlocks::Prune
                || [left, right].iter().all(|graph| !graph.pruned().initial.is_empty())
        })
        .take(count as usize)
}

fn as_meant(left: &Graph, right: &Graph, relation: Relation, mode: Deadlocks) -> Pair {
    let meant = |graph: &Graph| match mode {
        Deadlocks::Prune => graph.pruned(),
        Deadlocks::Stop if relation == Relation::Bisimulation => graph.clone(),
        _ => graph.with_self_loops(),
    };
    Pair::new(&meant(left), &meant(right))
}

fn is_related(pair: &Pair, relation: Relation) -> bool {
    match relation {
        Relation::Bisimulation => pair.depth_of_difference().is_none(),
        Relation::Stutter => pair.is_stutter_equivalent(),
        Relation::Simulation => pair.is_simulated(),
        Relation::TraceInclusion => pair.has_traces_within(0),
        _ => pair.has_traces_within(0) && pair.has_traces_within(1),
    }
}

fn relations(mode: Deadlocks) -> &'static [Relation] {
    &Relation::ALL[..if mode == Deadlocks::Stop { 2 } else { 5 }]
}

/// The validated verdict on a formula, from its text.
fn verdict(graph: &str, formula: &str, mode: Deadlocks) -> Verdict {
    let mut model = model(graph);
    let property = model.property(formula).unwrap();
    let question =
        Question::new(model, vec![property], Settings::default().deadlocks(mode)).unwrap();
    let outcome = certl_checker::check(&question, &Options::default().threads(1)).unwrap();
    outcome.validated(&question).unwrap().findings.verdict(&question, 0)
}

fn depth(formula: &Formula) -> usize {
    let mut depths: Vec<usize> = Vec::new();
    for node in formula.nodes() {
        let below = node.operands().map(|operand| depths[operand.index()]).max().unwrap_or(0);
        depths.push(below + usize::from(matches!(node, Node::Unary(Unary::EX | Unary::AX, _))));
    }
    depths.pop().unwrap()
}

#[test]
fn each_relation_agrees_with_its_definition_and_each_formula_is_confirmed() {
    let mut counts = [[0; 2]; 5];
    for (left, right, mode) in pairs(10_000) {
        let texts = [left.text(), right.text()];
        for (index, &relation) in relations(mode).iter().enumerate() {
            let context = || format!("{relation} under {mode}\n{}\n{}", texts[0], texts[1]);
            let (pair, comparison) = (
                as_meant(&left, &right, relation, mode),
                comparison(&texts[0], &texts[1], relation, mode),
            );
            let likeness = validate(&comparison, &search(&comparison))
                .unwrap_or_else(|e| panic!("{e}: {}", context()));
            assert_eq!(likeness.verdict(), is_related(&pair, relation).into(), "{}", context());
            counts[index][usize::from(likeness == Likeness::Related)] += 1;

            let Likeness::Different(distinction) = likeness else { continue };
            for side in [Side::Left, Side::Right] {
                let found = verdict(&texts[side as usize], distinction.text(), mode);
                assert_eq!(
                    found,
                    (side == distinction.holds_in).into(),
                    "{distinction:?}: {}",
                    context()
                );
            }
            if relation == Relation::Bisimulation {
                let found = depth(&distinction.text().parse().unwrap());
                assert_eq!(
                    Some(found),
                    pair.depth_of_difference(),
                    "{distinction:?}: {}",
                    context()
                );
            }
        }
    }
    let total: usize = counts[0].iter().sum();
    assert!(counts.iter().flatten().all(|&count| count > total / 8), "{counts:?}");
}

/// No certificate of one pair, for any relation, proves something false of another pair.
#[test]
fn a_certificate_of_another_question_proves_nothing_false() {
    let (mut earlier, mut accepted): (Vec<Certificate>, usize) = (Vec::new(), 0);
    for (left, right, mode) in pairs(400) {
        for &relation in relations(mode) {
            let comparison = comparison(&left.text(), &right.text(), relation, mode);
            let truth = is_related(&as_meant(&left, &right, relation, mode), relation).into();
            for likeness in
                earlier.iter().rev().take(100).filter_map(|other| validate(&comparison, other).ok())
            {
                assert_eq!(
                    likeness.verdict(),
                    truth,
                    "{relation}\n{}\n{}",
                    left.text(),
                    right.text()
                );
                accepted += 1;
            }
            earlier.push(search(&comparison));
        }
    }
    assert!(accepted > 100, "{accepted}");
}

#[test]
fn a_quotient_is_equivalent_and_has_no_two_equivalent_states() {
    for (graph, _, mode) in pairs(1000) {
        for &relation in &Relation::ALL[..2] {
            let mut viewpoint = Viewpoint::new(relation);
            viewpoint.deadlocks = Some(mode);
            let observed =
                Observed::new(vec![("m".into(), model(&graph.text()))], &viewpoint).unwrap();
            let quotient = certl_compare::quotient(&observed).unwrap();
            let numbers = |classes: &[u32]| classes.iter().map(|&class| class as usize).collect();
            let bits = |class| {
                observed.labels[quotient.graph.label(class) as usize]
                    .iter()
                    .rev()
                    .fold(0, |bits, &is| 2 * bits + u32::from(is))
            };
            let small = Graph {
                labels: quotient.graph.vertices().map(bits).collect(),
                successors: quotient
                    .graph
                    .vertices()
                    .map(|class| numbers(quotient.graph.successors(class)))
                    .collect(),
                initial: numbers(&quotient.classes_of(&observed.listings[0].initial)),
            };
            assert!(
                is_related(&as_meant(&graph, &small, relation, mode), relation),
                "{}",
                graph.text()
            );
            let from = |state: usize| Graph { initial: [state].into(), ..small.clone() };
            for (a, b) in (0..small.labels.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                assert!(
                    !is_related(&as_meant(&from(a), &from(b), relation, mode), relation),
                    "{}",
                    graph.text()
                );
            }
        }
    }
}
