//! A question as plain text. docs/verified.md has the format.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;

use certl_logic::{Atom, Formula, Node};
use certl_model::{
    Arc, Error, Kind, Kripke, Model, Net, Property, Proposition, Question, Sum, Transition,
};

/// The text for a question about a graph or a net, and `None` for any other model. It has the
/// properties that [have a formula](formula_of).
pub fn export(question: &Question) -> Result<Option<String>, Error> {
    let properties = question.properties().iter();
    let properties: Vec<_> = properties.filter_map(|p| Some((p, formula_of(p)?))).collect();
    let formulas = question.constraints().iter().chain(properties.iter().map(|&(_, f)| f));
    let atoms = Atoms::of(formulas);

    let model = match question.model() {
        Model::Kripke(kripke) => graph(kripke, &atoms.all)?,
        Model::Net(net) => petri_net(net, &atoms.all)?,
        _ => return Ok(None),
    };
    let text = |atom: &&Atom| format!("{} {atom}", atom.to_string().len());
    let property = |(property, formula): (&Property, _)| {
        let ignores_fairness = property.kind == Kind::Invariant || property.examination.is_some();
        let keyword = if ignores_fairness { "invariant" } else { "property" };
        format!("{keyword} {}", atoms.formula(formula))
    };
    let lines = [
        format!("deadlocks {}", question.deadlocks()),
        format!("all-states {}", question.all_states()),
        section("atoms", atoms.all.iter().map(text)),
        model,
        section("fairness", question.constraints().iter().map(|each| atoms.formula(each))),
        section("properties", properties.into_iter().map(property)),
    ];
    Ok(Some(lines.join("\n") + "\n"))
}

/// The formula of a property, if its verdict is that formula's.
pub(crate) fn formula_of(property: &Property) -> Option<&Formula> {
    property.formula.as_ref().ok().filter(|_| property.kind != Kind::Other)
}

/// The atoms of some formulas, numbered. An atom's printed text is its identity.
struct Atoms<'a> {
    all: Vec<&'a Atom>,
    numbers: HashMap<String, usize>,
}

impl<'a> Atoms<'a> {
    fn of(formulas: impl Iterator<Item = &'a Formula>) -> Atoms<'a> {
        let mut all = Vec::new();
        let mut numbers = HashMap::new();
        for atom in formulas.flat_map(|formula| formula.atoms()) {
            numbers.entry(atom.to_string()).or_insert_with(|| {
                all.push(atom);
                all.len() - 1
            });
        }
        Atoms { all, numbers }
    }

    /// The nodes of a formula, operands first and the whole last.
    fn formula(&self, formula: &Formula) -> String {
        let node = |node: &Node| match node {
            Node::Constant(true) => "TRUE".to_owned(),
            Node::Constant(false) => "FALSE".to_owned(),
            Node::Atom(atom) => format!("atom {}", self.numbers[&atom.to_string()]),
            Node::Unary(operator, a) => format!("{operator:?} {}", a.index()),
            Node::Binary(operator, a, b) => format!("{operator:?} {} {}", a.index(), b.index()),
        };
        counted(formula.nodes()[..=formula.root().index()].iter().map(node), "  ")
    }
}

fn graph(kripke: &Kripke, atoms: &[&Atom]) -> Result<String, Error> {
    // Two atoms that print differently may still be one label.
    let mut atoms_of_label = vec![Vec::new(); kripke.atoms().len()];
    for (number, atom) in atoms.iter().enumerate() {
        atoms_of_label[kripke.label(atom.text()).map_err(Error::new)? as usize].push(number);
    }
    let vertex = |state| {
        let successors = kripke.successors(state).iter().map(|successor| successor.0);
        let atoms = kripke.labels(state).iter().flat_map(|&label| &atoms_of_label[label as usize]);
        format!("{}  {}", list(successors), list(atoms))
    };
    let vertices = section("vertices", kripke.states().map(vertex));
    let initial = list(kripke.initial().iter().map(|state| state.0));
    Ok(format!("graph\n{vertices}\ninitial {initial}"))
}

fn petri_net(net: &Net, atoms: &[&Atom]) -> Result<String, Error> {
    let propositions = atoms.iter().map(|atom| net.proposition(atom).map(proposition));
    let propositions = section("propositions", propositions.collect::<Result<Vec<_>, _>>()?);
    let transitions = section("transitions", net.transitions().iter().map(transition));
    Ok(format!("net\nplaces {}\n{transitions}\n{propositions}", list(net.initial())))
}

fn transition(transition: &Transition) -> String {
    let arcs = |arcs: &[Arc]| list(arcs.iter().map(|arc| format!("{} {}", arc.place, arc.weight)));
    let resets = list(transition.resets.iter().map(|arc| arc.place));

    // The reader keeps what firing changes. An output arc has that, and what the input arc takes.
    let inputs = transition.inputs.iter().map(|arc| (arc.place, i64::from(arc.weight)));
    let mut outputs: BTreeMap<u32, i64> = inputs.collect();
    for &(place, change) in &transition.effect {
        *outputs.entry(place).or_default() += change;
    }
    outputs.extend(transition.resets.iter().map(|arc| (arc.place, i64::from(arc.weight))));
    outputs.retain(|_, weight| *weight != 0);
    let outputs = list(outputs.iter().map(|(place, weight)| format!("{place} {weight}")));

    format!("{}  {}  {resets}  {outputs}", arcs(&transition.inputs), arcs(&transition.inhibitors))
}

fn proposition(proposition: Proposition) -> String {
    let sum = |sum: Sum| {
        let terms = sum.terms.iter().map(|(place, factor)| format!("{place} {factor}"));
        format!("{}  {}", list(terms), sum.constant)
    };
    match proposition {
        Proposition::AtLeastZero(left) => format!(">= {}", sum(left)),
        Proposition::Zero(left) => format!("= {}", sum(left)),
        Proposition::NotZero(left) => format!("!= {}", sum(left)),
        Proposition::Fireable(transitions) => format!("fireable {}", list(transitions)),
        Proposition::Deadlock => "deadlock".to_owned(),
    }
}

/// A keyword with a count, and then an item on each line.
fn section(keyword: &str, items: impl IntoIterator<Item: Display>) -> String {
    format!("{keyword} {}", counted(items, "\n"))
}

/// A count, and then the items on the same line.
fn list(items: impl IntoIterator<Item: Display>) -> String {
    counted(items, " ")
}

fn counted(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| format!("{separator}{item}")).collect();
    format!("{}{}", items.len(), items.concat())
}
