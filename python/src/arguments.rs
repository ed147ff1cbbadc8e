//! The dicts that the package passes, and the library's types that they stand for.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use certl::checker::Options;
use certl::model::comparison;
use certl::report::arguments::{ModelArguments, QuestionArguments, seconds, size};
use pyo3::prelude::*;

use crate::errors::Error;

/// One of the words that an option takes.
pub fn choice<T: FromStr<Err: Display>>(option: &str, word: &str) -> Result<T, Error> {
    word.parse().map_err(|error| Error::of_option(option, error))
}

pub fn optional<T: FromStr<Err: Display>>(
    option: &str,
    word: &Option<String>,
) -> Result<Option<T>, Error> {
    word.as_deref().map(|word| choice(option, word)).transpose()
}

/// A formula as an argument. On the command line `@` would name a file to read, and here it is text.
pub fn as_text(formula: &str) -> String {
    if formula.starts_with('@') { format!(" {formula}") } else { formula.to_owned() }
}

fn as_texts(formulas: &[String]) -> Vec<String> {
    formulas.iter().map(|formula| as_text(formula)).collect()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Model {
    name: PathBuf,
    text: Option<String>,
    format: Option<String>,
    pre: Option<String>,
    update: Option<String>,
    init: Vec<String>,
}

impl Model {
    pub fn arguments(self) -> Result<ModelArguments, Error> {
        let mut model = ModelArguments::new(self.name);
        model.text = self.text;
        model.format = optional("format", &self.format)?;
        model.pre = optional("pre", &self.pre)?;
        model.update = optional("update", &self.update)?;
        model.init = as_texts(&self.init);
        Ok(model)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Question {
    model: Model,
    formulas: Vec<String>,
    spec: Vec<PathBuf>,
    examination: Vec<String>,
    only: Vec<String>,
    fair: Vec<String>,
    deadlocks: Option<String>,
    all_states: bool,
    strict: bool,
    deny_warnings: bool,
}

impl Question {
    pub fn arguments(self) -> Result<QuestionArguments, Error> {
        let mut question = QuestionArguments::new(self.model.arguments()?);
        as_texts(&self.formulas).into_iter().for_each(|text| question.add_formula(text));
        self.spec.into_iter().for_each(|path| question.add_spec(path));
        for name in &self.examination {
            question.add_examination(choice("examination", name)?);
        }
        question.only = self.only;
        question.fair = as_texts(&self.fair);
        question.deadlocks = optional("deadlocks", &self.deadlocks)?;
        question.all_states = self.all_states;
        question.strict = self.strict;
        question.deny_warnings = self.deny_warnings;
        Ok(question)
    }
}

/// Times and sizes come as text, so that they are read as on the command line.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Limits {
    threads: Option<usize>,
    timeout: Option<String>,
    total_timeout: Option<String>,
    max_memory: Option<String>,
}

fn time(option: &str, text: &Option<String>) -> Result<Option<Duration>, Error> {
    text.as_deref().map(seconds).transpose().map_err(|error| Error::of_option(option, error))
}

impl Limits {
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        options.threads = self.threads;
        options.timeout = time("timeout", &self.timeout)?;
        options.total_timeout = time("total_timeout", &self.total_timeout)?;
        let bytes = self.max_memory.as_deref().map(size).transpose();
        options.max_memory = bytes.map_err(|error| Error::of_option("max_memory", error))?;
        Ok(options)
    }

    pub fn of_formulas(&self) -> Result<certl::rewriter::Limits, Error> {
        let (options, mut limits) = (self.options()?, certl::rewriter::Limits::default());
        limits.time = options.timeout;
        if options.max_memory.is_some() {
            limits.memory = options.memory_limit();
        }
        Ok(limits)
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Viewpoint {
    relation: String,
    observe: Vec<String>,
    deadlocks: Option<String>,
    max_states: Option<usize>,
}

impl Viewpoint {
    pub fn read(self) -> Result<comparison::Viewpoint, Error> {
        let mut viewpoint = comparison::Viewpoint::new(choice("relation", &self.relation)?);
        viewpoint.observe = self.observe;
        viewpoint.deadlocks = optional("deadlocks", &self.deadlocks)?;
        viewpoint.max_states = self.max_states.unwrap_or(viewpoint.max_states);
        Ok(viewpoint)
    }
}
