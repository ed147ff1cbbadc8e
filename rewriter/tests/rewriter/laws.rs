//! The table of laws, the distributive ones, and discovery.

use certl_model::Verdict;
use certl_rewriter::laws::{Law, discover, distributions};
use certl_rewriter::{Conjecture, Limits, settle};

use crate::{decided, equiv};

#[test]
fn every_law_of_the_validator_has_a_refutation() {
    let mut names = std::collections::HashSet::new();
    for law in Law::table() {
        let settlement = decided(&Conjecture::Equiv(law.left.clone(), law.right.clone()));
        assert_eq!(settlement.verdict(), Verdict::Holds, "{}", law.name);
        assert!(settlement.chain.is_none() && names.insert(&law.name), "{}", law.name);
    }
    assert!(names.len() > 100);
}

#[test]
fn a_short_equivalence_gets_a_chain() {
    let conjecture = equiv("!AG (a & b)", "EF !a | EF !b");
    let settlement = settle(&conjecture, Limits::default()).validated().unwrap();
    assert_eq!(settlement.verdict(), Verdict::Holds);
    assert!(settlement.chain.unwrap().steps().len() >= 3);
}

#[test]
fn the_distributive_table_has_a_countermodel_for_each_failing_direction() {
    let table = distributions(Limits::default()).unwrap();
    let row = |operator: &str| -> Vec<&str> {
        let rows = table.iter().filter(|row| row.operator.to_string() == operator);
        rows.map(|row| row.relation().symbol()).collect()
    };
    assert_eq!(table.len(), 36);
    assert_eq!([row("EX _"), row("AG _"), row("AF _")], [["⇒", "≡"], ["≡", "⇐"], ["⇒", "⇐"]]);
    assert_eq!([row("A[_ U r]"), row("E[r U _]")], [["≡", "⇐"], ["⇒", "≡"]]);
    for row in &table {
        let failing = usize::from(row.relation().symbol() != "≡");
        assert_eq!(row.settlement.witnesses.len(), failing, "{}", row.inside);
        assert!(row.settlement.is_smallest(), "{}", row.inside);
    }
}

#[test]
fn discovery_finds_laws_and_leaves_out_their_consequences() {
    let found = discover(3, Limits::default()).unwrap();
    let laws: Vec<String> =
        found.laws.iter().map(|law| format!("{} = {}", law.left, law.right)).collect();
    let has = |law: &str| laws.iter().any(|known| known == law);
    assert!(has("EF EF p = EF p") && has("AX !p = !EX p") && has("q & p = p & q"), "{laws:?}");
    assert!(!has("EF EF q = EF q") && !has("EX !p = !EX p"), "{laws:?}");
    assert_eq!(found.undecided, 0);
}
