//! What a tool says of a case, and how that compares with the certified answer.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use crate::oracle::{state_names, verdict};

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
}

impl Outcome {
    /// Whether this makes a campaign fail.
    pub fn is_disagreement(self) -> bool {
        self > Outcome::Unsupported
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
        })
    }
}

impl Answer {
    /// Reads an answer of the protocol about a structure of so many states. Other text gives none.
    pub fn read(line: &str, states: usize) -> Option<Answer> {
        let mut words = line
            .split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .peekable();
        let first = words.peek()?.to_ascii_lowercase();
        let reason = || {
            line.trim()
                .split_once(char::is_whitespace)
                .map_or("", |parts| parts.1)
                .trim()
                .to_owned()
        };
        let holds = match first.as_str() {
            "unsupported" => return Some(Answer::Unsupported(reason())),
            "error" => return Some(Answer::Crash(reason())),
            "holds" | "true" => words.next().map(|_| true),
            "fails" | "false" => words.next().map(|_| false),
            _ => None,
        };
        match words.next() {
            None => return Some(Answer::Query { holds, satisfying: None }),
            Some(word) if word.eq_ignore_ascii_case("states") => {}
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
            Answer::Rejected(why) => write!(f, "rejected: {why}"),
            Answer::Unsupported(why) => write!(f, "unsupported: {why}"),
            Answer::Crash(why) => write!(f, "no answer: {why}"),
            Answer::Timeout => f.write_str("no answer in time"),
        }
    }
}
