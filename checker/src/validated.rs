//! The step from what the engines say to what the validator confirms.

use certl_certificate::Certificate;
use certl_model::{Input, Question};
use certl_validator::Rejection;

use crate::Outcome;

impl Outcome {
    /// The same, with the validator's findings in place of the engines'. Only the reasons why goals
    /// are open remain theirs.
    pub fn validated(mut self, question: &Question) -> Result<Outcome, Rejection> {
        let mut confirmed = certl_validator::validate(question, &self.certificate)?;
        confirmed.adopt_reasons(&self.findings);
        self.findings = confirmed;
        Ok(self)
    }

    /// Notes the model's file in the certificate, so that a rejection can say that it has changed.
    pub fn note_model(&mut self, model: &Input) {
        if let Certificate::Check(certificate) = &mut self.certificate {
            certificate.model_sha256 = model.sha256;
        }
    }
}
