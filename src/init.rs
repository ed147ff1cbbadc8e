//! A first project file, from the models below a folder.

use std::path::{Path, PathBuf};

use certl_model::{Error, Format, Model};
use certl_report::Report;
use certl_report::arguments::{ModelArguments, QuestionArguments};

const HEADER: &str = "\
# `certl project` checks these models and keeps their certificates, and `certl-validate project`
# confirms them. Every property must hold, unless its check has a line such as
#   expect = { some_property = \"fails\" }
";

/// The folders of other tools, whose files are not the project's own.
const FOREIGN_FOLDERS: [&str; 5] =
    ["target", "node_modules", "venv", "site-packages", "certl-findings"];

/// The extensions of a file of properties that goes with the model of the same name.
const PROPERTY_FILES: [&str; 5] = ["ctl", "ltl", "spec", "q", "xml"];

/// Other kinds of file have these extensions too, so one that is no model is passed over.
const SHARED_EXTENSIONS: [&str; 2] = ["json", "xml"];

/// The text of a project file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FirstProject {
    /// The text.
    pub text: String,
    /// The number of checks in it.
    pub checks: usize,
    /// Why each other model is only in a comment.
    pub warnings: Vec<String>,
}

/// A project file for a folder, with a check for each model below it.
pub fn first_project(folder: &Path) -> Result<FirstProject, Error> {
    let mut project = FirstProject { text: HEADER.to_owned(), checks: 0, warnings: Vec::new() };
    let models = models_below(folder)?;
    for model in &models {
        let beside = PROPERTY_FILES.map(|extension| model.with_extension(extension));
        let specs: Vec<&PathBuf> = beside
            .iter()
            .filter(|spec| folder.join(spec).is_file() && !models.contains(spec))
            .collect();
        let mut lines = vec![
            "[[check]]".to_owned(),
            format!("model = {}", quoted(&slashed(model))),
            format!("certificate = {}", quoted(&format!("proofs/{}.cert", slashed(model)))),
        ];
        if !specs.is_empty() {
            let argument = |spec: &&PathBuf| format!("\"--spec\", {}", quoted(&slashed(spec)));
            let arguments: Vec<String> = specs.iter().map(argument).collect();
            lines.push(format!("arguments = [{}]", arguments.join(", ")));
        }
        let mut question = QuestionArguments::new(ModelArguments::new(folder.join(model)));
        specs.iter().for_each(|spec| question.add_spec(folder.join(spec)));
        match question.load(&mut Report::new("certl")) {
            Ok(_) => project.checks += 1,
            Err(error) => {
                let cause = certl_model::printable(&error.message).into_owned();
                lines = cause
                    .lines()
                    .chain(lines.iter().map(String::as_str))
                    .map(|line| format!("# {line}"))
                    .collect();
                project.warnings.push(format!("{} is left in a comment: {cause}", model.display()));
            }
        }
        project.text += &format!("\n{}\n", lines.join("\n"));
    }
    if models.is_empty() {
        return Err(Error::in_file(
            folder.display(),
            "there is no model in this folder or below it",
        ));
    }
    Ok(project)
}

/// The models' paths from the folder, in order. Hidden folders and links to folders are not entered.
fn models_below(root: &Path) -> Result<Vec<PathBuf>, Error> {
    let (mut models, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        let cannot =
            |error| Error::in_file(root.join(&folder).display(), format!("cannot read: {error}"));
        for entry in root.join(&folder).read_dir().map_err(cannot)? {
            let entry = entry.map_err(cannot)?;
            let (path, name) =
                (folder.join(entry.file_name()), entry.file_name().to_string_lossy().into_owned());
            if name.starts_with('.') || FOREIGN_FOLDERS.contains(&name.as_str()) {
                continue;
            }
            if entry.file_type().map_err(cannot)?.is_dir() {
                folders.push(path);
            } else if is_model(&entry.path()) {
                models.push(path);
            }
        }
    }
    models.sort();
    Ok(models)
}

fn is_model(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match Format::of(path) {
        // The other files of that format go with the `.tra`.
        Ok(Format::Tra) => extension == "tra",
        Ok(_) => {
            path.is_file()
                && (!SHARED_EXTENSIONS.contains(&extension.as_str())
                    || Model::read(path, None).is_ok())
        }
        Err(_) => false,
    }
}

/// A path as every system reads it.
fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// A string of TOML, whose escapes include those of JSON.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
