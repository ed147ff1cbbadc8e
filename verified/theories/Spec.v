(** * The specification

    What it means that a verdict is true of a model and a property. The theorems of [Theorems]
    rest on the definitions in this file and on no others. Nothing here is a fixpoint, a normal
    form or a tableau. *)

From Coq Require Import List ZArith.
Import ListNotations.

(** ** Transition systems and their paths *)

Definition atom := positive.

Record system (state : Type) := {
  initial : state -> Prop;
  step : state -> state -> Prop;
  label : atom -> state -> Prop }.
Arguments initial {state}.
Arguments step {state}.
Arguments label {state}.

Definition path (state : Type) := nat -> state.

Section Paths.
  Context {state : Type} (M : system state).

  Definition deadlock (s : state) := forall t, ~ step M s t.

  Inductive leads_to (s : state) : state -> Prop :=
  | no_step : leads_to s s
  | one_more t u : leads_to s t -> step M t u -> leads_to s u.

  Definition reachable (t : state) := exists s, initial M s /\ leads_to s t.

  Definition deadlock_free := forall s, reachable s -> ~ deadlock s.

  Definition infinite (p : path state) := forall i, step M (p i) (p (i + 1)).

  (** A maximal path is infinite, or ends at a deadlock. One that ends is written with its last
      state repeated for ever. Those repetitions are no steps, which [EX] and [AX] can tell. *)
  Definition maximal (p : path state) :=
    forall i, step M (p i) (p (i + 1)) \/ (deadlock (p i) /\ p (i + 1) = p i).

  (** The same system with a self-loop at each deadlock. *)
  Definition with_loops : system state := {|
    initial := initial M;
    step s t := step M s t \/ (deadlock s /\ t = s);
    label := label M |}.
End Paths.

(** ** Time along one path

    [P] and [Q] say at which positions something is so, and [i] is the present one. *)

Definition eventually (P : nat -> Prop) i := exists k, i <= k /\ P k.
Definition always (P : nat -> Prop) i := forall k, i <= k -> P k.
Definition until (P Q : nat -> Prop) i := exists k, i <= k /\ Q k /\ forall j, i <= j < k -> P j.
Definition weak_until (P Q : nat -> Prop) i := until P Q i \/ always P i.
Definition release (P Q : nat -> Prop) i := forall k, i <= k -> Q k \/ exists j, i <= j < k /\ P j.

Definition once (P : nat -> Prop) i := exists k, k <= i /\ P k.
Definition historically (P : nat -> Prop) i := forall k, k <= i -> P k.
Definition since (P Q : nat -> Prop) i := exists k, k <= i /\ Q k /\ forall j, k < j <= i -> P j.
Definition trigger (P Q : nat -> Prop) i := forall k, k <= i -> Q k \/ exists j, k < j <= i /\ P j.

(** ** Formulas of CTL, LTL and CTL*, as they are written *)

Inductive formula :=
| Constant (value : bool) | Atom (a : atom)
| Not (f : formula) | And (f g : formula) | Or (f g : formula)
| Xor (f g : formula) | Implies (f g : formula) | Iff (f g : formula)
(* CTL *)
| EX (f : formula) | EF (f : formula) | EG (f : formula)
| AX (f : formula) | AF (f : formula) | AG (f : formula)
| EU (f g : formula) | EW (f g : formula) | ER (f g : formula)
| AU (f g : formula) | AW (f g : formula) | AR (f g : formula)
(* E and A *)
| SomePath (f : formula) | AllPaths (f : formula)
(* X, F, G, U, W and R *)
| Next (f : formula) | Finally (f : formula) | Globally (f : formula)
| Until (f g : formula) | WeakUntil (f g : formula) | Release (f g : formula)
(* Y, Z, O, H, S and T *)
| Previous (f : formula) | WeakPrevious (f : formula)
| Once (f : formula) | Historically (f : formula)
| Since (f g : formula) | Trigger (f g : formula).

