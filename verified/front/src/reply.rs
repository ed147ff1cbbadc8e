//! What the checker says, and the report that follows from it.

use certl_model::{Findings, Property, Question, Verdict};
use certl_report::{Failure, Report, refuse_deadlock};

use crate::export::formula_of;

/// The start of the reason for each `unknown` that `certl-validate` might settle.
pub const NOT_COVERED: &str = "the verified checker does not cover";

/// The checker's word on a question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    /// Whether no deadlock is reachable, if that is proved either way.
    pub deadlock_free: Option<bool>,
    /// Whether a fair path starts in each initial state, if that is proved either way.
    pub all_have_paths: Option<bool>,
    /// One for each property.
    pub judgements: Vec<Judgement>,
}

/// The checker's word on one property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// Whether it holds only because no initial state counts.
    pub vacuous: bool,
    /// The names of the states that satisfy it, if they are asked for and there is a verdict.
    pub satisfying: Option<Vec<String>>,
}

impl Judgement {
    fn unknown(reason: String) -> Judgement {
        Judgement { verdict: Verdict::Unknown(reason), vacuous: false, satisfying: None }
    }

    fn not_covered(what: &str) -> Judgement {
        Judgement::unknown(format!("{NOT_COVERED} {what}"))
    }

    /// Of a property that was not given to the checker.
    fn left_out(property: &Property, what: &str) -> Judgement {
        match &property.formula {
            Err(reason) if property.quantity.is_none() => Judgement::unknown(reason.clone()),
            _ => Judgement::not_covered(what),
        }
    }

    fn read(line: &str, satisfying: Option<Vec<String>>) -> Option<Judgement> {
        let unsettled =
            |what| Judgement::unknown(format!("the certificate does not settle {what}"));
        Some(match line {
            "holds" => Judgement { verdict: Verdict::Holds, vacuous: false, satisfying },
            "vacuous" => Judgement { verdict: Verdict::Holds, vacuous: true, satisfying },
            "fails" => Judgement { verdict: Verdict::Fails, vacuous: false, satisfying },
            "unknown open" => unsettled("this"),
            "unknown states" => unsettled("every state"),
            "unknown proof" => Judgement::not_covered("proofs that list no states"),
            "unknown formula" => Judgement::not_covered("this formula where a path may end"),
            "unknown large" => {
                Judgement::not_covered("a formula that is so large when written out")
            }
            _ => return None,
        })
    }
}

impl Reply {
    pub(crate) fn of_another_model(question: &Question) -> Reply {
        let left_out =
            |property| Judgement::left_out(property, "models other than graphs and nets");
        let judgements = question.properties().iter().map(left_out).collect();
        Reply { deadlock_free: None, all_have_paths: None, judgements }
    }

    /// Reads the program's output, which must be whole.
    pub(crate) fn read(question: &Question, text: &str) -> Option<Reply> {
        let semantics = question.semantics().ok()?;
        let mut lines = text.lines().peekable();
        let deadlock_free = lines.next()?.strip_prefix("deadlock-free ")?.parse().ok();
        let all_have_paths = lines.next()?.strip_prefix("paths ")?.parse().ok();
        let mut judgements = Vec::new();
        for property in question.properties() {
            if formula_of(property).is_none() {
                judgements.push(Judgement::left_out(property, "properties that ask for a number"));
                continue;
            }
            let verdict = lines.next()?;
            let mut names = Vec::new();
            while let Some(state) = lines.next_if(|line| line.starts_with("state")) {
                let values = state.split(' ').skip(1).map(|value| value.parse().ok());
                names.push(semantics.state_name(&values.collect::<Option<Vec<u32>>>()?));
            }
            judgements.push(Judgement::read(verdict, question.all_states().then_some(names))?);
        }
        lines.next().is_none().then_some(Reply { deadlock_free, all_have_paths, judgements })
    }

    /// Says of each open property with an offer, by its text, that this is why it has no verdict.
    pub(crate) fn with_offers(mut self, question: &Question, subjects: &[String]) -> Reply {
        for (property, judgement) in question.properties().iter().zip(&mut self.judgements) {
            let is_open = matches!(judgement.verdict, Verdict::Unknown(_));
            if is_open && property.quantity.is_none() && subjects.contains(&property.text) {
                *judgement = Judgement::not_covered("an answer that the certificate offers");
            }
        }
        self
    }

    /// Adds the verdicts to a report, with the warnings that `certl-validate` would give.
    pub fn answer(self, question: &Question, report: &mut Report) -> Result<(), Failure> {
        let findings = self.findings(question);
        refuse_deadlock(question, &findings, "")?;
        report.answer(question, &findings);
        // Findings go by the ids of Rust's normal form, which must have no say in a verdict.
        for (answer, judgement) in report.results.iter_mut().zip(self.judgements) {
            answer.verdict = judgement.verdict;
            answer.vacuous = judgement.vacuous;
            answer.suspect = judgement.vacuous;
            answer.satisfying = judgement.satisfying;
        }
        report.validated = true;
        Ok(())
    }

    /// What the warnings are made from.
    fn findings(&self, question: &Question) -> Findings {
        let mut findings = Findings::default();
        let no_deadlock = question.deadlock_free().or(question.hides_no_deadlock());
        let on_the_model =
            [no_deadlock.zip(self.deadlock_free), question.has_path().zip(self.all_have_paths)];
        for (goal, holds) in on_the_model.into_iter().flatten() {
            findings.record(goal, holds.into());
        }
        let vacuous = question.goals().iter().zip(&self.judgements).filter(|pair| pair.1.vacuous);
        for goal in vacuous.filter_map(|(goal, _)| *goal) {
            for proved in goal.vacuity.into_iter().chain([goal.root]) {
                findings.record(proved, Verdict::Holds);
            }
            findings.record_states(goal.formula, Vec::new());
        }
        findings
    }
}
