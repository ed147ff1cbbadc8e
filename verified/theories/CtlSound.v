(** * The ten rules of CTL are sound, if the claims about the operands are true *)

From Coq Require Import Bool List NArith.
From Certl Require Import Spec Branching Nnf Trie Machine Rules Sites.

Section Ctl.
  Context {S : setting}.
  Notation true_at := (true_at M is_fair).

  Lemma constant_sound : sound NTrue /\ sound NFalse.
  Proof. split; now apply sound_by_rule. Qed.

  Lemma literal_sound p : sound (NAtom p) /\ sound (NNotAtom p).
  Proof.
    split; apply sound_by_rule; intros cl c t _ _ _ _ H; apply eqb_prop in H; simpl in H;
      cbn; unfold stay; rewrite <- (test_ok implemented); congruence.
  Qed.

  Variables (a b : nnf).
  Hypotheses (A : sound a) (B : sound b).

  Lemma conjunction_sound : sound (NAnd a b).
  Proof.
    apply sound_by_rule. intros cl c t _ L R _ H. apply andb_true_iff in H as [? ?].
    split; now apply (sound_here _ c t).
  Qed.

  Lemma disjunction_sound : sound (NOr a b).
  Proof.
    apply sound_by_rule. intros cl c t _ L R _ H.
    apply orb_true_iff in H as [ | ]; [left | right]; now apply (sound_here _ c t).
  Qed.

  Lemma exists_next_sound : sound (NEX a).
  Proof using A.
    apply sound_by_rule. intros cl c t _ L R _ H. apply some_next in H as (o & s & St & N & H).
    exists s. split; trivial. apply (A o); eauto using reachable_step.
  Qed.

  Lemma all_next_sound : sound (NAX a).
  Proof using A.
    apply sound_by_rule. intros cl c t _ L R _ H s St.
    destruct (every_next _ _ _ _ H St) as (o & N & C). apply (A o); eauto using reachable_step.
  Qed.

  (** Ranks are natural numbers, so a step to a lower one cannot be taken for ever. *)
  Lemma by_rank f :
    (forall cl c t, has_entry (listed pr) c t -> reachable M (decode c) ->
       rule_for m pr f cl (site_of m pr c t) = true ->
       (forall o s, step M (decode c) s -> stands o s ->
          below (claimed cl) (rank (claimed cl) 0 t) o = true -> true_at f s) ->
       true_at f (decode c)) ->
    sound f.
  Proof using.
    intro rule. apply sound_by_rule. intros cl c t C.
    remember (rank (claimed cl) 0 t) as r eqn:E. revert c t E.
    induction r as [r IH] using (well_founded_ind N.lt_wf_0). intros c t -> L R _ H.
    apply (rule cl c t L R H). intros [u | ] s St N lower; [ | easy].
    apply andb_true_iff in lower as [Mem lower]. apply N.ltb_lt in lower.
    destruct (N u eq_refl) as (d & D & <-). pose proof (reachable_step _ _ _ R St).
    destruct (member_cases f cl d u); trivial. now apply (IH _ lower d u).
  Qed.

  Lemma exists_until_sound : sound (NEU a b).
  Proof.
    apply by_rank. intros cl c t L R H IH. apply orb_true_iff in H as [H | H].
    - now apply exists_until_now, (sound_here b c t).
    - apply andb_true_iff in H as [H down]. apply some_next in down as (o & s & St & N & down).
      apply exists_until_later with s; [now apply (sound_here a c t) | trivial | now apply (IH o)].
  Qed.

  Lemma all_until_sound : sound (NAU a b).
  Proof.
    apply by_rank. intros cl c t L R H IH. apply orb_true_iff in H as [H | H].
    - now apply all_until_now, (sound_here b c t).
    - rewrite !andb_true_iff, negb_true_iff in H. destruct H as [[H moves] down].
      apply all_until_later; [now apply (sound_here a c t) | | ].
      + unfold stay. rewrite <- (ends_deadlock c t). congruence.
      + intros s St. destruct (every_next _ _ _ _ down St) as (o & ? & ?). now apply (IH o).
  Qed.

  (** The invariant of a release: the states that are claimed for it, and those that satisfy it. *)
  Let keeps f s := reachable M s /\ (true_at f s \/ exists o, stands o s /\ has (extent_of pr f) o = true).

  Let keeps_cases f s : keeps f s -> true_at f s \/ exists cl c t,
    has_entry (listed pr) c t /\ decode c = s /\ rule_for m pr f cl (site_of m pr c t) = true.
  Proof.
    intros [R [ | (o & St & H)]]; auto.
    destruct (has_cases f o s St R H) as [ | (cl & c & t & _ & ? & ? & _ & ?)]; eauto 7.
  Qed.

  Lemma exists_release_sound : sound (NER a b).
  Proof.
    intros o s St R H. apply (exists_release_invariant M _ _ (keeps (NER a b))); [ | split; eauto].
    clear o s St R H. intros s K. pose proof (proj1 K) as R.
    destruct (keeps_cases _ _ K) as [H | (cl & c & t & L & <- & H)].
    - apply exists_release_unfold in H as [? [ | [ | (u & St & ?)]]]; auto.
      split; trivial. right. right. exists u. repeat split; eauto using reachable_step.
    - apply andb_true_iff in H as [now_b H]. split; [now apply (sound_here b c t) | ].
      rewrite !orb_true_iff, ends_deadlock in H. destruct H as [[ | ] | H]; auto.
      + left. now apply (sound_here a c t).
      + apply some_next in H as (o & u & St & ? & ?). right. right. exists u.
        repeat split; eauto using reachable_step.
  Qed.

  Lemma all_release_sound : sound (NAR a b).
  Proof.
    intros o s St R H. apply (all_release_invariant M _ _ (keeps (NAR a b))); [ | split; eauto].
    clear o s St R H. intros s K. pose proof (proj1 K) as R.
    destruct (keeps_cases _ _ K) as [H | (cl & c & t & L & <- & H)].
    - apply all_release_unfold in H as [? [ | H]]; auto. split; trivial. right. intros u St.
      split; [eauto using reachable_step | left; now apply H].
    - apply andb_true_iff in H as [now_b H]. split; [now apply (sound_here b c t) | ].
      apply orb_true_iff in H as [ | H]; [left; now apply (sound_here a c t) | right].
      intros u St. split; eauto using reachable_step, every_next.
  Qed.
End Ctl.
