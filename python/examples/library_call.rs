//! Prints the median seconds of what `certl.check(MODEL)` asks of the library, for
//! `scripts/benchmark-python.py`.

use std::time::Instant;

use certl::report::arguments::{ModelArguments, QuestionArguments};
use certl::{Asked, Check};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [model, calls] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: library_call MODEL CALLS".into());
    };
    let mut times = Vec::new();
    for _ in 0..calls.parse::<std::num::NonZeroUsize>()?.get() {
        let start = Instant::now();
        let asked = Asked::load(&QuestionArguments::new(ModelArguments::new(model)))?;
        std::hint::black_box(Check::default().run(asked)?);
        times.push(start.elapsed());
    }
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    Ok(())
}
