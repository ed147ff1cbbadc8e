//! What can be seen of the models that are compared.

use std::collections::BTreeSet;

use certl_logic::{Formula, Fragment, Logic, quote};

use super::listing::Listing;
use crate::circuit::{Circuit, Role};
use crate::{Error, Model};

/// The labels that PRISM and Storm give every model, whatever it is about.
const BUILT_IN: [&str; 2] = ["init", "deadlock"];

/// The most values that an observed variable may take.
const MAX_VALUES: usize = 1000;

/// A condition on states that each model can say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observation {
    /// What it is called.
    pub name: String,
    /// For each model, the text that says it there.
    pub texts: Vec<String>,
    /// For each model, what that text means.
    pub formulas: Vec<Formula>,
}

/// The observations that the user has asked for, or else the default ones.
pub(super) fn choose(
    listings: &mut [Listing],
    asked: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Observation>, Error> {
    let mut observations = Vec::new();
    for text in asked {
        match condition(listings, text) {
            Ok(observation) => observations.push(observation),
            Err(error) => observations.extend(variable(listings, text).ok_or(error)??),
        }
    }
    if asked.is_empty() && listings.iter().any(|listing| matches!(listing.model, Model::Kripke(_)))
    {
        for name in atoms_of_graphs(listings, warnings) {
            observations.push(condition(listings, &name)?);
        }
    } else if asked.is_empty() {
        observations = shared_variables(listings, warnings)?;
    }
    let mut seen = BTreeSet::new();
    observations.retain(|observation| seen.insert(observation.name.clone()));
    Ok(observations)
}

/// One condition, as each model reads it.
fn condition(listings: &mut [Listing], text: &str) -> Result<Observation, Error> {
    let mut observation =
        Observation { name: text.to_owned(), texts: Vec::new(), formulas: Vec::new() };
    for Listing { name, model, .. } in listings {
        // A quotient's atoms are named after conditions, so a name that the model has comes first.
        let is_name = match &*model {
            Model::Kripke(kripke) => kripke.label(text).is_ok(),
            Model::Net(net) => net.places().iter().any(|place| place == text),
            _ => false,
        };
        let spelling = if is_name { quote(text).into_owned() } else { text.to_owned() };
        let cannot =
            |cause: String| Error::in_file(&*name, format!("cannot observe `{text}`: {cause}"));
        let formula =
            model.formula(&spelling, Logic::CtlStar).map_err(|e| cannot(e.to_string()))?;
        if formula.fragment() != Fragment::Propositional {
            return Err(cannot("it is no condition on one state".to_owned()));
        }
        formula.atoms().try_for_each(|atom| model.admit(atom))?;
        let is_word = is_name || text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
        observation.texts.push(if is_word { spelling } else { format!("({spelling})") });
        observation.formulas.push(formula);
    }
    Ok(observation)
}

/// All atoms of the graphs. One that a graph lacks is declared there, and so holds nowhere.
fn atoms_of_graphs(listings: &mut [Listing], warnings: &mut Vec<String>) -> Vec<String> {
    let atoms = |listing: &Listing| match &listing.model {
        Model::Kripke(kripke) => kripke.atoms().to_vec(),
        _ => Vec::new(),
    };
    let of_each: Vec<Vec<String>> = listings.iter().map(atoms).collect();
    let mut names = of_each.concat();
    let mut seen = BTreeSet::new();
    names.retain(|name| seen.insert(name.clone()));
    names.retain(|name| {
        !BUILT_IN.contains(&name.as_str()) || of_each.iter().all(|own| own.contains(name))
    });
    for Listing { name: file, model, .. } in listings {
        let Model::Kripke(kripke) = model else { continue };
        for name in &names {
            if kripke.label(name).is_err() {
                warnings.push(format!(
                    "{file} has no atom `{name}`, so it holds in none of its states"
                ));
                kripke.declare(name);
            }
        }
    }
    names
}

/// The values of each place or state variable that all models have.
fn shared_variables(
    listings: &mut [Listing],
    warnings: &mut Vec<String>,
) -> Result<Vec<Observation>, Error> {
    let of_each: Vec<Vec<String>> =
        listings.iter().map(|listing| variables(&listing.model)).collect();
    let sets: Vec<BTreeSet<&String>> = of_each.iter().map(|names| names.iter().collect()).collect();
    let is_shared = |name: &&String| sets.iter().all(|names| names.contains(name));
    let shared: Vec<&String> = of_each[0].iter().filter(is_shared).collect();
    if shared.is_empty() {
        return Err(Error::new(
            "the models have no place or variable in common; say what to `--observe`",
        ));
    }
    if let Some(own) = of_each.iter().flatten().find(|name| !is_shared(name)) {
        warnings.push(format!(
            "only what both models have is observed, and `{own}` is not among that; choose with `--observe`"
        ));
    }
    let mut observations = Vec::new();
    for name in shared {
        observations
            .extend(variable(listings, name).into_iter().collect::<Result<Vec<_>, _>>()?.concat());
    }
    Ok(observations)
}

/// Conditions that tell all values of a variable apart, if each model has that variable.
fn variable(listings: &mut [Listing], name: &str) -> Option<Result<Vec<Observation>, Error>> {
    let mut values = BTreeSet::new();
    for listing in &*listings {
        values.extend(values_of(listing, name)?);
    }
    if values.len() > MAX_VALUES {
        let message =
            format!("`{name}` takes over {MAX_VALUES} values; `--observe` conditions on it");
        return Some(Err(Error::new(message)));
    }
    let is_net = matches!(listings[0].model, Model::Net(_));
    let spelling = if is_net { quote(name) } else { name.into() };
    let is_within = |both: [&str; 2]| values.iter().all(|value| both.contains(&value.as_str()));
    if is_within(["FALSE", "TRUE"]) || (is_net && is_within(["0", "1"])) {
        return Some(condition(listings, name).map(|observation| vec![observation]));
    }
    let (mut observations, mut unknown) = (Vec::new(), Vec::new());
    for value in &values {
        match condition(listings, &format!("{spelling} = {value}")) {
            Ok(observation) => observations.push(observation),
            Err(error) => unknown.push(error),
        }
    }
    // One value that a model has no word for can still be told, as none of the others.
    Some(unknown.into_iter().nth(1).map_or(Ok(observations), Err))
}

fn variables(model: &Model) -> Vec<String> {
    if let Model::Net(net) = model {
        return net.places().to_vec();
    }
    let all = model.circuit().map_or(&[][..], Circuit::variables).iter();
    all.filter(|variable| variable.role == Role::State)
        .map(|variable| variable.name.clone())
        .collect()
}

/// The values that a place or a state variable takes in the listed states.
fn values_of(listing: &Listing, name: &str) -> Option<BTreeSet<String>> {
    let states = listing.vertices.clone().map(|vertex| listing.state(vertex));
    if let Model::Net(net) = &listing.model {
        let place = net.places().iter().position(|place| place == name)?;
        let tokens: BTreeSet<u32> = states.map(|state| state[place]).collect();
        return Some(tokens.iter().map(u32::to_string).collect());
    }
    let circuit = listing.model.circuit()?;
    let variable = circuit.variables().iter().find(|v| v.role == Role::State && v.name == name)?;
    let slots: Vec<_> = circuit.slots().collect();
    let value = |state: &[u32]| {
        variable.value(|bit| {
            let slot = slots.partition_point(|bits| bits.end <= bit);
            state[slot] >> (bit - slots[slot].start) & 1 == 1
        })
    };
    Some(states.map(value).collect())
}
