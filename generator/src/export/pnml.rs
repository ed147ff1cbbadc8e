//! A Petri net whose one token is on the place of the present state, and the contest's XML for it.
//!
//! A net has one initial marking. For several initial states it starts on an extra place with a
//! transition to each, and its properties get an `AX` in front.

use std::io::{self, Write};

use certl_logic::{Binary, Formula, FormulaId, Node, Unary};
use certl_model::Property;
use certl_report::escape_xml as xml;

use super::{Export, initial_states, spelled_out, states_with, unsupported};
use crate::{Graph, Operator};

fn needs_start(graph: &dyn Graph) -> bool {
    initial_states(graph).take(2).count() != 1
}

pub(super) fn net(graph: &dyn Graph, has_atom_places: bool, out: &mut dyn Write) -> io::Result<()> {
    const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
    const TOKEN: &str = "<initialMarking><text>1</text></initialMarking>";
    writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pnml xmlns=\"{GRAMMAR}/pnml\">")?;
    writeln!(out, "<net id=\"net\" type=\"{GRAMMAR}/ptnet\">\n<page id=\"page\">")?;
    let needs_start = needs_start(graph);
    for index in 0..graph.size() {
        let marking = if graph.state(index).initial && !needs_start { TOKEN } else { "" };
        // A state may be called as an atom is, and two places of one name could not be told apart.
        let name = xml(&graph.name(index));
        let name = if has_atom_places { format!("state {name}") } else { name };
        writeln!(out, "<place id=\"s{index}\"><name><text>{name}</text></name>{marking}</place>")?;
    }
    let marked_atoms =
        |state: usize| if has_atom_places { graph.state(state).labels.clone() } else { Vec::new() };
    let at_first =
        initial_states(graph).next().filter(|_| !needs_start).map_or(Vec::new(), marked_atoms);
    for (atom, name) in graph.atoms().iter().enumerate().filter(|_| has_atom_places) {
        let (name, marking) = (xml(name), if at_first.contains(&atom) { TOKEN } else { "" });
        writeln!(
            out,
            "<place id=\"atom_{atom}\"><name><text>{name}</text></name>{marking}</place>"
        )?;
    }
    if needs_start {
        writeln!(out, "<place id=\"start\">{TOKEN}</place>")?;
        for state in initial_states(graph) {
            transition(out, "start", state, [&[], &marked_atoms(state)])?;
        }
    }
    for index in 0..graph.size() {
        let from = format!("s{index}");
        for &next in &graph.state(index).successors {
            transition(out, &from, next, [&marked_atoms(index), &marked_atoms(next)])?;
        }
    }
    writeln!(out, "</page>\n</net>\n</pnml>")
}

/// `atoms` are the places of atoms that are marked before the step, and after it.
fn transition(out: &mut dyn Write, from: &str, to: usize, atoms: [&[usize]; 2]) -> io::Result<()> {
    let id = format!("{from}_to_s{to}");
    writeln!(out, "<transition id=\"{id}\"/>")?;
    for atom in atoms[0].iter().filter(|atom| !atoms[1].contains(atom)) {
        writeln!(out, "<arc id=\"{id}_{atom}\" source=\"atom_{atom}\" target=\"{id}\"/>")?;
    }
    for atom in atoms[1].iter().filter(|atom| !atoms[0].contains(atom)) {
        writeln!(out, "<arc id=\"{id}_{atom}\" source=\"{id}\" target=\"atom_{atom}\"/>")?;
    }
    writeln!(out, "<arc id=\"{id}_in\" source=\"{from}\" target=\"{id}\"/>")?;
    writeln!(out, "<arc id=\"{id}_out\" source=\"{id}\" target=\"s{to}\"/>")
}

pub(super) fn admit(property: &Property, formula: &Formula) -> io::Result<()> {
    use {Binary::*, Unary::*};
    let is_past =
        |node: &Node| matches!(node, Node::Unary(Y | Z | H | O, _) | Node::Binary(S | T, ..));
    match formula.nodes().iter().any(is_past) {
        true => Err(unsupported(format!(
            "the contest's XML has no past operators, which `{}` needs",
            property.text
        ))),
        false => Ok(()),
    }
}

