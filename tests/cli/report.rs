//! `--report`: what the page says, and how it behaves in a browser.

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::{Folder, corpus};

/// Each radio button of a page: its formula, and its data.
fn views(page: &str) -> Vec<(String, Value)> {
    let view = |label: &str| {
        let markup = format!("<label {}</label>", label.split_once("</label>").unwrap().0);
        let markup = markup.replace(" checked>", ">").replace("> <code>", "/><code>");
        let document = roxmltree::Document::parse(&markup).unwrap();
        let data = document.descendants().find_map(|node| node.attribute("data-view")).unwrap();
        let formula = document.descendants().find_map(|node| node.text()).unwrap();
        (formula.to_owned(), serde_json::from_str(data).unwrap())
    };
    page.split("<label ").skip(1).map(view).collect()
}

fn signs(view: &Value) -> Vec<&str> {
    view["marks"].as_array().unwrap().iter().map(|mark| mark[1].as_str().unwrap()).collect()
}

fn report(line: &str, more: &[&str], code: i32) -> String {
    let folder = Folder::like_the_repository();
    folder.certl(line, &[more, &["--report", "r.html"]].concat()).expect(code, "");
    folder.read("r.html")
}

#[test]
fn a_small_model_has_values_ranks_and_paths_for_every_subformula() {
    let views = views(&report("check corpus/kripke/coffee.kripke -f", &["EF tea & AF tea"], 1));
    let formulas: Vec<&str> = views.iter().map(|view| view.0.as_str()).collect();
    assert_eq!(formulas, ["EF tea & AF tea", "EF tea", "tea", "AF tea"]);
    assert_eq!(signs(&views[1].1), ["✓ rank 2", "✓ rank 1", "✓ rank 3", "✓ rank 0"]);
    assert_eq!(views[1].1["path"], "Why it holds in s0: s0 → s1 → s3");
    assert_eq!(signs(&views[3].1), ["✗", "✗", "✗", "✓ rank 0"]);
    assert_eq!(
        views[3].1["path"],
        "Why it fails in s0: s0 → s1 → s2 → s0, and round that loop forever"
    );
}

#[test]
fn the_drawing_keeps_to_the_questions_fairness() {
    let page = report("check corpus/kripke/coffee.kripke --fair tea -f", &["AF tea"], 0);
    assert!(signs(&views(&page)[0].1).iter().all(|sign| sign.starts_with('✓')));
}

#[test]
fn a_large_model_shows_the_ends_of_its_witness() {
    let counter = "MODULE main VAR n : 0..199; ASSIGN init(n) := 0; next(n) := (n + 1) mod 200; SPEC AG n < 150";
    let folder = Folder::with(&[("m.smv", counter)]);
    for engine in ["symbolic", "explicit", "local"] {
        folder.certl("check m.smv --report r.html --engine", &[engine]).expect(1, "");
        let page = folder.read("r.html");
        let view = &views(&page)[0].1;
        assert_eq!([signs(view)[0], signs(view)[39]], ["✗ rank 150", "✗ rank 0"], "{engine}");
        assert!(
            page.contains("… 112 steps …") && page.contains("n=150") && page.contains("too large")
        );
    }
}

#[test]
fn every_model_of_the_corpus_is_drawn_the_same_each_time() {
    for question in [
        "corpus/kripke/river.kripke",
        "corpus/kripke/locks.kripke --deadlocks loop",
        "corpus/logics/reset.kripke",
        "corpus/nets/producer.pnml --spec corpus/nets/producer.ctl",
        "corpus/nets/readers.pnml --spec corpus/nets/readers.ctl",
        "corpus/smv/alternating-bit.smv",
    ] {
        let page = report(&format!("check {question}"), &[], 1);
        assert_eq!(
            page.matches("<h2").count(),
            page.matches("<div class=\"figure\">").count(),
            "{question}"
        );
        assert!(
            !page.contains("NaN") && page == report(&format!("check {question}"), &[], 1),
            "{question}"
        );
    }
}

#[test]
fn countermodels_are_drawn_with_both_formulas() {
    let views = views(&report("equiv", &["AF (p | q)", "AF p | AF q"], 1));
    let sign = |formula: &str| {
        signs(&views.iter().find(|view| view.0 == formula).unwrap().1)[0].to_owned()
    };
    assert_eq!([sign("AF (p | q)"), sign("AF p | AF q")], ["✓ rank 1", "✗"]);
    assert!(report("equiv", &["!EF p", "AG !p"], 0).contains("In words"));

    let table = Folder::with(&[]).certl("laws --distributive", &[]).out;
    let page = report("laws --distributive", &[], 0);
    assert_eq!(
        page.matches("<div class=\"figure\">").count(),
        table.matches("does not imply").count()
    );
}

#[test]
fn nothing_is_drawn_from_a_certificate_that_is_not_validated() {
    let page = report("check corpus/kripke/coffee.kripke --no-validate", &[], 1);
    assert!(views(&page).is_empty() && page.contains("is not validated"));
}

#[test]
fn in_a_browser_it_works_by_keyboard_in_the_dark_and_keeps_names_as_text() {
    let name = "</text></svg><img src=x onerror=document.title=1>";
    let model = format!(
        "init \"{name}\"\n\"{name}\" {{\"{name}\"}} -> \"{name}\"\nspec \"{name}\": AF !\"{name}\""
    );
    let folder = Folder::with(&[("names.kripke", &model)]);
    folder.certl("check names.kripke --report names.html", &[]).expect(1, "");
    let coffee = corpus("kripke/coffee.kripke");
    folder.certl("check --report coffee.html -f", &["AG EF tea", &coffee]).expect(0, "");
    let Some(mut browser) = Browser::open(&folder, "coffee.html") else { return };

    let marks = "[...document.querySelectorAll('.state .mark')].map(mark => mark.textContent)";
    assert_eq!(browser.evaluate(marks), json!(["✓", "✓", "✓", "✓"]));
    // The first stop is the link in the table of verdicts.
    for (key, code) in [("Tab", 9), ("Tab", 9), ("ArrowDown", 40)] {
        browser.press(key, code);
    }
    assert_eq!(browser.evaluate(marks), json!(["✓ rank 2", "✓ rank 1", "✓ rank 3", "✓ rank 0"]));
    assert_eq!(browser.evaluate("document.querySelectorAll('.edge.thick').length"), 2);
    browser.press("ArrowDown", 40);
    let dashes = "[...document.querySelectorAll('.state rect')].map(box => getComputedStyle(box).strokeDasharray != 'none')";
    assert_eq!(browser.evaluate(dashes), json!([true, true, true, false]));
    assert_eq!(browser.evaluate("document.querySelector('.row .word').textContent"), "fails");

    let backgrounds = ["light", "dark"].map(|scheme| {
        let features = json!({"features": [{"name": "prefers-color-scheme", "value": scheme}]});
        browser.call("Emulation.setEmulatedMedia", features);
        browser.evaluate("getComputedStyle(document.body).backgroundColor")
    });
    assert_eq!(backgrounds, ["rgb(255, 255, 255)", "rgb(13, 17, 23)"]);
    let count =
        |method: &str| browser.events.iter().filter(|event| event["method"] == method).count();
    assert_eq!(
        ["Network.requestWillBeSent", "Log.entryAdded", "Runtime.exceptionThrown"].map(count),
        [1, 0, 0]
    );

    browser.visit(&folder, "names.html");
    assert_eq!(
        browser.evaluate("[document.images.length, document.title]"),
        json!([0, "names.kripke"])
    );
    assert_eq!(browser.evaluate("document.querySelector('.row td').textContent"), name);
}
