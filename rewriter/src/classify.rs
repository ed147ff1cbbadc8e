//! Which logics a formula is written in, and whether LTL can say it.

use certl_logic::{Builder, Formula, FormulaId, Fragment, Nnf, Node, Normal, Paths, Unary};
use certl_model::Verdict;
use certl_validator::Rejection;

use crate::{Conjecture, Form, Limits, Settlement, normalize, settle_by_cases};

/// The logics that a formula is written in. Every formula is in CTL*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// Each temporal operator has a quantifier of its own.
    pub ctl: bool,
    /// It is in CTL, with no `E` once negations are pushed down to the atoms.
    pub actl: bool,
    /// The same with no `A`.
    pub ectl: bool,
    /// It has no quantifier, or one `A` around the whole.
    pub ltl: bool,
}

/// Classifies a formula by its syntax.
pub fn classify(formula: &Formula) -> Classification {
    let mut normal = Normal::new();
    let root = normal.add(formula, Paths::Maximal);
    let nodes: Vec<Nnf> =
        normal.subformulas([root]).into_iter().map(|id| normal.node(id)).collect();
    let is_existential = |node: Nnf| matches!(node, Nnf::EX(_) | Nnf::EU(..) | Nnf::ER(..));
    let ctl = formula.is_ctl();
    let quantified: Vec<FormulaId> =
        formula.ids().filter(|&id| split(formula.node(id)).is_some()).collect();
    // `AG p` is `A G p`, and so in both logics.
    let is_universal_root = quantified == [formula.root()]
        && split(formula.node(formula.root()))
            .is_some_and(|(quantifier, _)| quantifier == Unary::A);
    Classification {
        ctl,
        actl: ctl && !nodes.iter().any(|&node| is_existential(node)),
        ectl: ctl && !nodes.iter().any(|&node| is_existential(node.dual())),
        ltl: match formula.fragment() {
            Fragment::Propositional | Fragment::Ltl => true,
            Fragment::Ctl => is_universal_root,
            Fragment::CtlStar => false,
        },
    }
}

/// A formula against itself with the quantifiers dropped. By Clarke and Draghicescu's theorem, LTL
/// can say a formula exactly if those two are equivalent.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The formula that was compared: the given one, or an equivalent one that is simpler.
    pub formula: Formula,
    /// The same with no quantifiers.
    pub ltl: Formula,
    /// Whether the two are equivalent. It has been validated.
    pub settlement: Settlement,
}

/// Finds out whether LTL can say a formula.
pub fn compare_with_ltl(formula: &Formula, limits: Limits) -> Result<Comparison, Rejection> {
    let comparison = compare(formula, limits)?;
    if let Verdict::Unknown(_) = comparison.settlement.verdict()
        && let Ok(chain) = normalize(formula, Form::Simplest)
        && chain.steps().len() > 0
    {
        chain.validate()?;
        let simpler = compare(&chain.result(), limits)?;
        if simpler.settlement.verdict() == Verdict::Holds {
            return Ok(simpler);
        }
    }
    Ok(comparison)
}

fn compare(formula: &Formula, limits: Limits) -> Result<Comparison, Rejection> {
    let (mut builder, mut ids) = (Builder::new(), Vec::<FormulaId>::new());
    for node in formula.nodes() {
        ids.push(match node.map(|a| ids[a.index()]) {
            Node::Unary(Unary::E | Unary::A, path) => path,
            node => builder.add(split(&node).map_or(node, |(_, path)| path)),
        });
    }
    let ltl = builder.finish(ids[formula.root().index()]);
    let settlement = settle_by_cases(&Conjecture::Equiv(formula.clone(), ltl.clone()), limits);
    Ok(Comparison { formula: formula.clone(), ltl, settlement: settlement.validated()? })
}

/// A CTL operator as its quantifier and its path operator.
fn split(node: &Node) -> Option<(Unary, Node)> {
    match *node {
        Node::Unary(op, a) => op.parts().map(|(quantifier, op)| (quantifier, Node::Unary(op, a))),
        Node::Binary(op, a, b) => {
            op.parts().map(|(quantifier, op)| (quantifier, Node::Binary(op, a, b)))
        }
        Node::Constant(_) | Node::Atom(_) => None,
    }
}
