//! What a tool says of a case, and how that compares with the certified answer.

use std::fmt::{self, Display, Formatter};

use certl_logic::Formula;
use serde::Serialize;

use crate::oracle::{state_names, verdict};
use crate::rewrite::substitute;
use crate::{Case, FormulaQuery, Task};

/// What a model checker made of a case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// The verdict of a query, its satisfying states, or both.
    Query {
        holds: Option<bool>,
        satisfying: Option<Vec<bool>>,
    },
    /// The verdicts of a program in NuSMV's order, and the number of its reachable states.
    Program {
        verdicts: Vec<bool>,
        reachable: Option<u64>,
    },
    Satisfiable(bool),
    /// What a simplifier made of a formula.
    Formula(Formula),
    /// Whether that is equivalent to what it was given, if it made anything.
    Equivalent(Option<bool>),
    /// The program is not valid.
    Rejected(String),
    Unsupported(String),
    Crash(String),
    Timeout,
}

/// How a tool's answer compares with certl's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// The two agree.
    Agrees,
    /// Both refuse an SMV program.
    BothReject,
    /// The tool lacks something that the case needs.
    Unsupported,
    /// The tool's answer contradicts the certificate.
    Wrong,
    /// The tool ended with no answer.
    Crash,
    /// The tool took too long.
    Timeout,
    /// The tool refuses an SMV program that certl reads.
    ToolRejects,
    /// certl refuses an SMV program that the tool reads.
    CertlRejects,
    /// certl has no validated answer.
    Uncertified,
    /// The same of a user's own model, where nothing speaks against the tool.
    Unsettled,
    /// The same, where the tool gives different verdicts to two cases that must have one.
    Inconsistent,
}

impl Outcome {
    /// Whether this makes a campaign fail.
    pub fn is_disagreement(self) -> bool {
        self > Outcome::Unsupported && self != Outcome::Unsettled
    }

    /// `counted` marks the states with a fair path. Tools differ on the others, and none is wrong.
    pub(crate) fn of(expected: &Answer, counted: &[bool], found: &Answer) -> Outcome {
        fn differ<T: PartialEq>(a: &Option<T>, b: &Option<T>) -> bool {
            a.is_some() && b.is_some() && a != b
        }
        let is_wrong = match (expected, found) {
            (Answer::Crash(_) | Answer::Timeout | Answer::Unsupported(_), _) => {
                return Outcome::Uncertified;
            }
            (_, Answer::Unsupported(_)) => return Outcome::Unsupported,
            (_, Answer::Crash(_)) => return Outcome::Crash,
            (_, Answer::Timeout) => return Outcome::Timeout,
            (Answer::Rejected(_), Answer::Rejected(_)) => return Outcome::BothReject,
            (Answer::Rejected(_), _) => return Outcome::CertlRejects,
            (_, Answer::Rejected(_)) => return Outcome::ToolRejects,
            (
                Answer::Query { holds, satisfying },
                Answer::Query { holds: theirs, satisfying: set },
            ) => {
                let masked = |set: &Option<Vec<bool>>| -> Option<Vec<bool>> {
                    Some(
                        set.as_ref()?
                            .iter()
                            .zip(counted)
                            .map(|(member, counted)| member & counted)
                            .collect(),
                    )
                };
                differ(holds, theirs) || differ(&masked(satisfying), &masked(set))
            }
            (
                Answer::Program { verdicts, reachable },
                Answer::Program { verdicts: theirs, reachable: count },
            ) => verdicts != theirs || differ(reachable, count),
            (Answer::Satisfiable(_), Answer::Satisfiable(_)) => expected != found,
            (Answer::Equivalent(Some(is_equivalent)), _) => !is_equivalent,
            _ => true,
        };
        if is_wrong { Outcome::Wrong } else { Outcome::Agrees }
    }
}

impl Display for Outcome {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Outcome::Agrees => "agree",
            Outcome::BothReject => "rejected by both",
            Outcome::Unsupported => "unsupported",
            Outcome::Wrong => "wrong",
            Outcome::Crash => "crashed",
            Outcome::Timeout => "timed out",
            Outcome::ToolRejects => "rejected by the tool only",
            Outcome::CertlRejects => "rejected by certl only",
            Outcome::Uncertified => "uncertified",
            Outcome::Unsettled => "unsettled",
            Outcome::Inconsistent => "inconsistent",
        })
    }
}

