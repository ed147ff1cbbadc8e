//! Puts explanations into a report's answers: lines for people, and fields for the JSON. Writes
//! traces in the formats of other tools.

mod itf;
mod json;
mod labelling;
pub mod settlement;
mod text;
mod vcd;

use certl_model::{Error, Question, Semantics, Verdict};
use certl_report::Answer;
use serde_json::{Value, json};

use crate::explanation::{Explanation, may_start_anywhere};
use crate::labelling::Labelling;
use crate::reasons::{Detail, Why};
use crate::vacuity::Vacuity;
use crate::words::Words;
pub use itf::itf;
pub use vcd::vcd;

/// An unused subformula is cut off after so many characters.
const SUBFORMULA_WIDTH: usize = 120;

/// Spells explanations in the terms of one question's model.
pub struct Speller<'a> {
    question: &'a Question,
    semantics: Box<dyn Semantics + 'a>,
}

impl<'a> Speller<'a> {
    /// A speller for the explanations of this question.
    pub fn new(question: &'a Question) -> Result<Self, Error> {
        Ok(Speller { question, semantics: question.semantics()? })
    }

    fn words(&self) -> Words<'_> {
        Words { question: self.question, semantics: &*self.semantics }
    }

    /// Adds an explanation to the answer that it explains.
    pub fn add(&self, explanation: &Explanation, answer: &mut Answer) {
        let Explanation { start, reasons, .. } = explanation;
        answer.details.push(self.heading(explanation, &answer.verdict));
        if explanation.detail == Detail::Everything {
            answer.details.extend(text::full(self.words(), start, reasons));
            answer
                .fields
                .insert("explanation".into(), json::explanation(self.words(), start, reasons));
        } else {
            answer.details.extend(text::short(self.words(), start, reasons));
        }
        if let Some(other) = &explanation.negation_fails_in {
            let [here, there] = [start, other].map(|state| self.semantics.state_name(state));
            let note = format!(
                "its negation fails too: it is false in the initial state {here}, and true in {there}"
            );
            answer.details.push(note.replace('\n', "\\n"));
            answer.fields.insert("negation_fails_in".into(), there.into());
        }
    }

    /// Adds a property's labelling to its answer.
    pub fn add_labelling(&self, labelling: &Labelling, answer: &mut Answer) {
        labelling::add(self.words(), labelling, answer);
    }

    /// The path of an explanation alone, as the end of a sentence about the state that it leads to.
    pub fn reached_by(&self, explanation: &Explanation) -> String {
        let lines = text::bare(self.words(), &explanation.start, &explanation.reasons);
        format!(", and is reached by\n{}", lines.join("\n"))
    }

    fn heading(&self, explanation: &Explanation, verdict: &Verdict) -> String {
        if *verdict == Verdict::Fails {
            return "counterexample:".to_owned();
        }
        let has_path = explanation.reasons.iter().any(|reason| matches!(reason.why, Why::Path(..)));
        let noun = if has_path { "witness" } else { "proof" };
        let is_one_of_many = may_start_anywhere(self.question.model());
        format!("{noun}{}:", if is_one_of_many { ", for one initial state" } else { "" })
    }
}

/// Adds the subformulas that do not matter to the answer of their property.
pub fn add_vacuity(vacuity: &Vacuity, answer: &mut Answer) {
    let mut unused = Vec::new();
    for part in &vacuity.unused {
        let (subformula, stronger) =
            (part.subformula.excerpt(SUBFORMULA_WIDTH), &part.stronger.text);
        answer.details.push(format!("`{subformula}` does not matter: `{stronger}` holds too"));
        unused.push(json!({"subformula": subformula, "stronger": stronger}));
    }
    if !vacuity.is_complete {
        answer.details.push("not every subformula could be tried for vacuity".to_owned());
    }
    let object = json!({"complete": vacuity.is_complete, "unused": Value::from(unused)});
    answer.fields.insert("vacuity".into(), object);
}
