//! The pipeline for a comparison of two models.

use std::path::Path;

use certl_certificate::Certificate;
use certl_certificate::comparison::ComparisonCertificate;
use certl_checker::Options;
use certl_explain::html;
use certl_model::comparison::Comparison;
use certl_report::{Audit, Exit, Failure, Likeness, Report};
use certl_validator::Limits;

use super::asked::Asked;
use super::error::CheckError;
use crate::files::save_certificate;

/// How to compare two models. The verdict is always validated.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Compare {
    /// The limits of the search for the relation, and of each proof of a distinguishing formula.
    pub options: Options,
}

impl Compare {
    /// With these limits.
    pub fn new(options: Options) -> Compare {
        Compare { options }
    }

    /// Answers a comparison.
    pub fn run(&self, asked: impl Into<Asked<Comparison>>) -> Result<Compared, CheckError> {
        let mut asked = asked.into();
        let search = || certl_compare::compare(&asked.question, &self.options);
        match asked.report.audit.time("search", search) {
            Ok(certificate) => self.confirm(asked, certificate),
            Err(gave_up) => {
                let open = Certificate::Comparison(Box::new(ComparisonCertificate::Open));
                Ok(Compared {
                    likeness: Likeness::Unknown(gave_up.to_string()),
                    ..self.confirm(asked, open)?
                })
            }
        }
    }

    /// Answers a comparison from a stored certificate, with no search.
    pub fn confirm(
        &self,
        asked: impl Into<Asked<Comparison>>,
        certificate: Certificate,
    ) -> Result<Compared, CheckError> {
        let Asked { question: comparison, mut report } = asked.into();
        let validate =
            || certl_validator::comparison::validate(&comparison, &certificate, &Limits::default());
        let likeness = report.audit.time("validate", validate)?;
        report.validated = true;
        Ok(Compared { comparison, certificate, likeness, report, options: self.options.clone() })
    }
}

/// The result of [`Compare`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compared {
    /// The question.
    pub comparison: Comparison,
    /// The proof of the verdict.
    pub certificate: Certificate,
    /// That the models are related, or the formula that tells them apart.
    pub likeness: Likeness,
    /// All of the report but its answer.
    report: Report,
    options: Options,
}

impl Compared {
    /// What the user should know besides the verdict.
    pub fn warnings(&self) -> Vec<String> {
        self.report().all_warnings()
    }

    /// The files and options that the verdict is about.
    pub fn audit(&self) -> &Audit {
        &self.report.audit
    }

    /// The exit code that goes with the verdict.
    pub fn exit(&self) -> Exit {
        self.report().exit()
    }

    /// Saves the certificate, in place of nothing but a certificate, and notes it in the audit record.
    pub fn save_certificate(&mut self, path: &Path) -> Result<(), Failure> {
        save_certificate(path, &self.certificate, &mut self.report.audit)
    }

    /// The verdict, ready to be printed in any format.
    pub fn report(&self) -> Report {
        let mut report = self.report.clone();
        report.answer_comparison(&self.comparison, &self.likeness);
        report
    }

    /// One self-contained page that draws the two models side by side.
    pub fn html(&self) -> Result<String, Failure> {
        html::of_comparison(&self.report(), &self.comparison, &self.certificate, &self.options)
    }
}