(** A state formula has no temporal operator outside a quantifier. *)
Fixpoint state_formula (f : formula) : bool :=
  match f with
  | Not f => state_formula f
  | And f g | Or f g | Xor f g | Implies f g | Iff f g => state_formula f && state_formula g
  | Next _ | Finally _ | Globally _ | Until _ _ | WeakUntil _ _ | Release _ _
  | Previous _ | WeakPrevious _ | Once _ | Historically _ | Since _ _ | Trigger _ _ => false
  | _ => true
  end.

(** A formula of LTL speaks of all paths. *)
Definition closed (f : formula) := if state_formula f then f else AllPaths f.

Section Meaning.
  (** [counts] says which paths the quantifiers range over. *)
  Context {state : Type} (M : system state) (counts : path state -> Prop).

  Definition some (s : state) (P : path state -> Prop) := exists q, counts q /\ q 0 = s /\ P q.
  Definition every (s : state) (P : path state -> Prop) := forall q, counts q -> q 0 = s -> P q.

  (** The formula is true at position [i] of [p]. A quantifier starts a new path, with no past. *)
  Fixpoint sat (f : formula) (p : path state) (i : nat) : Prop :=
    match f with
    | Constant value => value = true
    | Atom a => label M a (p i)
    | Not f => ~ sat f p i
    | And f g => sat f p i /\ sat g p i
    | Or f g => sat f p i \/ sat g p i
    | Xor f g => ~ (sat f p i <-> sat g p i)
    | Implies f g => sat f p i -> sat g p i
    | Iff f g => sat f p i <-> sat g p i

    | EX f => some (p i) (fun q => step M (q 0) (q 1) /\ sat f q 1)
    | AX f => every (p i) (fun q => step M (q 0) (q 1) -> sat f q 1)
    | EF f => some (p i) (fun q => eventually (sat f q) 0)
    | AF f => every (p i) (fun q => eventually (sat f q) 0)
    | EG f => some (p i) (fun q => always (sat f q) 0)
    | AG f => every (p i) (fun q => always (sat f q) 0)
    | EU f g => some (p i) (fun q => until (sat f q) (sat g q) 0)
    | AU f g => every (p i) (fun q => until (sat f q) (sat g q) 0)
    | EW f g => some (p i) (fun q => weak_until (sat f q) (sat g q) 0)
    | AW f g => every (p i) (fun q => weak_until (sat f q) (sat g q) 0)
    | ER f g => some (p i) (fun q => release (sat f q) (sat g q) 0)
    | AR f g => every (p i) (fun q => release (sat f q) (sat g q) 0)

    | SomePath f => some (p i) (fun q => sat f q 0)
    | AllPaths f => every (p i) (fun q => sat f q 0)

    | Next f => sat f p (i + 1)
    | Finally f => eventually (sat f p) i
    | Globally f => always (sat f p) i
    | Until f g => until (sat f p) (sat g p) i
    | WeakUntil f g => weak_until (sat f p) (sat g p) i
    | Release f g => release (sat f p) (sat g p) i

    | Previous f => i > 0 /\ sat f p (i - 1)
    | WeakPrevious f => i > 0 -> sat f p (i - 1)
    | Once f => once (sat f p) i
    | Historically f => historically (sat f p) i
    | Since f g => since (sat f p) (sat g p) i
    | Trigger f g => trigger (sat f p) (sat g p) i
    end.

  (** A state formula looks at the present state alone, so any sequence that starts with it will do. *)
  Definition satisfies (s : state) (f : formula) := sat (closed f) (fun _ => s) 0.

  Definition has_path (s : state) := exists q, counts q /\ q 0 = s.
End Meaning.

(** A fair path is infinite, and meets each constraint infinitely often. *)
Definition fair {state} (M : system state) (constraints : list formula) (p : path state) :=
  infinite M p /\
  forall c, In c constraints -> always (eventually (fun k => satisfies M (maximal M) (p k) c)) 0.

(** ** Questions and verdicts *)

Inductive deadlocks := Refuse | Loop | Stop | Prune.

Record settings := { mode : deadlocks; fairness : list formula }.

(** An invariant, whose formula includes its [AG], is about all paths whatever the settings. *)
Record property := { statement : formula; is_invariant : bool }.

Inductive verdict := Holds | HoldsVacuously | Fails | Unknown.

