//! A line of progress on a terminal. In a pipe there is none.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use certl_checker::{Options, Outcome, Progress};
use certl_model::{Error, Question, Verdict};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::interrupt::interruptible;

/// Runs the engines, and shows how far they have come and each verdict as they find it.
pub fn search(question: &Question, options: &Options) -> Result<Outcome, Error> {
    let mut waiting: Vec<usize> = (0..question.properties().len()).collect();
    let news = move || {
        let (findings, mut lines) = (options.progress.findings(), Vec::new());
        waiting.retain(|&index| {
            let word = match findings.verdict(question, index) {
                Verdict::Holds => "holds",
                Verdict::Fails => "fails",
                Verdict::Unknown(_) => return true,
            };
            let name = question.properties()[index].name.escape_debug();
            lines.push(format!("found: {name} {word} (not yet validated)"));
            false
        });
        lines
    };
    let search = || interruptible(&options.progress, || certl_checker::check(question, options));
    watch_with(&options.progress, question.roots().len(), news, search)
}

/// Runs a search, and shows how far it has come with its goals.
pub fn watch<T>(progress: &Progress, goals: usize, search: impl FnOnce() -> T) -> T {
    watch_with(progress, goals, Vec::new, search)
}

/// The same, with the lines of `news` above the line of progress.
fn watch_with<T>(
    progress: &Progress,
    goals: usize,
    mut news: impl FnMut() -> Vec<String> + Send,
    search: impl FnOnce() -> T,
) -> T {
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
                news().into_iter().for_each(|line| bar.println(line));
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
