//! From the command line to a question.

use std::path::PathBuf;

use certl_logic::{Logic, Notation};
use certl_model::{
    Deadlocks, Error, Examination, Format, Input, Model, Network, Position, Preprocessor, Property,
    Question, Settings, Source, Update, suggestion,
};
use clap::{ArgMatches, Args, FromArgMatches};

use crate::{Audit, Output, Report};

/// A model file.
#[derive(Clone, Debug, Args)]
#[non_exhaustive]
pub struct ModelArguments {
    /// The model: .kripke, .json, .tra (with its .lab), .pnml, .smv or .bnet; `-` is standard input
    pub model: PathBuf,
    /// The model's format, if its name does not tell: kripke, json, tra, pnml, smv or bnet
    #[arg(long)]
    pub format: Option<Format>,
    /// Run a preprocessor on an SMV model first: cpp
    #[arg(long, value_name = "PROGRAM")]
    pub pre: Option<Preprocessor>,
    /// How a Boolean network steps: asynchronous (default) or synchronous
    #[arg(long, value_name = "MODE")]
    pub update: Option<Update>,
    /// Start a Boolean network only in the states that satisfy this, and not in all
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub init: Vec<String>,
    /// The model's text, if that is at hand. No file is read then, and `model` is just its name.
    #[arg(skip)]
    pub text: Option<String>,
}

impl ModelArguments {
    /// A model file, with no options.
    pub fn new(model: impl Into<PathBuf>) -> ModelArguments {
        let model = model.into();
        ModelArguments { model, format: None, pre: None, update: None, init: vec![], text: None }
    }

    /// Reads the model, and notes its files and its options in the audit record.
    pub fn read(&self, audit: &mut Audit) -> Result<Model, Error> {
        let (mut model, inputs) = match self.pre {
            None if self.text.is_some() => {
                let source = self.source()?;
                (Model::parse(&source, self.known_format()?)?, vec![source.input().clone()])
            }
            None => Model::read(&self.model, self.format)?,
            Some(preprocessor) => {
                audit.note("pre", preprocessor.name());
                self.preprocessed(preprocessor)?
            }
        };
        audit.inputs.extend(inputs);
        if let Model::Network(network) = &mut model {
            self.configure(network, audit)?;
        } else if self.update.is_some() || !self.init.is_empty() {
            let message = "`--update` and `--init` are for Boolean networks only";
            return Err(Error::in_file(self.model.display(), message));
        }
        Ok(model)
    }

    fn known_format(&self) -> Result<Format, Error> {
        self.format.map_or_else(|| Format::of(&self.model), Ok)
    }

    fn source(&self) -> Result<Source, Error> {
        match &self.text {
            Some(text) => Ok(Source::new(self.model.display().to_string(), text)),
            None => Source::read(&self.model),
        }
    }

    fn preprocessed(&self, preprocessor: Preprocessor) -> Result<(Model, Vec<Input>), Error> {
        if self.known_format()? != Format::Smv {
            return Err(Error::in_file(self.model.display(), "`--pre` is for SMV models only"));
        }
        let (source, inputs) = preprocessor.run(&self.source()?)?;
        Ok((Model::parse(&source, Format::Smv)?, inputs))
    }

    fn configure(&self, network: &mut Network, audit: &mut Audit) -> Result<(), Error> {
        if let Some(update) = self.update {
            network.set_update(update);
        }
        for argument in &self.init {
            let source = formula_argument(argument, "--init", audit)?;
            let condition = network.formula(source.text(), Logic::CtlStar);
            let condition = condition.map_err(|e| source.error(e.offset, e.to_string()))?;
            network.narrow_initial(&condition).map_err(|error| source.error(0, error.message))?;
        }
        audit.note("update", network.update().name());
        audit.note("init", self.init.clone());
        Ok(())
    }
}

/// A model with its properties, and the options that change what they mean.
#[derive(Clone, Debug, Args)]
#[non_exhaustive]
pub struct QuestionArguments {
    /// The model.
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    properties: InOrder,
    /// Check just the property with this name
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Count only the paths on which this holds infinitely often
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    pub fair: Vec<String>,
    /// What a state with no successor means: refuse (default for graphs), loop, stop (default for
    /// nets) or prune (default for SMV)
    #[arg(long, value_name = "MODE")]
    pub deadlocks: Option<Deadlocks>,
    /// List the states that satisfy each property
    #[arg(long)]
    pub all_states: bool,
    /// Count a property that holds vacuously as a failure
    #[arg(long)]
    pub strict: bool,
    /// Exit with 1 in place of 0 if there is a warning, or no proof that there is none
    #[arg(long)]
    pub deny_warnings: bool,
    /// The format of the results: text, json, junit, mcc, github, markdown or sarif
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub output: Output,
    /// How to print formulas: plain, unicode or latex
    #[arg(long, default_value = "plain")]
    pub notation: Notation,
}

#[derive(Args)]
struct Properties {
    /// A property, `[name:] formula`, or @FILE to read one; replaces the model's own
    #[arg(short, long, allow_hyphen_values = true)]
    formula: Vec<String>,
    /// A file of properties, one a line or in the contest's XML; replaces the model's own
    #[arg(long, value_name = "FILE")]
    spec: Vec<PathBuf>,
    /// A question about a net, by name: ReachabilityDeadlock, OneSafe, QuasiLiveness, Liveness,
    /// StableMarking or Soundness; replaces the model's own properties
    #[arg(long, value_name = "NAME")]
    examination: Vec<Examination>,
}