pub(super) fn properties(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<property-set xmlns=\"http://mcc.lip6.fr/\">"
    )?;
    let needs_start = needs_start(export.graph);
    for (index, (property, formula)) in export.formulas().enumerate() {
        let mut formula = formula.clone();
        if needs_start {
            formula = Formula::unary(Unary::AX, &formula);
        } else if formula.path_formulas()[formula.root().index()] {
            formula = Formula::unary(Unary::A, &formula);
        }
        let name = if property.name.is_empty() {
            format!("spec{}", index + 1)
        } else {
            xml(&property.name)
        };
        writeln!(
            out,
            "<property>\n<id>{name}</id>\n<description>{}</description>",
            xml(&property.text)
        )?;
        contest_formula(&formula, &|atom, out| marked(export.graph, atom, out), out)?;
        writeln!(out, "</property>")?;
    }
    writeln!(out, "</property-set>")
}

enum Piece {
    Open(&'static str),
    Close(&'static str),
    Formula(FormulaId),
}

/// Writes a `<formula>` element, in which `atom` writes each atom.
pub(crate) fn contest_formula(
    formula: &Formula,
    atom: &dyn Fn(&str, &mut dyn Write) -> io::Result<()>,
    out: &mut dyn Write,
) -> io::Result<()> {
    use Binary::{AR, AW, ER, EW, Iff, Implies, R, W, Xor};
    let lacks =
        |op| matches!(op, Operator::Binary(Xor | Implies | Iff | EW | AW | ER | AR | W | R));
    let formula = &spelled_out(formula, lacks)?;
    let inside = |tag, pieces: Vec<Piece>| -> Vec<Piece> {
        [Piece::Open(tag)].into_iter().chain(pieces).chain([Piece::Close(tag)]).collect()
    };
    let operand = |id| vec![Piece::Formula(id)];
    // A stack, since a long conjunction is a deep formula.
    let mut stack = inside("formula", operand(formula.root()));
    stack.reverse();
    while let Some(piece) = stack.pop() {
        let (quantifier, pieces) = match piece {
            Piece::Open(tag) => (None, write!(out, "<{tag}>").map(|()| vec![])?),
            Piece::Close(tag) => (None, write!(out, "</{tag}>").map(|()| vec![])?),
            Piece::Formula(id) => match *formula.node(id) {
                Node::Constant(value) => (None, write!(out, "<{value}/>").map(|()| vec![])?),
                Node::Atom(ref name) => (None, atom(name.text(), out).map(|()| vec![])?),
                Node::Unary(op, a) => {
                    let parts = op.parts();
                    (
                        parts.map(|parts| parts.0),
                        inside(tag(parts.map_or(op, |parts| parts.1)), operand(a)),
                    )
                }
                Node::Binary(op @ (Binary::And | Binary::Or), a, b) => {
                    let tag = if op == Binary::And { "conjunction" } else { "disjunction" };
                    (None, inside(tag, vec![Piece::Formula(a), Piece::Formula(b)]))
                }
                Node::Binary(until, a, b) => {
                    let operands =
                        inside("before", operand(a)).into_iter().chain(inside("reach", operand(b)));
                    (until.parts().map(|parts| parts.0), inside("until", operands.collect()))
                }
            },
        };
        let pieces = match quantifier {
            Some(quantifier) => inside(tag(quantifier), pieces),
            None => pieces,
        };
        stack.extend(pieces.into_iter().rev());
    }
    writeln!(out)
}

fn tag(op: Unary) -> &'static str {
    match op {
        Unary::E => "exists-path",
        Unary::A => "all-paths",
        Unary::X => "next",
        Unary::F => "finally",
        Unary::G => "globally",
        _ => "negation",
    }
}

/// An atom: the token is on the place of a state that has it.
fn marked(graph: &dyn Graph, name: &str, out: &mut dyn Write) -> io::Result<()> {
    let atom = graph.atoms().iter().position(|atom| atom == name);
    let mut states = atom.into_iter().flat_map(|atom| states_with(graph, atom)).peekable();
    if states.peek().is_none() {
        return write!(out, "<false/>");
    }
    write!(out, "<integer-le><integer-constant>1</integer-constant><tokens-count>")?;
    states.try_for_each(|state| write!(out, "<place>s{state}</place>"))?;
    write!(out, "</tokens-count></integer-le>")
}
