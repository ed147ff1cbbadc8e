//! Writes a Kripke structure and its properties in other tools' formats.

mod dot;
mod kripke;
mod names;
mod pnml;
mod smv;
mod tra;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use certl_logic::Formula;
use certl_model::Property;

pub(crate) use pnml::contest_formula;

use crate::rewrite::define_away;
use crate::{Error, Graph, Operator, operator_count};

/// The most operators that a formula may have once those that a format lacks are spelled out.
const MAX_OPERATORS: usize = 1_000_000;

/// A file format that certl writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// certl's text format.
    Kripke,
    /// The same in JSON.
    Json,
    /// NuSMV's language, with one variable for the state.
    Smv,
    /// A Petri net with a place for each state.
    Pnml,
    /// The properties of that net, in the Model Checking Contest's XML.
    Xml,
    /// Storm's explicit transitions: an MDP with a certain choice for each edge.
    Tra,
    /// Storm's explicit labels.
    Lab,
    /// PRISM's explicit transitions.
    PrismTra,
    /// PRISM's explicit labels.
    PrismLab,
    /// The properties, one on each line, over the labels of a `.lab` file.
    Spec,
    /// A Graphviz drawing.
    Dot,
}

impl Format {
    /// The extension of a file in this format.
    pub fn extension(self) -> &'static str {
        match self {
            Format::Kripke => "kripke",
            Format::Json => "json",
            Format::Smv => "smv",
            Format::Pnml => "pnml",
            Format::Xml => "xml",
            Format::Tra | Format::PrismTra => "tra",
            Format::Lab | Format::PrismLab => "lab",
            Format::Spec => "spec",
            Format::Dot => "dot",
        }
    }

    /// The format that a file's extension names, in either case.
    pub fn of(path: &Path) -> Option<Format> {
        clap::ValueEnum::from_str(path.extension()?.to_str()?, true).ok()
    }
}

/// A structure with its properties, ready to be written.
#[derive(Clone, Copy)]
pub struct Export<'a> {
    graph: &'a dyn Graph,
    properties: &'a [Property],
    has_observable_atoms: bool,
}

impl<'a> Export<'a> {
    /// The properties must be over the graph's atoms.
    pub fn new(graph: &'a dyn Graph, properties: &'a [Property]) -> Export<'a> {
        Export { graph, properties, has_observable_atoms: false }
    }

    /// The same, written so that a reader finds each atom under its own name where the format allows:
    /// a net gets a place for each atom, and a `.lab` file has `init` and `deadlock` just once.
    pub fn with_observable_atoms(self) -> Export<'a> {
        Export { has_observable_atoms: true, ..self }
    }

    /// Writes one format, a state at a time. What the format cannot say is an error of kind
    /// [`io::ErrorKind::Unsupported`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        self.admit(format)?;
        match format {
            Format::Kripke => kripke::text(self, out),
            Format::Json => kripke::json(self, out),
            Format::Smv => smv::write(self, out),
            Format::Pnml => pnml::net(self.graph, self.has_observable_atoms, out),
            Format::Xml => pnml::properties(self, out),
            Format::Tra | Format::PrismTra => {
                tra::transitions(self.graph, format == Format::PrismTra, out)
            }
            Format::Lab | Format::PrismLab => tra::labels(self, format == Format::PrismLab, out),
            Format::Spec => tra::properties(self, out),
            Format::Dot => dot::write(self.graph, out),
        }
    }

    /// The text of one format.
    pub fn text(&self, format: Format) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes)?;
        String::from_utf8(bytes).map_err(io::Error::other)
    }

    /// The further formats that hold what `format` has no place for.
    pub fn companions(&self, format: Format) -> Vec<Format> {
        let (labels, properties) = match format {
            Format::Pnml => (None, Some(Format::Xml)),
            Format::Tra => (Some(Format::Lab), Some(Format::Spec)),
            Format::PrismTra => (Some(Format::PrismLab), Some(Format::Spec)),
            _ => (None, None),
        };
        labels.into_iter().chain(properties.filter(|_| !self.properties.is_empty())).collect()
    }

    /// Writes a file, and its companions beside it, each atomically. Gives their paths.
    pub fn save(&self, format: Format, path: &Path) -> Result<Vec<PathBuf>, Error> {
        let files = self.files(format, path)?;
        for (format, path) in &files {
            self.admit(*format).map_err(Error::at(path))?;
        }
        for (format, path) in &files {
            certl_report::write_atomically_with(path, |out| self.write(*format, out))?;
        }
        Ok(files.into_iter().map(|file| file.1).collect())
    }

    /// The files that [`Export::save`] writes, each with its format.
    pub fn files(&self, format: Format, path: &Path) -> Result<Vec<(Format, PathBuf)>, Error> {
        let companions = self.companions(format).into_iter();
        let mut files = vec![(format, path.to_owned())];
        files.extend(companions.map(|format| (format, path.with_extension(format.extension()))));
        if files[1..].iter().any(|file| file.1 == path) {
            let (path, extension) = (path.display(), format.extension());
            return Err(Error::Usage(format!(
                "`{path}` is the name of a companion file; end it in .{extension}"
            )));
        }
        Ok(files)
    }

    /// Refuses what a format would have to drop, before any of it is written.
    fn admit(&self, format: Format) -> io::Result<()> {
        let has_fairness =
            matches!(format, Format::Kripke | Format::Json | Format::Smv | Format::Dot);
        if !has_fairness && !self.graph.fairness().is_empty() {
            return Err(unsupported(format!(
                ".{} files have no fairness constraints",
                format.extension()
            )));
        }
        self.formulas().try_for_each(|(property, formula)| match format {
            Format::Smv => smv::admit(property, formula),
            Format::Xml => pnml::admit(property, formula),
            _ => Ok(()),
        })
    }

    fn formulas(&self) -> impl Iterator<Item = (&'a Property, &'a Formula)> + use<'a> {
        self.properties
            .iter()
            .filter_map(|property| Some((property, property.formula.as_ref().ok()?)))
    }
}

fn unsupported(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, message)
}

/// A formula without the operators that a format lacks.
fn spelled_out(formula: &Formula, lacks: impl Fn(Operator) -> bool) -> io::Result<Formula> {
    let formula = define_away(formula, lacks);
    match operator_count(&formula) > MAX_OPERATORS {
        true => Err(unsupported("a formula has over a million operators in this format".into())),
        false => Ok(formula),
    }
}

/// Writes items with a separator between them.
fn separated<T: std::fmt::Display>(
    out: &mut dyn Write,
    separator: &str,
    items: impl IntoIterator<Item = T>,
) -> io::Result<()> {
    let mut before = "";
    items
        .into_iter()
        .try_for_each(|item| write!(out, "{}{item}", std::mem::replace(&mut before, separator)))
}

fn initial_states(graph: &dyn Graph) -> impl Iterator<Item = usize> {
    (0..graph.size()).filter(|&state| graph.state(state).initial)
}

fn states_with(graph: &dyn Graph, atom: usize) -> impl Iterator<Item = usize> {
    (0..graph.size()).filter(move |&state| graph.state(state).labels.contains(&atom))
}
