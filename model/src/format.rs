//! The formats of model files. A format is one module, and one row of [`FORMATS`].

use std::path::Path;
use std::str::FromStr;

use crate::{Error, Input, Model, Network, Smv, Source, kripke, net};

/// A format of model files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// certl's text format for Kripke structures.
    Kripke,
    /// The same in JSON.
    Json,
    /// The explicit `.tra`, `.lab` and `.sta` files of PRISM or Storm.
    Tra,
    /// A Petri net.
    Pnml,
    /// The language of NuSMV.
    Smv,
    /// A Boolean network.
    Bnet,
}

/// A model, with the files that it was read from.
pub(crate) type Loaded = (Model, Vec<Input>);

type ReadPath = fn(&Path) -> Result<Loaded, Error>;

/// How one format is known and read.
struct Row {
    format: Format,
    /// The name for `--format`, then the other file extensions.
    names: &'static [&'static str],
    /// Reads a model that is one text.
    parse: fn(&Source) -> Result<Model, Error>,
    /// Reads a model from a path, where that takes more than parsing the one file.
    read: Option<ReadPath>,
}

const FORMATS: &[Row] = &[
    Row {
        format: Format::Kripke,
        names: &["kripke"],
        parse: |source| kripke::read_text(source).map(Model::Kripke),
        read: None,
    },
    Row {
        format: Format::Json,
        names: &["json"],
        parse: |source| kripke::read_json(source).map(Model::Kripke),
        read: None,
    },
    Row {
        format: Format::Tra,
        names: &["tra", "lab", "sta", "pexp"],
        parse: kripke::parse_tra,
        read: Some(kripke::read_tra),
    },
    Row {
        format: Format::Pnml,
        names: &["pnml", "xml", "tapn", "pnmlx", "apnml"],
        parse: |source| net::read_pnml(source).map(Model::Net),
        read: None,
    },
    Row {
        format: Format::Smv,
        names: &["smv", "nusmv"],
        parse: |source| Smv::parse(source).map(Model::Smv),
        read: None,
    },
    Row {
        format: Format::Bnet,
        names: &["bnet"],
        parse: |source| Network::parse(source).map(Model::Network),
        read: None,
    },
];

impl Format {
    fn row(self) -> &'static Row {
        FORMATS.iter().find(|row| row.format == self).expect("each format has a row")
    }

    /// The name for `--format`.
    pub fn name(self) -> &'static str {
        self.row().names[0]
    }

    /// The format that a file's extension tells.
    pub fn of(path: &Path) -> Result<Format, Error> {
        let extension = path.extension().and_then(|text| text.to_str()).unwrap_or("");
        extension.parse().map_err(|known| {
            let message = format!("the name does not tell the format; give `--format`: {known}");
            Error::in_file(path.display(), message)
        })
    }

    pub(crate) fn parse(self, source: &Source) -> Result<Model, Error> {
        (self.row().parse)(source)
    }

    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(self, path: &Path) -> Result<Loaded, Error> {
        if let Some(read) = self.row().read
            && path != Path::new("-")
        {
            return read(path);
        }
        let source = Source::read(path)?;
        Ok((self.parse(&source)?, vec![source.input().clone()]))
    }
}

impl FromStr for Format {
    type Err = String;

    /// Reads a format's name or file extension, in either case.
    fn from_str(name: &str) -> Result<Format, String> {
        let name = name.to_ascii_lowercase();
        let row = FORMATS.iter().find(|row| row.names.contains(&name.as_str()));
        row.map(|row| row.format).ok_or_else(|| {
            let mut names: Vec<&str> = FORMATS.iter().map(|row| row.names[0]).collect();
            let last = names.pop().unwrap_or_default();
            format!("the formats are {} and {last}", names.join(", "))
        })
    }
}
