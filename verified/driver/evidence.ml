(* Picks out of a certificate what the question asks for. Not trusted. *)

open Proved
open Rejection

(* A proof that is to give the satisfying states of some properties. *)
type 'code partition = {
  proof : 'code Proofs.proof;
  ancestry : ('code, int) Partition.ancestry;
  properties : Spec.property list;
  is_covered : Spec.property -> bool;
  position : 'code -> int;
}

type 'code t = {
  proofs : 'code Proofs.proof list;
  partitions : 'code partition list;
  uncovered : Nnf.nnf list;  (** The formulas whose proofs are of another kind. *)
}

(* Where folding drops a subformula, a claim about it still counts. That takes the normal form of each
   subformula, so it is done for those up to this size. A claim about a larger one is ignored. *)
let most_work_of_a_part = 1e4

let is_net (question : Question.t) = match question.model with Net _ -> true | Graph _ -> false

(* The goals on the model itself, and those of each property. *)
let goals (question : Question.t) properties =
  let settings = question.settings in
  let of_property (property, _) =
    Verdicts.goal_of settings property
    :: (if Spec.only_fair_paths settings property then [ Verdicts.no_path settings property ] else [])
  in
  let is_pruned = settings.mode = Prune || question.constraints <> [] in
  let asks_for_deadlocks = is_net question && (settings.mode = Refuse || settings.mode = Prune) in
  (if is_pruned then [ Theorems.path_goal ] else [])
  @ (if asks_for_deadlocks then [ Verdicts.always_moves ] else [])
  @ List.concat_map of_property properties

let add_formulas table (question : Question.t) properties =
  let add f = ignore (Matching.add table f) in
  let add_parts only_fair (written : Question.written) =
    let is_small (part : Question.part) = part.work <= most_work_of_a_part in
    let add_part (part : Question.part) = add (Normal.normal only_fair part.formula) in
    List.iter add_part (List.filter is_small written.parts);
    add (Normal.normal only_fair (Spec.closed written.root))
  in
  add NTrue;
  List.iter (add_parts false) question.constraints;
  List.iter (fun (p, written) -> add_parts (Spec.only_fair_paths question.settings p) written) properties

(* Says whether a formula is asked for, which it may be only once. *)
let asking ids =
  let is_open = Hashtbl.of_seq (Seq.map (fun id -> (id, true)) (List.to_seq ids)) in
  fun id ->
    match Hashtbl.find_opt is_open id with
    | None -> false
    | Some false -> malformed "two conclusions are about one formula"
    | Some true ->
        Hashtbl.replace is_open id false;
        true

(* A parent of smaller depth for each state that has one. Each vertex of a graph counts as initial. *)
let ancestry (backend : _ Backend.t) (listing : _ Backend.listing) depths : _ Partition.ancestry =
  if Option.is_some backend.graph then { depth = (fun _ -> N0); parent = (fun _ -> None) }
  else
    let count = Array.length listing.codes in
    let depth = Leb128.exactly count depths and parents = Array.make count None in
    let adopt position code successor =
      let child = listing.find successor in
      if child >= 0 && depth position < depth child then parents.(child) <- Some code
    in
    let visit position code = List.iter (adopt position code) (backend.machine.successors code) in
    Array.iteri visit listing.codes;
    { depth = (fun position -> Number.natural (depth position)); parent = Array.get parents }

let gather (question : Question.t) properties (backend : _ Backend.t) (certificate : Certificate.t) =
  let table = Matching.create () and settings = question.settings in
  add_formulas table question properties;
  let wants_verdict = asking (List.map (Matching.add table) (goals question properties)) in
  let listed = if question.all_states then List.map fst properties else [] in
  let listed = List.map (fun p -> (Matching.add table (Verdicts.normal_form settings p), p)) listed in
  let wants_states = asking (List.map fst listed) in
  let ours = Matching.identify table ~atoms:question.atoms certificate in
  let context = { Proofs.table; ours; constraints = List.length question.constraints } in
  let asked (theirs, (statement : Certificate.statement)) =
    let wants = if statement = Partition then wants_states else wants_verdict in
    match ours theirs with Some id when wants id -> Some (id, statement) | _ -> None
  in
  let add_explicit evidence conclusions (explicit : Certificate.explicit) =
    let split, verdicts = List.partition (fun (_, s) -> s = Certificate.Partition) conclusions in
    let verdicts = List.map (fun (id, s) -> (Matching.formula table id, s = Certificate.Holds)) verdicts in
    let listing = backend.decode explicit.states in
    let proof = Proofs.explicit context ~places:backend.places listing explicit verdicts in
    let evidence = { evidence with proofs = proof :: evidence.proofs } in
    if split = [] then evidence
    else
      let is_split (id, property) = if List.mem_assoc id split then Some property else None in
      let machine = Option.fold backend.graph ~none:backend.machine ~some:fst in
      let partition =
        {
          proof;
          ancestry = ancestry backend listing explicit.depths;
          properties = List.filter_map is_split listed;
          is_covered = Verdicts.is_covered settings (Partition.all_move machine settings proof);
          position = listing.find;
        }
      in
      { evidence with partitions = partition :: evidence.partitions }
  in
  let add evidence (proof : Certificate.proof) =
    match (List.filter_map asked proof.conclusions, proof.explicit) with
    | [], _ -> evidence
    | conclusions, Some explicit -> add_explicit evidence conclusions explicit
    | conclusions, None ->
        let formulas = List.map (fun (id, _) -> Matching.formula table id) conclusions in
        { evidence with uncovered = formulas @ evidence.uncovered }
  in
  let own =
    match backend.graph with
    | Some (_, reachable) when settings.mode = Refuse -> [ Proofs.deadlock_free (reachable ()) ]
    | _ -> []
  in
  List.fold_left add { proofs = own; partitions = []; uncovered = [] } certificate.proofs

(* One word on why the checker has no verdict. *)
let why_unknown (question : Question.t) evidence found property =
  let settings = question.settings in
  let needed =
    [ Verdicts.goal_of settings property; Verdicts.no_path settings property ]
    @ if settings.mode = Refuse then [ Verdicts.always_moves ] else []
  in
  if List.exists (fun goal -> Nnf.among goal evidence.uncovered) needed then "proof"
  else if not (Verdicts.may_answer settings found) then "open"
  else if Verdicts.is_covered settings (Verdicts.never_ends settings found) property then "open"
  else "formula"
