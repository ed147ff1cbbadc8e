(** * What the checker needs to compute of a model *)

From Coq Require Import List PArith.
From Certl Require Import Spec.
Import ListNotations.

(** A [code] stands for a state. *)
Record machine (code : Type) := {
  starts : list code;
  successors : code -> list code;
  test : atom -> code -> bool;
  same_code : code -> code -> bool }.
Arguments starts {code}.
Arguments successors {code}.
Arguments test {code}.
Arguments same_code {code}.

Record implements {code state} (m : machine code) (M : system state) (decode : code -> state) := {
  starts_ok : forall s, initial M s <-> exists c, decode c = s /\ In c (starts m);
  successors_ok : forall c t, step M (decode c) t <-> exists d, decode d = t /\ In d (successors m c);
  test_ok : forall a c, test m a c = true <-> label M a (decode c);
  same_code_ok : forall c d, same_code m c d = true -> c = d }.
Arguments starts_ok {code state m M decode}.
Arguments successors_ok {code state m M decode}.
Arguments test_ok {code state m M decode}.
Arguments same_code_ok {code state m M decode}.

Lemma no_successors {code state} {m : machine code} {M : system state} {decode} :
  implements m M decode -> forall c, deadlock M (decode c) <-> successors m c = [].
Proof.
  intros I c. unfold deadlock. setoid_rewrite (successors_ok I). destruct (successors m c) as [ | d].
  - split; trivial. now intros _ t (? & _ & [ ]).
  - split; [ | easy]. intro H. destruct (H (decode d)). exists d. simpl. auto.
Qed.

Definition looping {code} (m : machine code) : machine code := {|
  starts := starts m;
  successors c := match successors m c with [] => [c] | some => some end;
  test := test m;
  same_code := same_code m |}.

Lemma looping_ok {code state} (m : machine code) (M : system state) decode :
  implements m M decode -> implements (looping m) (with_loops M) decode.
Proof.
  intro I. split; try apply I. intros c t. simpl. rewrite (successors_ok I), (no_successors I).
  destruct (successors m c); [ | intuition easy]. simpl. split.
  - intros [(? & _ & [ ]) | [_ ->]]. eauto.
  - intros (d & <- & [<- | [ ]]). auto.
Qed.

Lemma leads_to_without_loops {state} (M : system state) s t :
  leads_to (with_loops M) s t -> leads_to M s t.
Proof. induction 1 as [ | t u _ IH [St | [_ ->]]]; trivial; econstructor; eassumption. Qed.

(** ** What lemmas may know of a kind of model

    Each function gives cases, and a case is a list of facts that hold together. [argue] has the
    state that the others are reached from, and the facts of a branch by position. *)

Record theory (code fact argument : Type) := {
  literal_cases : atom -> bool -> option (list (list fact));
  fact_cases : fact -> list (list fact);
  argue : code -> argument -> (positive -> option fact) -> option (list (list fact)) }.
Arguments literal_cases {code fact argument}.
Arguments fact_cases {code fact argument}.
Arguments argue {code fact argument}.

Definition some_case {fact} (is_so : fact -> Prop) (cases : list (list fact)) :=
  exists case, In case cases /\ forall x, In x case -> is_so x.

Record justifies {code fact argument state} (T : theory code fact argument) (M : system state)
    (decode : code -> state) (is_so : state -> fact -> Prop) := {
  literal_cases_ok : forall a value cases s, literal_cases T a value = Some cases ->
    (if value then label M a s else ~ label M a s) -> some_case (is_so s) cases;
  fact_cases_ok : forall x s, is_so s x -> some_case (is_so s) (fact_cases T x);
  argue_ok : forall origin why facts cases s, argue T origin why facts = Some cases ->
    leads_to M (decode origin) s -> (forall i x, facts i = Some x -> is_so s x) ->
    some_case (is_so s) cases }.

Lemma justifies_loops {code fact argument state} (T : theory code fact argument)
    (M : system state) decode is_so :
  justifies T M decode is_so -> justifies T (with_loops M) decode is_so.
Proof.
  intros [literals facts arguments]. split; trivial. eauto using leads_to_without_loops.
Qed.
