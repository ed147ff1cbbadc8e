//! Makes names legal in formats that have no quoting.

use std::collections::HashSet;

use certl_logic::{Atom, Formula, Node};

use crate::rewrite::rebuild;

/// Distinct ASCII identifiers for some names. One that is already legal is kept.
pub(super) fn identifiers(names: &[String], is_reserved: impl Fn(&str) -> bool) -> Vec<String> {
    let is_legal = |name: &String| *name == escaped(name) && !is_reserved(name);
    let mut taken: HashSet<String> = names.iter().filter(|name| is_legal(name)).cloned().collect();
    let mut kept = HashSet::new();
    let identifier = |name: &String| {
        let mut identifier = escaped(name);
        if !(is_legal(name) && kept.insert(name.clone())) {
            while is_reserved(&identifier) || !taken.insert(identifier.clone()) {
                identifier.push('_');
            }
        }
        identifier
    };
    names.iter().map(identifier).collect()
}

/// Letters and digits stay, other ASCII becomes `_`, and the rest its code, as in `_u00e9`.
fn escaped(name: &str) -> String {
    let mut text = String::new();
    if name.chars().next().is_none_or(|first| first.is_ascii_digit()) {
        text.push('_');
    }
    for c in name.chars() {
        match c {
            _ if c.is_ascii_alphanumeric() => text.push(c),
            _ if c.is_ascii() => text.push('_'),
            _ => text += &format!("_u{:04x}", u32::from(c)),
        }
    }
    text
}

/// A formula with `new(i)` for the atom `old[i]`.
pub(super) fn renamed(formula: &Formula, old: &[String], new: impl Fn(usize) -> Atom) -> Formula {
    rebuild(formula, |builder, _, node| match &node {
        Node::Atom(atom) if let Some(index) = old.iter().position(|name| name == atom.text()) => {
            builder.add(Node::Atom(new(index)))
        }
        _ => builder.add(node),
    })
}
