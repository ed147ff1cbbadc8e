//! NuSMV's language.

use std::io::{self, Write};

use certl_logic::{Atom, Binary, Formula, Fragment, Node, Unary};
use certl_model::{Kind, Property, printable};

use super::names::{identifiers, renamed};
use super::{Export, initial_states, separated, spelled_out, states_with, unsupported};
use crate::Operator;

/// NuSMV's keywords, our one variable, and the words that certl reads as operators or constants.
const RESERVED: &str = "MODULE DEFINE MDEFINE CONSTANTS VAR IVAR FROZENVAR INIT TRANS INVAR SPEC \
    CTLSPEC LTLSPEC PSLSPEC COMPUTE NAME INVARSPEC FAIRNESS JUSTICE COMPASSION ISA ASSIGN CONSTRAINT \
    SIMPWFF CTLWFF LTLWFF PSLWFF COMPWFF NEXTWFF COMPID IN MIN MAX MIRROR PRED PREDICATES READ WRITE \
    CONSTARRAY FUN ITYPE Word Integer Real process array of boolean integer real word word1 bool signed \
    unsigned extend resize sizeof uwconst swconst toint floor typeof EX AX EF AF EG AG E F O G H X Y Z A \
    U S V T BU EBF ABF EBG ABG case esac mod next init union in xor xnor self TRUE FALSE count abs max \
    min running main state R W true false True False";

pub(super) fn admit(property: &Property, formula: &Formula) -> io::Result<()> {
    match formula.fragment() {
        Fragment::CtlStar => {
            Err(unsupported(format!("SMV has no CTL*, which `{}` needs", property.text)))
        }
        _ => Ok(()),
    }
}

pub(super) fn write(export: &Export, out: &mut dyn Write) -> io::Result<()> {
    let graph = export.graph;
    let is_reserved = |name: &str| RESERVED.split_whitespace().any(|word| word == name);
    let atoms = identifiers(graph.atoms(), is_reserved);
    let spell = |formula: &Formula| {
        use Binary::*;
        let formula =
            spelled_out(formula, |op| matches!(op, Operator::Binary(EW | AW | ER | AR | W)))?;
        let formula =
            renamed(&formula, graph.atoms(), |atom| Atom::Expression(atoms[atom].as_str().into()));
        // No atom is called `R`, so each one is the operator.
        io::Result::Ok(formula.to_string().replace(" R ", " V "))
    };

    // NuSMV takes a variable with one value for a constant, and then refuses `next` of it.
    writeln!(out, "MODULE main\nVAR\n  state : 0..{};", graph.size().max(2) - 1)?;
    for (index, atom) in atoms.iter().enumerate() {
        write!(out, "{}  {atom} := ", if index == 0 { "DEFINE\n" } else { "" })?;
        membership(out, "state", states_with(graph, index))?;
        writeln!(out, ";")?;
    }
    write!(out, "INIT\n  ")?;
    membership(out, "state", initial_states(graph))?;
    writeln!(out, "\nTRANS\n  case")?;
    for index in 0..graph.size() {
        write!(out, "    state = {index} : ")?;
        membership(out, "next(state)", graph.state(index).successors.iter().copied())?;
        writeln!(out, "; -- {}", printable(&graph.name(index)).replace(['\n', '\r'], " "))?;
    }
    writeln!(out, "    TRUE : FALSE;\n  esac")?;
    for constraint in graph.fairness() {
        writeln!(out, "FAIRNESS {}", spell(constraint)?)?;
    }

    let names: Vec<String> = export.formulas().map(|(property, _)| property.name.clone()).collect();
    let names =
        identifiers(&names, |name| is_reserved(name) || atoms.iter().any(|atom| atom == name));
    for ((property, formula), name) in export.formulas().zip(names) {
        let (section, body) = match *formula.node(formula.root()) {
            Node::Unary(Unary::AG, p) if property.kind == Kind::Invariant => {
                ("INVARSPEC", formula.subformula(p))
            }
            _ if formula.is_ctl() => ("CTLSPEC", formula.clone()),
            Node::Unary(Unary::A, path) => ("LTLSPEC", formula.subformula(path)),
            _ => ("LTLSPEC", formula.clone()),
        };
        let label =
            if property.name.is_empty() { String::new() } else { format!("NAME {name} := ") };
        writeln!(out, "{section} {label}{}", spell(&body)?)?;
    }
    Ok(())
}

fn membership(
    out: &mut dyn Write,
    term: &str,
    states: impl Iterator<Item = usize>,
) -> io::Result<()> {
    let mut states = states.peekable();
    if states.peek().is_none() {
        return write!(out, "FALSE");
    }
    write!(out, "{term} in {{")?;
    separated(out, ", ", states)?;
    write!(out, "}}")
}
