(** * The operators of CTL over maximal paths, one step at a time *)

From Coq Require Import Arith Lia Classical.
From Certl Require Import Spec Time Runs.

Definition stay {state} (s : state) : path state := fun _ => s.
Definition along {state} (P : state -> Prop) (p : path state) := fun j => P (p j).
Definition tail {state} (p : path state) : path state := fun j => p (S j).
Definition prepend {state} (s : state) (p : path state) : path state :=
  fun j => match j with 0 => s | S j => p j end.

Section Quantifiers.
  Context {state : Type} (counts : path state -> Prop) (s : state) (P Q : path state -> Prop).

  Lemma every_not_some : (forall q, P q <-> ~ Q q) -> every counts s P <-> ~ some counts s Q.
  Proof. unfold every, some. intro H. setoid_rewrite H. firstorder. Qed.

  Lemma some_same :
    (forall q, counts q -> q 0 = s -> P q <-> Q q) -> some counts s P <-> some counts s Q.
  Proof. unfold some. firstorder. Qed.

  Lemma every_same :
    (forall q, counts q -> q 0 = s -> P q <-> Q q) -> every counts s P <-> every counts s Q.
  Proof. unfold every. firstorder. Qed.
End Quantifiers.

Lemma some_not_every {state} counts (s : state) P Q :
  (forall q, P q <-> ~ Q q) -> some counts s P <-> ~ every counts s Q.
Proof.
  intro H. rewrite (every_not_some counts s Q P); [tauto | ]. intro q. specialize (H q). tauto.
Qed.

