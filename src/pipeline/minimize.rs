//! The smallest graph that is equivalent to a model.

use std::borrow::Cow;

use certl_generator::{Export, Format, Graph, State};
use certl_logic::{Formula, Node, Unary};
use certl_model::comparison::{Comparison, Observed, Relation, Viewpoint};
use certl_model::{Error, Kind, Kripke, Model, Property, Source, Verdict};
use certl_report::{Answer, Likeness};
use certl_validator::comparison::Quotient;

use super::compare::{Compare, Compared};
use super::error::CheckError;

/// A model's quotient, whose classes the validator's rules have confirmed. As a [`Graph`] it has a
/// state for each class, named in a graph after the first member, and an atom for each observation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minimized {
    /// The model's states, and what is seen of them.
    pub observed: Observed,
    /// Their classes, and the steps between those.
    pub quotient: Quotient,
    /// Those of a graph's own properties that the relation and the observations preserve.
    pub properties: Vec<Property>,
    /// What the user should know.
    pub warnings: Vec<String>,
    viewpoint: Viewpoint,
    atoms: Vec<String>,
    names: Vec<String>,
    initial: Vec<u32>,
}

/// Minimises a model, which comes with its name, under bisimulation or stuttering equivalence.
pub fn minimize(model: (String, Model), viewpoint: &Viewpoint) -> Result<Minimized, CheckError> {
    if !matches!(viewpoint.relation, Relation::Bisimulation | Relation::Stutter) {
        return Err(Error::new(
            "a model is minimised under `--relation bisimulation` or `stutter`",
        )
        .into());
    }
    let observed = Observed::new(vec![model], viewpoint)?;
    let (listing, quotient) = (&observed.listings[0], certl_compare::quotient(&observed)?);
    let atoms: Vec<String> = observed.observations.iter().map(|seen| seen.name.clone()).collect();
    let is_preserved = |property: &&Property| {
        let keeps = |formula| preserves(viewpoint.relation, &atoms, formula);
        matches!(listing.model, Model::Kripke(_)) && property.formula.as_ref().is_ok_and(keeps)
    };
    let own = listing.model.properties();
    let properties: Vec<Property> = own.iter().filter(is_preserved).cloned().collect();
    let mut warnings = observed.warnings.clone();
    if properties.len() < own.len() {
        warnings.push(format!(
            "{} of the model's {} properties are left out, since they may see more than is kept",
            own.len() - properties.len(),
            own.len()
        ));
    }
    // The name of a marking or a valuation would say more than the class has in common.
    let names = match listing.model {
        Model::Kripke(_) => listing.names(&quotient.representatives)?,
        _ => (0..quotient.graph.len()).map(|class| format!("s{class}")).collect(),
    };
    let initial = quotient.classes_of(&listing.initial);
    Ok(Minimized {
        observed,
        quotient,
        properties,
        warnings,
        viewpoint: viewpoint.clone(),
        atoms,
        names,
        initial,
    })
}

fn preserves(relation: Relation, atoms: &[String], formula: &Formula) -> bool {
    use Unary::{AX, EX, X, Y, Z};
    formula.nodes().iter().all(|node| match node {
        Node::Atom(atom) => atoms.iter().any(|name| name == atom.text()),
        Node::Unary(EX | AX | X | Y | Z, _) => relation == Relation::Bisimulation,
        _ => true,
    })
}

impl Minimized {
    /// The sizes before and after, as an answer that holds.
    pub fn answer(&self) -> Answer {
        let (states, classes) = (self.observed.graph.len(), self.size());
        let name = &self.observed.listings[0].name;
        let statement =
            format!("{name} is equivalent to its quotient, with {classes} of {states} states");
        let mut answer =
            Answer::new(self.observed.relation.name(), Kind::Other, &statement, Verdict::Holds);
        answer.fields.insert("observed".into(), self.atoms().into());
        answer.fields.insert("states".into(), states.into());
        answer.fields.insert("classes".into(), classes.into());
        answer
    }

    /// The quotient with its properties, ready to be written in any format.
    pub fn export(&self) -> Export<'_> {
        Export::new(self, &self.properties).with_observable_atoms()
    }

    /// Compares the model with the quotient's text in a format, read back as `certl-validate compare`
    /// will read it from a file of this name.
    pub fn prove(&self, format: Format, name: &str) -> Result<Compared, CheckError> {
        let loses = |cause: &dyn ToString| {
            Error::new(format!(
                "no certificate can be made for a .{} file: {}; write a .kripke file",
                format.extension(),
                cause.to_string()
            ))
        };
        let text = |format| {
            Ok::<_, Error>(Source::new(name, self.export().text(format).map_err(|e| loses(&e))?))
        };
        let written = match format {
            Format::Tra => Kripke::from_tra(&text(format)?, &text(Format::Lab)?)?.into(),
            Format::PrismTra => Kripke::from_tra(&text(format)?, &text(Format::PrismLab)?)?.into(),
            Format::Kripke | Format::Json | Format::Smv | Format::Pnml => {
                Model::parse(&text(format)?, format.extension().parse().map_err(Error::new)?)?
            }
            _ => return Err(loses(&"it is no model that certl reads").into()),
        };
        let original = &self.observed.listings[0];
        let comparison = Comparison::new(
            (original.name.clone(), original.model.clone()),
            (name.to_owned(), written),
            &self.viewpoint,
        );
        let compared = Compare::default().run(comparison.map_err(|error| loses(&error))?)?;
        let observations = &compared.comparison.observed().observations;
        let is_seen = |atom: &String| observations.iter().any(|seen| seen.name == *atom);
        if compared.likeness != Likeness::Related || !self.atoms.iter().all(is_seen) {
            return Err(
                loses(&"it cannot keep the observed names, or several initial states").into()
            );
        }
        Ok(compared)
    }
}

impl Graph for Minimized {
    fn atoms(&self) -> &[String] {
        &self.atoms
    }

    fn size(&self) -> usize {
        self.quotient.graph.len()
    }

    fn state(&self, index: usize) -> Cow<'_, State> {
        let (graph, class) = (&self.quotient.graph, index as u32);
        let values = &self.observed.labels[graph.label(class) as usize];
        Cow::Owned(State {
            initial: self.initial.binary_search(&class).is_ok(),
            labels: (0..values.len()).filter(|&atom| values[atom]).collect(),
            successors: graph.successors(class).iter().map(|&next| next as usize).collect(),
        })
    }

    fn name(&self, index: usize) -> Cow<'_, str> {
        self.names[index].as_str().into()
    }

    fn fairness(&self) -> &[Formula] {
        &[]
    }
}
