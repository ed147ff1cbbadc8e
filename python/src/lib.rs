//! `certl._native`: the library's pipeline, for the Python package around it.
//!
//! Each function turns [`arguments`] into the library's types, makes one call while [`waiting`]
//! with the GIL released, and gives an [`Outcome`].

#![forbid(unsafe_code)]

mod arguments;
mod crosscheck;
mod errors;
mod outcome;
mod waiting;

use std::path::PathBuf;

use certl::certificate::Certificate;
use certl::explain::{Detail, html};
use certl::files::Files;
use certl::logic::Logic;
use certl::model::{Conjecture, Input};
use certl::report::arguments::Formulas;
use certl::report::{Failure, Report};
use certl::{Asked, Check, Compare, Decide};
use pyo3::prelude::*;

use arguments::{Limits, Model, Question, Viewpoint, as_text, choice};
use errors::Error;
use outcome::Outcome;
use waiting::interruptibly;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Outcome, check, compare, crosscheck::crosscheck, decide, draw, minimize, normalize,
        validate,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// Refuses a path that a certificate must not go to, before any search.
fn admit(report: &Report, certificate: &Option<PathBuf>) -> Result<(), Failure> {
    Files::reading(&report.audit.inputs).certificate(certificate.as_deref()).map(drop)
}

#[pyfunction]
fn check(
    py: Python,
    question: Question,
    limits: Limits,
    engine: &str,
    explain: bool,
    vacuity: bool,
    certificate: Option<PathBuf>,
) -> PyResult<Outcome> {
    let question = question.arguments()?;
    let options = limits.options()?.engine(choice("engine", engine)?);
    let detail = if explain { Detail::Everything } else { Detail::Counterexamples };
    let (progress, path) = (options.progress.clone(), certificate.clone());
    let checked = interruptibly(py, &progress, move || {
        let asked = Asked::load(&question)?;
        admit(&asked.report, &path)?;
        Ok(Outcome::from(Check::new(options).detail(detail).vacuity(vacuity).run(asked)?))
    })?;
    checked.saved(py, certificate)
}

/// A certificate's bytes, or the file that has them.
#[derive(FromPyObject)]
enum Stored {
    Bytes(pyo3::pybacked::PyBackedBytes),
    File(PathBuf),
}

#[pyfunction]
fn validate(py: Python, question: Question, certificate: Stored) -> PyResult<Outcome> {
    let (question, check) = (question.arguments()?, Check::default());
    interruptibly(py, &check.options.progress.clone(), move || {
        let mut asked = Asked::load(&question)?;
        let (name, bytes) = match certificate {
            Stored::Bytes(bytes) => ("<certificate>".to_owned(), bytes.to_vec()),
            Stored::File(path) => (path.display().to_string(), Input::bytes(&path)?),
        };
        asked.report.audit.certificate = Some(Input::new(name, &bytes));
        let certificate = Certificate::from_bytes(&bytes).map_err(Failure::rejected)?;
        Ok(Outcome::from(check.confirm(asked, certificate)?))
    })
}

#[pyfunction]
fn decide(
    py: Python,
    question: &str,
    formulas: Vec<String>,
    limits: Limits,
    certificate: Option<PathBuf>,
) -> PyResult<Outcome> {
    let (question, decide) = (question.to_owned(), Decide::new(limits.of_formulas()?));
    let decided = interruptibly(py, &decide.progress.clone(), move || {
        let (mut reader, mut audit) = (Formulas::new(Logic::CtlStar), Report::new("").audit);
        let read = formulas.iter().map(|text| reader.read(&as_text(text), &mut audit));
        let mut asked =
            Asked::from(match (&question[..], &read.collect::<Result<Vec<_>, _>>()?[..]) {
                ("equiv", [a, b]) => Conjecture::Equiv(a.clone(), b.clone()),
                ("implies", [a, b]) => Conjecture::Implies(a.clone(), b.clone()),
                ("valid", [a]) => Conjecture::Valid(a.clone()),
                ("sat", [a]) => Conjecture::Sat(a.clone()),
                _ => return Err(Error::of_option("question", "there is no such question")),
            });
        asked.report.warnings = reader.warnings();
        Ok(Outcome::from(decide.run(asked)?))
    })?;
    decided.saved(py, certificate)
}

#[pyfunction]
fn normalize(
    py: Python,
    formula: String,
    form: &str,
    certificate: Option<PathBuf>,
) -> PyResult<Outcome> {
    let form = choice("form", form)?;
    let normalized = interruptibly(py, &Default::default(), move || {
        let (mut reader, mut report) = (Formulas::new(Logic::Ctl), Report::new("certl"));
        let formula = reader.read(&as_text(&formula), &mut report.audit)?;
        report.warnings = reader.warnings();
        Ok(Outcome::of_chain(certl::normalize(&formula, form)?, report))
    })?;
    normalized.saved(py, certificate)
}

#[pyfunction]
fn compare(
    py: Python,
    left: Model,
    right: Model,
    viewpoint: Viewpoint,
    limits: Limits,
    certificate: Option<PathBuf>,
) -> PyResult<Outcome> {
    let (left, right, viewpoint) = (left.arguments()?, right.arguments()?, viewpoint.read()?);
    let (compare, path) = (Compare::new(limits.options()?), certificate.clone());
    let compared = interruptibly(py, &compare.options.progress.clone(), move || {
        let asked = Asked::pair([&left, &right], &viewpoint)?;
        admit(&asked.report, &path)?;
        Ok(Outcome::from(compare.run(asked)?))
    })?;
    compared.saved(py, certificate)
}

#[pyfunction]
fn minimize(
    py: Python,
    model: Model,
    viewpoint: Viewpoint,
    certificate: Option<PathBuf>,
) -> PyResult<Outcome> {
    let (model, viewpoint) = (model.arguments()?, viewpoint.read()?);
    let minimized = interruptibly(py, &Default::default(), move || {
        let mut report = Report::new("certl");
        let named = (model.model.display().to_string(), model.read(&mut report.audit)?);
        Outcome::of_quotient(certl::minimize(named, &viewpoint)?, report)
    })?;
    minimized.saved(py, certificate)
}

#[pyfunction]
fn draw(py: Python, model: Model) -> PyResult<String> {
    let model = model.arguments()?;
    interruptibly(py, &Default::default(), move || {
        let read = model.read(&mut Report::new("").audit)?;
        Ok(html::of_model(&model.model.display().to_string(), read)?)
    })
}