Section Branching.
  Context {state : Type} (M : system state).
  Implicit Types (s t : state) (p q : path state) (P Q : state -> Prop).

  Lemma maximal_at p i :
    maximal M p -> step M (p i) (p (S i)) \/ (deadlock M (p i) /\ p (S i) = p i).
  Proof. intro H. rewrite <- Nat.add_1_r. apply H. Qed.

  Lemma infinite_at p i : infinite M p -> step M (p i) (p (S i)).
  Proof. intro H. rewrite <- Nat.add_1_r. apply H. Qed.

  Lemma infinite_maximal p : infinite M p -> maximal M p.
  Proof. intros H i. now left. Qed.

  Lemma reachable_step s t : reachable M s -> step M s t -> reachable M t.
  Proof. intros (r & H & L) St. exists r. split; trivial. now apply one_more with s. Qed.

  Lemma reachable_initial s : initial M s -> reachable M s.
  Proof. exists s. split; trivial. constructor. Qed.

  (** What no step leaves, no path leaves. *)
  Lemma maximal_stays (Inv : state -> Prop) p :
    (forall s t, Inv s -> step M s t -> Inv t) -> maximal M p -> Inv (p 0) -> forall i, Inv (p i).
  Proof.
    intros closed H start. induction i; trivial.
    destruct (maximal_at p i H) as [ | [_ ->]]; eauto.
  Qed.

  Lemma maximal_reachable p : maximal M p -> reachable M (p 0) -> forall i, reachable M (p i).
  Proof. apply maximal_stays, reachable_step. Qed.

  (** A path that stays within an invariant, for as long as that has a step that keeps it. *)
  Lemma maximal_within (Inv : state -> Prop) s : exists p, maximal M p /\ p 0 = s /\
    forall i, (exists t, step M (p i) t /\ Inv t) -> Inv (p (S i)).
  Proof.
    destruct (dependent_choice (fun _ => True) (fun s t =>
      (step M s t \/ (deadlock M s /\ t = s)) /\ ((exists u, step M s u /\ Inv u) -> Inv t)))
      with (x := s) as (p & start & H); trivial.
    - intros r _. destruct (classic (exists u, step M r u /\ Inv u)) as [(u & ? & ?) | N].
      + exists u. tauto.
      + destruct (classic (exists u, step M r u)) as [[u ?] | D]; [exists u; tauto | ].
        exists r. assert (deadlock M r) by (intros u ?; eauto). tauto.
    - exists p. repeat split; trivial; intro i; [rewrite Nat.add_1_r | ]; apply H.
  Qed.

  Lemma maximal_exists s : has_path (maximal M) s.
  Proof. destruct (maximal_within (fun _ => True) s) as (p & ? & ? & _). now exists p. Qed.

  (** A set of maximal paths in which what counts does not depend on how a path begins. *)
  Record tail_property (counts : path state -> Prop) : Prop := {
    counts_maximal : forall p, counts p -> maximal M p;
    counts_tail : forall p, counts p -> counts (tail p);
    counts_prepend : forall s p, step M s (p 0) -> counts p -> counts (prepend s p) }.

  Lemma maximal_tail_property : tail_property (maximal M).
  Proof.
    split; trivial.
    - intros p H i. apply (H (S i)).
    - intros s p St H [ | i]; [now left | apply H].
  Qed.

  Lemma fair_tail_property constraints : tail_property (fair M constraints).
  Proof.
    split.
    - intros p [H _]. now apply infinite_maximal.
    - intros p [H often]. split; [intro i; apply (H (S i)) | ]. intros c Hc i _.
      destruct (often c Hc (S i)) as ([ | k] & ? & ?); try lia. exists k. split; [lia | trivial].
    - intros s p St [H often]. split; [intros [ | i]; [trivial | apply H] | ]. intros c Hc i _.
      destruct (often c Hc i) as (k & ? & ?); try lia. exists (S k). split; [lia | trivial].
  Qed.

  Definition some_until counts P Q s := some counts s (fun q => until (along P q) (along Q q) 0).
  Definition exists_until := some_until (maximal M).
  Definition all_until P Q s := every (maximal M) s (fun q => until (along P q) (along Q q) 0).
  Definition exists_release P Q s :=
    some (maximal M) s (fun q => release (along P q) (along Q q) 0).
  Definition all_release P Q s := every (maximal M) s (fun q => release (along P q) (along Q q) 0).

  Section Counted.
    Context (counts : path state -> Prop) (T : tail_property counts).

    Lemma some_until_now P Q s : has_path counts s -> Q s -> some_until counts P Q s.
    Proof. intros (q & C & <-) H. exists q. repeat split; trivial. apply until_unfold. now left. Qed.

    Lemma some_until_later P Q s t :
      P s -> step M s t -> some_until counts P Q t -> some_until counts P Q s.
    Proof.
      intros H St (q & C & <- & U). exists (prepend s q). repeat split; [now apply (counts_prepend _ T) | ].
      apply until_unfold. right. split; trivial. now apply until_shift.
    Qed.

    Lemma has_path_later q k : counts q -> has_path counts (q k).
    Proof.
      revert q. induction k; intros q C; [now exists q | ]. apply (IHk (tail q)). now apply (counts_tail _ T).
    Qed.

    (** A path that counts may be put together from any beginning and an end that counts. *)
    Lemma until_on_path P Q s :
      exists_until P (fun t => Q t /\ has_path counts t) s <-> some_until counts P Q s.
    Proof.
      split.
      - intros (q & Hq & <- & k & _ & [Qk goes_on] & before). revert q Hq Qk goes_on before.
        induction k; intros q Hq Qk goes_on before; [now apply some_until_now | ].
        assert (later : some_until counts P Q (q 1)).
        { apply (IHk (tail q)); trivial; [now apply (counts_tail _ maximal_tail_property) | ].
          intros j Hj. apply (before (S j)). lia. }
        destruct (maximal_at q 0 Hq) as [St | [_ <-]]; trivial.
        apply some_until_later with (q 1); trivial. apply (before 0). lia.
      - intros (q & C & start & k & Hk & Qk & before). exists q. repeat split; [now apply (counts_maximal _ T) | trivial | ].
        exists k. repeat split; trivial. now apply has_path_later.
    Qed.

    Lemma next_on_path P s :
      (exists t, step M s t /\ P t /\ has_path counts t) <->
      some counts s (fun q => step M (q 0) (q 1) /\ P (q 1)).
    Proof.
      split.
      - intros (t & St & H & q & C & <-). exists (prepend s q). repeat split; trivial. now apply (counts_prepend _ T).
      - intros (q & C & <- & St & H). exists (q 1). repeat split; trivial. now apply has_path_later.
    Qed.
  End Counted.

  Lemma exists_until_now P Q s : Q s -> exists_until P Q s.
  Proof. apply some_until_now, maximal_exists. Qed.

  Lemma exists_until_later P Q s t : P s -> step M s t -> exists_until P Q t -> exists_until P Q s.
  Proof. apply some_until_later, maximal_tail_property. Qed.

  Lemma all_until_now P Q s : Q s -> all_until P Q s.
  Proof. intros H q _ <-. apply until_unfold. now left. Qed.

  Lemma all_until_later P Q s :
    P s -> ~ deadlock M s -> (forall t, step M s t -> all_until P Q t) -> all_until P Q s.
  Proof.
    intros H moves later q Hq <-. apply until_unfold. right. split; trivial. apply until_shift.
    destruct (maximal_at q 0 Hq) as [St | [ ]]; [ | tauto].
    apply (later _ St (tail q)); trivial. now apply (counts_tail _ maximal_tail_property).
  Qed.

  Lemma all_until_exists P Q s : all_until P Q s -> exists_until P Q s.
  Proof. intro H. destruct (maximal_exists s) as (q & ? & ?). exists q. auto. Qed.

  Lemma exists_until_cases P Q s : exists_until P Q s -> Q s \/ P s.
  Proof. intros (q & _ & <- & U). apply until_unfold in U. unfold along in U. tauto. Qed.

  Lemma all_release_dual P Q s :
    all_release P Q s <-> ~ exists_until (fun t => ~ P t) (fun t => ~ Q t) s.
  Proof. apply every_not_some. intro q. apply release_not_until; intro; unfold along; tauto. Qed.

  Lemma exists_release_dual P Q s :
    exists_release P Q s <-> ~ all_until (fun t => ~ P t) (fun t => ~ Q t) s.
  Proof. apply some_not_every. intro q. apply release_not_until; intro; unfold along; tauto. Qed.

  Lemma all_release_unfold P Q s :
    all_release P Q s -> Q s /\ (P s \/ forall t, step M s t -> all_release P Q t).
  Proof.
    rewrite all_release_dual. intro N. split.
    - apply NNPP. intro. now apply N, exists_until_now.
    - destruct (classic (P s)); [now left | right]. intros t St. apply all_release_dual.
      intro. now apply N, exists_until_later with t.
  Qed.

  Lemma exists_release_unfold P Q s : exists_release P Q s ->
    Q s /\ (P s \/ deadlock M s \/ exists t, step M s t /\ exists_release P Q t).
  Proof.
    rewrite exists_release_dual. intro N. split; apply NNPP; intro H; apply N.
    - now apply all_until_now.
    - apply all_until_later; try tauto. intros t St. apply NNPP. rewrite <- exists_release_dual.
      intro. apply H. eauto.
  Qed.

  Lemma all_release_invariant P Q (Inv : state -> Prop) :
    (forall s, Inv s -> Q s /\ (P s \/ forall t, step M s t -> Inv t)) ->
    forall s, Inv s -> all_release P Q s.
  Proof.
    intros H s Is q Hq <-. apply (release_coinduction _ _ (along Inv q)); trivial.
    unfold along. intros j Ij. destruct (H _ Ij) as [? [ | closed]]; auto.
    destruct (maximal_at q j Hq) as [ | [_ ->]]; auto.
  Qed.

  Lemma exists_release_invariant P Q (Inv : state -> Prop) :
    (forall s, Inv s -> Q s /\ (P s \/ deadlock M s \/ exists t, step M s t /\ Inv t)) ->
    forall s, Inv s -> exists_release P Q s.
  Proof.
    intros H s Is. destruct (maximal_within Inv s) as (q & Hq & <- & keeps).
    exists q. repeat split; trivial. apply (release_coinduction _ _ (along Inv q)); trivial.
    unfold along. intros j Ij. destruct (H _ Ij) as [? [ | [D | ]]]; auto.
    destruct (maximal_at q j Hq) as [St | [_ ->]]; auto. now apply D in St.
  Qed.
End Branching.
