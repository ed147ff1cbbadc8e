//! Replays a chain of rewrite steps against the table of laws.

use std::sync::LazyLock;

use certl_certificate::equivalence::Rewrite;
use certl_logic::{AnyName, Binary, Builder, Formula, FormulaId, Logic, Node, parse};

use crate::limits::Budget;
use crate::rejection::Rejection;

/// About what a node of a formula takes in memory, with its entry in the table that finds it.
const BYTES_OF_A_NODE: usize = 64;

/// An equivalence that holds whatever CTL formulas stand for its atoms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Law {
    /// The name by which a chain cites it.
    pub name: String,
    /// The left side.
    pub left: Formula,
    /// The right side.
    pub right: Formula,
}

impl Law {
    /// The laws that a chain may use.
    pub fn table() -> &'static [Law] {
        static TABLE: LazyLock<Vec<Law>> = LazyLock::new(|| {
            let lines = include_str!("laws.txt").lines();
            let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
            lines.map(|line| Law::read(line).expect("a law is `name: left <-> right`")).collect()
        });
        &TABLE
    }

    fn read(line: &str) -> Option<Law> {
        let (name, text) = line.split_once(':')?;
        let law = parse(text, Logic::Ctl, &mut AnyName).ok()?;
        let &Node::Binary(Binary::Iff, left, right) = law.node(law.root()) else { return None };
        Some(Law { name: name.into(), left: law.subformula(left), right: law.subformula(right) })
    }
}

/// The steps, one after the other, turn `first` into `last`.
pub(super) fn chain(
    first: &Formula,
    steps: &[Rewrite],
    last: &Formula,
    budget: &Budget,
) -> Result<(), Rejection> {
    let mut formulas = Builder::new();
    let mut current = formulas.import(first);
    for (index, step) in steps.iter().enumerate() {
        // A step makes at most a node for each level of its position and each byte that it substitutes.
        let texts: usize = step.substitution.iter().map(|(_, text)| text.0.len()).sum();
        budget.spend(1 + step.position.0.len() + texts)?;
        budget.has_room((step.position.0.len() + texts + current.index()) * BYTES_OF_A_NODE)?;
        let flaw = |cause| Rejection::new("rewrite", format!("step {index}: {cause}"));
        current = rewrite(&mut formulas, current, step).map_err(flaw)?;
    }
    let arrives = current == formulas.import(last);
    arrives.then_some(()).ok_or(Rejection::new("chain", "it ends at another formula"))
}

/// One side of a law, under the substitution, stands at the position; the other takes its place.
fn rewrite(all: &mut Builder, root: FormulaId, step: &Rewrite) -> Result<FormulaId, &'static str> {
    let law =
        Law::table().iter().find(|law| law.name == step.law.0).ok_or("there is no such law")?;
    let (from, to) = if step.reversed { (&law.right, &law.left) } else { (&law.left, &law.right) };
    let mut found = root;
    let mut above = Vec::new();
    for &operand in &step.position.0 {
        above.push((all.node(found).clone(), operand));
        found = all.node(found).operands().nth(operand.into()).ok_or("there is no such place")?;
    }
    if found != instance(all, from, step)? {
        return Err("the law under this substitution does not match the formula");
    }
    let mut replacement = instance(all, to, step)?;
    for (node, operand) in above.into_iter().rev() {
        let mut places = 0..;
        let node = node.map(|old| if places.next() == Some(operand) { replacement } else { old });
        replacement = all.add(node);
    }
    Ok(replacement)
}

fn instance(all: &mut Builder, side: &Formula, step: &Rewrite) -> Result<FormulaId, &'static str> {
    let mut ids: Vec<FormulaId> = Vec::new();
    for node in side.nodes() {
        ids.push(if let Node::Atom(atom) = node {
            let entry = step.substitution.iter().find(|(name, _)| name.0 == atom.text());
            let (_, text) = entry.ok_or("the substitution leaves out an atom of the law")?;
            let value = parse(&text.0, Logic::Ctl, &mut AnyName);
            all.import(&value.map_err(|_| "the substitution holds what is no CTL formula")?)
        } else {
            all.add(node.map(|operand| ids[operand.index()]))
        });
    }
    Ok(ids[side.root().index()])
}