Definition only_fair_paths (S : settings) (P : property) : bool :=
  match is_invariant P, mode S, fairness S with
  | true, _, _ => false
  | false, Prune, _ | false, _, _ :: _ => true
  | false, _, [] => false
  end.

Section Verdicts.
  Context {state : Type} (model : system state) (S : settings).

  Definition checked : system state :=
    match mode S with Loop => with_loops model | _ => model end.

  Definition counted (P : property) : path state -> Prop :=
    if only_fair_paths S P then fair checked (fairness S) else maximal checked.

  Definition is_satisfying (P : property) (s : state) :=
    satisfies checked (counted P) s (statement P).

  (** Initial states from which no path counts are left out. *)
  Definition is_start (P : property) (s : state) := initial model s /\ has_path (counted P) s.

  Definition holds (P : property) := forall s, is_start P s -> is_satisfying P s.

  Definition not_refused := mode S = Refuse -> deadlock_free model.

  Definition is_true (P : property) (v : verdict) : Prop :=
    match v with
    | Holds => not_refused /\ holds P /\ exists s, is_start P s
    | HoldsVacuously => not_refused /\ forall s, ~ is_start P s
    | Fails => not_refused /\ ~ holds P
    | Unknown => True
    end.
End Verdicts.

(** ** Graphs *)

Definition vertex := positive.

Record graph := {
  vertices : list vertex;
  initial_vertices : list vertex;
  edges_from : vertex -> list vertex;
  atoms_of : vertex -> list atom }.

Definition graph_system (G : graph) : system vertex := {|
  initial s := In s (initial_vertices G);
  step s t := In t (edges_from G s);
  label a s := In a (atoms_of G s) |}.

(** The satisfying states of a graph are sought among all its vertices, as if each were initial. *)
Definition from_every_vertex (G : graph) : graph := {|
  vertices := vertices G;
  initial_vertices := vertices G;
  edges_from := edges_from G;
  atoms_of := atoms_of G |}.

(** ** Place/transition nets, with inhibitor and reset arcs *)

Definition place := positive.
Definition marking := place -> N.

(** Places with numbers of tokens, and how many they come to for one place. *)
Definition arcs := list (place * N).

Fixpoint weight (some_arcs : arcs) (p : place) : N :=
  match some_arcs with
  | [] => 0
  | (q, n) :: rest => if Pos.eqb q p then n + weight rest p else weight rest p
  end.

Record transition := { inputs : arcs; inhibitors : arcs; resets : list place; outputs : arcs }.

Definition enabled (t : transition) (m : marking) :=
  (forall p, weight (inputs t) p <= m p)%N /\
  (forall p n, In (p, n) (inhibitors t) -> m p < n)%N.

Definition fire (t : transition) (m : marking) : marking := fun p =>
  ((if existsb (Pos.eqb p) (resets t) then 0 else m p - weight (inputs t) p)
   + weight (outputs t) p)%N.

(** The tokens of some places, each times a factor, plus a constant. *)
Record sum := { terms : list (place * Z); constant : Z }.

Definition value (s : sum) (m : marking) : Z :=
  fold_right (fun '(p, factor) rest => factor * Z.of_N (m p) + rest)%Z (constant s) (terms s).

Inductive proposition :=
| AtLeastZero (s : sum) | Zero (s : sum) | NotZero (s : sum)
| Fireable (some_transitions : list transition)
| Deadlock.

Record net := {
  transitions : list transition;
  initial_tokens : arcs;
  proposition_of : atom -> proposition }.

Definition can_fire (ts : list transition) (m : marking) := exists t, In t ts /\ enabled t m.

Definition net_system (N : net) : system marking := {|
  initial m := m = weight (initial_tokens N);
  step m m' := exists t, In t (transitions N) /\ enabled t m /\ m' = fire t m;
  label a m :=
    match proposition_of N a with
    | AtLeastZero s => (value s m >= 0)%Z
    | Zero s => value s m = 0%Z
    | NotZero s => value s m <> 0%Z
    | Fireable ts => can_fire ts m
    | Deadlock => ~ can_fire (transitions N) m
    end |}.
