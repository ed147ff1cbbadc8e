//! The pipeline for a normal form.

use certl_logic::Formula;
use certl_model::Error;
use certl_rewriter::{Chain, Form};

use super::error::CheckError;

/// The chain of laws from a CTL formula to its normal form, which the validator has confirmed.
pub fn normalize(formula: &Formula, form: Form) -> Result<Chain, CheckError> {
    let chain = certl_rewriter::normalize(formula, form).map_err(|e| Error::new(e.to_string()))?;
    chain.validate()?;
    Ok(chain)
}
