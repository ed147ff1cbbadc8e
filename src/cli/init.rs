//! `certl init`: a first project file.

use std::path::PathBuf;

use certl_report::{Exit, Failure, print, warn, write_atomically};

/// Write a first certl.toml, from the models in a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certl init && certl project")]
pub struct Arguments {
    /// The folder to search, and to write the file in
    #[arg(default_value = ".")]
    folder: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let path = self.folder.join("certl.toml");
        let name = path.strip_prefix(".").unwrap_or(&path).display();
        if path.symlink_metadata().is_ok() {
            return Err(Failure::bad_input(format!(
                "{name} is there already; add to it, or remove it first"
            )));
        }
        let project = certl::first_project(&self.folder)?;
        write_atomically(&path, project.text.as_bytes())?;
        project.warnings.iter().for_each(|warning| warn(warning));
        let plural = if project.checks == 1 { "" } else { "s" };
        print(&format!(
            "wrote {name} with {} check{plural}; run `certl project`\n",
            project.checks
        ))?;
        Ok(Exit::Holds)
    }
}
