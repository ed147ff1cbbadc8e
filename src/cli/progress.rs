//! A line of progress on a terminal. In a pipe there is none.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use certl_checker::{Options, Outcome, Progress};
use certl_model::{Error, Question};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

/// Runs the engines, and shows how far they have come.
pub fn search(question: &Question, options: &Options) -> Result<Outcome, Error> {
    watch(&options.progress, question.roots().len(), || certl_checker::check(question, options))
}

/// Runs a search, and shows how far it has come with its goals.
pub fn watch<T>(progress: &Progress, goals: usize, search: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return search();
    }
    let (running, done) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or(ProgressStyle::default_spinner()));
            while done.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                let settled =
                    (goals > 0).then(|| format!("{} of {goals} goals settled", progress.settled()));
                let states = (progress.states() > 0)
                    .then(|| format!("{} states", HumanCount(progress.states())));
                bar.set_message(settled.into_iter().chain(states).collect::<Vec<_>>().join(", "));
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let _until_the_search_ends = running;
        search()
    })
}
