//! What a state shows by itself, with no proof.

use std::collections::HashMap;

use certl_logic::{Nnf, NodeId, Normal};
use certl_model::Semantics;

/// Whether a formula holds by the state's own atoms, whatever its temporal parts are.
pub fn holds_at_sight(
    normal: &Normal,
    semantics: &dyn Semantics,
    formula: NodeId,
    state: &[u32],
) -> bool {
    holds_given(normal, semantics, formula, state, |_| false)
}

/// The same, where some formulas are known to hold in the state.
pub fn holds_given(
    normal: &Normal,
    semantics: &dyn Semantics,
    formula: NodeId,
    state: &[u32],
    is_known: impl Fn(NodeId) -> bool,
) -> bool {
    // A stack, since a long conjunction is a deep formula.
    let (mut open, mut values) = (vec![formula], HashMap::new());
    while let Some(&id) = open.last() {
        let value = match normal.node(id) {
            Nnf::True => true,
            Nnf::Atom(atom) => semantics.holds(atom, state),
            Nnf::NotAtom(atom) => !semantics.holds(atom, state),
            Nnf::And(a, b) | Nnf::Or(a, b) => {
                if let Some(operand) =
                    [a, b].into_iter().find(|operand| !values.contains_key(operand))
                {
                    open.push(operand);
                    continue;
                }
                let needs_both = matches!(normal.node(id), Nnf::And(..));
                (if needs_both { values[&a] && values[&b] } else { values[&a] || values[&b] })
                    || is_known(id)
            }
            _ => is_known(id),
        };
        values.insert(id, value);
        open.pop();
    }
    values[&formula]
}
