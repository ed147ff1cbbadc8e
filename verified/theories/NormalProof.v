(** * The normal form means what the formula means *)

From Coq Require Import Arith Bool Lia Classical.
From Certl Require Import Spec Time Branching Nnf Normal.

Ltac compare_formulas :=
  repeat match goal with
  | |- context [equal ?a ?b] => destruct (equal_spec a b); simpl orb; cbv iota
  end.

(** ** State formulas stay state formulas *)

Definition local (f : nnf) := is_path f = false.

Lemma local_neg a : local a -> local (neg a).
Proof. unfold local. now rewrite is_path_neg. Qed.

Lemma local_conj a b : local a -> local b -> local (conj a b).
Proof. unfold local, conj. intros A B. compare_formulas; simpl; trivial. now rewrite A. Qed.

Lemma local_strict op a : local (op a) -> local (strict op a).
Proof. unfold strict. now compare_formulas. Qed.

Lemma local_folded op a b : local b -> local (op a b) -> local (folded op a b).
Proof. unfold folded. now compare_formulas. Qed.

Lemma local_goes_on only_fair : local (goes_on only_fair).
Proof. now destruct only_fair. Qed.

Ltac locality :=
  repeat first
    [ assumption | reflexivity | apply local_goes_on | apply local_neg | apply local_conj
    | apply local_strict | apply local_folded ].

Lemma local_er only_fair a b : local a -> local b -> local (er only_fair a b).
Proof. intros. destruct only_fair; unfold er; locality. Qed.

Lemma local_normal only_fair f : admissible true f = true ->
  state_formula f = true -> local (normal only_fair f).
Proof.
  induction f; simpl; try discriminate; rewrite ?andb_true_iff; intros A S;
    try (destruct value; reflexivity);
    try assert (local (normal only_fair f)) by tauto;
    try assert (local (normal only_fair f1)) by tauto;
    try assert (local (normal only_fair f2)) by tauto;
    repeat first [apply local_er | progress unfold weak | apply local_neg | progress locality].
Qed.

Lemma admissible_endless endless f : admissible endless f = true -> admissible true f = true.
Proof. induction f; simpl; rewrite ?andb_true_iff; tauto. Qed.

