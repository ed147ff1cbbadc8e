//! Strong fairness, as an assumption in each formula. So it needs no proof rule of its own.

use certl_logic::{Binary, Builder, Formula, FormulaId, Node, Unary};

/// The formula with each quantifier over just the paths that satisfy `compassion`. It holds in a
/// state from which there is no such path, since that state does not count.
pub(crate) fn assuming(compassion: &Formula, formula: &Formula) -> Formula {
    let mut builder = Builder::new();
    let assumption = builder.import(compassion);
    let quantified = |builder: &mut Builder, quantifier, path| {
        let connective = if quantifier == Unary::E { Binary::And } else { Binary::Implies };
        let narrowed = builder.add(Node::Binary(connective, assumption, path));
        builder.add(Node::Unary(quantifier, narrowed))
    };
    let mut ids: Vec<FormulaId> = Vec::new();
    for node in formula.nodes() {
        let id = match node.map(|operand| ids[operand.index()]) {
            Node::Unary(quantifier @ (Unary::E | Unary::A), path) => {
                quantified(&mut builder, quantifier, path)
            }
            Node::Unary(op, a) if let Some((quantifier, op)) = op.parts() => {
                let path = builder.add(Node::Unary(op, a));
                quantified(&mut builder, quantifier, path)
            }
            Node::Binary(op, a, b) if let Some((quantifier, op)) = op.parts() => {
                let path = builder.add(Node::Binary(op, a, b));
                quantified(&mut builder, quantifier, path)
            }
            other => builder.add(other),
        };
        ids.push(id);
    }
    let root = ids[formula.root().index()];
    let counts = match builder.is_path(root) {
        true => assumption,
        false => builder.add(Node::Unary(Unary::E, assumption)),
    };
    let whole = builder.add(Node::Binary(Binary::Implies, counts, root));
    builder.finish(whole)
}
