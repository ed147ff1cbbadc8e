//! `certl completions` and `certl man`: the arguments of both programs, for a shell and for `man`.

use std::path::{Path, PathBuf};

use certl_report::{Exit, Failure, print, write_atomically};
use certl_validator::cli::Program;
use clap::{Command, CommandFactory};

/// Print a script that completes certl's arguments in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(certl completions bash)")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
    /// Complete those of certl-validate
    #[arg(long)]
    validator: bool,
}

impl Completions {
    pub fn run(self, certl: Command) -> Result<Exit, Failure> {
        let mut command = if self.validator { Program::command() } else { certl };
        let (name, mut script) = (command.get_name().to_owned(), Vec::new());
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        print(&String::from_utf8_lossy(&script)).map(|()| Exit::Holds)
    }
}

/// Write the man pages of certl and certl-validate, one for each subcommand
#[derive(clap::Args)]
#[command(after_help = "Example:\n  certl man ~/.local/share/man/man1")]
pub struct Man {
    /// The folder for them
    folder: PathBuf,
}

impl Man {
    pub fn run(self, certl: Command) -> Result<Exit, Failure> {
        std::fs::create_dir_all(&self.folder).map_err(|error| {
            Failure::bad_input(format!("{}: cannot create: {error}", self.folder.display()))
        })?;
        // The validator comes last, since its pages have the names of those of `certl validate`.
        for program in [certl, Program::command()] {
            let mut program = program.disable_help_subcommand(true);
            program.build();
            write_pages(&program, &self.folder)?;
        }
        Ok(Exit::Holds)
    }
}

fn write_pages(command: &Command, folder: &Path) -> Result<(), Failure> {
    let source = format!("certl {}", env!("CARGO_PKG_VERSION"));
    let (page, mut text) = (clap_mangen::Man::new(command.clone()).source(source), Vec::new());
    page.render(&mut text).map_err(Failure::bad_input)?;
    write_atomically(&folder.join(page.get_filename()), &text)?;
    command.get_subcommands().try_for_each(|subcommand| write_pages(subcommand, folder))
}
