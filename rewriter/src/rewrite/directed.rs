//! Normal forms that laws reach when each is used from left to right, with no search.

use certl_logic::{Formula, Node, Unary};
use certl_validator::equivalence::Law;

use super::chain::{Chain, MAX_STEPS};
use super::{MAX_DEPTH, MAX_SIZE, RewriteError};

/// Removes `->`, `<->` and `xor`, and pushes each negation down to an atom.
pub(super) const NNF: &str = "double-negation not-true not-false not-and not-or implies-definition \
    iff-definition xor-definition not-ex not-ax not-ef not-ag not-af not-eg not-eu not-au not-er \
    not-ar not-ew not-aw";

/// Says each temporal operator with `EX`, `EU` and `EG`.
pub(super) const ENF: &str = "double-negation not-true not-false ax-by-ex ef-as-until ag-by-ef \
    af-by-eg au-by-eu-eg aw-by-eu ar-by-eu ew-by-eu-eg er-by-eu-eg";

/// Uses the named laws, outermost first, until none matches.
pub(super) fn rewrite(formula: &Formula, names: &str) -> Result<Chain, RewriteError> {
    let law = |name| Law::table().iter().find(|law| law.name == name).expect("a law of the table");
    let laws: Vec<&Law> = names.split(' ').map(law).collect();
    if least_size(formula, &laws) > MAX_SIZE {
        return Err(RewriteError::TooLarge);
    }
    let mut chain = Chain::new(formula);
    pass(&mut chain, &laws, &mut Vec::new(), &mut { MAX_SIZE })?;
    Ok(chain)
}

/// A lower bound on the size of the result, from how often each law repeats its operands. It makes
/// the refusal of a formula that would explode quick.
fn least_size(formula: &Formula, laws: &[&Law]) -> usize {
    let mut sizes: Vec<usize> = Vec::new();
    for node in formula.nodes() {
        let is_same = |law: &&&Law| match (law.left.node(law.left.root()), node) {
            (Node::Binary(theirs, ..), Node::Binary(ours, ..)) => theirs == ours,
            _ => false,
        };
        let operands: Vec<usize> = node.operands().map(|a| sizes[a.index()]).collect();
        sizes.push(match laws.iter().find(is_same) {
            Some(law) => leaves(&law.right, |atom| operands[usize::from(atom != "p")]),
            None => operands.into_iter().fold(0, usize::saturating_add).max(1),
        });
    }
    sizes[formula.root().index()]
}

/// The sum of the weights of the atoms in a formula as printed.
fn leaves(formula: &Formula, weight: impl Fn(&str) -> usize) -> usize {
    let mut sums: Vec<usize> = Vec::new();
    for node in formula.nodes() {
        let own = if let Node::Atom(atom) = node { weight(atom.text()) } else { 0 };
        sums.push(node.operands().map(|a| sums[a.index()]).fold(own, usize::saturating_add));
    }
    sums[formula.root().index()]
}

/// `room` is the number of symbols that the result may still have.
fn pass(
    chain: &mut Chain,
    laws: &[&Law],
    position: &mut Vec<u8>,
    room: &mut usize,
) -> Result<(), RewriteError> {
    *room = room.checked_sub(1).ok_or(RewriteError::TooLarge)?;
    if position.len() >= MAX_DEPTH || chain.steps().len() > MAX_STEPS {
        return Err(RewriteError::TooLarge);
    }
    while step(chain, laws, position) {}
    for operand in 0..chain.formulas.node(chain.at(position)).operands().count() as u8 {
        position.push(operand);
        pass(chain, laws, position, room)?;
        position.pop();
    }
    Ok(())
}

/// One step at the position or, under a negation that must wait for it, just below.
fn step(chain: &mut Chain, laws: &[&Law], position: &[u8]) -> bool {
    let is_negation = matches!(chain.formulas.node(chain.at(position)), Node::Unary(Unary::Not, _));
    let mut step_at = |position| laws.iter().any(|law| chain.apply(law, false, position, None));
    let below = [position, &[0]].concat();
    step_at(position) || is_negation && step_at(&below)
}
