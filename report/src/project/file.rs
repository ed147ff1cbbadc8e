//! Reads `certl.toml`.

use std::path::{Component, Path, PathBuf};

use certl_model::{Error, Position, Source, suggestion};
use clap::Parser;
use clap::error::{ContextKind, ErrorKind};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Entry, Expectation};
use crate::arguments::QuestionArguments;
use crate::{Expected, Output};

const KEYS: [&str; 6] = ["model", "certificate", "arguments", "expect", "name", "search"];

/// The options whose value is a path. That of any other is one if it starts with `@`.
const PATH_OPTIONS: [&str; 2] = ["--spec", "--order"];

type Value<'a> = Spanned<DeValue<'a>>;

/// The checks of a project file, in order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Project {
    /// The checks.
    pub entries: Vec<Entry>,
}

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Line {
    #[command(flatten)]
    question: QuestionArguments,
}

impl Project {
    /// Reads a project file. It does not open the models yet.
    pub fn read(path: &Path) -> Result<Project, Error> {
        Project::parse(&Source::read(path)?, path.parent().unwrap_or(Path::new("")))
    }

    /// The same from the file's text, with the folder that its paths lead from.
    pub fn parse(source: &Source, folder: &Path) -> Result<Project, Error> {
        let reader = Reader { source, folder };
        let document = DeTable::parse(source.text());
        let document = document
            .map_err(|e| source.error(e.span().map_or(0, |span| span.start), e.message()))?;
        reader.only_keys(document.get_ref(), &["check"])?;
        let no_check = || {
            Error::in_file(
                &source.input().path,
                "there is no `[[check]]`; `certl init` writes a first one",
            )
        };
        let checks = document.get_ref().get("check").ok_or_else(no_check)?;
        let Some(checks) = checks.get_ref().as_array().filter(|checks| !checks.is_empty()) else {
            return Err(
                reader.error(checks, "start each check with `[[check]]`, in double brackets")
            );
        };
        let mut entries: Vec<Entry> = Vec::new();
        for check in checks.iter() {
            let entry = reader.entry(check)?;
            if let Some(other) = entries.iter().find(|other| other.certificate == entry.certificate)
            {
                let message = format!(
                    "`{}` has this certificate already; give each check its own",
                    other.name
                );
                return Err(reader.error(check, message));
            }
            entries.push(entry);
        }
        Ok(Project { entries })
    }
}

struct Reader<'a> {
    source: &'a Source,
    /// The folder of the project file, which its paths lead from.
    folder: &'a Path,
}

