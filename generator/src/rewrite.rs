//! Replaces subformulas: by hand, or by a law, to get an equivalent formula.

use std::sync::LazyLock;

use certl_logic::{Builder, Formula, FormulaId, Node};

use crate::{Operator, Random, Weights};

/// Laws with one operator over `a` and `b` on the left. The first for an operator defines it by
/// more common ones.
const LAWS: &[(&str, &str)] = &[
    ("!a", "a -> FALSE"),
    ("a & b", "!(!a | !b)"),
    ("a & b", "b & a"),
    ("a | b", "!(!a & !b)"),
    ("a | b", "b | a"),
    ("a -> b", "!a | b"),
    ("a <-> b", "(a & b) | (!a & !b)"),
    ("a xor b", "(a & !b) | (!a & b)"),
    ("EX a", "!AX !a"),
    ("AX a", "!EX !a"),
    ("EF a", "E[TRUE U a]"),
    ("EF a", "!AG !a"),
    ("EF a", "a | EX EF a"),
    ("EF a", "EF EF a"),
    ("AF a", "A[TRUE U a]"),
    ("AF a", "!EG !a"),
    ("AF a", "a | AX AF a"),
    ("EG a", "!AF !a"),
    ("EG a", "a & EX EG a"),
    ("EG a", "E[a W FALSE]"),
    ("EG a", "EG EG a"),
    ("AG a", "!EF !a"),
    ("AG a", "a & AX AG a"),
    ("AG a", "A[FALSE R a]"),
    ("E[a U b]", "b | (a & EX E[a U b])"),
    ("E[a U b]", "!A[!a R !b]"),
    ("A[a U b]", "!E[!b U (!a & !b)] & !EG !b"),
    ("A[a U b]", "b | (a & AX A[a U b])"),
    ("A[a U b]", "A[a W b] & AF b"),
    ("E[a W b]", "E[a U b] | EG a"),
    ("A[a W b]", "!E[!b U (!a & !b)]"),
    ("E[a R b]", "!A[!a U !b]"),
    ("A[a R b]", "!E[!a U !b]"),
    ("X a", "!X !a"),
    ("F a", "TRUE U a"),
    ("F a", "!G !a"),
    ("F a", "a | X F a"),
    ("G a", "!F !a"),
    ("G a", "a & X G a"),
    ("a U b", "b | (a & X (a U b))"),
    ("a U b", "!(!a R !b)"),
    ("a W b", "(a U b) | G a"),
    ("a R b", "!(!a U !b)"),
    ("Y a", "!Z !a"),
    ("Z a", "!Y !a"),
    ("O a", "TRUE S a"),
    ("H a", "!O !a"),
    ("a S b", "b | (a & Y (a S b))"),
    ("a T b", "!(!a S !b)"),
];

static RIGHT_SIDES: LazyLock<Vec<(Option<Operator>, Formula)>> = LazyLock::new(|| {
    let read = |text: &str| text.parse::<Formula>().expect("the laws are well formed");
    let top = |left: Formula| Operator::of(left.node(left.root()));
    LAWS.iter().map(|(left, right)| (top(read(left)), read(right))).collect()
});

/// The right sides of the laws for a node's operator.
fn laws(node: &Node) -> impl Iterator<Item = &'static Formula> + use<> {
    let operator = Operator::of(node);
    RIGHT_SIDES.iter().filter(move |law| law.0 == operator).map(|law| &law.1)
}

/// Copies a formula into a builder. `make` gets each node, over the copies of its operands.
fn copy(
    formula: &Formula,
    builder: &mut Builder,
    mut make: impl FnMut(&mut Builder, FormulaId, Node) -> FormulaId,
) -> FormulaId {
    let mut ids: Vec<FormulaId> = Vec::new();
    for id in formula.ids() {
        let node = formula.node(id).map(|a| ids[a.index()]);
        ids.push(make(builder, id, node));
    }
    ids[formula.root().index()]
}

/// The formula that `make` builds, node by node.
pub(crate) fn rebuild(
    formula: &Formula,
    make: impl FnMut(&mut Builder, FormulaId, Node) -> FormulaId,
) -> Formula {
    let mut builder = Builder::new();
    let root = copy(formula, &mut builder, make);
    builder.finish(root)
}

/// The formula with `replacement` for each occurrence of a subformula.
pub(crate) fn replace(formula: &Formula, target: FormulaId, replacement: &Formula) -> Formula {
    rebuild(formula, |builder, id, node| match id == target {
        true => builder.import(replacement),
        false => builder.add(node),
    })
}

/// The formula with each atom that `new` has a formula for replaced by that.
pub(crate) fn substitute(formula: &Formula, new: impl Fn(&str) -> Option<Formula>) -> Formula {
    rebuild(formula, |builder, _, node| match &node {
        Node::Atom(atom) if let Some(new) = new(atom.text()) => builder.import(&new),
        _ => builder.add(node),
    })
}

/// A law's right side over the operands of `node`.
fn instantiate(builder: &mut Builder, law: &Formula, node: &Node) -> FormulaId {
    let operands: Vec<FormulaId> = node.operands().collect();
    copy(law, builder, |builder, _, node| match node {
        Node::Atom(variable) => operands[usize::from(variable.text() == "b")],
        _ => builder.add(node),
    })
}

/// The formula with each operator that `lacks` names replaced by its definition.
pub(crate) fn define_away(formula: &Formula, lacks: impl Fn(Operator) -> bool) -> Formula {
    rebuild(formula, |builder, _, node| match laws(&node).next() {
        Some(law) if Operator::of(&node).is_some_and(&lacks) => instantiate(builder, law, &node),
        _ => builder.add(node),
    })
}

/// Another formula that means the same on every structure with no deadlock and no fairness: the
/// result of one law, with only operators that `weights` draws. It is `formula` if no law applies.
pub fn equivalent(formula: &Formula, weights: &Weights, random: &mut Random) -> Formula {
    let options: Vec<(FormulaId, &Formula)> = formula
        .ids()
        .flat_map(|id| laws(formula.node(id)).map(move |law| (id, law)))
        .filter(|(_, law)| weights.cover(law))
        .collect();
    if options.is_empty() {
        return formula.clone();
    }
    let &(target, law) = random.pick(&options);
    rebuild(formula, |builder, id, node| match id == target {
        true => instantiate(builder, law, &node),
        false => builder.add(node),
    })
}
