//! A result of the pipeline, which the package's result classes read from.

use std::path::PathBuf;
use std::sync::Arc;

use certl::certificate::Certificate;
use certl::explain::output::settlement::{chain_json, chain_lines};
use certl::explain::{End, Value};
use certl::files::save_certificate;
use certl::generator::Format;
use certl::logic::Notation;
use certl::model::{Kind, Verdict};
use certl::report::{Answer, Failure, Output, Report};
use certl::rewriter::Chain;
use certl::{Checked, Compared, Decided, Minimized};
use pyo3::prelude::*;

use crate::errors::Error;
use crate::waiting::interruptibly;

enum Answered {
    Checked(Box<Checked>),
    Decided(Box<Decided>),
    Compared(Box<Compared>),
    Minimized(Box<Minimized>),
    Normalized(Certificate),
}

impl Answered {
    fn certificate(&self) -> Result<Certificate, Error> {
        Ok(match self {
            Answered::Checked(checked) => checked.certificate.clone(),
            Answered::Decided(decided) => decided.settlement.certificate.clone(),
            Answered::Compared(compared) => compared.certificate.clone(),
            Answered::Minimized(quotient) => {
                quotient.prove(Format::Kripke, "quotient")?.certificate
            }
            Answered::Normalized(certificate) => certificate.clone(),
        })
    }
}

/// Validated answers, with what explains them.
#[pyclass(frozen, module = "certl._native")]
pub struct Outcome {
    answered: Arc<Answered>,
    report: Report,
}

impl From<Checked> for Outcome {
    fn from(checked: Checked) -> Outcome {
        Outcome { report: checked.report(), answered: Answered::Checked(checked.into()).into() }
    }
}

impl From<Decided> for Outcome {
    fn from(decided: Decided) -> Outcome {
        Outcome { report: decided.report(), answered: Answered::Decided(decided.into()).into() }
    }
}

impl From<Compared> for Outcome {
    fn from(compared: Compared) -> Outcome {
        Outcome { report: compared.report(), answered: Answered::Compared(compared.into()).into() }
    }
}

impl Outcome {
    pub fn of_chain(chain: Chain, mut report: Report) -> Outcome {
        let formula = chain.first().to_string();
        let mut answer = Answer::new("normalize", Kind::Ctl, &formula, Verdict::Holds);
        answer.details = chain_lines(&chain, Notation::Plain);
        answer.fields.insert("result".into(), chain.result().to_string().into());
        answer.fields.insert("steps".into(), chain_json(&chain));
        report.results.push(answer);
        report.validated = true;
        Outcome { report, answered: Answered::Normalized(chain.certificate()).into() }
    }

    pub fn of_quotient(minimized: Minimized, mut report: Report) -> Result<Outcome, Error> {
        let mut answer = minimized.answer();
        let text = minimized.export().text(Format::Kripke).map_err(Failure::bad_input)?;
        answer.fields.insert("model".into(), text.into());
        report.results.push(answer);
        report.warnings = minimized.warnings.clone();
        report.validated = true;
        Ok(Outcome { report, answered: Answered::Minimized(minimized.into()).into() })
    }

    /// The same, with its certificate in a file if a path is given. An interrupted call never gets here.
    pub fn saved(mut self, py: Python, path: Option<PathBuf>) -> PyResult<Outcome> {
        if let Some(path) = path {
            let (answered, audit) = (&self.answered, &mut self.report.audit);
            py.detach(|| {
                Ok::<_, Error>(save_certificate(&path, &answered.certificate()?, audit)?)
            })?;
        }
        Ok(self)
    }
}

#[derive(IntoPyObject)]
enum Plain {
    Boolean(bool),
    Integer(i128),
    Symbol(String),
}

/// The step to a position, and the variables that it changes.
type Position = (Option<String>, Vec<(usize, Plain)>);

/// The variables, the positions, how the path ends, and where its loop starts.
type Trace = (Vec<String>, Vec<Position>, &'static str, Option<usize>);

#[pymethods]
impl Outcome {
    fn json(&self) -> String {
        self.report.render(Output::Json)
    }

    fn exit_code(&self) -> u8 {
        self.report.exit() as u8
    }

    fn text(&self, index: Option<usize>) -> String {
        let mut report = self.report.clone();
        if let Some(index) = index {
            report.results = report.results.into_iter().skip(index).take(1).collect();
        }
        report.render(Output::Text)
    }

    fn html(&self, py: Python, index: Option<usize>) -> PyResult<Option<String>> {
        let answered = self.answered.clone();
        interruptibly(py, &Arc::default(), move || {
            Ok(match &*answered {
                Answered::Checked(checked) => {
                    Some(checked.html_of(|at| index.is_none_or(|index| at == index))?)
                }
                Answered::Decided(decided) => Some(decided.html()?),
                Answered::Compared(compared) => Some(compared.html()?),
                Answered::Minimized(_) | Answered::Normalized(_) => None,
            })
        })
    }

    fn certificate(&self, py: Python) -> PyResult<Vec<u8>> {
        let answered = self.answered.clone();
        interruptibly(py, &Arc::default(), move || Ok(answered.certificate()?.to_bytes()))
    }

    fn trace(&self, index: usize) -> Option<Trace> {
        let Answered::Checked(checked) = &*self.answered else { return None };
        let trace = checked.trace(index)?;
        let plain = |(variable, value)| match value {
            Value::Boolean(value) => (variable, Plain::Boolean(value)),
            Value::Integer(value) => (variable, Plain::Integer(value)),
            other => (variable, Plain::Symbol(other.to_string())),
        };
        let positions = trace.positions.into_iter();
        let positions = positions.map(|at| (at.step, at.changes.into_iter().map(plain).collect()));
        let (end, entry) = match trace.end {
            End::Goal => ("goal", None),
            End::Loop(entry) => ("loop", Some(entry)),
            End::Deadlock => ("deadlock", None),
            End::Cut => ("cut", None),
        };
        Some((trace.variables, positions.collect(), end, entry))
    }
}
