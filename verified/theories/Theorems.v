(** * The checker, and what is proved of it

    The statements below use the checker's functions and the definitions of [Spec], and two more:
    [marking_of] reads a trie as a marking, and [always_moves] and [path_goal] name two findings. *)

From Coq Require Import List.
From Certl Require Import Spec Nnf Normal Machine Rules Verdicts Partition.
From Certl Require Import Graphs Nets NetLemmas NetLemmasProof.

Definition path_goal := goes_on true.

(** What findings say beside the verdicts: whether a deadlock is reachable, and whether a fair path
    starts in each initial state. *)
Definition findings_are_true {state} (model : system state) (S : settings) (found : findings) :=
  let M := checked model S in
  (forall free, finding found always_moves = Some free -> free = true <-> deadlock_free M) /\
  (forall all, finding found path_goal = Some all ->
     all = true <-> forall s, initial model s -> has_path (fair M (fairness S)) s).

Section Checker.
  Context {tag : Type}.

  (** ** Graphs *)

  Notation graph_proof := (proof vertex tag net_argument).

  Definition validate_graph (G : graph) (S : settings) (proofs : list graph_proof) :=
    validate (graph_machine G) graph_theory S proofs.

  Definition graph_verdict (G : graph) := verdict_of (graph_machine G).

  Definition graph_states (G : graph) (S : settings) (pr : graph_proof) :=
    satisfying (graph_machine (from_every_vertex G)) graph_theory S pr.

  Theorem graph_verdicts_true G S proofs found :
    validate_graph G S proofs = Some found ->
    (forall P, is_true (graph_system G) S P (graph_verdict G S found P)) /\
    findings_are_true (graph_system G) S found.
  Proof.
    pose proof (graph_implements G). pose proof (@graph_justifies net_argument G). intro V.
    split; [ | split]; [eapply verdict_true | eapply deadlock_finding_true | eapply path_finding_true];
      eassumption.
  Qed.

  Theorem graph_states_true G S pr tree properties answers :
    graph_states G S pr tree properties = Some answers ->
    let model := graph_system (from_every_vertex G) in
    Forall2 (fun P answer => forall l, answer = Some l ->
      forall v, In v l <-> reachable (checked model S) v /\ is_satisfying model S P v)
    properties answers.
  Proof.
    intro H. eapply satisfying_true in H; [ | apply graph_implements | apply graph_justifies].
    induction H as [ | P answer ? ? exact]; constructor; trivial.
    intros states E v. now rewrite <- (exact states E), map_id.
  Qed.

  (** ** Nets *)

  Notation net_proof := (proof tokens tag net_argument).

  Definition validate_net (N : net) (S : settings) (proofs : list net_proof) :=
    validate (net_machine N) (net_theory N) S proofs.

  Definition net_verdict (N : net) := verdict_of (net_machine N).

  Definition net_states (N : net) (S : settings) (pr : net_proof) :=
    satisfying (net_machine N) (net_theory N) S pr.

  Theorem net_verdicts_true N S proofs found :
    validate_net N S proofs = Some found ->
    (forall P, is_true (net_system N) S P (net_verdict N S found P)) /\
    findings_are_true (net_system N) S found.
  Proof.
    pose proof (net_implements N). pose proof (net_justifies N). intro V.
    split; [ | split]; [eapply verdict_true | eapply deadlock_finding_true | eapply path_finding_true];
      eassumption.
  Qed.

  Theorem net_states_true N S pr tree properties answers :
    net_states N S pr tree properties = Some answers ->
    let model := net_system N in
    Forall2 (fun P answer => forall l, answer = Some l ->
      forall m, In m (map marking_of l) <-> reachable (checked model S) m /\ is_satisfying model S P m)
    properties answers.
  Proof. eapply satisfying_true; [apply net_implements | apply net_justifies]. Qed.
End Checker.
