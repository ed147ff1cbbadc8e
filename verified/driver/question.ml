(* Reads the plain-text export of a question into the values of the specification. Trusted.

   docs/verified.md has the format. *)

open Proved
open Spec

type model = Graph of graph | Net of net

(* A formula, with each of its distinct subformulas. *)
type written = { root : formula; parts : part list }

(* The checker walks formulas as trees. [size] bounds the nodes of the normal form, and [work] the
   sum of that over all of them. *)
and part = { formula : formula; size : float; work : float }

type t = {
  settings : settings;
  all_states : bool;
  atoms : string array;  (** As formulas print them. They only serve to match the certificate's. *)
  model : model;
  constraints : written list;
  properties : (property * written) list;
}

let word input = Scanf.bscanf input " %s" Fun.id
let number input = Scanf.bscanf input " %d" Fun.id
let whole input = Number.signed (Scanf.bscanf input " %Ld" Fun.id)
let key input = Number.key (number input)
let unexpected found = failwith (Printf.sprintf "the question has an unexpected `%s`" found)

let expect input keyword =
  let found = word input in
  if found <> keyword then unexpected found

(* A count, and then so many items. *)
let array read input = Array.init (number input) (fun _ -> read input)
let list read input = Array.to_list (array read input)

let section keyword read input =
  expect input keyword;
  array read input

let pair first second input =
  let left = first input in
  (left, second input)

(* A length, one space, and so many bytes. *)
let text input =
  let length = Scanf.bscanf input " %d%c" (fun length _ -> length) in
  String.init length (fun _ -> Scanf.bscanf input "%c" Fun.id)

let graph input =
  let vertices = section "vertices" (pair (list key) (list key)) input in
  let initial = section "initial" key input in
  {
    vertices = Array.to_list (Array.init (Array.length vertices) Number.key);
    initial_vertices = Array.to_list initial;
    edges_from = (fun v -> fst vertices.(Number.index v));
    atoms_of = (fun v -> snd vertices.(Number.index v));
  }

let tokens input = Number.natural (number input)

let transition input =
  let inputs = list (pair key tokens) input in
  let inhibitors = list (pair key tokens) input in
  let resets = list key input in
  let outputs = list (pair key tokens) input in
  { inputs; inhibitors; resets; outputs }

let sum input =
  let terms, constant = pair (list (pair key whole)) whole input in
  { terms; constant }

let proposition transitions input =
  match word input with
  | ">=" -> AtLeastZero (sum input)
  | "=" -> Zero (sum input)
  | "!=" -> NotZero (sum input)
  | "fireable" -> Fireable (list (fun input -> transitions.(number input)) input)
  | "deadlock" -> Deadlock
  | other -> unexpected other

let net input =
  let places = section "places" tokens input in
  let transitions = section "transitions" transition input in
  let propositions = section "propositions" (proposition transitions) input in
  {
    transitions = Array.to_list transitions;
    initial_tokens = Array.to_list (Array.mapi (fun p n -> (Number.key p, n)) places);
    proposition_of = (fun a -> propositions.(Number.index a));
  }

let unary = function
  | "Not" -> Some (fun f -> Not f)
  | "EX" -> Some (fun f -> EX f)
  | "AX" -> Some (fun f -> AX f)
  | "EF" -> Some (fun f -> EF f)
  | "AF" -> Some (fun f -> AF f)
  | "EG" -> Some (fun f -> EG f)
  | "AG" -> Some (fun f -> AG f)
  | "E" -> Some (fun f -> SomePath f)
  | "A" -> Some (fun f -> AllPaths f)
  | "X" -> Some (fun f -> Next f)
  | "F" -> Some (fun f -> Finally f)
  | "G" -> Some (fun f -> Globally f)
  | "Y" -> Some (fun f -> Previous f)
  | "Z" -> Some (fun f -> WeakPrevious f)
  | "O" -> Some (fun f -> Once f)
  | "H" -> Some (fun f -> Historically f)
  | _ -> None

let binary name f g =
  match name with
  | "And" -> And (f, g)
  | "Or" -> Or (f, g)
  | "Xor" -> Xor (f, g)
  | "Implies" -> Implies (f, g)
  | "Iff" -> Iff (f, g)
  | "EU" -> EU (f, g)
  | "AU" -> AU (f, g)
  | "EW" -> EW (f, g)
  | "AW" -> AW (f, g)
  | "ER" -> ER (f, g)
  | "AR" -> AR (f, g)
  | "U" -> Until (f, g)
  | "W" -> WeakUntil (f, g)
  | "R" -> Release (f, g)
  | "S" -> Since (f, g)
  | "T" -> Trigger (f, g)
  | other -> unexpected other

(* The most copies of an operand that an operator's normal form has. *)
let copies = function
  | "Iff" | "Xor" | "W" | "AW" -> 2.
  | "ER" | "AU" -> 3.
  | "EW" -> 4.
  | _ -> 1.

let over operands copies formula =
  let total measure = copies *. List.fold_left (fun sum part -> sum +. measure part) 0. operands in
  let size = 1. +. total (fun part -> part.size) in
  { formula; size; work = size +. total (fun part -> part.work) }

(* Each node refers to earlier ones by position, and the last is the whole formula. *)
let written input =
  let nodes = Array.make (number input) None in
  let operand input = Option.get nodes.(number input) in
  let node input =
    match word input with
    | "TRUE" -> over [] 1. (Constant true)
    | "FALSE" -> over [] 1. (Constant false)
    | "atom" -> over [] 1. (Atom (key input))
    | name -> (
        let left = operand input in
        match unary name with
        | Some apply -> over [ left ] 1. (apply left.formula)
        | None ->
            let right = operand input in
            over [ left; right ] (copies name) (binary name left.formula right.formula))
  in
  Array.iteri (fun position _ -> nodes.(position) <- Some (node input)) nodes;
  let parts = List.rev_map Option.get (Array.to_list nodes) in
  { root = (List.hd parts).formula; parts }

let choice options input =
  let found = word input in
  match List.assoc_opt found options with Some value -> value | None -> unexpected found

let property input =
  let is_invariant = choice [ ("property", false); ("invariant", true) ] input in
  let written = written input in
  ({ statement = written.root; is_invariant }, written)

let read input =
  expect input "deadlocks";
  let mode = choice [ ("refuse", Refuse); ("loop", Loop); ("stop", Stop); ("prune", Prune) ] input in
  expect input "all-states";
  let all_states = choice [ ("true", true); ("false", false) ] input in
  let atoms = section "atoms" text input in
  let model =
    match word input with
    | "graph" -> Graph (graph input)
    | "net" -> Net (net input)
    | other -> unexpected other
  in
  let constraints = Array.to_list (section "fairness" written input) in
  let properties = Array.to_list (section "properties" property input) in
  let settings = { mode; fairness = List.map (fun each -> each.root) constraints } in
  { settings; all_states; atoms; model; constraints; properties }
