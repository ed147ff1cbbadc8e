//! A CTL model checker that proves every answer.
