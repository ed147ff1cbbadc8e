(** * Binary tries, and tables that are searched by a hint

    Recursion on a trie goes only as deep as its keys are long. *)

From Coq Require Import Bool List PArith.
Import ListNotations.

Inductive trie (A : Type) := Leaf | Node (low : trie A) (x : A) (high : trie A).
Arguments Leaf {A}.
Arguments Node {A}.

Section Trie.
  Context {A : Type}.

  Fixpoint get (default : A) (t : trie A) (key : positive) : A :=
    match t, key with
    | Leaf, _ => default
    | Node _ x _, xH => x
    | Node low _ _, xO rest => get default low rest
    | Node _ _ high, xI rest => get default high rest
    end.

  Fixpoint set (default : A) (t : trie A) (key : positive) (y : A) {struct key} : trie A :=
    match t, key with
    | Leaf, xH => Node Leaf y Leaf
    | Leaf, xO rest => Node (set default Leaf rest y) default Leaf
    | Leaf, xI rest => Node Leaf default (set default Leaf rest y)
    | Node low _ high, xH => Node low y high
    | Node low x high, xO rest => Node (set default low rest y) x high
    | Node low x high, xI rest => Node low x (set default high rest y)
    end.

  Lemma get_set default t key y other :
    get default (set default t key y) other = if Pos.eqb key other then y else get default t other.
  Proof.
    revert t other. induction key; intros [ | ] [ | | ]; simpl; trivial; now rewrite IHkey.
  Qed.
End Trie.

(** The hint says where a key might be. It is not believed, so it can be any function. *)
Record table (K V : Type) := { entries : trie (option (K * V)); hint : K -> option positive }.
Arguments entries {K V}.
Arguments hint {K V}.

Section Table.
  Context {K V : Type}.

  Definition stored (t : trie (option (K * V))) k v := exists at_, get None t at_ = Some (k, v).
  Definition has_entry (t : table K V) := stored (entries t).

  Definition lookup (alike : K -> K -> bool) (t : table K V) (k : K) : option V :=
    match hint t k with
    | Some position =>
        match get None (entries t) position with
        | Some (found, v) => if alike found k then Some v else None
        | None => None
        end
    | None => None
    end.

  Lemma lookup_entry alike t k v :
    lookup alike t k = Some v -> exists found, has_entry t found v /\ alike found k = true.
  Proof.
    unfold lookup. destruct (hint t k) as [position | ]; [ | easy].
    destruct (get None (entries t) position) as [[found w] | ] eqn:E; [ | easy].
    destruct (alike found k) eqn:A; [ | easy]. intros [= <-]. exists found. split; trivial.
    now exists position.
  Qed.

  Lemma stored_node low x high k v :
    stored (Node low x high) k v <-> stored low k v \/ x = Some (k, v) \/ stored high k v.
  Proof.
    split.
    - intros [[rest | rest | ] H]; simpl in H; unfold stored; eauto.
    - intros [[rest H] | [H | [rest H]]]; [exists (xO rest) | exists xH | exists (xI rest)]; trivial.
  Qed.

  Fixpoint all_stored (test : K -> V -> bool) (t : trie (option (K * V))) : bool :=
    match t with
    | Leaf => true
    | Node low x high =>
        match x with Some (k, v) => test k v | None => true end
        && (all_stored test low && all_stored test high)
    end.

  Lemma all_stored_ok test t k v : all_stored test t = true -> stored t k v -> test k v = true.
  Proof.
    induction t; simpl; [now intros _ [? ?] | ]. rewrite !andb_true_iff, stored_node.
    intros (? & ? & ?) [ | [-> | ]]; auto.
  Qed.

  (** Puts what [f] gives for each entry before [rest]. *)
  Fixpoint collect {B} (f : K -> V -> list B) (t : trie (option (K * V))) (rest : list B) :=
    match t with
    | Leaf => rest
    | Node low x high =>
        let others := collect f low (collect f high rest) in
        match x with Some (k, v) => rev_append (f k v) others | None => others end
    end.

  Lemma in_collect {B} (f : K -> V -> list B) t b : forall rest,
    In b (collect f t rest) <-> (exists k v, stored t k v /\ In b (f k v)) \/ In b rest.
  Proof.
    induction t as [ | low IHl x high IHh]; intro rest; simpl.
    - split; [tauto | ]. now intros [(k & v & [? ?] & _) | ].
    - setoid_rewrite stored_node. destruct x as [[k v] | ].
      + rewrite rev_append_rev, in_app_iff, <- in_rev, IHl, IHh. clear. split.
        * intros [ | [(? & ? & ? & ?) | [(? & ? & ? & ?) | ]]]; eauto 8.
        * intros [(? & ? & [ | [[= <- <-] | ]] & ?) | ]; eauto 8.
      + rewrite IHl, IHh. clear. split.
        * intros [(? & ? & ? & ?) | [(? & ? & ? & ?) | ]]; eauto 8.
        * intros [(? & ? & [ | [[=] | ]] & ?) | ]; eauto 8.
  Qed.
End Table.

(** [map] with the order reversed, which needs no stack. *)
Definition rev_map {A B} (f : A -> B) (l : list A) := fold_left (fun rest x => f x :: rest) l [].

Lemma in_rev_map {A B} (f : A -> B) l y : In y (rev_map f l) <-> exists x, f x = y /\ In x l.
Proof.
  unfold rev_map. rewrite <- fold_left_rev_right. change (fold_right _ _ (rev l)) with (map f (rev l)).
  rewrite in_map_iff. now setoid_rewrite <- in_rev.
Qed.
