(** * Extraction to OCaml

    [ExtrOcamlBasic] maps booleans, options, pairs and lists to OCaml's own. There is no other
    directive that replaces a definition, so numbers stay the binary ones that the proofs are about. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Certl Require Import Theorems.

Extraction Blacklist List Bool Nat.

Separate Extraction
  validate_graph graph_verdict graph_states validate_net net_verdict net_states path_goal.
