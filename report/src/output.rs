//! The formats of reports, and the exit codes.

use std::process::ExitCode;
use std::str::FromStr;

/// The exit codes of both binaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// All properties hold.
    Holds = 0,
    /// One fails.
    Fails = 1,
    /// The input or the usage is bad.
    BadInput = 2,
    /// None fails, but one is unknown.
    Unknown = 3,
    /// A certificate is rejected.
    Rejected = 4,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit as u8)
    }
}

/// A format of reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// For people.
    #[default]
    Text,
    /// One JSON object.
    Json,
    /// JUnit XML, for CI systems.
    Junit,
    /// The result lines of the Model Checking Contest.
    Mcc,
    /// Annotations for GitHub Actions, with a summary in Markdown.
    Github,
    /// That summary alone.
    Markdown,
    /// SARIF 2.1.0, for code scanning.
    Sarif,
}

impl FromStr for Output {
    type Err = String;

    fn from_str(name: &str) -> Result<Output, String> {
        match name {
            "text" => Ok(Output::Text),
            "json" => Ok(Output::Json),
            "junit" => Ok(Output::Junit),
            "mcc" => Ok(Output::Mcc),
            "github" => Ok(Output::Github),
            "markdown" => Ok(Output::Markdown),
            "sarif" => Ok(Output::Sarif),
            _ => {
                Err("the formats are text, json, junit, mcc, github, markdown and sarif".to_owned())
            }
        }
    }
}
