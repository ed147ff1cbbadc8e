//! Normal forms keep their meaning, and have their shape.

use certl_generator::{Logic, Random};
use certl_logic::{Binary, Formula, Node, Unary};
use certl_model::Verdict;
use certl_rewriter::{Conjecture, Form, RewriteError, normalize};

use crate::{decided, formula, random_formula, survives};

/// Each result has a valid chain, is equivalent by the tableau and on random structures, and passes `test`.
fn keeps_meaning(form: Form, count: u64, test: impl Fn(&Formula, &Formula) -> bool) {
    for seed in 0..count {
        let random = &mut Random::new(seed);
        let given = random_formula(random, Logic::Ctl, 6);
        let chain = normalize(&given, form).unwrap();
        let result = chain.result();
        chain.validate().unwrap_or_else(|why| panic!("{given}: {why}"));
        assert!(chain.first() == given && test(&given, &result), "{given} became {result}");
        assert!(survives(&Formula::binary(Binary::Iff, &given, &result), random), "{given}");
        assert_eq!(decided(&Conjecture::Equiv(given, result)).verdict(), Verdict::Holds);
    }
}

#[test]
fn nnf_has_negation_on_atoms_only() {
    keeps_meaning(Form::Nnf, 200, |_, result| {
        result.nodes().iter().all(|node| match *node {
            Node::Unary(Unary::Not, a) => matches!(result.node(a), Node::Atom(_)),
            Node::Binary(op, ..) => !matches!(op, Binary::Implies | Binary::Iff | Binary::Xor),
            _ => true,
        })
    });
}

#[test]
fn enf_has_three_temporal_operators() {
    keeps_meaning(Form::Enf, 200, |_, result| {
        result.nodes().iter().all(|node| match *node {
            Node::Unary(op, _) => matches!(op, Unary::Not | Unary::EX | Unary::EG),
            Node::Binary(op, ..) => op.is_boolean() || op == Binary::EU,
            _ => true,
        })
    });
}

#[test]
fn simplest_is_no_longer() {
    let size = |formula: &Formula| {
        let mut sizes: Vec<usize> = Vec::new();
        for node in formula.nodes() {
            sizes.push(1 + node.operands().map(|a| sizes[a.index()]).sum::<usize>());
        }
        sizes.pop()
    };
    keeps_meaning(Form::Simplest, 12, |given, result| size(result) <= size(given));
}

#[test]
fn textbook_formulas_get_their_textbook_forms() {
    for (given, form, result) in [
        ("!AG (p -> AF q)", Form::Nnf, "EF (p & EG !q)"),
        ("!(p <-> q)", Form::Nnf, "(!p | !q) & (p | q)"),
        ("AG AF p", Form::Enf, "!E[TRUE U EG !p]"),
        ("!EF !p & AG q", Form::Simplest, "AG (p & q)"),
        ("p | AX AF AF p", Form::Simplest, "AF p"),
        ("!E[TRUE U EG !p]", Form::Simplest, "AG AF p"),
        ("EF (p | !p)", Form::Simplest, "TRUE"),
    ] {
        assert_eq!(normalize(&formula(given), form).unwrap().result().to_string(), result);
    }
}

#[test]
fn what_cannot_be_rewritten_is_refused() {
    let nested = (0..60).fold("p".to_owned(), |inner, _| format!("(q <-> {inner})"));
    let long = vec!["p"; 30_000].join(" & ");
    for text in [nested, long] {
        assert_eq!(normalize(&formula(&text), Form::Nnf).err(), Some(RewriteError::TooLarge));
    }
    assert_eq!(normalize(&formula("F G p"), Form::Nnf).err(), Some(RewriteError::NotCtl));
}
