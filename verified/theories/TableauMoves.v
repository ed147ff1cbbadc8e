(** * What is so of every move of a tableau *)

From Coq Require Import Bool List Lia.
From Certl Require Import Nnf Tableau.
Import ListNotations.

Lemma same_set_ok l r : same_set l r = true -> forall f, In f l <-> In f r.
Proof.
  unfold same_set. rewrite andb_true_iff, !forallb_forall. intros [L R] f.
  split; intro H; [apply L in H | apply R in H]; revert H; now case among_spec.
Qed.

Lemma alike_ok o o' : alike o o' = true ->
  (forall f, In f (future o) <-> In f (future o')) /\
  forall f at_first, held (past o) f at_first = held (past o') f at_first.
Proof.
  unfold alike. rewrite andb_true_iff. intros [F P]. split; [now apply same_set_ok | ].
  intros f at_first. destruct (past o), (past o'); try easy. simpl.
  pose proof (same_set_ok _ _ P f). do 2 case among_spec; tauto.
Qed.

Lemma in_distinct f l : In f (distinct l) <-> In f l.
Proof.
  induction l as [ | g l IH]; simpl; [tauto | ]. rewrite filter_In, IH.
  destruct (equal_spec g f); simpl; intuition.
Qed.

Lemma held_target to_remember m f at_first :
  In f to_remember -> held (past (target to_remember m)) f at_first = true <-> In f (now m).
Proof.
  intro H. destruct to_remember as [ | g l]; [easy | ]. unfold target, past, held.
  case among_spec; rewrite filter_In; case among_spec; intuition easy.
Qed.

(** ** The parts of a formula *)

Lemma parts_self f : In f (parts f).
Proof. destruct f; now left. Qed.

Lemma parts_inside p f : In f (parts p) -> size f <= size p /\ incl (parts f) (parts p).
Proof.
  induction p; cbn [parts]; (intros [<- | H]; [split; [lia | apply incl_refl] | ]);
    (destruct (negb (is_path _)); [easy | ]); try easy; try apply in_app_iff in H as [H | H];
    first [apply IHp in H | apply IHp1 in H | apply IHp2 in H]; destruct H as [smaller inside];
    (split; [simpl; lia | ]); intros g G; right; rewrite ?in_app_iff; auto.
Qed.

Lemma ways_parts before f way : In way (ways before f) ->
  (forall g, In g (now way) -> size g < size f /\ In g (parts f)) /\ incl (later way) (parts f).
Proof.
  unfold ways. destruct (negb (is_path f)) eqn:E.
  { destruct (equal f NFalse); [easy | ]. now intros [<- | [ ]]. }
  destruct f; try easy; cbn [parts]; rewrite E; try destruct (held _ _ _); simpl; intro H;
    repeat destruct H as [<- | H]; try easy; split; intros g G; simpl in G;
    repeat destruct G as [<- | G]; try easy; simpl; rewrite ?in_app_iff;
    auto using parts_self with arith.
Qed.

Lemma asks_remembered p f g : In f (parts p) -> In g (asks f) -> In g (remembered p).
Proof. intros. apply in_distinct, in_flat_map. eauto. Qed.

Lemma remembered_parts p : incl (remembered p) (parts p).
Proof.
  intros g H. apply in_distinct, in_flat_map in H as (f & F & G). apply (parts_inside p f F).
  destruct f; try easy; destruct G as [<- | [ ]]; simpl; auto using parts_self.
Qed.

(** ** A move has one way for each formula that it has expanded *)

Definition includes (m part : move) :=
  incl (now part) (now m) /\ incl (later part) (later m) /\ incl (postponed part) (postponed m).

Lemma includes_trans a b c : includes a b -> includes b c -> includes a c.
Proof. unfold includes. intuition eauto using incl_tran. Qed.

Section Moves.
  Variables (p : nnf) (before : option (list nnf)).

  Definition justified (m : move) (f : nnf) :=
    In f (parts p) /\ exists way, In way (ways before f) /\ includes m way.

  Definition grows (m m' : move) :=
    includes m' m /\
    (forall f, In f (now m') -> In f (now m) \/ justified m' f) /\
    (forall f, In f (later m') -> In f (later m) \/ In f (parts p)).

  Lemma grows_refl m : grows m m.
  Proof. repeat split; auto using incl_refl. Qed.

  Lemma grows_trans a b c : grows a b -> grows b c -> grows a c.
  Proof.
    intros (I1 & N1 & L1) (I2 & N2 & L2). split; [eauto using includes_trans | ]. split; intros f H.
    - destruct (N2 f H) as [B | ]; auto. destruct (N1 f B) as [ | (? & way & ? & ?)]; auto.
      right. split; eauto using includes_trans.
    - destruct (L2 f H); auto.
  Qed.

  (** [is_sure] says whether the step always adds its formula. *)
  Lemma each_grows step (is_sure : Prop) l :
    (forall f m m', In f l -> In m' (step f m) -> grows m m' /\ (is_sure -> In f (now m'))) ->
    forall m m', In m' (each step l m) -> grows m m' /\ (is_sure -> incl l (now m')).
  Proof.
    induction l as [ | f l IH]; simpl; intros steps m m' H.
    - destruct H as [<- | [ ]]. split; [apply grows_refl | easy].
    - apply in_flat_map in H as (middle & first & rest).
      apply steps in first as [G1 F]; auto. apply IH in rest as [G2 L]; auto.
      split; [eauto using grows_trans | ]. intro. apply incl_cons; auto. apply G2. auto.
  Qed.

  Lemma expand_grows fuel : forall f m m',
    In f (parts p) -> In m' (expand before fuel f m) -> grows m m' /\ In f (now m').
  Proof.
    induction fuel as [ | fuel IH]; simpl; [easy | ]. intros f m m' F.
    case among_spec; [intros ? [<- | [ ]]; auto using grows_refl | intros _].
    destruct (among _ _); [easy | ]. rewrite in_flat_map. intros (way & W & H).
    destruct (ways_parts _ _ _ W) as [operands promises]. pose proof (parts_inside p f F) as [_ inside].
    apply (each_grows _ True) in H as [((N & L & P) & new & promised) expanded].
    2: { intros g a b G X. apply IH in X; [tauto | now apply inside, operands]. }
    simpl in *. apply incl_cons_inv in N as [? ?].
    apply incl_app_inv in L as [? ?]. apply incl_app_inv in P as [? ?].
    repeat split; trivial; intros g G.
    - destruct (new g G) as [[<- | ] | ]; auto. right. split; trivial. exists way. repeat split; auto.
    - destruct (promised g G) as [E | ]; auto. apply in_app_iff in E as [ | ]; auto.
  Qed.

  Lemma perhaps_grows fuel f m m' :
    In f (parts p) -> In m' (perhaps (expand before fuel) f m) -> grows m m'.
  Proof.
    unfold perhaps. intro F. destruct (among _ _); intros [<- | H]; try apply grows_refl; [easy | ].
    now apply expand_grows in H.
  Qed.
End Moves.

Definition valid (p : nnf) (o : obligations) := incl (future o) (parts p).

Lemma valid_start p o : alike o (start p) = true -> valid p o.
Proof.
  intros A f F. apply (alike_ok _ _ A) in F. simpl in F. destruct (equal p NTrue); [easy | ].
  destruct F as [<- | [ ]]. apply parts_self.
Qed.

Lemma moves_ok p o m : valid p o -> In m (moves p o) ->
  incl (future o) (now m) /\ (forall f, In f (now m) -> justified p (past o) m f) /\
  forall o', alike o' (target (remembered p) m) = true -> valid p o'.
Proof.
  intros V H. apply in_flat_map in H as (middle & first & rest).
  apply (each_grows p (past o) _ True) in first as [G1 F].
  2: { intros f a b F X. apply (expand_grows p) in X; [tauto | auto]. }
  apply (each_grows p (past o) _ False) in rest as [G2 _].
  2: { intros f a b R X. split; [ | easy]. eapply perhaps_grows, X. now apply remembered_parts. }
  destruct (grows_trans _ _ _ _ _ G1 G2) as (_ & new & promised). split; [ | split].
  - intros f H. now apply G2, F.
  - intros f H. now destruct (new f H).
  - intros o' A f H. apply (alike_ok _ _ A) in H. now destruct (promised f H).
Qed.
