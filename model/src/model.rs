//! The kinds of model, and the choice of a reader.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use certl_logic::{Atom, Formula, Logic, ParseError};

use crate::circuit::Enumeration;
use crate::{Deadlocks, Error, Input, Kripke, Net, Property, Semantics, Smv, Source};
use crate::{kripke, net, property};

/// A format of model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// certl's text format for Kripke structures.
    Kripke,
    /// The same in JSON.
    Json,
    /// The explicit `.tra` and `.lab` files of PRISM or Storm.
    Tra,
    /// A place/transition net.
    Pnml,
    /// The language of NuSMV.
    Smv,
}

impl FromStr for Format {
    type Err = String;

    /// Reads a format's name or file extension, in either case.
    fn from_str(name: &str) -> Result<Format, String> {
        match name.to_ascii_lowercase().as_str() {
            "kripke" => Ok(Format::Kripke),
            "json" => Ok(Format::Json),
            "tra" | "lab" => Ok(Format::Tra),
            "pnml" | "xml" => Ok(Format::Pnml),
            "smv" | "nusmv" => Ok(Format::Smv),
            _ => Err("the formats are kripke, json, tra, pnml and smv".to_owned()),
        }
    }
}

/// A system to check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// A graph with labelled states.
    Kripke(Kripke),
    /// A place/transition net.
    Net(Net),
    /// An SMV program.
    Smv(Smv),
}

impl From<Kripke> for Model {
    fn from(kripke: Kripke) -> Model {
        Model::Kripke(kripke)
    }
}

impl Model {
    /// Reads a model file, or standard input for `-`, and says which files it read. Unless the
    /// format is given, the extension tells it. A `.tra` and its `.lab` share their name.
    pub fn read(
        path: impl AsRef<Path>,
        format: Option<Format>,
    ) -> Result<(Model, Vec<Input>), Error> {
        let path = path.as_ref();
        let extension = path.extension().and_then(|text| text.to_str()).unwrap_or("");
        let format = format.map_or_else(|| extension.parse(), Ok).map_err(|known| {
            let message = format!("the name does not tell the format; give `--format`: {known}");
            Error::in_file(path.display(), message)
        })?;
        if format == Format::Tra && path != Path::new("-") {
            let is_labels = extension.eq_ignore_ascii_case("lab");
            let steps = Source::read(if is_labels { sibling(path, "tra") } else { path.into() })?;
            let labels = Source::read(if is_labels { path.into() } else { sibling(path, "lab") })?;
            let inputs = vec![steps.input().clone(), labels.input().clone()];
            return Ok((Kripke::from_tra(&steps, &labels)?.into(), inputs));
        }
        let source = Source::read(path)?;
        Ok((Model::parse(&source, format)?, vec![source.input().clone()]))
    }

    /// Reads a model that is one file. [`Kripke::from_tra`] reads the format that has two.
    pub fn parse(source: &Source, format: Format) -> Result<Model, Error> {
        match format {
            Format::Kripke => kripke::read_text(source).map(Model::Kripke),
            Format::Json => kripke::read_json(source).map(Model::Kripke),
            Format::Pnml => net::read_pnml(source).map(Model::Net),
            Format::Smv => Smv::parse(source).map(Model::Smv),
            Format::Tra => {
                let message = "this format needs two files, NAME.tra and NAME.lab";
                Err(Error::in_file(&source.input().path, message))
            }
        }
    }

    /// The properties in the model's own file.
    pub fn properties(&self) -> &[Property] {
        match self {
            Model::Kripke(kripke) => kripke.properties(),
            Model::Net(_) => &[],
            Model::Smv(program) => program.properties(),
        }
    }

    /// Reads a formula over this model's atoms.
    pub fn formula(&mut self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        match self {
            Model::Kripke(kripke) => kripke.formula(text, logic),
            Model::Net(net) => net.formula(text, logic),
            Model::Smv(program) => program.formula(text, logic),
        }
    }

    /// Reads a property, `[name:] formula`.
    pub fn property(&mut self, text: &str) -> Result<Property, ParseError> {
        Property::from_line(text, |text| self.formula(text, Logic::CtlStar))
    }

    /// Reads a file of properties: the contest's XML, or a `[name:] formula` on each line.
    pub fn specification(&mut self, source: &Source) -> Result<Vec<Property>, Error> {
        let start = source.text().trim_start();
        match (&*self, start.starts_with('<') && !start.starts_with("<>")) {
            (Model::Net(net), true) => net::read_contest(source, net),
            (_, true) => Err(source.error_at(start, "the contest's XML is for Petri nets only")),
            (model, false) => {
                let hash_in_names = !matches!(model, Model::Kripke(_) | Model::Net(_));
                property::read_lines(source, hash_in_names, |f| self.formula(f, Logic::CtlStar))
            }
        }
    }

    /// What a deadlock means unless the user says otherwise.
    pub fn default_deadlocks(&self) -> Deadlocks {
        match self {
            Model::Kripke(_) => Deadlocks::Refuse,
            Model::Net(_) => Deadlocks::Stop,
            Model::Smv(_) => Deadlocks::Prune,
        }
    }

    /// The fairness constraints in the model's file that are formulas on states.
    pub(crate) fn fairness(&self) -> &[Formula] {
        match self {
            Model::Kripke(kripke) => kripke.fairness(),
            _ => &[],
        }
    }

    /// How many fairness constraints the model puts on its steps.
    pub(crate) fn step_constraints(&self) -> usize {
        match self {
            Model::Kripke(_) | Model::Net(_) => 0,
            Model::Smv(program) => program.circuit().fairness().len(),
        }
    }

    /// Makes sure that the model has an atom, so that [`Model::semantics`] will find it.
    pub(crate) fn admit(&mut self, atom: &Atom) -> Result<(), Error> {
        match self {
            Model::Kripke(kripke) => kripke.label(atom.text()).map(drop).map_err(Error::new),
            Model::Net(net) => net.proposition(atom).map(drop),
            Model::Smv(program) => program.admit(atom),
        }
    }

    /// The reference semantics, with deadlocks left as they are.
    pub(crate) fn semantics(&self, atoms: &[Atom]) -> Result<Box<dyn Semantics + '_>, Error> {
        Ok(match self {
            Model::Kripke(kripke) => Box::new(kripke.bind(atoms)?),
            Model::Net(net) => Box::new(net.bind(atoms)?),
            Model::Smv(program) => Box::new(Enumeration::new(program.circuit(), atoms)?),
        })
    }
}

/// The file beside `path` with another extension, in whichever case it exists.
fn sibling(path: &Path, extension: &str) -> PathBuf {
    let (lower, upper) = (path.with_extension(extension), extension.to_ascii_uppercase());
    Some(path.with_extension(upper))
        .filter(|upper| !lower.exists() && upper.exists())
        .unwrap_or(lower)
}
