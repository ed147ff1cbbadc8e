(** * The satisfying states: the rules [every_state] and [partition] *)

From Coq Require Import Bool List NArith.
From Certl Require Import Spec Branching Nnf Trie Machine Rules Verdicts.
From Certl Require Sites PathSound.
Import ListNotations.

(** Why each listed state is reachable: it is initial, or follows one of smaller depth. *)
Record ancestry (code tag : Type) := { depth : tag -> N; parent : tag -> option code }.
Arguments depth {code tag}.
Arguments parent {code tag}.

Section Partition.
  Context {code tag fact argument : Type} (base : machine code) (T : theory code fact argument).
  Variables (S : settings) (pr : proof code tag argument) (tree : ancestry code tag).
  Let m := checked_machine base S.

  Definition is_listed (c : code) := if locate m pr c then true else false.

  Definition add_start (t : trie (option (code * unit))) (c : code) :=
    match hint (listed pr) c with Some position => set None t position (Some (c, tt)) | None => t end.

  Definition start_table := {| entries := fold_left add_start (starts m) Leaf; hint := hint (listed pr) |}.

  Definition follows_parent (c : code) (t : tag) :=
    match parent tree t with
    | Some before =>
        match locate m pr before with
        | Some u => (depth tree u <? depth tree t)%N && existsb (same_code m c) (successors m before)
        | None => false
        end
    | None => false
    end.

  Definition belongs (initial_states : table code unit) (c : code) (t : tag) :=
    forallb is_listed (successors m c) &&
    (if lookup (same_code m) initial_states c then true else follows_parent c t).

  Definition every_state :=
    forallb is_listed (starts m) && all_stored (belongs start_table) (entries (listed pr)).

  Definition all_move :=
    all_stored (fun c _ => match successors m c with [] => false | _ => true end) (entries (listed pr)).

  Definition partition (yes no : extent) : option (list code) :=
    if all_stored (fun _ t => has_tag yes t || has_tag no t) (entries (listed pr))
    then Some (collect (fun c t => if has_tag yes t then [c] else []) (entries (listed pr)) [])
    else None.

  Definition states_of (no_path_ends : bool) (P : property) :=
    if is_covered S no_path_ends P
    then partition (extent_of pr (normal_form S P)) (extent_of pr (neg (normal_form S P)))
    else None.

  (** The satisfying states of each property that the proof settles, or [None] if it breaks a rule. *)
  Definition satisfying (properties : list property) : option (list (option (list code))) :=
    if constraints_admissible S && check_claims m T (constraints S) pr && every_state
    then Some (map (states_of all_move) properties)
    else None.

  (** ** Soundness *)

  Context {state : Type} (model : system state) (decode : code -> state).
  Context (is_so : state -> fact -> Prop).
  Hypotheses (I : implements base model decode) (J : justifies T model decode is_so).
  Notation M := (checked model S).

  Let IM : implements m M decode := checked_implements base S model decode I.

  Lemma lookup_code {V} (t : table code V) c v : lookup (same_code m) t c = Some v -> has_entry t c v.
  Proof.
    intro E. apply lookup_entry in E as (found & L & E). now apply (same_code_ok IM) in E as <-.
  Qed.

  Lemma all_listed l c : forallb is_listed l = true -> In c l -> exists t, has_entry (listed pr) c t.
  Proof.
    rewrite forallb_forall. intros H C. apply H in C. unfold is_listed in C.
    destruct (locate m pr c) eqn:E; [eauto using lookup_code | easy].
  Qed.

  Lemma start_table_starts c : has_entry start_table c tt -> In c (starts m).
  Proof.
    unfold has_entry. simpl. induction (starts m) as [ | d l IH] using rev_ind; [now intros [? ?] | ].
    rewrite fold_left_app, in_app_iff. simpl. unfold add_start at 1.
    destruct (hint _ d); auto. intros [position H]. rewrite get_set in H.
    destruct (Pos.eqb _ _); [injection H; auto | left; apply IH; now exists position].
  Qed.

  Lemma listed_reachable : every_state = true ->
    forall s, reachable M s <-> exists c t, has_entry (listed pr) c t /\ decode c = s.
  Proof.
    intro H. apply andb_true_iff in H as [first H].
    pose proof (fun c t L => andb_prop _ _ (all_stored_ok _ _ c t H L)) as each. intro s. split.
    - intros (r & Init & L). induction L as [ | s u _ (c & t & L & <-) St].
      + apply (starts_ok IM) in Init as (c & <- & C). destruct (all_listed _ _ first C). eauto.
      + apply (successors_ok IM) in St as (d & <- & D).
        destruct (all_listed _ _ (proj1 (each c t L)) D). eauto.
    - intros (c & t & L & <-). remember (depth tree t) as n eqn:E. revert c t L E.
      induction n as [n IH] using (well_founded_ind N.lt_wf_0). intros c t L ->.
      destruct (each c t L) as [_ B]. destruct (lookup _ start_table c) as [[ ] | ] eqn:Start.
      + apply reachable_initial, (starts_ok IM). eauto using start_table_starts, lookup_code.
      + unfold follows_parent in B. destruct (parent tree t) as [before | ]; [ | easy].
        destruct (locate m pr before) as [u | ] eqn:U; [apply lookup_code in U | easy].
        rewrite andb_true_iff, N.ltb_lt, existsb_exists in B. destruct B as (lower & d & D & same).
        apply (same_code_ok IM) in same as <-. apply reachable_step with (decode before); [eauto | ].
        apply (successors_ok IM). eauto.
  Qed.

  (** The list has exactly the reachable states that satisfy the property. *)
  Definition is_exact (P : property) (answer : option (list code)) := forall l, answer = Some l ->
    forall s, In s (map decode l) <-> reachable M s /\ is_satisfying model S P s.

  Theorem satisfying_true properties answers :
    satisfying properties = Some answers -> Forall2 is_exact properties answers.
  Proof.
    unfold satisfying. destruct (_ && _) eqn:H; [intros [= <-] | easy].
    rewrite !andb_true_iff in H. destruct H as [[ok accepted] H].
    pose proof (listed_reachable H) as reach.
    pose (setting := setting_of base T S model decode is_so I J pr ok accepted).
    assert (claim_true : forall f c t, has_entry (listed pr) c t ->
              has_tag (extent_of pr f) t = true -> true_at M (fair M (fairness S)) f (decode c)).
    { intros f c t L. apply (@Sites.sound_here setting f c t (PathSound.claims_sound f) L), reach. eauto. }
    assert (moving : all_move = true -> deadlock_free M).
    { intros A s R. apply reach in R as (c & t & L & <-). rewrite (no_successors IM). intro E.
      apply (all_stored_ok _ _ c t) in A; trivial. cbv beta in A. now rewrite E in A. }
    induction properties as [ | P rest]; constructor; trivial. intro l. unfold states_of, partition.
    destruct (is_covered _ _ _) eqn:covered; [ | easy].
    destruct (all_stored _ _) eqn:split_up in |- *; [intros [= <-] s | easy].
    pose proof (fun s => covered_means S model _ P s covered moving) as meaning.
    rewrite in_map_iff. setoid_rewrite in_collect. split.
    - intros (c & <- & [(d & t & L & C) | [ ]]). destruct (has_tag _ t) eqn:Y in C; [ | easy].
      destruct C as [-> | [ ]]. assert (reachable M (decode c)) by (apply reach; eauto).
      rewrite <- meaning; eauto.
    - intros [R Sat]. apply meaning in Sat; trivial. apply reach in R as (c & t & L & <-).
      exists c. split; trivial. left. exists c, t. split; trivial.
      apply (all_stored_ok _ _ c t), orb_true_iff in split_up as [-> | N]; [now left | | trivial].
      now apply (claim_true _ c t L), true_at_neg in N.
  Qed.
End Partition.
