//! The measurements as a Markdown table, printed row by row.

use crate::measure::{Cost, Measurement};

#[derive(Default)]
pub struct Table {
    rows: Vec<Measurement>,
}

impl Table {
    pub fn start() -> Table {
        println!(
            "| Model | States | Check | Validate | Memory | Certificate | Peer | Its time \
             | Check / peer | Both / peer |\n|---|--:|--:|--:|--:|--:|---|--:|--:|--:|"
        );
        Table::default()
    }

    pub fn row(&mut self, row: Measurement) {
        let (check, validate) = (row.check.seconds, row.validate.seconds);
        let peer = match row.peer {
            None => "| | |".to_owned(),
            Some((peer, None)) => format!("{peer:?} | not installed | |"),
            Some((peer, Some(seconds))) => {
                let [alone, both] = [check, check + validate].map(|ours| ours / seconds);
                format!("{peer:?} | {seconds:.2} s | {alone:.3} | {both:.3}")
            }
        };
        let states = match row.states {
            ..1e9 => row.states.to_string(),
            _ => format!("{:.1e}", row.states),
        };
        let memory = row.check.bytes.max(row.validate.bytes) as f64 / 1e6;
        println!(
            "| {} | {states} | {check:.2} s | {validate:.2} s | {memory:.0} MB | {:.2} MB | {peer} |",
            row.name,
            row.certificate as f64 / 1e6,
        );
        self.rows.push(row);
    }

    /// Prints the sums, and the most memory.
    pub fn total(&mut self) {
        let rows = std::mem::take(&mut self.rows);
        let sum = |cost: fn(&Measurement) -> Cost| Cost {
            seconds: rows.iter().map(|row| cost(row).seconds).sum(),
            bytes: rows.iter().map(|row| cost(row).bytes).max().unwrap_or(0),
        };
        let theirs = rows.iter().map(|row| row.peer?.1).sum();
        let certificate = rows.iter().map(|row| row.certificate).sum();
        self.row(Measurement {
            name: "All".to_owned(),
            states: rows.iter().map(|row| row.states).sum(),
            properties: rows.iter().map(|row| row.properties).sum(),
            check: sum(|row| row.check),
            validate: sum(|row| row.validate),
            certificate,
            peer: rows.first().and_then(|row| Some((row.peer?.0, theirs))),
        });
        let pairs: f64 = rows.iter().map(|row| row.states * row.properties as f64).sum();
        let bytes = certificate as f64 / pairs;
        println!("\nCertificates have {bytes:.3} bytes for each reachable state and property.");
    }
}
