(** * What a checked proof says of each listed state *)

From Coq Require Import Bool List.
From Certl Require Import Spec Branching Nnf Trie Machine Tableau Lemmas Rules.
Import ListNotations.

(** Everything that the proofs about the rules take for granted. *)
Class setting := {
  code : Type; tag : Type; fact : Type; argument : Type; state : Type;
  m : machine code; T : theory code fact argument;
  M : system state; decode : code -> state; is_so : state -> fact -> Prop;
  constraints : list nnf; is_fair : path state -> Prop;
  pr : proof code tag argument;
  implemented : implements m M decode;
  justified_theory : justifies T M decode is_so;
  is_fair_means : forall q, reachable M (q 0) -> is_fair q <-> infinite M q /\
    forall g, In g constraints -> forall i, exists j, i <= j /\ true_at M is_fair g (q j);
  accepted : check_claims m T constraints pr = true }.

Section Sites.
  Context {S : setting}.

  (** The proof's name [o] stands for the state [s]. [None] stands for any. *)
  Definition stands (o : option tag) (s : state) :=
    forall t, o = Some t -> exists c, has_entry (listed pr) c t /\ decode c = s.

  Definition sound (f : nnf) :=
    forall o s, stands o s -> reachable M s -> has (extent_of pr f) o = true -> true_at M is_fair f s.

  Lemma stands_listed c t : has_entry (listed pr) c t -> stands (Some t) (decode c).
  Proof. intros L u [= <-]. eauto. Qed.

  Lemma locate_listed c t : locate m pr c = Some t -> has_entry (listed pr) c t.
  Proof.
    intro E. apply lookup_entry in E as (found & L & E). now apply (same_code_ok implemented) in E as <-.
  Qed.

  Lemma stands_locate c : stands (locate m pr c) (decode c).
  Proof. intros t E. eauto using locate_listed. Qed.

  Lemma sound_here f c t : sound f -> has_entry (listed pr) c t -> reachable M (decode c) ->
    has_tag (extent_of pr f) t = true -> true_at M is_fair f (decode c).
  Proof. intros F L. apply (F (Some t)), stands_listed, L. Qed.

  Lemma some_next test c t : existsb test (nexts (site_of m pr c t)) = true ->
    exists o s, step M (decode c) s /\ stands o s /\ test o = true.
  Proof.
    rewrite existsb_exists. intros (o & N & H). apply in_rev_map in N as (d & <- & D).
    exists (locate m pr d), (decode d). repeat split; auto using stands_locate.
    apply (successors_ok implemented). eauto.
  Qed.

  Lemma every_next test c t s : forallb test (nexts (site_of m pr c t)) = true ->
    step M (decode c) s -> exists o, stands o s /\ test o = true.
  Proof.
    rewrite forallb_forall. intros H St. apply (successors_ok implemented) in St as (d & <- & D).
    exists (locate m pr d). split; [apply stands_locate | ]. apply H, in_rev_map. eauto.
  Qed.

  Lemma ends_deadlock c t : ends (site_of m pr c t) = true <-> deadlock M (decode c).
  Proof.
    rewrite (no_successors implemented). unfold ends. simpl.
    destruct (successors m c) as [ | d l]; [easy | ].
    assert (H : In (locate m pr d) (rev_map (locate m pr) (d :: l))) by (apply in_rev_map; simpl; eauto).
    now destruct (rev_map _ _).
  Qed.

  Lemma constraints_propositional g : In g constraints -> propositional g = true.
  Proof.
    pose proof accepted as H. unfold check_claims in H. rewrite !andb_true_iff, forallb_forall in H.
    apply H.
  Qed.

  Lemma lemma_with_true wanted f s : lemma_with pr wanted f = true -> reachable M s ->
    (forall c, wanted (Some c) = true -> decode c = s) -> true_at M is_fair f s.
  Proof.
    unfold lemma_with. rewrite existsb_exists. intros (l & L & H) R at_origin.
    apply andb_true_iff in H as [W E]. apply equal_eq in E as <-.
    pose proof accepted as H. unfold check_claims in H. rewrite !andb_true_iff in H.
    apply (check_lemmas_sound m T M decode is_fair is_so implemented justified_theory (lemmas pr) []);
      try easy. intros c O. rewrite O in W. auto.
  Qed.

  Lemma duty_done f cl d c t :
    claim_for pr f = Some cl -> In d (claim_duties m constraints pr f cl) ->
    has_entry (listed pr) c t -> members d t = true -> rule d (site_of m pr c t) = true.
  Proof.
    intros C D L Mem. apply lookup_entry in C as (found & C & E). apply equal_eq in E as ->.
    pose proof accepted as H. apply andb_true_iff in H as [_ H].
    apply (all_stored_ok _ _ c t) in H; trivial. unfold check_state in H. rewrite forallb_forall in H.
    assert (O : obeys (site_of m pr c t) d = true) by (apply H, in_collect; eauto).
    unfold obeys in O. simpl at_tag in O. now rewrite Mem in O.
  Qed.

  (** A member of a claim satisfies its formula by a lemma, or obeys its rule. *)
  Lemma member_cases f cl c t : claim_for pr f = Some cl -> has_entry (listed pr) c t ->
    reachable M (decode c) -> member (claimed cl) t = true ->
    true_at M is_fair f (decode c) \/ rule_for m pr f cl (site_of m pr c t) = true.
  Proof.
    intros C L R Mem. pose proof (duty_done f cl _ c t C (or_introl eq_refl) L Mem) as H.
    apply orb_true_iff in H as [ | H]; [now right | left].
    apply (lemma_with_true _ _ _ H R). intros d E. now apply (same_code_ok implemented) in E as ->.
  Qed.

  Lemma has_cases f o s : stands o s -> reachable M s -> has (extent_of pr f) o = true ->
    true_at M is_fair f s \/
    exists cl c t, claim_for pr f = Some cl /\ has_entry (listed pr) c t /\ decode c = s /\
      member (claimed cl) t = true /\ rule_for m pr f cl (site_of m pr c t) = true.
  Proof.
    intros St R H. destruct (everywhere (extent_of pr f)) eqn:E.
    { left. apply orb_true_iff in E as [E | E]; [now apply equal_eq in E as -> | ].
      now apply (lemma_with_true _ _ _ E). }
    destruct o as [t | ]; unfold has, has_tag in H; rewrite E in H; [simpl in H | easy].
    destruct (claim_for pr f) as [cl | ] eqn:C; [ | easy]. destruct (St t eq_refl) as (c & L & <-).
    destruct (member_cases f cl c t); trivial; [now left | right]. now exists cl, c, t.
  Qed.

  (** To show that the claims about a formula are true, show it of the states that obey its rule. *)
  Lemma sound_by_rule f :
    (forall cl c t, claim_for pr f = Some cl -> has_entry (listed pr) c t -> reachable M (decode c) ->
       member (claimed cl) t = true -> rule_for m pr f cl (site_of m pr c t) = true ->
       true_at M is_fair f (decode c)) ->
    sound f.
  Proof.
    intros rule o s St R H. destruct (has_cases f o s St R H) as [ | (cl & c & t & ? & ? & <- & ? & ?)];
      eauto.
  Qed.
End Sites.
