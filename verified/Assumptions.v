(** * What the final theorems assume

    [verified/build] shows this file's output, and fails on any axiom that it does not list. *)

From Certl Require Import Theorems.

Print Assumptions graph_verdicts_true.
Print Assumptions graph_states_true.
Print Assumptions net_verdicts_true.
Print Assumptions net_states_true.
