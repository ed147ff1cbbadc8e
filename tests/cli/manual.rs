//! Runs each `console` block of the README and the manual, and follows each link.
//!
//! `$ ` starts a command and `> ` continues it. A line `...` of the output stands for any lines.
//! A block that opens with `file=NAME` is saved under that name, as the page tells its reader to.
//! With `CERTL_BLESS=1`, output that differs is replaced.

use std::path::Path;

use crate::{Folder, REPOSITORY, files_below, is_blessing};

fn pages() -> Vec<(String, String)> {
    let mut paths = files_below("docs");
    paths.extend(["README.md", "corpus/README.md"].map(String::from));
    paths.retain(|path| path.ends_with(".md"));
    let read = |path: &str| std::fs::read_to_string(Path::new(REPOSITORY).join(path)).unwrap();
    paths.into_iter().map(|path| (read(&path), path)).map(|(text, path)| (path, text)).collect()
}

fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected.split_first() {
        None => found.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=found.len()).any(|skipped| matches(rest, &found[skipped..]))
        }
        Some((line, rest)) => found.first() == Some(line) && matches(rest, &found[1..]),
    }
}

/// Whether a page drives a peer that is not installed, and need not be.
fn lacks_a_peer(folder: &Folder, text: &str) -> bool {
    let commands = text.lines().filter_map(|line| line.strip_prefix("$ "));
    let mut tools = commands.filter_map(|line| line.split_once("--tool ")?.1.split(' ').next());
    std::env::var_os("CERTL_REQUIRE_PEERS").is_none()
        && tools.any(|tool| {
            folder.certl("crosscheck --cases 1 --max-findings 0 --tool", &[tool]).code == 2
        })
}

/// The page with the real output of each command whose output differs, and the number of commands.
fn replay(folder: &Folder, text: &str) -> (String, usize) {
    let (mut lines, mut page) = (text.lines().peekable(), Vec::<String>::new());
    let (mut is_console, mut code, mut commands) = (false, 0, 0);
    while let Some(line) = lines.next() {
        page.push(line.to_owned());
        if line.starts_with("```") {
            is_console = line == "```console";
            if let Some((_, name)) = line.split_once(" file=") {
                let contents: Vec<&str> =
                    std::iter::from_fn(|| lines.next_if(|line| *line != "```")).collect();
                folder.write(name, &(contents.join("\n") + "\n"));
                page.extend(contents.into_iter().map(str::to_owned));
            }
        } else if is_console {
            let mut command =
                line.strip_prefix("$ ").expect("a block starts with a prompt").to_owned();
            while let Some(more) = lines.next_if(|line| line.starts_with('>')) {
                command += &format!("\n{}", more.get(2..).unwrap_or(""));
                page.push(more.to_owned());
            }
            let is_output = |line: &&str| !line.starts_with("$ ") && *line != "```";
            let expected: Vec<&str> = std::iter::from_fn(|| lines.next_if(is_output)).collect();
            let ran = folder.shell(&format!("exec 2>&1; (exit {code}); {command}"));
            let found: Vec<&str> = ran.out.lines().map(str::trim_end).collect();
            let output = if matches(&expected, &found) { expected } else { found };
            page.extend(output.into_iter().map(str::to_owned));
            (code, commands) = (ran.code, commands + 1);
        }
    }
    (page.join("\n") + "\n", commands)
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let (mut differences, mut commands) = (String::new(), 0);
    for (path, text) in pages() {
        let folder = Folder::like_the_repository();
        if lacks_a_peer(&folder, &text) {
            crate::skip(&format!("{path}: a peer is not installed"));
            continue;
        }
        let (real, count) = replay(&folder, &text);
        commands += count;
        match text.lines().zip(real.lines()).position(|(shown, real)| shown != real) {
            Some(_) if is_blessing() => {
                std::fs::write(Path::new(REPOSITORY).join(path), real).unwrap()
            }
            Some(line) => {
                let real: Vec<&str> = real.lines().skip(line).take(12).collect();
                differences +=
                    &format!("{path}:{}: the output is\n{}\n\n", line + 1, real.join("\n"));
            }
            None => {}
        }
    }
    assert!(differences.is_empty(), "{differences}");
    assert!(commands >= 40, "{commands}");
}

#[test]
fn output_that_differs_is_noticed() {
    let replayed = |output: &str| {
        let page = format!("```console\n$ seq 3\n{output}```\n");
        replay(&Folder::with(&[]), &page).0 == page
    };
    assert!(replayed("1\n2\n3\n") && replayed("1\n...\n") && replayed("...\n2\n...\n3\n"));
    assert!(
        !replayed("1\n2\n") && !replayed("") && !replayed("...\n2\n") && !replayed("1\n2\n3\n4\n")
    );
}

#[test]
fn every_link_leads_somewhere_and_the_contents_list_every_page() {
    let (pages, root) = (pages(), Path::new(REPOSITORY));
    let mut broken = Vec::new();
    for (path, text) in &pages {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let here = root.join(path);
            let target = if file.is_empty() { here } else { here.with_file_name(file) };
            let slug = |heading: &str| {
                let kept =
                    heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
                kept.trim().to_lowercase().replace(' ', "-")
            };
            let has_anchor = || {
                let text = std::fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            if !(link.contains("://") || target.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{path}: {link}"));
            }
        }
    }
    let contents = &pages.iter().find(|page| page.0 == "docs/SUMMARY.md").unwrap().1;
    let names = pages.iter().filter_map(|page| page.0.strip_prefix("docs/"));
    let unlisted =
        names.filter(|name| *name != "SUMMARY.md" && !contents.contains(&format!("({name})")));
    broken.extend(unlisted.map(|name| format!("docs/SUMMARY.md lacks {name}")));
    assert!(broken.is_empty(), "{broken:#?}");
}