impl Reader<'_> {
    fn error<T>(&self, at: &Spanned<T>, message: impl Into<String>) -> Error {
        self.source.error(at.span().start, message)
    }

    fn position<T>(&self, at: &Spanned<T>) -> Position {
        Position::at(self.source, at.span().start)
    }

    fn only_keys(&self, table: &DeTable, known: &[&str]) -> Result<(), Error> {
        let Some(key) = table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) else {
            return Ok(());
        };
        let mut hint = suggestion(key.get_ref(), known);
        if hint.is_empty() {
            hint = format!("; the keys here are `{}`", known.join("`, `"));
        }
        Err(self.error(key, format!("unknown key `{}`{hint}", key.get_ref())))
    }

    fn text<'v>(&self, value: &'v Value) -> Result<&'v str, Error> {
        let found = value.get_ref().type_str();
        match value.get_ref().as_str() {
            Some("") => Err(self.error(value, "this text must not be empty".to_owned())),
            Some(text) => Ok(text),
            None => {
                Err(self.error(value, format!("expected some text in quotes, found this {found}")))
            }
        }
    }

    /// A path of the project file, as one from the present folder.
    fn path(&self, written: &str) -> PathBuf {
        let path: PathBuf = self
            .folder
            .join(written)
            .components()
            .filter(|part| *part != Component::CurDir)
            .collect();
        // A file of this name must not pass for standard input.
        if path == Path::new("-") { Path::new(".").join(path) } else { path }
    }

    fn entry(&self, check: &Value) -> Result<Entry, Error> {
        let table = check
            .get_ref()
            .as_table()
            .ok_or_else(|| self.error(check, "expected a `[[check]]`"))?;
        self.only_keys(table, &KEYS)?;
        let required = |key: &str, example: &str| {
            let missing = || {
                self.error(check, format!("this check has no `{key}`; add `{key} = \"{example}\"`"))
            };
            self.text(table.get(key).ok_or_else(missing)?)
        };
        let model = required("model", "models/NAME.smv")?;
        let certificate = self.path(required("certificate", "proofs/NAME.cert")?);
        let name = table.get("name").map(|name| self.text(name)).transpose()?.unwrap_or(model);
        Ok(Entry {
            name: name.to_owned(),
            question: self.question(check, table.get("arguments"), model)?,
            certificate,
            search: self.words(table.get("search"))?,
            position: self.position(table.get("search").unwrap_or(check)),
            expectations: table
                .get("expect")
                .map_or(Ok(Vec::new()), |expect| self.expectations(expect))?,
            project: self.source.input().clone(),
        })
    }

    /// A list of options, in which each path leads from the present folder.
    fn words(&self, list: Option<&Value>) -> Result<Vec<String>, Error> {
        let Some(list) = list else { return Ok(Vec::new()) };
        let Some(values) = list.get_ref().as_array() else {
            return Err(self.error(
                list,
                "expected a list with a word each, such as `[\"--deadlocks\", \"loop\"]`",
            ));
        };
        let moved = |path: &str| self.path(path).display().to_string();
        let (mut words, mut previous) = (Vec::new(), "");
        for value in values.iter() {
            let word = self.text(value)?;
            // A value may stand in one word with its option, as in `--spec=FILE` and `-f@FILE`.
            let joined = match word.split_once('=') {
                Some((option, _)) if option.starts_with("--") => option.len() + 1,
                _ if word.starts_with("-f") => "-f".len(),
                _ => 0,
            };
            let (option, rest) = word.split_at(joined);
            let follows = if joined == 0 { previous } else { option.trim_end_matches('=') };
            words.push(match rest.strip_prefix('@') {
                _ if PATH_OPTIONS.contains(&follows) => format!("{option}{}", moved(rest)),
                Some(path) if follows != "--only" => format!("{option}@{}", moved(path)),
                _ => word.to_owned(),
            });
            previous = word;
        }
        Ok(words)
    }

    fn question(
        &self,
        check: &Value,
        arguments: Option<&Value>,
        model: &str,
    ) -> Result<QuestionArguments, Error> {
        let words = self.words(arguments)?.into_iter().map(PathBuf::from);
        let at = arguments.unwrap_or(check);
        match Line::try_parse_from(words.chain(["--".into(), self.path(model)])) {
            Ok(Line { question }) if question.output == Output::Text => Ok(question),
            Ok(_) => {
                Err(self.error(at, "`--output` goes on the command line, for the whole project"))
            }
            Err(error) => {
                let rendered = error.to_string();
                let cause =
                    rendered.lines().next().unwrap_or_default().trim_start_matches("error: ");
                let hint = match (error.kind(), error.get(ContextKind::SuggestedArg)) {
                    (_, Some(other)) => format!("; did you mean `{other}`?"),
                    (ErrorKind::UnknownArgument, None) => {
                        "; give a word each, and put options such as `--timeout` into `search`"
                            .to_owned()
                    }
                    _ => String::new(),
                };
                Err(self.error(at, format!("{cause}{hint}")))
            }
        }
    }

    fn expectations(&self, expect: &Value) -> Result<Vec<Expectation>, Error> {
        let Some(table) = expect.get_ref().as_table() else {
            return Err(
                self.error(expect, "expected a table, such as `{ some_property = \"fails\" }`")
            );
        };
        let mut expectations = Vec::new();
        for (property, value) in table.iter() {
            let number = value
                .get_ref()
                .as_integer()
                .and_then(|n| u64::from_str_radix(n.as_str(), n.radix()).ok());
            let expected = match (value.get_ref().as_str(), number) {
                (Some("holds"), _) => Expected::Holds,
                (Some("fails"), _) => Expected::Fails,
                (Some("inf"), _) => Expected::Value(certl_model::Value::Infinite),
                (_, Some(number)) => Expected::Value(certl_model::Value::Finite(number)),
                (word, _) => {
                    let hint = match value.get_ref().is_table() {
                        true => "; put a name with a dot in quotes".to_owned(),
                        false => suggestion(word.unwrap_or_default(), ["holds", "fails"]),
                    };
                    return Err(self
                        .error(value, format!("expected \"holds\", \"fails\" or a value{hint}")));
                }
            };
            let (position, property) = (self.position(property), property.get_ref().to_string());
            expectations.push(Expectation { property, expected, position });
        }
        Ok(expectations)
    }
}
