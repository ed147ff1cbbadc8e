//! The answer to a question about formulas alone.

use certl_logic::{Binary, Formula};
use certl_model::{Conjecture, Kind};

use crate::Answer;

impl Answer {
    /// The answer, given which cases have a model. Where `equiv` does not hold, it speaks of each direction.
    pub fn of_conjecture(conjecture: &Conjecture, has_model: &[Option<bool>]) -> Answer {
        let (name, formula) = match conjecture {
            Conjecture::Equiv(a, b) => ("equiv", Formula::binary(Binary::Iff, a, b)),
            Conjecture::Implies(a, b) => ("implies", Formula::binary(Binary::Implies, a, b)),
            Conjecture::Valid(a) => ("valid", a.clone()),
            Conjecture::Sat(a) => ("sat", a.clone()),
        };
        let (kind, verdict) = (Kind::of(&formula), conjecture.verdict(has_model));
        let mut answer = Answer::of_formula(name, kind, formula, verdict);
        if has_model.len() == 2 && has_model != [Some(false); 2] {
            for (name, found) in ["left_implies_right", "right_implies_left"].iter().zip(has_model)
            {
                let word = found.map_or("unknown", |found| if found { "fails" } else { "holds" });
                answer.details.push(format!("{}: {word}", name.replace('_', " ")));
                answer.fields.insert(name.to_string(), word.into());
            }
        }
        answer
    }
}