Section Correctness.
  Context {state : Type} (M : system state) (is_fair : path state -> Prop).
  Hypothesis fair_tails : tail_property M is_fair.
  Variables (only_fair endless : bool).

  Let counts := if only_fair then is_fair else maximal M.
  Hypothesis endless_paths :
    endless = true -> forall q, reachable M (q 0) -> counts q <-> is_fair q.

  Notation sem := (sem M is_fair).
  Notation true_at := (true_at M is_fair).
  Implicit Types P Q : path state -> nat -> Prop.

  Let counts_tails : tail_property M counts.
  Proof. unfold counts. destruct only_fair; [trivial | apply maximal_tail_property]. Qed.

  Definition inside (p : path state) := forall j, reachable M (p j).

  Definition means (a : nnf) P := forall p, inside p -> forall i, sem a p i <-> P p i.

  Lemma counts_inside p i q : inside p -> counts q -> q 0 = p i -> inside q.
  Proof. intros H C E j. apply maximal_reachable; [now apply (counts_maximal _ _ counts_tails) | now rewrite E]. Qed.

  Lemma means_as a P Q : means a P -> (forall p i, P p i <-> Q p i) -> means a Q.
  Proof. intros H E p Hp i. rewrite <- E. now apply H. Qed.

  Lemma means_true : means NTrue (fun _ _ => True).
  Proof. easy. Qed.

  Lemma means_false : means NFalse (fun _ _ => False).
  Proof. easy. Qed.

  Lemma means_neg a P : means a P -> means (neg a) (fun p i => ~ P p i).
  Proof. intros H p Hp i. now rewrite sem_neg, (H p). Qed.

  (** ** Folding changes nothing *)

  Lemma sem_conj a b p i : sem (conj a b) p i <-> sem a p i /\ sem b p i.
  Proof. unfold conj. compare_formulas; subst; rewrite ?sem_neg; simpl; tauto. Qed.

  Lemma sem_strict op a p i :
    ~ sem (op NFalse) p i -> sem (strict op a) p i <-> sem (op a) p i.
  Proof. unfold strict. compare_formulas; subst; simpl; tauto. Qed.

  Lemma sem_some_path a p i : sem (strict NE a) p i <-> some is_fair (p i) (fun q => sem a q 0).
  Proof. apply sem_strict. now intros (q & _ & _ & H). Qed.

  Lemma sem_path_until a b p i : sem (path_until a b) p i <-> until (sem a p) (sem b p) i.
  Proof.
    unfold path_until, folded. compare_formulas; subst; try reflexivity.
    - rewrite until_unfold. simpl. tauto.
    - split; [easy | now intros (k & _ & H & _)].
    - rewrite until_unfold. simpl. tauto.
  Qed.

  Lemma sem_folded op (until_op : (state -> Prop) -> (state -> Prop) -> state -> Prop) a b p i :
    sem (op a b) p i = until_op (true_at a) (true_at b) (p i) ->
    (forall (P Q : state -> Prop) s, Q s -> until_op P Q s) ->
    (forall (P Q : state -> Prop) s, until_op P Q s -> exists_until M P Q s) ->
    local b -> sem (folded op a b) p i <-> until_op (true_at a) (true_at b) (p i).
  Proof.
    intros E at_once weakest B. unfold folded. compare_formulas; subst; try (now rewrite E).
    - rewrite sem_state by trivial. split; [apply at_once | ].
      intro H. now apply weakest, exists_until_cases in H as [ | [ ]].
    - split; [easy | ]. intro H. now apply weakest in H as (q & _ & _ & k & _ & H & _).
    - split; [ | easy]. intro. now apply at_once.
  Qed.

  (** ** One lemma for each operator *)

  Lemma means_conj a b P Q : means a P -> means b Q -> means (conj a b) (fun p i => P p i /\ Q p i).
  Proof. intros A B p Hp i. now rewrite sem_conj, (A p), (B p). Qed.

  Lemma means_disj a b P Q : means a P -> means b Q -> means (disj a b) (fun p i => P p i \/ Q p i).
  Proof.
    intros A B. eapply means_as; [apply means_neg, means_conj; apply means_neg; eassumption | ].
    intros. simpl. tauto.
  Qed.

  Lemma means_iff a b P Q :
    means a P -> means b Q -> means (both_or_neither a b) (fun p i => P p i <-> Q p i).
  Proof.
    intros A B. eapply means_as.
    - apply means_disj; apply means_conj; try apply means_neg; eassumption.
    - intros. simpl. tauto.
  Qed.

  Lemma means_next a P : means a P -> means (next a) (fun p i => P p (i + 1)).
  Proof.
    intros A p Hp i. rewrite <- (A p Hp), Nat.add_1_r. unfold next, strict.
    compare_formulas; now subst.
  Qed.

  Lemma means_until a b P Q :
    means a P -> means b Q -> means (path_until a b) (fun p => until (P p) (Q p)).
  Proof. intros A B p Hp i. rewrite sem_path_until. apply until_same; intro; auto. Qed.

  Lemma means_release a b P Q :
    means a P -> means b Q -> means (path_release a b) (fun p => release (P p) (Q p)).
  Proof.
    intros A B. eapply means_as; [apply means_neg, means_until; apply means_neg; eassumption | ].
    intros. symmetry. apply release_not_until; intro; tauto.
  Qed.

  Lemma means_some a P :
    (forall q, reachable M (q 0) -> counts q <-> is_fair q) ->
    means a P -> means (strict NE a) (fun p i => some counts (p i) (fun q => P q 0)).
  Proof.
    intros agree A p Hp i. rewrite sem_some_path.
    assert (same_paths : forall q, q 0 = p i -> counts q <-> is_fair q).
    { intros q E. apply agree. now rewrite E. }
    transitivity (some counts (p i) (fun q => sem a q 0)).
    - split; intros (q & C & E & H); exists q; (split; [now apply same_paths | auto]).
    - apply some_same. intros q C E. apply A. eauto using counts_inside.
  Qed.

  Lemma goes_on_means s : true_at (goes_on only_fair) s <-> has_path counts s.
  Proof.
    clear. unfold counts. destruct only_fair; cbn.
    - unfold some, has_path. firstorder.
    - split; trivial. intro. apply maximal_exists.
  Qed.

  Lemma on_path a s : true_at (conj a (goes_on only_fair)) s <-> true_at a s /\ has_path counts s.
  Proof. rewrite <- goes_on_means. apply sem_conj. Qed.

  Lemma means_along a P q : local a -> means a P -> inside q -> same (along (true_at a) q) (P q).
  Proof. intros L A Hq j. unfold along. rewrite <- sem_state; auto. Qed.

  Lemma means_ex a P : local a -> means a P ->
    means (ex only_fair a) (fun p i => some counts (p i) (fun q => step M (q 0) (q 1) /\ P q 1)).
  Proof.
    intros L A p Hp i. unfold ex. rewrite sem_strict by now intros (t & _ & H).
    simpl. setoid_rewrite on_path. rewrite (next_on_path M counts counts_tails).
    apply some_same. intros q C E.
    now rewrite <- (means_along a P q L A (counts_inside _ _ _ Hp C E) 1).
  Qed.

  Section Binary.
    Variables (a b : nnf) (P Q : path state -> nat -> Prop).
    Hypotheses (La : local a) (Lb : local b) (A : means a P) (B : means b Q).

    Lemma means_eu :
      means (eu only_fair a b) (fun p i => some counts (p i) (fun q => until (P q) (Q q) 0)).
    Proof.
      intros p Hp i. unfold eu.
      rewrite (sem_folded NEU (exists_until M)); auto using exists_until_now; [ | locality].
      transitivity (some_until counts (true_at a) (true_at b) (p i)).
      - rewrite <- (until_on_path M counts counts_tails). apply some_same. intros q _ _.
        apply until_same; intro; [reflexivity | apply on_path].
      - apply some_same. intros q C E. apply until_same; eauto using means_along, counts_inside.
    Qed.

    Lemma means_all_until : only_fair = false ->
      means (folded NAU a b) (fun p i => every counts (p i) (fun q => until (P q) (Q q) 0)).
    Proof.
      intros unfair p Hp i.
      rewrite (sem_folded NAU (all_until M)); auto using all_until_now, all_until_exists.
      unfold all_until. replace (maximal M) with counts by (unfold counts; now rewrite unfair).
      apply every_same. intros q C E. apply until_same; eauto using means_along, counts_inside.
    Qed.
  End Binary.

  Lemma means_er a b P Q : local a -> local b -> means a P -> means b Q ->
    means (er only_fair a b) (fun p i => some counts (p i) (fun q => release (P q) (Q q) 0)).
  Proof.
    intros La Lb A B. unfold er. destruct (bool_dec only_fair true) as [E | E].
    - rewrite E at 1. eapply means_as; [apply means_disj | ].
      + apply means_eu; [ | | | apply means_conj]; try eassumption. locality.
      + apply means_some; [unfold counts; now rewrite E | ].
        apply means_release; [apply means_false | eassumption].
      + intros p i. unfold some. setoid_rewrite always_release.
        setoid_rewrite (release_cases (P _)). clear. firstorder.
    - apply not_true_is_false in E. rewrite E at 1. eapply means_as.
      + apply means_neg, means_all_until; try apply means_neg; try eassumption; locality.
      + intros p i. symmetry. apply some_not_every. intro. apply release_not_until; intro; tauto.
  Qed.

  Lemma means_ar a b P Q : local a -> local b -> means a P -> means b Q ->
    means (dual (eu only_fair) a b) (fun p i => every counts (p i) (fun q => release (P q) (Q q) 0)).
  Proof.
    intros La Lb A B. eapply means_as.
    - apply means_neg, means_eu; try apply means_neg; try eassumption; locality.
    - intros p i. symmetry. apply every_not_some. intro. apply release_not_until; intro; tauto.
  Qed.

  Lemma means_au a b P Q : local a -> local b -> means a P -> means b Q ->
    means (dual (er only_fair) a b) (fun p i => every counts (p i) (fun q => until (P q) (Q q) 0)).
  Proof.
    intros La Lb A B. eapply means_as.
    - apply means_neg, means_er; try apply means_neg; try eassumption; locality.
    - intros p i. symmetry. apply every_not_some. intro. apply until_not_release; intro; tauto.
  Qed.

  Lemma means_since a b P Q : means a P -> means b Q -> means (NS a b) (fun p => since (P p) (Q p)).
  Proof. intros A B p Hp i. apply since_same; intro; auto. Qed.

  Lemma means_trigger a b P Q :
    means a P -> means b Q -> means (NT a b) (fun p => trigger (P p) (Q p)).
  Proof. intros A B p Hp i. apply trigger_same; intro; auto. Qed.

  (** Applies the lemma of an operator, and leaves only that its meaning is the written one. *)
  Ltac by_lemma lemma :=
    eapply means_as;
    [ apply lemma;
      first [ eassumption | apply means_true | apply means_false
            | apply means_neg; eassumption | apply means_disj; eassumption | now locality ]
    | intros q i; simpl; try reflexivity ].

  Ltac derived law := first [apply some_same | apply every_same]; intros; apply law.

  Theorem normal_correct f :
    admissible endless f = true -> means (normal only_fair f) (sat M counts f).
  Proof.
    assert (L : forall g, state_formula g = true -> admissible endless g = true ->
                local (normal only_fair g)) by eauto using local_normal, admissible_endless.
    induction f; cbn [admissible normal]; rewrite ?andb_true_iff; intro ok;
      try specialize (IHf ltac:(tauto));
      try (specialize (IHf1 ltac:(tauto)); specialize (IHf2 ltac:(tauto)));
      try assert (local (normal only_fair f)) by (apply L; tauto);
      try assert (local (normal only_fair f1)) by (apply L; tauto);
      try assert (local (normal only_fair f2)) by (apply L; tauto).
    - now destruct value.
    - easy.
    - by_lemma means_neg.
    - by_lemma means_conj.
    - by_lemma means_disj.
    - by_lemma means_iff. tauto.
    - by_lemma means_disj. tauto.
    - by_lemma means_iff.
    - by_lemma means_ex.
    - by_lemma means_eu. derived eventually_until.
    - by_lemma means_er. derived always_release.
    - eapply means_as; [apply means_neg, means_ex; [locality | apply means_neg, IHf] | ].
      intros q i. symmetry. apply every_not_some. intro. tauto.
    - by_lemma means_au. derived eventually_until.
    - by_lemma means_ar. derived always_release.
    - by_lemma means_eu.
    - by_lemma means_er. derived weak_until_release.
    - by_lemma means_er.
    - by_lemma means_au.
    - by_lemma means_ar. derived weak_until_release.
    - by_lemma means_ar.
    - apply means_some; tauto.
    - eapply means_as; [apply means_neg, means_some; [tauto | apply means_neg, IHf] | ].
      intros q i. symmetry. apply every_not_some. intro. tauto.
    - by_lemma means_next.
    - by_lemma means_until. apply eventually_until.
    - by_lemma means_release. apply always_release.
    - by_lemma means_until.
    - by_lemma means_release. apply weak_until_release.
    - by_lemma means_release.
    - intros q Hq i. simpl. now rewrite (IHf q).
    - intros q Hq i. simpl. now rewrite (IHf q).
    - by_lemma means_since. apply once_since.
    - by_lemma means_trigger. apply historically_trigger.
    - by_lemma means_since.
    - by_lemma means_trigger.
  Qed.

  Corollary normal_satisfies f s : admissible endless (closed f) = true -> reachable M s ->
    true_at (normal only_fair (closed f)) s <-> satisfies M counts s f.
  Proof. intros ok R. now apply normal_correct. Qed.
End Correctness.
