//! The answer to a comparison of two models.

use certl_model::comparison::{Comparison, Relation, Side};
use certl_model::{Kind, Verdict};

use crate::{Answer, Report};

/// So many observations are named in the text. The JSON has all.
const SHOWN_OBSERVATIONS: usize = 12;

/// What is known of two models.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Likeness {
    /// They are related.
    Related,
    /// They are not.
    Different(Distinction),
    /// Neither is proved, for this reason.
    Unknown(String),
}

/// A formula that holds in one model and fails in the other.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Distinction {
    /// The formula as the left and the right model spell it, which differs at most in quotes.
    pub texts: [String; 2],
    /// The model in which it holds.
    pub holds_in: Side,
}

impl Distinction {
    /// A formula by its two spellings, and where it holds.
    pub fn new(texts: [String; 2], holds_in: Side) -> Distinction {
        Distinction { texts, holds_in }
    }

    /// The formula, as the model in which it holds spells it.
    pub fn text(&self) -> &str {
        &self.texts[self.holds_in as usize]
    }
}

impl Likeness {
    /// The verdict on the relation.
    pub fn verdict(&self) -> Verdict {
        match self {
            Likeness::Related => Verdict::Holds,
            Likeness::Different(_) => Verdict::Fails,
            Likeness::Unknown(reason) => Verdict::Unknown(reason.clone()),
        }
    }
}

impl Report {
    /// Adds the one answer to a comparison.
    pub fn answer_comparison(&mut self, comparison: &Comparison, likeness: &Likeness) {
        let observed = comparison.observed();
        let name = |side: Side| &comparison.side(side).name;
        let (left, right) = (name(Side::Left), name(Side::Right));
        let statement = match observed.relation {
            Relation::Bisimulation => format!("{left} and {right} are bisimilar"),
            Relation::Simulation => format!("{left} is simulated by {right}"),
            Relation::Traces => format!("{left} and {right} have the same traces"),
            Relation::TraceInclusion => format!("each trace of {left} is one of {right}"),
            _ => format!("{left} and {right} are equivalent up to stuttering"),
        };
        let mut answer =
            Answer::new(observed.relation.name(), Kind::Other, &statement, likeness.verdict());
        let names: Vec<&str> =
            observed.observations.iter().map(|seen| seen.name.as_str()).collect();
        let listed = match names.len() {
            0 => "nothing".to_owned(),
            count if count <= SHOWN_OBSERVATIONS => names.join(", "),
            count => format!(
                "{}, and {} more",
                names[..SHOWN_OBSERVATIONS].join(", "),
                count - SHOWN_OBSERVATIONS
            ),
        };
        answer.details.push(format!("observing {listed}").replace('\n', "\\n"));
        answer.fields.insert("observed".into(), names.into());
        if let Likeness::Different(distinction) = likeness {
            let (holds_in, fails_in) = (distinction.holds_in, distinction.holds_in.other());
            let has_deadlock = observed.listings.iter().any(|listing| listing.has_deadlock);
            let mode = format!(", under `--deadlocks {}`", observed.deadlocks);
            let (text, mode) = (distinction.text(), if has_deadlock { &mode } else { "" });
            let line = format!(
                "`{text}` holds in {} and fails in {}{mode}",
                name(holds_in),
                name(fails_in)
            );
            answer.details.push(line.replace('\n', "\\n"));
            answer.fields.insert("distinguishing".into(), text.into());
            answer.fields.insert("holds_in".into(), holds_in.name().into());
            let other = &distinction.texts[fails_in as usize];
            if other != text {
                answer.fields.insert("distinguishing_in_other".into(), other.as_str().into());
            }
        }
        self.results.push(answer);
        self.warnings.extend_from_slice(&observed.warnings);
    }
}
