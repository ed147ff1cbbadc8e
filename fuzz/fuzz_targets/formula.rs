//! The formula parser. What it accepts must print, and read back as the same formula.

#![no_main]

use certl_logic::{AnyName, Logic, Normal, Paths, parse};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for logic in [Logic::Ctl, Logic::CtlStar] {
        match parse(text, logic, &mut AnyName) {
            Ok(formula) => {
                let printed = formula.to_string();
                match parse(&printed, logic, &mut AnyName) {
                    // A bounded operator is printed unfolded, which can pass the limit on nesting.
                    Err(error) if error.to_string().contains("nest more than") => {}
                    again => assert_eq!(again.as_ref(), Ok(&formula), "{printed}"),
                }
                Normal::new().add(&formula, Paths::Fair);
            }
            Err(error) => assert!(error.offset <= text.len() && !error.to_string().is_empty()),
        }
    }
});