/// One of the [`Properties`].
#[derive(Clone, Debug)]
enum Given {
    Formula(String),
    File(PathBuf),
    Examination(Examination),
}

/// The [`Properties`], in the order of the command line.
#[derive(Clone, Debug)]
struct InOrder(Vec<Given>);

impl FromArgMatches for InOrder {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Properties { formula, spec, examination } = Properties::from_arg_matches(matches)?;
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let mut all: Vec<(usize, Given)> = Vec::new();
        all.extend(places("formula").zip(formula.into_iter().map(Given::Formula)));
        all.extend(places("spec").zip(spec.into_iter().map(Given::File)));
        all.extend(places("examination").zip(examination.into_iter().map(Given::Examination)));
        all.sort_by_key(|given| given.0);
        Ok(InOrder(all.into_iter().map(|(_, property)| property).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl Args for InOrder {
    fn augment_args(command: clap::Command) -> clap::Command {
        Properties::augment_args(command)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Properties::augment_args_for_update(command)
    }
}

/// The text of a formula on the command line, or of the file that `@FILE` names.
pub fn formula_argument(argument: &str, origin: &str, audit: &mut Audit) -> Result<Source, Error> {
    let Some(path) = argument.strip_prefix('@') else {
        return Ok(Source::new(origin, argument));
    };
    Source::read(path).inspect(|source| audit.inputs.push(source.input().clone()))
}

impl QuestionArguments {
    /// A model with its own properties, and no options.
    pub fn new(model: ModelArguments) -> QuestionArguments {
        QuestionArguments {
            model,
            properties: InOrder(Vec::new()),
            only: Vec::new(),
            fair: Vec::new(),
            deadlocks: None,
            all_states: false,
            strict: false,
            deny_warnings: false,
            output: Output::Text,
            notation: Notation::Plain,
        }
    }

    /// Adds a property, as `--formula` does.
    pub fn add_formula(&mut self, property: String) {
        self.properties.0.push(Given::Formula(property));
    }

    /// Adds a file of properties, as `--spec` does.
    pub fn add_spec(&mut self, path: PathBuf) {
        self.properties.0.push(Given::File(path));
    }

    /// Adds an examination, as `--examination` does.
    pub fn add_examination(&mut self, examination: Examination) {
        self.properties.0.push(Given::Examination(examination));
    }

    /// Reads the files, and notes them and the options in the report.
    pub fn load(&self, report: &mut Report) -> Result<Question, Error> {
        let start = std::time::Instant::now();
        let audit = &mut report.audit;
        audit.inputs.clear();
        let mut model = self.model.read(audit)?;
        let properties = self.select(self.properties(&mut model, audit)?)?;
        let mut settings = Settings::default().all_states(self.all_states);
        settings.deadlocks = self.deadlocks;
        settings.deny_warnings = self.deny_warnings;
        for argument in &self.fair {
            let source = formula_argument(argument, "--fair", audit)?;
            let constraint = model.formula(source.text(), Logic::CtlStar);
            settings =
                settings.fair(constraint.map_err(|e| source.error(e.offset, e.to_string()))?);
        }
        let question =
            Question::new(model, properties, settings).map_err(|error| self.in_model(error))?;
        audit.note("deadlocks", question.deadlocks().name());
        audit.note("fair", self.fair.clone());
        audit.note("all_states", self.all_states);
        audit.note("strict", self.strict);
        audit.note("deny_warnings", self.deny_warnings);
        audit.times.push(("read", start.elapsed()));
        report.strict = self.strict;
        report.notation = self.notation;
        Ok(question)
    }

    fn in_model(&self, mut error: Error) -> Error {
        error.origin.get_or_insert_with(|| self.model.model.display().to_string());
        error
    }

    fn properties(&self, model: &mut Model, audit: &mut Audit) -> Result<Vec<Property>, Error> {
        let mut properties = Vec::new();
        if self.properties.0.is_empty() {
            properties.extend_from_slice(model.properties());
        }
        for given in &self.properties.0 {
            match given {
                Given::Examination(examination) => {
                    properties.push(model.examination(*examination).map_err(|e| self.in_model(e))?);
                }
                Given::Formula(argument) => {
                    let source = formula_argument(argument, "--formula", audit)?;
                    let property = model.property(source.text());
                    let mut property =
                        property.map_err(|e| source.error(e.offset, e.to_string()))?;
                    property.position =
                        source.input().file.as_ref().map(|_| Position::start_of(&source));
                    properties.push(property);
                }
                Given::File(path) => {
                    let source = Source::read(path)?;
                    audit.inputs.push(source.input().clone());
                    properties.extend(model.specification(&source)?);
                }
            }
        }
        Ok(properties)
    }

    fn select(&self, mut properties: Vec<Property>) -> Result<Vec<Property>, Error> {
        properties.iter_mut().enumerate().for_each(|(index, property)| property.name_by(index));
        let names = || properties.iter().map(|property| &property.name);
        if let Some(name) = self.only.iter().find(|&name| !names().any(|other| other == name)) {
            return Err(Error::in_file(
                "--only",
                format!("no property `{name}`{}", suggestion(name, names())),
            ));
        }
        properties.retain(|property| self.only.is_empty() || self.only.contains(&property.name));
        if properties.is_empty() {
            return Err(
                self.in_model(Error::new("no property to check; give one with `-f` or `--spec`"))
            );
        }
        Ok(properties)
    }
}
