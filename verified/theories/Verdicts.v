(** * From checked proofs to verdicts *)

From Coq Require Import Arith Bool List Lia Classical.
From Certl Require Import Spec Branching Nnf Normal NormalProof Trie Machine Rules.
From Certl Require Sites PathSound.
Import ListNotations.

(** Goals, each with whether it holds in all initial states. *)
Definition findings := list (nnf * bool).

Definition finding (found : findings) (g : nnf) : option bool :=
  option_map snd (find (fun entry => equal (fst entry) g) found).

Definition is_proved (found : findings) (g : nnf) :=
  match finding found g with Some true => true | _ => false end.

(** [AG EX TRUE] *)
Definition always_moves := NAR NFalse (NEX NTrue).

Section Verdicts.
  Context {code tag fact argument : Type} (m : machine code) (T : theory code fact argument).
  Variable S : settings.

  Definition checked_machine := match mode S with Loop => looping m | _ => m end.

  Definition constraints := map (fun c => normal false (closed c)) (fairness S).
  Definition constraints_admissible := forallb (fun c => admissible false (closed c)) (fairness S).

  Definition normal_form (P : property) := normal (only_fair_paths S P) (closed (statement P)).
  Definition no_path (P : property) := neg (goes_on (only_fair_paths S P)).
  Definition goal_of (P : property) := disj (normal_form P) (no_path P).

  (** What the proofs show, or [None] if one of them breaks a rule. *)
  Definition validate (proofs : list (proof code tag argument)) : option findings :=
    if constraints_admissible && forallb (check_proof checked_machine T constraints) proofs
    then Some (flat_map conclusions proofs)
    else None.

  (** Whether the normal form may be used, given whether it is known that no path ends. *)
  Definition is_covered (no_path_ends : bool) (P : property) :=
    let no_fairness := match fairness S with [] => true | _ => false end in
    admissible (only_fair_paths S P || no_fairness && no_path_ends) (closed (statement P)).

  Definition never_ends found := match mode S with Loop => true | _ => is_proved found always_moves end.

  Definition may_answer found :=
    match mode S with Refuse => is_proved found always_moves | _ => true end.

  Definition is_vacuous found (P : property) : option bool :=
    if only_fair_paths S P then finding found (no_path P)
    else Some (match starts m with [] => true | _ => false end).

  Definition verdict_of (found : findings) (P : property) : verdict :=
    if may_answer found && is_covered (never_ends found) P then
      match finding found (goal_of P), is_vacuous found P with
      | Some false, _ => Fails
      | Some true, Some false => Holds
      | Some true, Some true => HoldsVacuously
      | _, _ => Unknown
      end
    else Unknown.

  (** ** Soundness *)

  Context {state : Type} (model : system state) (decode : code -> state).
  Context (is_so : state -> fact -> Prop).
  Hypotheses (I : implements m model decode) (J : justifies T model decode is_so).

  Notation M := (checked model S).
  Notation is_fair := (fair M (fairness S)).
  Notation true_at := (true_at M is_fair).

  Lemma checked_implements : implements checked_machine M decode.
  Proof. unfold checked_machine, checked. destruct (mode S); auto using looping_ok. Qed.

  Lemma checked_justifies : justifies T M decode is_so.
  Proof. unfold checked. destruct (mode S); auto using justifies_loops. Qed.

  Lemma checked_initial s : initial M s <-> initial model s.
  Proof. unfold checked. now destruct (mode S). Qed.

  Lemma fair_by_constraints : constraints_admissible = true ->
    forall q, reachable M (q 0) -> is_fair q <-> infinite M q /\
      forall g, In g constraints -> forall i, exists j, i <= j /\ true_at g (q j).
  Proof.
    unfold constraints_admissible. rewrite forallb_forall. intros ok q R.
    assert (E : infinite M q -> forall c j, In c (fairness S) ->
              true_at (normal false (closed c)) (q j) <-> satisfies M (maximal M) (q j) c).
    { intros Inf c j C. apply (normal_satisfies M is_fair (fair_tail_property _ _) false false);
        [easy | auto | ]. apply maximal_reachable; auto using infinite_maximal. }
    split; intros [Inf often]; (split; [trivial | ]).
    - intros g G i. apply in_map_iff in G as (c & <- & C).
      destruct (often c C i) as (j & ? & ?); [lia | ]. exists j. now rewrite E.
    - intros c C i _. destruct (often _ (in_map _ _ _ C) i) as (j & ? & ?). exists j. now rewrite <- E.
  Qed.

  Definition setting_of (pr : proof code tag argument) (ok : constraints_admissible = true)
      (accepted : check_claims checked_machine T constraints pr = true) : Sites.setting :=
    Sites.Build_setting _ _ _ _ _ _ _ _ _ _ _ _ pr
      checked_implements checked_justifies (fair_by_constraints ok) accepted.

  Lemma covered_means no_path_ends P s : is_covered no_path_ends P = true ->
    (no_path_ends = true -> deadlock_free M) -> reachable M s ->
    true_at (normal_form P) s <-> is_satisfying model S P s.
  Proof.
    intros covered endless R. eapply normal_satisfies; eauto using fair_tail_property.
    destruct (only_fair_paths S P); [easy | ]. destruct (fairness S); [ | easy].
    intros E q R0. split; [ | intros [? _]; now apply infinite_maximal].
    intro Max. split; [ | easy]. intro i. destruct (Max i) as [ | [D _]]; trivial.
    now apply endless in D; auto using maximal_reachable.
  Qed.

  Lemma no_path_means P s : true_at (no_path P) s <-> ~ has_path (counted model S P) s.
  Proof. unfold no_path. rewrite true_at_neg. apply not_iff_compat, goes_on_means. Qed.

  Lemma always_moves_means : (forall s, initial M s -> true_at always_moves s) <-> deadlock_free M.
  Proof.
    split.
    - intros H t (s & Init & L) D.
      assert (A : true_at always_moves t).
      { clear D. induction L as [ | t u _ A St]; auto.
        apply all_release_unfold in A as [_ [[ ] | A]]. now apply A. }
      apply all_release_unfold in A as [(u & St & _) _]. now apply D in St.
    - intros H s Init. apply (all_release_invariant M _ _ (reachable M)); [ | now apply reachable_initial].
      intros t R. split; [ | right; eauto using reachable_step].
      apply H, not_all_not_ex in R as [u St]. now exists u.
  Qed.

  Section Found.
    Variables (proofs : list (proof code tag argument)) (found : findings).
    Hypothesis validated : validate proofs = Some found.

    Lemma finding_true g holds : finding found g = Some holds ->
      holds = true <-> forall s, initial M s -> true_at g s.
    Proof.
      unfold finding. destruct (find _ found) as [[f b] | ] eqn:E; [intros [= ->] | easy].
      apply find_some in E as [F E]. apply equal_eq in E. simpl in E. subst f.
      revert validated. unfold validate. destruct (_ && _) eqn:H; [intros [= <-] | easy].
      apply andb_true_iff in H as [ok H]. apply in_flat_map in F as (pr & Pr & F).
      rewrite forallb_forall in H. apply H, andb_true_iff in Pr as [accepted follow].
      rewrite forallb_forall in follow. apply follow in F.
      apply (@PathSound.follows_sound (setting_of pr ok accepted)) in F. simpl in F.
      destruct holds; [tauto | ]. destruct F as (s & ? & N). split; [easy | ]. intro A. destruct N. auto.
    Qed.

    Theorem deadlock_finding_true free :
      finding found always_moves = Some free -> free = true <-> deadlock_free M.
    Proof. rewrite <- always_moves_means. apply finding_true. Qed.

    Theorem path_finding_true all : finding found (goes_on true) = Some all ->
      all = true <-> forall s, initial model s -> has_path is_fair s.
    Proof.
      intro H. rewrite (finding_true _ _ H). setoid_rewrite checked_initial.
      now setoid_rewrite (goes_on_means M is_fair true).
    Qed.

    Lemma proved_free : is_proved found always_moves = true -> deadlock_free M.
    Proof.
      unfold is_proved. destruct (finding _ _) as [[ | ] | ] eqn:E; try easy.
      now apply deadlock_finding_true.
    Qed.

    Lemma never_ends_true : never_ends found = true -> deadlock_free M.
    Proof.
      pose proof proved_free as H. unfold never_ends, checked in *. destruct (mode S); trivial.
      intros _ s _ D. apply (D s). right. split; trivial. intros t St. apply (D t). now left.
    Qed.

    Lemma is_vacuous_true P vacuous :
      is_vacuous found P = Some vacuous -> vacuous = true <-> forall s, ~ is_start model S P s.
    Proof.
      unfold is_vacuous, is_start. destruct (only_fair_paths S P) eqn:E.
      - intro H. rewrite (finding_true _ _ H). setoid_rewrite checked_initial.
        setoid_rewrite no_path_means. split; [intros A s [? ?]; now apply (A s) | ].
        intros A s ? ?. now apply (A s).
      - intros [= <-]. setoid_rewrite (starts_ok I). destruct (starts m) as [ | c].
        + split; trivial. now intros _ s [(c & _ & [ ]) _].
        + split; [easy | ]. intro H. destruct (H (decode c)). split; [simpl; eauto | ].
          unfold counted. rewrite E. apply maximal_exists.
    Qed.

    Theorem verdict_true P : is_true model S P (verdict_of found P).
    Proof.
      unfold verdict_of. destruct (_ && _) eqn:H; [ | easy]. apply andb_true_iff in H as [may covered].
      assert (not_refused model S).
      { pose proof proved_free as H. intro E. unfold may_answer, checked in *. rewrite E in *. auto. }
      destruct (finding found (goal_of P)) as [b | ] eqn:G; [apply finding_true in G | easy].
      assert (goal_means : b = true <-> holds model S P).
      { rewrite G. unfold holds, is_start. setoid_rewrite <- checked_initial.
        enough (E : forall s, initial M s -> true_at (goal_of P) s <->
                      (has_path (counted model S P) s -> is_satisfying model S P s))
          by (split; [intros A s [? ?]; apply E | intros A s ?; apply E]; auto).
        intros s Init. unfold goal_of, disj, dual. rewrite true_at_neg. unfold Nnf.true_at.
        rewrite sem_conj, !sem_neg. fold (true_at (normal_form P) s) (true_at (no_path P) s).
        rewrite no_path_means, (covered_means _ P s covered never_ends_true) by now apply reachable_initial.
        clear. tauto. }
      destruct b; [ | split; [trivial | now rewrite <- goal_means]].
      destruct (is_vacuous found P) as [[ | ] | ] eqn:V; [ | | easy]; apply is_vacuous_true in V.
      - split; [trivial | now apply V].
      - split; trivial. split; [now apply goal_means | ]. apply not_all_not_ex. now rewrite <- V.
    Qed.
  End Found.
End Verdicts.