impl Answer {
    /// Reads a line of the protocol as an answer to a case. Other text gives none.
    pub fn read(line: &str, case: &Case) -> Option<Answer> {
        let line = line.trim();
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match (first.to_ascii_lowercase().as_str(), case) {
            ("unsupported", _) => Some(Answer::Unsupported(rest.trim().to_owned())),
            ("error", _) => Some(Answer::Crash(rest.trim().to_owned())),
            (word, Case::Formula(FormulaQuery { task: Task::Sat, .. })) => match word {
                _ if !rest.is_empty() => None,
                "sat" | "satisfiable" | "holds" | "true" => Some(Answer::Satisfiable(true)),
                "unsat" | "unsatisfiable" | "fails" | "false" => Some(Answer::Satisfiable(false)),
                _ => None,
            },
            (_, Case::Formula(query)) => Answer::of_simplifier(line, &query.formula),
            ("formula" | "cannot_compute" | "do_not_compete", _) => Answer::of_contest(line),
            _ => Answer::of_states(line, case.states()),
        }
    }

    /// `FORMULA id TRUE TECHNIQUES ...`, or one of the contest's two ways to give up.
    fn of_contest(line: &str) -> Option<Answer> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (["FORMULA", _, result, ..] | [result]) = words[..] else { return None };
        match result {
            "TRUE" | "FALSE" => {
                Some(Answer::Query { holds: Some(result == "TRUE"), satisfying: None })
            }
            "CANNOT_COMPUTE" | "DO_NOT_COMPETE" => Some(Answer::Unsupported(result.to_owned())),
            _ => None,
        }
    }

    /// A formula over the atoms of the one that was given. Some tools write constants as digits.
    fn of_simplifier(line: &str, given: &Formula) -> Option<Answer> {
        let digit = |name: &str| matches!(name, "0" | "1").then(|| Formula::constant(name == "1"));
        let formula = substitute(&line.parse().ok()?, digit);
        let is_known = formula.atoms().all(|atom| given.atoms().any(|known| known == atom));
        is_known.then_some(Answer::Formula(formula))
    }

    /// A verdict, a set out of so many states, or both.
    fn of_states(line: &str, states: usize) -> Option<Answer> {
        let mut words = line
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .peekable();
        let holds = match words.peek()?.to_ascii_lowercase().as_str() {
            "holds" | "true" => words.next().map(|_| true),
            "fails" | "false" => words.next().map(|_| false),
            _ => None,
        };
        match words.next() {
            None => return Some(Answer::Query { holds, satisfying: None }),
            Some(word) if word.eq_ignore_ascii_case("states") && states > 0 => {}
            Some(_) => return None,
        }
        let mut satisfying = vec![false; states];
        for word in words {
            match word.strip_prefix('s').unwrap_or(word).parse::<usize>() {
                Ok(state) if state < states => satisfying[state] = true,
                _ => {
                    return Some(Answer::Crash(format!(
                        "the answer names `{word}`, which is no state"
                    )));
                }
            }
        }
        Some(Answer::Query { holds, satisfying: Some(satisfying) })
    }

    /// The verdict, if it is given.
    pub fn holds(&self) -> Option<bool> {
        match *self {
            Answer::Query { holds, .. } => holds,
            Answer::Satisfiable(holds) => Some(holds),
            _ => None,
        }
    }

    /// The words of a refusal without its places and names, which shrinking must keep.
    pub fn cause(&self) -> String {
        let (Answer::Rejected(message) | Answer::Crash(message)) = self else {
            return String::new();
        };
        let outside_quotes = message.split(['`', '"']).step_by(2).flat_map(str::split_whitespace);
        let is_word = |word: &&str| word.len() > 3 && word.chars().all(|c| c.is_ascii_alphabetic());
        outside_quotes.filter(is_word).take(4).collect::<Vec<_>>().join(" ")
    }
}

impl Display for Answer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Answer::Query { holds, satisfying } => {
                let set = satisfying
                    .as_ref()
                    .map(|set| format!("satisfied in {{{}}}", state_names(set).join(", ")));
                let parts: Vec<String> =
                    holds.map(|holds| verdict(holds).to_owned()).into_iter().chain(set).collect();
                f.write_str(&parts.join("; "))
            }
            Answer::Program { verdicts, reachable } => {
                let verdicts: Vec<&str> = verdicts.iter().map(|&holds| verdict(holds)).collect();
                write!(f, "[{}]", verdicts.join(", "))?;
                reachable.iter().try_for_each(|count| write!(f, "; {count} reachable"))
            }
            Answer::Satisfiable(true) => f.write_str("satisfiable"),
            Answer::Satisfiable(false) => f.write_str("unsatisfiable"),
            Answer::Formula(formula) => formula.fmt(f),
            Answer::Equivalent(Some(true)) => f.write_str("the tool's formula is equivalent"),
            Answer::Equivalent(Some(false)) => f.write_str("the tool's formula is not equivalent"),
            Answer::Equivalent(None) => f.write_str("any equivalent formula"),
            Answer::Rejected(why) => write!(f, "rejected: {why}"),
            Answer::Unsupported(why) => write!(f, "unsupported: {why}"),
            Answer::Crash(why) => write!(f, "no answer: {why}"),
            Answer::Timeout => f.write_str("no answer in time"),
        }
    }
}
